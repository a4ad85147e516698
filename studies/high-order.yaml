# The paper's linear problem with the two orders that it leaves out. Their errors lie below the round-off of doubles.
title: Orders 5 and 6 in double-double precision
problem:
  model: linear
  domain: [0, 1]
  modes: 40
  b: 0.6
  initial: {u: exp(sin(2*pi*x))}
time: {start: 1, end: 2}
epsilon: {from: 1e-7, to: 1, per_decade: 2}
precision: double-double
startup: exact
error: exact
figures: [errors]
cases:
  - {scheme: bdf5, refinement: {steps: 800, levels: 4}, expect: {order: 5, tolerance: 0.1, every_epsilon_at_least: 4.9}}
  - {scheme: bdf6, refinement: {steps: 1600, levels: 3}, expect: {order: 6, tolerance: 0.1, every_epsilon_at_least: 5.9}}
