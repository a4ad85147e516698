# Figure 2 of Hu and Shu (2019).
title: Nonlinear relaxation system
problem:
  model: nonlinear
  domain: [0, 1]
  equilibrium: 0.2*u^2
  initial: {u: 0.5*exp(sin(2*pi*x))}
time: {end: 0.2}
epsilon: {from: 1e-7, to: 1, per_decade: 2}
refinement: {cells: 100, cfl: 1/4, levels: 6}
startup: {scheme: ars443, substeps: 500}
error: self
plot: {formats: [svg, png, pdf]}
cases:
  - scheme: bdf2
    expect: {order: 2, tolerance: 0.15}
  - scheme: bdf3
    consistency: 1
    refinement: {cfl: 1/3}
    expect: {order: 3, tolerance: 0.15, every_epsilon_at_least: 2.6} # The last is a regression guard.
