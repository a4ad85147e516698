# The introduction of Hu and Shu (2019): a scheme sees the O(ε) term only if Δt^q ≪ ε. Here Δt² ≪ ε ≪ Δt. The
# Euler equations are 0.8ε from Navier-Stokes-Fourier. BDF1 is over five times that far off, and BDF2 and BDF3
# are within a quarter of it. The paper gives no constants, so the bounds are regression guards, set from our results.
title: BDF1 cannot see the Navier-Stokes term
problem:
  model: bgk
  domain: [0, 2]
  velocities: {max: 10, points: 48, dimension: 3}
  initial: {density: 1 + 0.2*sin(pi*x), velocity: 1 + 0.2*cos(pi*x), temperature: 1/(1 + 0.2*sin(pi*x))}
time: {end: 0.1}
epsilon: [5e-5, 1e-4, 2e-4]
refinement: {cells: 100, steps: 160, levels: 1}
consistency: 1
measure: {quantity: distance, to: navier-stokes, per: epsilon}
cases:
  - {name: the O(ε) term itself, scheme: bdf3, measure: {quantity: distance, to: euler, per: epsilon}, expect: {min: 0.7, max: 0.9}}
  - {scheme: bdf1, expect: {min: 4}}
  - {scheme: bdf2, expect: {max: 0.2}}
  - {scheme: bdf3, expect: {max: 0.2}}
