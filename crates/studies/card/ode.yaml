# The nonlinear ODE of `studies verify`, up to a time before its first jump.
# Where round-off keeps an order from settling, `studies verify` gives that case `precision: double-double` and `budget: 100`.
title: Van der Pol's equation
problem:
  model: custom
  modes: 0
  variables: [y, z]
  source: {y: z}
  relaxation: {z: (1 - y^2)*z - y}
  initial: {y: 2, z: -2/3}
refinement: {most_levels: 4}
time: {end: 0.5}
epsilon: {from: 1e-8, to: 1, per_decade: 2}
startup: {scheme: uark4, substeps: auto}
figures: [uniform]
cases:
  - &after
    name: after the layer
    time: {start: 0.1, end: 0.5}
    scheme: &scheme ars443 # or {file: mine.yaml}
  - &at
    name: at equilibrium
    scheme: *scheme
  - &off
    name: off equilibrium
    problem:
      initial: {y: 2, z: 0}
    scheme: *scheme
  - {<<: *after, name: "after the layer, conserved", fields: &conserved [y]}
  - {<<: *at, name: "at equilibrium, conserved", fields: *conserved}
  - {<<: *off, name: "off equilibrium, conserved", fields: *conserved}
