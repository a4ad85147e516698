# The regularity theorems of Hu and Shu (2019, sections 3.1 and 4), on the exact solution from data off
# equilibrium. The layer adds ε^-s exp(-t/ε) to time derivative s, which is O(1) only from t = s ε log(1/ε).
title: Regularity after the initial layer, and not before
problem:
  model: linear
  domain: [0, 1]
  modes: 40
  b: 0.6
  initial: {u: exp(sin(2*pi*x)), v: 0}
time: {end: 1}
epsilon: {from: 1e-7, to: 1e-4, per_decade: 2}
refinement: {steps: 1, levels: 1} # No scheme is run.
cases:
  - name: s = 1, at t = ε log(1/ε)
    scheme: bdf1
    measure: {quantity: time-derivative, derivative: 1, at: epsilon*log(1/epsilon)}
    expect: {slope: 0, tolerance: 0.05}
  - name: s = 1, at half that time
    scheme: bdf1
    measure: {quantity: time-derivative, derivative: 1, at: 1/2*epsilon*log(1/epsilon)}
    expect: {slope: -0.5, tolerance: 0.05}
  - name: s = 2, at t = 2 ε log(1/ε)
    scheme: bdf1
    measure: {quantity: time-derivative, derivative: 2, at: 2*epsilon*log(1/epsilon)}
    expect: {slope: 0, tolerance: 0.05}
  - name: s = 2, at half that time
    scheme: bdf1
    measure: {quantity: time-derivative, derivative: 2, at: 2/2*epsilon*log(1/epsilon)}
    expect: {slope: -1, tolerance: 0.05}
  - name: s = 3, at t = 3 ε log(1/ε)
    scheme: bdf1
    measure: {quantity: time-derivative, derivative: 3, at: 3*epsilon*log(1/epsilon)}
    expect: {slope: 0, tolerance: 0.05}
  - name: s = 3, at half that time
    scheme: bdf1
    measure: {quantity: time-derivative, derivative: 3, at: 3/2*epsilon*log(1/epsilon)}
    expect: {slope: -1.5, tolerance: 0.05}
  - name: w at t = ε log(1/ε)
    scheme: bdf1
    measure: {quantity: deviation, at: epsilon*log(1/epsilon)}
    expect: {slope: 1, tolerance: 0.05}
  - name: w at half that time
    scheme: bdf1
    measure: {quantity: deviation, at: epsilon*log(1/epsilon)/2}
    expect: {slope: 0.5, tolerance: 0.05}
  - name: variable b and σ, s = 1, at t = ε log(1/ε)/σ₀
    scheme: bdf1
    problem: &variable {b: 0.4 + 0.2*sin(2*pi*x), sigma: 1 + 0.5*cos(2*pi*x)}
    measure: {quantity: time-derivative, derivative: 1, at: 2*epsilon*log(1/epsilon)}
    expect: {slope: 0, tolerance: 0.05}
  - name: variable b and σ, w at the same time
    scheme: bdf1
    problem: *variable
    measure: {quantity: deviation, at: 2*epsilon*log(1/epsilon)}
    expect: {slope: 1, tolerance: 0.05}
