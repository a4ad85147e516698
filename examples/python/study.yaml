# studies run examples/python/study.yaml --allow-external --out out
title: A solver in plain Python
problem:
  model: external
  command: [python3, solver.py, "{scheme}", "{epsilon}", "{steps}", "{output}"]
  output: solution
  depends_on: [solver.py]
time: {end: 0.5}
epsilon: {from: 1e-6, to: 1, per_decade: 1}
refinement: {steps: 200, levels: 4}
cases:
  - {scheme: euler, expect: {order: 1}}
  - {scheme: ars222, expect: {order: 2}}
