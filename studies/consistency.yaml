# The remark in section 5.2 of Hu and Shu (2019). From t = 0 the uniform order is min(q, level + 2),
# and 1 for data off equilibrium.
title: How consistent must the data be?
problem:
  model: linear
  domain: [0, 1]
  modes: 40
  b: 0.6
  initial: {u: exp(sin(2*pi*x))}
time: {end: 0.2}
epsilon: {from: 1e-7, to: 0.1, per_decade: 4}
refinement: {steps: 200, levels: 4}
startup: exact
error: exact
figures: [league, uniform]
cases:
  - {name: bdf1 off equilibrium, scheme: bdf1, problem: &off {initial: {u: exp(sin(2*pi*x)), v: 0}}, expect: {order: 1}}
  - {name: bdf1 level 0, scheme: bdf1, consistency: 0, expect: {order: 1}}
  - {name: bdf1 level 1, scheme: bdf1, consistency: 1, expect: {order: 1}}
  - {name: bdf1 level 2, scheme: bdf1, consistency: 2, expect: {order: 1}}
  - {name: bdf2 off equilibrium, scheme: bdf2, problem: *off, expect: {order: 1}}
  - {name: bdf2 level 0, scheme: bdf2, consistency: 0, expect: {order: 2}}
  - {name: bdf2 level 1, scheme: bdf2, consistency: 1, expect: {order: 2}}
  - {name: bdf2 level 2, scheme: bdf2, consistency: 2, expect: {order: 2}}
  - {name: bdf3 off equilibrium, scheme: bdf3, problem: *off, expect: {order: 1}}
  - {name: bdf3 level 0, scheme: bdf3, consistency: 0, expect: {order: 2}}
  - {name: bdf3 level 1, scheme: bdf3, consistency: 1, expect: {order: 3}}
  - {name: bdf3 level 2, scheme: bdf3, consistency: 2, expect: {order: 3}}
  - {name: bdf4 off equilibrium, scheme: bdf4, problem: *off, expect: {order: 1}}
  - {name: bdf4 level 0, scheme: bdf4, consistency: 0, expect: {order: 2}}
  - {name: bdf4 level 1, scheme: bdf4, consistency: 1, expect: {order: 3}}
  - {name: bdf4 level 2, scheme: bdf4, consistency: 2, expect: {order: 4}}
