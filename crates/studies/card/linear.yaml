# The linear problem of `studies verify`: u_t + v_x = 0, v_t + u_x = (b u - v)/epsilon, with its exact solution.
title: Linear relaxation system
problem: {model: linear, domain: [0, 2*pi], modes: 2, b: 0.6, initial: {u: 1 + sin(x) + cos(2*x)/2}}
precision: double-double
refinement: {most_levels: 4}
time: {end: 1}
epsilon: {from: 1e-8, to: 1, per_decade: 2}
figures: [uniform]
cases:
  - &after
    name: after the layer
    time: {start: 1, end: 2}
    scheme: &scheme ars443 # or {file: mine.yaml}
  - &at {name: at equilibrium, scheme: *scheme}
  - &off
    name: off equilibrium
    problem:
      initial: {u: 1 + sin(x) + cos(2*x)/2, v: cos(x)}
    scheme: *scheme
  - {<<: *after, name: "after the layer, conserved", fields: &conserved [u]}
  - {<<: *at, name: "at equilibrium, conserved", fields: *conserved}
  - {<<: *off, name: "off equilibrium, conserved", fields: *conserved}
