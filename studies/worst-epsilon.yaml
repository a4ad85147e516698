# The largest error of a Runge-Kutta scheme sits near ε = Δt and moves with it, so a grid of ε misses it.
title: The worst ε moves with Δt
problem:
  model: linear
  domain: [0, 1]
  modes: 40
  b: 0.6
  initial: {u: exp(sin(2*pi*x))}
time: {start: 1, end: 2}
epsilon: {from: 1e-7, to: 1, per_decade: 2, search: true}
refinement: {steps: 800, levels: 4}
error: exact
cases:
  - {scheme: ars443, expect: {order: 2}}
  - {scheme: ssp3433, expect: {order: 1}}
  - {scheme: bhr553, expect: {order: 3}}
figures: [errors, local-order, scaled]
