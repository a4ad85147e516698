# The limit of the nonlinear system is Burgers' equation, u_t + (0.2 u²)_x = 0. This data breaks at t = 0.546.
title: The Burgers limit, before and after the shock
problem:
  model: nonlinear
  domain: [0, 1]
  equilibrium: 0.2*u^2
  initial: {u: 0.5*exp(sin(2*pi*x))}
cases:
  - name: before the shock
    scheme: bdf3
    time: {end: 0.2}
    epsilon: {from: 1e-6, to: 1e-3, per_decade: 2}
    refinement: {cells: 800, cfl: 1/3, levels: 1}
    measure: {quantity: distance, to: conservation-law}
    expect: {slope: 1, tolerance: 0.05}
  - name: past the shock
    scheme: bdf2
    time: {end: 1.2}
    epsilon: [0, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2]
    refinement: {cells: 200, cfl: 1/4, levels: 2}
    measure: {quantity: oscillation}
    expect: {max: 0.01} # of the data's range. This and the next are regression guards: WENO has no such theorem.
  - name: a square wave, whose plateaus hide no wiggle
    scheme: bdf2
    problem: {initial: {u: "if(0.2 < x < 0.6, 1.5, 0.5)"}}
    time: {end: 0.5}
    epsilon: [0, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2]
    refinement: {cells: 200, cfl: 1/4, levels: 2}
    measure: {quantity: oscillation}
    expect: {max: 0.01}
