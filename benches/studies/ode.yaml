# The stiff Brusselator of baseline/ode.c. Its 68 runs take 3.2 million steps together.
title: The stiff Brusselator
problem:
  model: custom
  modes: 0
  variables: [u, v, w]
  equations:
    - dt(u) = 1 - (w + 1)*u + v*u^2
    - dt(v) = w*u - v*u^2
    - dt(w) - (3.5 - w)*(1 + w^2/10)/epsilon = -w*u
  initial: {u: 1.2, v: 3.1, w: 3}
time: {end: 1}
epsilon: {from: 1e-8, to: 1, per_decade: 2}
refinement: {steps: 12500, levels: 4}
cases: [{scheme: "ARS(4,4,3)"}]
