# A manufactured solution with time in both parts, which keeps the order only if the stage times are right.
title: Time-dependent forcing
problem:
  model: custom
  domain: [0, 2*pi]
  modes: 8
  variables: [u]
  parameters: {wave: sin(x - t)*cos(2*t)}
  flux: {u: u}
  source: {u: -2*sin(x - t)*sin(2*t)}
  relaxation: {u: wave - u}
  exact: {u: wave}
time: {end: 1}
epsilon: [1, 0.1]
refinement: {steps: 100, levels: 3}
error: exact
figures: [uniform]
cases:
  - {scheme: ars443, expect: {order: 3, tolerance: 0.1}}
  - {scheme: ssp3433, expect: {order: 3, tolerance: 0.1}} # Its two halves have different stage times.
  - {scheme: bdf3, expect: {order: 3, tolerance: 0.1}}
