# The nonlinear hyperbolic system of `studies verify`, in its moments: density, momentum, and the flux z of momentum.
title: Broadwell model
problem:
  model: custom
  domain: [0, 2*pi]
  modes: 4
  variables: [rho, m, z]
  parameters: {rho0: 1 + 0.2*sin(x), m0: 0.5 + 0.1*cos(x)}
  flux: {rho: m, m: z, z: m}
  relaxation: {z: (rho^2 + m^2)/2 - rho*z}
  initial: {rho: rho0, m: m0, z: (rho^2 + m^2)/(2*rho)}
refinement: {most_levels: 4}
time: {end: 1}
epsilon: {from: 1e-8, to: 1, per_decade: 2}
startup: {scheme: uark4, substeps: auto}
figures: [uniform]
cases:
  - &after
    name: after the layer
    time: {start: 0.6, end: 2.2}
    scheme: &scheme ars443 # or {file: mine.yaml}
  - &at {name: at equilibrium, scheme: *scheme}
  - &off
    name: off equilibrium
    problem:
      initial: {rho: rho0, m: m0, z: 0.8 + 0.1*cos(x)}
    scheme: *scheme
  - {<<: *after, name: "after the layer, conserved", fields: &conserved [rho, m]}
  - {<<: *at, name: "at equilibrium, conserved", fields: *conserved}
  - {<<: *off, name: "off equilibrium, conserved", fields: *conserved}
