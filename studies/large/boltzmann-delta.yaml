# The delta family on the problem of boltzmann.yaml. Each penalty lies in the range in which its scheme damps every mode.
#
# From t = 0, Chapman-Enskog data leaves a layer of size epsilon^2, which limits any multistep scheme to order 3. At the later start,
# every layer that is thinner than a step is over. The case with many steps is about stability alone, and so keeps to one epsilon.
title: The δ family on the penalised Boltzmann equation
problem:
  model: bgk
  collision: boltzmann
  domain: [0, 2]
  velocities: {max: 7.5, points: 20}
  initial: {density: 1 + 0.2*sin(pi*x), velocity: [0.3*cos(pi*x), 0.2*sin(pi*x)], temperature: 1 - 0.1*sin(pi*x)}
time: {end: 0.15}
consistency: 1
epsilon: [1e-8, 1e-5, 1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.1, 1]
refinement: {cells: 8, steps: 64, levels: 4}
figures: [errors]
cases:
  - &third {name: order 3, scheme: {family: delta, order: 3, delta: 1/2}, expect: {order: 3}}
  - &fourth {name: order 4, scheme: {family: delta, order: 4, delta: 1/4}, problem: {penalty: 0.7}, expect: {order: 3}}
  - {<<: *third, name: "order 3, many steps", epsilon: [1e-8], refinement: {steps: 512}}
  - {<<: *third, name: "order 3, after the layer", time: &late {start: 0.012, end: 0.162}, refinement: {steps: 48}}
  - {<<: *fourth, name: "order 4, after the layer", time: *late, refinement: {steps: 48}, expect: {order: 4}}
