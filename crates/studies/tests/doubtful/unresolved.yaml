# Data that the modes do not hold.
problem: {model: linear, domain: [0, 1], modes: 4, b: 0.6, initial: {u: exp(-400*(x-0.5)^2)}}
time: {start: 1, end: 2}
epsilon: {from: 1e-7, to: 1}
refinement: {steps: 800, levels: 3}
figures: [uniform]
expect: {order: 3}
cases:
  - {name: gaussian 4 modes, scheme: bdf3}
  - {name: gaussian 40 modes, scheme: bdf3, problem: {modes: 40}}
  - {name: data beyond modes, scheme: bdf3, problem: {initial: {u: sin(20*pi*x)}}}
  - {name: kink, scheme: bdf3, problem: {modes: 40, initial: {u: sin(pi*x)}}}
  - {name: nonperiodic, scheme: bdf3, problem: {modes: 40, initial: {u: sin(x)}}}
  - {name: nonperiodic v, scheme: bdf3, problem: {modes: 40, initial: {u: sin(2*pi*x), v: x}}}
  - {name: nonperiodic sigma, scheme: bdf3, problem: {modes: 12, sigma: 1 + x, initial: {u: sin(2*pi*x)}}}
