# A flow that varies and moves along both axes, with two velocity dimensions.
title: A 2D2V flow, refined in time alone
problem:
  model: bgk
  domain: [[0, 2], [0, 2]]
  velocities: {max: 7, points: 20}
  conservative: true
  initial:
    density: 1 + 0.2*sin(pi*x)*cos(pi*y)
    velocity: [0.3 + 0.2*sin(pi*y), -0.2*cos(pi*(x + y))]
    temperature: 1 + 0.1*cos(pi*x) + 0.1*sin(pi*y)
time: {end: 0.1}
epsilon: {from: 1e-6, to: 1, per_decade: 1}
refinement: {cells: 16, steps: 36, levels: 4}
figures: [errors]
cases:
  - {scheme: bdf2, expect: {order: 2}}
  - {scheme: bdf3, consistency: 1, expect: {order: 3, every_epsilon_at_least: 2.6}} # The last is a regression guard.
