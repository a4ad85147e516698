# Diffusive scaling with the stiff flux explicit: the error is C·Δt²/ε.
title: Diffusive scaling, stiff flux explicit
problem:
  model: custom
  domain: [0, 2*pi]
  modes: 8
  variables: [u, v]
  flux: {u: v, v: u/epsilon}
  relaxation: {v: -v}
  initial: {u: cos(x), v: sin(x)}
time: {end: 1}
epsilon: {from: 1e-8, to: 1, per_decade: 1}
refinement: {steps: 100, levels: 4}
cases:
  - {scheme: ssp2332, expect: {order: 2, every_epsilon_at_least: 1.9}}
  - {scheme: ars222, expect: {at_least: 2}}
