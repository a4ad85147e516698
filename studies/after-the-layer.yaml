# Case 2 of the accuracy theorem of Hu and Shu (2019): data off equilibrium does no harm if the scheme starts
# at T0 ≥ (q + 2) ε log(1/ε), which is at most 1.4 here.
title: Starting after the initial layer restores order q
problem:
  model: linear
  domain: [0, 1]
  modes: 40
  b: 0.6
  initial: {u: exp(sin(2*pi*x)), v: 0}
time: {start: 1.4, end: 1.6}
epsilon: {from: 1e-7, to: 0.1, per_decade: 2}
refinement: {steps: 200, levels: 4}
startup: exact
error: exact
figures: [errors]
cases:
  - {scheme: bdf1, expect: {order: 1, tolerance: 0.1}}
  - {scheme: bdf2, expect: {order: 2, tolerance: 0.1}}
  - {scheme: bdf3, expect: {order: 3, tolerance: 0.1}}
  - {scheme: bdf4, expect: {order: 4, tolerance: 0.1}}
