# Van der Pol's equation up to a time before its first jump, with z(0) on the slow manifold to O(ε²).
title: Van der Pol's equation
problem:
  model: custom
  modes: 0
  variables: [y, z]
  source: {y: z}
  relaxation: {z: (1 - y^2)*z - y}
  initial: {y: 2, z: -2/3 + 10/81*epsilon - 292/2187*epsilon^2}
time: {end: 0.5}
epsilon: {from: 1e-12, to: 1, per_decade: 2}
refinement: {steps: 50, levels: 4}
error: reference
reference: {scheme: bdf4}
figures: [errors]
cases:
  - {scheme: bdf2, expect: {order: 2}}
  - {scheme: bdf3, expect: {order: 3}}
  - {scheme: ars443, expect: {order: 2}}
