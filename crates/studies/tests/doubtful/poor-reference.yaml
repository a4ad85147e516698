# Reference runs whose own error bends the slope.
problem: {model: linear, domain: [0, 1], modes: 8, b: 0.6, initial: {u: exp(sin(2*pi*x))}}
time: {start: 1, end: 2}
epsilon: {from: 1e-7, to: 1}
refinement: {steps: 800, levels: 3}
error: reference
figures: [uniform]
cases:
  - {name: bdf1 h1, scheme: bdf1, reference: {halvings: 1}, expect: {order: 1}}
  - {name: bdf1 h2, scheme: bdf1, reference: {halvings: 2}, expect: {order: 1}}
  - {name: bdf1 h3, scheme: bdf1, reference: {halvings: 3}, expect: {order: 1}}
  - {name: bdf1 default, scheme: bdf1, expect: {order: 1}}
  - {name: bdf1 exact, scheme: bdf1, error: exact, expect: {order: 1}}
  - {name: bdf2 h1, scheme: bdf2, reference: {halvings: 1}, expect: {order: 2}}
  - {name: bdf4 by ars443, scheme: bdf4, reference: {scheme: ars443}, expect: {order: 4}}
  - {name: bdf3 by ars443, scheme: bdf3, reference: {scheme: ars443}, expect: {order: 3}}
  - {name: bdf3 by bdf2, scheme: bdf3, reference: {scheme: bdf2}, expect: {order: 3}}
  - {name: bdf4 exact, scheme: bdf4, error: exact, expect: {order: 4}}
  - {name: ars443 self, scheme: ars443, error: self, refinement: {levels: 4}, epsilon: {from: 1e-7, to: 1, search: true}}
  - {name: ars443 exact, scheme: ars443, error: exact, epsilon: {from: 1e-7, to: 1, search: true}}
