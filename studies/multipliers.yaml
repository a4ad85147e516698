# The multiplier lemma of Hu and Shu (2019) stops at q = 4. This counts its admissible solutions, as
# `studies multiplier Q` computes them. It is a statement about the algebra alone.
title: Admissible multipliers of IMEX-BDF
problem:
  model: linear
  domain: [0, 1]
  modes: 40
  b: 0.6
  initial: {u: exp(sin(2*pi*x))}
time: {end: 1}
epsilon: 1
refinement: {steps: 6, levels: 1} # No scheme is run.
measure: {quantity: multipliers}
cases:
  - {scheme: bdf1, expect: {min: 1}}
  - {scheme: bdf2, expect: {min: 1}}
  - {scheme: bdf3, expect: {min: 1}}
  - {scheme: bdf4, expect: {min: 1}}
  - {scheme: bdf5, expect: {min: 1, max: 1}}
  - {scheme: bdf6, expect: {max: 0}}
