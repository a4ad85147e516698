# The nonlinear Broadwell model in its moments: density, momentum, and the flux z of momentum.
title: Broadwell model
problem:
  model: custom
  domain: [0, 20]
  modes: 48
  variables: [rho, m, z]
  parameters:
    rho0: 1 + 0.3*sin(pi*x/10)
    u0: 1/2 + 0.1*sin(pi*x/10)
    # The O(ε) term of z is -((1 + u²)/2 m_x - u z_x)/rho, with z in equilibrium.
    rho0_x: 0.03*pi*cos(pi*x/10)
    u0_x: 0.01*pi*cos(pi*x/10)
    m0_x: rho0_x*u0 + rho0*u0_x
    z0_x: rho0_x*(1 + u0^2)/2 + rho0*u0*u0_x
  flux: {rho: m, m: z, z: m}
  relaxation: {z: (rho^2 + m^2)/2 - rho*z}
  initial:
    rho: rho0
    m: rho0*u0
    z: rho0*(1 + u0^2)/2 - epsilon*((1 + u0^2)/2*m0_x - u0*z0_x)/rho0
time: {end: 5}
epsilon: {from: 1e-7, to: 1, per_decade: 2}
refinement: {steps: 200, levels: 4}
figures: [errors]
cases:
  - {scheme: bdf2, expect: {order: 2}}
  - {scheme: bdf3, expect: {order: 3}}
  - {scheme: ars222, expect: {order: 2}}
