# A Knudsen number that runs from ε at the ends to ε + 0.76 in the middle, over up to six decades.
title: A Knudsen number that varies in x
problem:
  model: bgk
  domain: [0, 2]
  velocities: {max: 10, points: 48}
  knudsen: epsilon + (tanh(1 - 11*(x - 1)) + tanh(1 + 11*(x - 1)))/2
  initial: {density: 1 + 0.2*sin(pi*x), velocity: 1, temperature: 1/(1 + 0.2*sin(pi*x))}
time: {end: 0.1}
epsilon: {from: 1e-6, to: 1, per_decade: 1}
refinement: {cells: 50, steps: 100, levels: 4}
figures: [errors]
cases:
  - {scheme: bdf2, expect: {order: 2}}
  - {scheme: bdf3, consistency: 1, expect: {order: 3}}
