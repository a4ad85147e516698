# The kinetic problem of `studies verify`: f_t + v f_x = (M[f] - f)/epsilon. The grid is small, and only time is refined.
title: BGK equation
problem:
  model: bgk
  domain: [0, 2]
  velocities: {max: 4.5, points: 12}
  conservative: true
  initial: {density: 1 + 0.2*sin(pi*x), velocity: 0.3*cos(pi*x), temperature: 1 - 0.1*sin(pi*x)}
refinement: {cells: 16, most_levels: 4}
time: {end: 0.15}
epsilon: [1e-8, 1e-6, 1e-5, 1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.1, 1]
startup: {scheme: uark4, substeps: auto}
figures: [uniform]
cases:
  - &after
    name: after the layer
    consistency: 1 # The layer is then so weak that it is gone early.
    time: {start: 0.015}
    scheme: &scheme ars443 # or {file: mine.yaml}
  - &at {name: at equilibrium, scheme: *scheme}
  - &off
    name: off equilibrium
    problem:
      initial: # two beams, whose means are three thermal speeds apart
        f: maxwellian(0.6 + 0.2*sin(pi*x), 0.9, 0.4) + maxwellian(0.4, -1, 0.4)
    scheme: *scheme
  - {<<: *after, name: "after the layer, conserved", fields: &conserved [density, momentum, energy]}
  - {<<: *at, name: "at equilibrium, conserved", fields: *conserved}
  - {<<: *off, name: "off equilibrium, conserved", fields: *conserved}
