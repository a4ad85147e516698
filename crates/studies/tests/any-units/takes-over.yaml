# The relaxation time is ε/1000.
problem: {model: linear, domain: [0, 1], modes: 2, b: 0.6, sigma: 1000, initial: {u: sin(2*pi*x)}}
time: {end: 1}
epsilon: {from: 1e-8, to: 1}
refinement: {steps: 100, levels: 4}
figures: []
cases:
  - {scheme: bdf3, expect: {order: 2}}
