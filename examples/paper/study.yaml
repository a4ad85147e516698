title: Third-order schemes on a linear relaxation system
problem: {model: linear, domain: [0, 1], modes: 16, b: 0.6, initial: {u: exp(sin(2*pi*x))}}
time: {start: 1, end: 2}
epsilon: {from: 1e-8, to: 1, per_decade: 2}
refinement: {steps: 200, levels: 4}
cases:
  - {scheme: ars443, expect: {order: 2}}
  - {scheme: ars343, expect: {order: 2}}
  - {scheme: uark3, expect: {order: 3}}
plot:
  formats: pdf
  width: 84mm
  font_size: 8
  title: false
  labels: {epsilon: τ, ars443: "ARS(4,4,3)", ars343: "ARS(3,4,3)", uark3: UARK3}
