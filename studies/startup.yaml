# A ramp through BDF1, BDF2, ... makes a first step whose error is O(Δt²), and no later step removes it.
title: A ramp start-up caps the order at 2
problem:
  model: linear
  domain: [0, 1]
  modes: 40
  b: 0.6
  initial: {u: exp(sin(2*pi*x))}
time: {end: 0.2}
epsilon: {from: 1e-7, to: 0.1, per_decade: 2}
refinement: {steps: 200, levels: 4}
consistency: 2
error: exact
figures: [errors]
cases:
  - {name: bdf3 ramp, scheme: bdf3, startup: ramp, expect: {order: 2}}
  - {name: bdf4 ramp, scheme: bdf4, startup: ramp, expect: {order: 2}}
  - {name: bdf3 exact, scheme: bdf3, startup: exact, expect: {order: 3}}
  - {name: bdf4 exact, scheme: bdf4, startup: exact, expect: {order: 4}}
