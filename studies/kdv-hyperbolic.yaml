# The hyperbolic approximation of the Korteweg-de Vries equation, from a soliton. At ε = 0 the run solves KdV itself.
# The bounds lie 2% to either side of the distances 3.76, 5.34e-2, 5.36e-4 and 5.36e-6 that Biswas, Ketcheson, Ranocha
# and Schütz publish for "Traveling-wave solutions and structure-preserving numerical methods for a hyperbolic
# approximation of the Korteweg-de Vries equation", in the repository abhibsws/2024_kdvh_RR.
title: Hyperbolic approximation of KdV
problem:
  model: custom
  domain: [-40, 40]
  modes: 127
  variables: [u, v, w]
  parameters: {energy: u^2 + epsilon*(v^2 + w^2)}
  equations:
    - dt(u) + dx(w) = -dx(u^2/2)
    - epsilon*dt(v) - dx(v) + w = 0
    - epsilon*dt(w) + dx(u) - v = 0
  initial: {u: 3.6/cosh(sqrt(10.8)*x/6)^2, v: dx(u), w: dx(dx(u))}
time: {end: 50/3}
epsilon: [1e-1, 1e-3, 1e-5, 1e-7]
refinement: {steps: [3334]}
measure: {quantity: distance, to: limit-scheme}
cases:
  - {name: soliton, scheme: ars443, fields: [u], expect: {slope: 1, tolerance: 0.05}}
  - {name: u at 1e-1, scheme: ars443, fields: [u], epsilon: 1e-1, expect: {min: 0.98*3.76, max: 1.02*3.76}}
  - {name: u at 1e-3, scheme: ars443, fields: [u], epsilon: 1e-3, expect: {min: 0.98*5.34e-2, max: 1.02*5.34e-2}}
  - {name: u at 1e-5, scheme: ars443, fields: [u], epsilon: 1e-5, expect: {min: 0.98*5.36e-4, max: 1.02*5.36e-4}}
  - {name: u at 1e-7, scheme: ars443, fields: [u], epsilon: 1e-7, expect: {min: 0.98*5.36e-6, max: 1.02*5.36e-6}}
  # The system keeps this energy, so a scheme of order 3 loses it as Δt³.
  - name: energy
    scheme: ars443
    time: {end: 2}
    epsilon: 1e-5
    refinement: {steps: [200, 300, 500]}
    measure: {quantity: conservation, of: energy, against: dt}
    expect: {slope: 3}
  # In the same tables, v and w of SSP2(2,2,2) have the slope 0: its step does not end with a solve, so it misses the limit's
  # v = dx(u) and w = dx(dx(u)) by an amount that does not depend on ε. ARS(4,4,3) misses them by O(ε).
  - {name: "SSP2(2,2,2), v", scheme: "SSP2(2,2,2)", epsilon: &stiff [1e-7, 1e-8, 1e-9], measure: &v {quantity: norm, of: v - dx(u)}, expect: {slope: 0, tolerance: 0.05}}
  - {name: "SSP2(2,2,2), w", scheme: "SSP2(2,2,2)", epsilon: *stiff, measure: {quantity: norm, of: w - dx(dx(u))}, expect: {slope: 0, tolerance: 0.05}}
  - {name: "ARS(4,4,3), v", scheme: "ARS(4,4,3)", epsilon: *stiff, measure: *v, expect: {slope: 1, tolerance: 0.05}}
