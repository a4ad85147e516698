# Grad's moment system for the one-dimensional BGK equation, linearised about rest, to the moment of degree 5.
# In the Hermite basis the flux is symmetric, with √k beside the diagonal. The first three moments are conserved.
title: Linearised Grad moment system
problem:
  model: custom
  domain: [-pi, pi]
  modes: 8
  variables: [rho, w, theta, f3, f4, f5]
  flux:
    rho: w
    w: rho + sqrt(2)*theta
    theta: sqrt(2)*w + sqrt(3)*f3
    f3: sqrt(3)*theta + 2*f4
    f4: 2*f3 + sqrt(5)*f5
    f5: sqrt(5)*f4
  relaxation: {f3: -f3, f4: -f4, f5: -f5}
  initial: {rho: 1.1 + sin(2*x), w: 0, theta: 1, f3: 0, f4: 0, f5: 0} # θ has no gradient, so there is no O(ε) term.
time: {end: 1}
epsilon: {from: 1e-7, to: 1, per_decade: 2}
refinement: {steps: 100, levels: 4}
figures: [errors]
cases:
  - {scheme: bdf2, expect: {order: 2}}
  - {scheme: bdf3, expect: {order: 3}}
  - {scheme: ars443, refinement: {steps: 400}, epsilon: {from: 1e-7, to: 1, search: true}, expect: {order: 2}}
