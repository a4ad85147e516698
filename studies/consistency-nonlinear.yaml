# The same remark on the problem that it was made for: BDF3 from equilibrium data loses an order near ε = Δt.
title: Consistency of the data in the nonlinear system
problem:
  model: nonlinear
  domain: [0, 1]
  equilibrium: 0.2*u^2
  initial: {u: 0.5*exp(sin(2*pi*x))}
time: {end: 0.2}
epsilon: {from: 1e-7, to: 1, per_decade: 2}
refinement: {cells: 100, cfl: 1/3, levels: 6}
startup: {scheme: ars443, substeps: 500}
figures: [errors]
cases:
  - {name: bdf3-equilibrium, scheme: bdf3, expect: {order: 2}}
  - {name: bdf3 level 2, scheme: bdf3, consistency: 2, startup: auto, epsilon: {from: 1e-7, to: 0.1}, expect: {order: 3}}
  - {name: bdf4 level 2, scheme: bdf4, consistency: 2, startup: auto, epsilon: {from: 1e-7, to: 0.1},
     refinement: {cells: 400, steps: 400, levels: 4}, expect: {order: 4}}
