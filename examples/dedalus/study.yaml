# studies run examples/dedalus/study.yaml --allow-external --out out
# Needs a python3 that has Dedalus; README.md says how to get one.
title: The time steppers of Dedalus
problem:
  model: external
  command: [python3, solver.py, "{scheme}", "{epsilon}", "{steps}", "{output}"]
  output: error
  depends_on: [solver.py]
time: {start: 1, end: 2}
epsilon: {from: 1e-6, to: 1, per_decade: 1}
refinement: {steps: 800, levels: 3}
cases:
  - {scheme: SBDF2, expect: {order: 2}}
  # These start with one step of SBDF1, which caps them at order 2.
  - {scheme: SBDF3, expect: {order: 2, tolerance: 0.3}}
  - {scheme: SBDF4, expect: {order: 2}}
  # This is ARS(4,4,3), which loses an order near ε = Δt.
  - {scheme: RK443, epsilon: {from: 1e-6, to: 1, per_decade: 1, search: true}, expect: {order: 2}}
