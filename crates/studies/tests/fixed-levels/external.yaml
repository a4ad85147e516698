# Your own solver, run once for each scheme, epsilon and level: from this folder, with no shell.
# Run it with: studies run THIS_FILE --out out --allow-external
title: My own solver
problem:
  model: external
  # Replace this with, say, [python3, solver.py, "{scheme}", "{epsilon}", "{steps}", "{output}"].
  # The placeholders {dt}, {cells} and {level} are there too.
  command:
    - python3
    - -c
    - |
      # IMEX Euler for y' = -sin(t) + (cos(t) - y)/epsilon, whose solution is cos(t).
      import math, sys
      epsilon, steps, output = float(sys.argv[1]), int(sys.argv[2]), sys.argv[3]
      y, dt = 1.0, 1 / steps
      for n in range(steps):
          known = y - dt * math.sin(n * dt)
          y = (epsilon * known + dt * math.cos((n + 1) * dt)) / (epsilon + dt)
      with open(output, "w") as file:
          print(abs(y - math.cos(1)), file=file)
    - "{epsilon}"
    - "{steps}"
    - "{output}"
  output: error   # one number; or `solution`, as CSV or .npy, for self-convergence
  timeout: 60     # seconds for each run
time: {end: 1}
epsilon: [1, 1e-2, 1e-4, 1e-6]
refinement: {steps: 50, levels: 3}
cases:
  - scheme: euler # any label, for {scheme}
    expect: {order: 1, tolerance: 0.1}
