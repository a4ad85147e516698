# Steps too coarse to show the term of order 2.
problem: {model: linear, domain: [0, 1], modes: 4, b: 0.6, initial: {u: sin(2*pi*x)}}
time: {end: 2}
epsilon: {from: 1e-7, to: 1, search: true}
figures: [uniform]
expect: {order: 3}
cases:
  - {name: bdf3 3 levels, scheme: bdf3, refinement: {steps: 100, levels: 3}}
  - {name: bdf3 6 levels, scheme: bdf3, refinement: {steps: 100, levels: 6}}
  - {name: ars443 3 levels, scheme: ars443, refinement: {steps: 50, levels: 3}, problem: {b: 0.98}, time: {start: 1, end: 2}}
  - {name: ars443 7 levels, scheme: ars443, refinement: {steps: 50, levels: 7}, problem: {b: 0.98}, time: {start: 1, end: 2}}
