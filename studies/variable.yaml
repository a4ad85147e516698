# Section 4 of Hu and Shu (2019) proves stability for q = 1 and expects the rest.
title: Linear system with variable coefficients
problem:
  model: linear
  domain: [0, 1]
  modes: 40
  b: 0.4 + 0.2*sin(2*pi*x)
  sigma: 1 + 0.5*cos(2*pi*x)
  initial: {u: exp(sin(2*pi*x))}
time: {start: 1, end: 2}
epsilon: {from: 1e-7, to: 1, per_decade: 1}
refinement: {steps: 800, levels: 3}
startup: exact
error: exact
figures: [errors]
cases:
  - {scheme: bdf1, refinement: {steps: 3200}, expect: {order: 1, tolerance: 0.1}}
  - {scheme: bdf2, expect: {order: 2, tolerance: 0.1}}
  - {scheme: bdf3, expect: {order: 3, tolerance: 0.1}}
  - {scheme: bdf4, expect: {order: 4, tolerance: 0.1}}
