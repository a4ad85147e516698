# One problem in two units of ε. Finer steps would fall below its shortest relaxation time.
problem: {model: linear, domain: [0, 1], modes: 1, b: 0.6, sigma: 0.001, initial: {u: sin(2*pi*x)}}
time: {end: 1}
epsilon: {from: 1e-6, to: 1}
refinement: {steps: 100, levels: 4}
figures: []
cases:
  - {scheme: ars443, expect: {order: 3}}
  - {name: same problem with sigma 1, scheme: ars443, problem: {sigma: 1}, epsilon: {from: 1e-3, to: 1e3}, expect: {order: 3}}
