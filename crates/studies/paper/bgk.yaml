# Figure 3 of Hu and Shu (2019).
title: BGK equation
problem:
  model: bgk
  domain: [0, 2]
  velocities: {max: 15, points: 150}
  initial: {density: 1 + 0.2*sin(pi*x), velocity: 1, temperature: 1/(1 + 0.2*sin(pi*x))}
time: {end: 0.1}
epsilon: {from: 1e-7, to: 1, per_decade: 2}
refinement: {cells: 10, cfl: 1/3, levels: 7}
startup: {scheme: ars443, substeps: 500}
error: self
plot: {formats: [svg, png, pdf]}
cases:
  - scheme: bdf2
    expect: {order: 2, tolerance: 0.15}
  - scheme: bdf3
    consistency: 1
    expect: {at_least: 3} # The fifth-order error in x dominates, so this is judged on the order in time.
