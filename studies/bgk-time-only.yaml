# Hu and Shu (2019) refine x with t, and the error in x hides the order of BDF3. Here the cells stay.
title: BGK equation, refined in time alone
problem:
  model: bgk
  domain: [0, 2]
  velocities: {max: 15, points: 150}
  initial: {density: 1 + 0.2*sin(pi*x), velocity: 1, temperature: 1/(1 + 0.2*sin(pi*x))}
time: {end: 0.1}
epsilon: {from: 1e-7, to: 1, per_decade: 2}
refinement: {cells: 20, steps: 46, levels: 4}
startup: {scheme: ars443, substeps: 500}
figures: [errors]
cases:
  - {scheme: bdf2, expect: {order: 2, tolerance: 0.1}}
  - {scheme: bdf3, consistency: 1, expect: {order: 3, tolerance: 0.1}}
