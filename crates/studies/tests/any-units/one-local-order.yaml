# The first local orders are 1.75 and 3.09. The later ones are 2.
problem:
  model: custom
  modes: 0
  variables: [u, v]
  equations:
    - dt(u) = 0.62 - 0.76*u + 0.69*v - 0.3*v^2 - 0.46*u*(u^2 + v^2) + cos(25*t)
    - dt(v) + (1 + u^2/2)*(v + 0.71*u - 0.66*u^2)/epsilon = -0.9*u - 0.67*v - 0.19*u*v
  initial: {u: 0.53, v: -0.71*0.53 + 0.66*0.53^2}
time: {end: 1}
epsilon: {from: 1e-8, to: 1, per_decade: 1}
refinement: {steps: 10, levels: 4}
figures: []
cases:
  - {scheme: ars233, expect: {order: 3}}
