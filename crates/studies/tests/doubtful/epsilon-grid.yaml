# ARS(4,4,3) has order 2, which shows only near ε = Δt.
problem: {model: linear, domain: [0, 1], modes: 40, b: 0.6, initial: {u: exp(sin(2*pi*x))}}
time: {start: 1, end: 2}
refinement: {steps: 800, levels: 4}
expect: {order: 3}
figures: [uniform]
cases:
  - {name: ars443 ends, scheme: ars443, epsilon: [1, 1e-10]}
  - {name: ars443 short, scheme: ars443, epsilon: {from: 1e-2, to: 1, search: true}}
  - {name: ssp3433 short, scheme: ssp3433, epsilon: {from: 1e-2, to: 1}}
  - {name: ars443 even decades, scheme: ars443, epsilon: {from: 1e-8, to: 1, per_decade: 0.5}}
  - {name: ars443 full, scheme: ars443, epsilon: {from: 1e-7, to: 1, search: true}}
