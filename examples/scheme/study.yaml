title: Is my scheme uniformly second order?
problem: {model: linear, domain: [0, 1], modes: 40, b: 0.6, initial: {u: exp(sin(2*pi*x))}}
time: {start: 1, end: 2}
epsilon: {from: 1e-7, to: 1, per_decade: 2, search: true}
refinement: {steps: 800, levels: 4}
cases:
  - scheme: {file: mine.yaml}
    expect: {order: 2}
  - scheme: ars222
    expect: {order: 2}
