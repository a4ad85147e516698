# The kinetic problem of `studies verify`: f_t + v f_x = (M[f] - f)/epsilon. The grid is small, and only time is refined.
title: BGK equation
problem:
  model: bgk
  domain: [0, 2]
  velocities: {max: 9, points: 32}
  initial: {density: 1 + 0.2*sin(pi*x), velocity: 0.3, temperature: 1 - 0.1*sin(pi*x)}
refinement: {cells: 12}
time: {end: 0.1}
epsilon: {from: 1e-8, to: 1, per_decade: 2}
figures: [uniform]
cases:
  - name: after the layer
    time: {start: 0.02, end: 0.1}
    scheme: &scheme ars443 # or {file: mine.yaml}
  - &at {name: at equilibrium, scheme: *scheme}
  - &off
    name: off equilibrium
    problem:
      initial:
        - {density: 0.6 + 0.2*sin(pi*x), velocity: 0.7, temperature: 0.7}
        - {density: 0.4, velocity: -0.5, temperature: 0.6}
    scheme: *scheme
  - {name: "after the layer, conserved", time: {start: 0.02, end: 0.1}, scheme: *scheme, fields: &conserved [density, momentum, energy]}
  - {<<: *at, name: "at equilibrium, conserved", fields: *conserved}
  - {<<: *off, name: "off equilibrium, conserved", fields: *conserved}
