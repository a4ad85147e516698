# The problem of Figure 2 of Hu and Shu (2019) by discontinuous Galerkin, with the order in x equal to that in time.
title: Nonlinear relaxation system by discontinuous Galerkin
problem:
  model: custom
  domain: [0, 1]
  variables: [u, v]
  equations:
    - dt(u) = -dx(v)
    - dt(v) + (v - 0.2*u^2)/epsilon = -dx(u)
  initial: {u: 0.5*exp(sin(2*pi*x))}
time: {end: 0.2}
epsilon: {from: 1e-7, to: 1, per_decade: 2}
figures: [errors]
cases:
  - scheme: bdf2
    problem: {degree: 1}
    consistency: 0
    refinement: {cells: 40, cfl: 1/10, levels: 4}
    expect: {order: 2}
  - scheme: bdf3
    problem: {degree: 2}
    consistency: 1
    refinement: {cells: 20, cfl: 1/20, levels: 4}
    expect: {order: 3}
