# flow-2d.yaml on 48² cells, with ES-BGK and a third velocity dimension.
title: A 2D3V flow on a finer grid
problem:
  model: bgk
  domain: [[0, 2], [0, 2]]
  velocities: {max: 7, points: 20, dimension: 3}
  collision: es-bgk
  conservative: true
  initial:
    density: 1 + 0.2*sin(pi*x)*cos(pi*y)
    velocity: [0.3 + 0.2*sin(pi*y), -0.2*cos(pi*(x + y))]
    temperature: 1 + 0.1*cos(pi*x) + 0.1*sin(pi*y)
time: {end: 0.1}
epsilon: {from: 1e-6, to: 1, per_decade: 1}
refinement: {cells: 48, steps: 120, levels: 4}
cases:
  - {scheme: bdf3, consistency: 1, expect: {order: 3}}
