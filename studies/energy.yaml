# The stability theorems of Hu and Shu (2019, sections 3.3 and 4): under Δt ≤ c/N² the proof's energy grows
# by a factor that does not depend on ε. Here the largest wavenumber is N = 32 and c is 1 and 1/2.
# BDF5 takes the multiplier that `studies multiplier 5` computes; the paper has no theorem for it.
title: The discrete energy, from data with jumps
problem:
  model: linear
  domain: [0, 2*pi]
  modes: 32
  b: 0.6
  initial:
    u: if(1 < x < 3, 1, 0)
    v: if(2 < x < 5, -1, 0.5)
time: {end: 1}
epsilon: {from: 1e-9, to: 1e3, per_decade: 1}
refinement: {steps: 1024, levels: 2}
measure: {quantity: energy}
# With constant coefficients, BDF1 lets no mode's energy grow by more than exp(cT) = e. The theorems give no
# constant for the other cases, whose bounds are regression guards, set from our results.
cases:
  - {scheme: bdf1, expect: {max: e}}
  - {scheme: bdf2, expect: {max: 1.001}}
  - {scheme: bdf3, expect: {max: 1.001}}
  - {scheme: bdf4, expect: {max: 1.001}}
  - {scheme: bdf5, expect: {max: 1.001}}
  - name: bdf1, variable b and σ
    scheme: bdf1
    problem: {b: 0.4 + 0.2*sin(x), sigma: 1 + 0.5*cos(x)}
    expect: {max: e}
