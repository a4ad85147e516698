# The projection error of Hu and Shu's corollary falls faster than any power of N, at every ε.
# No finite range of N can show that, so the slope of -8 is a regression guard.
title: Spectral convergence in N
problem:
  model: linear
  domain: [0, 1]
  modes: 40
  b: 0.6
  initial: {u: exp(sin(2*pi*x))}
time: {end: 1}
epsilon: [1, 1e-2, 1e-4, 1e-7]
measure: {quantity: truncation, against: modes}
cases: # No scheme is run: the Galerkin system is solved exactly in time.
  - name: constant coefficients
    scheme: bdf1
    refinement: {steps: 1, modes: [2, 3, 4, 5, 6, 8, 10, 12, 16]}
    expect: {slope_at_most: -8}
  - name: variable coefficients
    scheme: bdf1
    problem: {b: 0.4 + 0.2*sin(2*pi*x), sigma: 1 + 0.5*cos(2*pi*x)}
    refinement: {steps: 1, modes: [4, 6, 8, 10, 12, 16, 24, 32, 40]}
    expect: {slope_at_most: -8}
