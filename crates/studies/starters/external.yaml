# Your own solver, run once for each scheme, epsilon and level: from this folder, with no shell.
# Run it with: studies run THIS_FILE --out out --allow-external
title: My own solver
problem:
  model: external
  # Replace this with, say, [python3, solver.py, "{scheme}", "{epsilon}", "{steps}", "{end}", "{output}"].
  # With {end}, the audit can ask for short runs. The placeholders {dt}, {cells} and {level} are there too.
  command:
    - python3
    - -c
    - |
      # IMEX Euler for y' = -sin(t) + (cos(t) - y)/epsilon, whose solution is cos(t).
      import math, sys
      epsilon, steps, end, output = float(sys.argv[1]), int(sys.argv[2]), float(sys.argv[3]), sys.argv[4]
      y, dt = 1.0, end / steps
      for n in range(steps):
          known = y - dt * math.sin(n * dt)
          y = (epsilon * known + dt * math.cos((n + 1) * dt)) / (epsilon + dt)
      with open(output, "w") as file:
          print(abs(y - math.cos(end)), file=file)
    - "{epsilon}"
    - "{steps}"
    - "{end}"
    - "{output}"
  output: error   # one number; or `solution`, as CSV or .npy, for self-convergence
  timeout: 60     # seconds for each run
time: {end: 1}
# The harness chooses epsilon and the steps. To set them yourself:
# epsilon: {from: 1e-6, to: 1, per_decade: 1}
# refinement: {steps: 50, levels: 3}
cases:
  - scheme: euler # any label, for {scheme}
    expect: {order: 1, tolerance: 0.1}
