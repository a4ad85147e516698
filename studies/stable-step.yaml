# The theorem of Hu and Shu (2019) needs Δt ≤ c/N². That is sharp for BDF1; the higher orders allow more.
# Stable means that no mode grows tenfold by t = 10.
#
# At small ε mode N is a wave of speed b, damped at the rate ε(1 − b²)N². The explicit half amplifies it at the rate
# b²N²Δt/2 in BDF1, and 3b⁴N⁴Δt³/4 in BDF2. Equating that with the damping plus log(10)/10 gives the slopes -2 and -4/3
# where the damping is negligible. At ε = 1e-4 it is not, and the same formula gives -0.96 and -0.99 over these N.
title: The largest stable step
problem: {model: linear, domain: [0, 2*pi], modes: 64, b: 0.6, initial: {u: exp(sin(x))}}
time: {end: 10}
epsilon: [1e3, 1, 1e-2, 1e-4, 1e-7]
refinement: {steps: 10, modes: [16, 32, 64, 128, 256]}
measure: {quantity: stable-step, against: modes}
cases:
  - {name: bdf1 with no damping, scheme: bdf1, epsilon: [1e3, 1e-7], expect: {slope: -2, tolerance: 0.05}}
  - {name: bdf2 with no damping, scheme: bdf2, epsilon: [1e3, 1e-7], expect: {slope: -4/3, tolerance: 0.1}}
  - {name: bdf1 with damping, scheme: bdf1, epsilon: 1e-4, expect: {slope: -0.96, tolerance: 0.05}}
  - {name: bdf2 with damping, scheme: bdf2, epsilon: 1e-4, expect: {slope: -0.99, tolerance: 0.1}}
  - {scheme: bdf3, expect: {slope: -1, tolerance: 0.15}}
  - {scheme: bdf4, expect: {slope: -1, tolerance: 0.15}}
  - name: bdf1 against c/N², c = 2 log(10)/10
    scheme: bdf1
    epsilon: &all {from: 1e-7, to: 1e3, per_decade: 1}
    measure: &scaled {quantity: stable-step, per: 1/modes^2}
    expect: {min: 0.46}
  - {name: bdf4 against the same, scheme: bdf4, epsilon: *all, measure: *scaled, expect: {min: 0.46}}
