# The scheme takes few steps, so most of the work is in bringing the data to t = 0.5.
problem:
  model: custom
  modes: 0
  variables: [u, v]
  equations:
    - dt(u) = 0.63 - 0.33*u + 0.39*v + 0.37*v^2/3 - 0.48*u*(u^2 + v^2)
    - dt(v) + (1 + u^2/2)*(v + 0.78*u + 0.57*u^2)/epsilon = -0.59*u - 0.62*v - 0.43*u*v
  initial: {u: 0.84, v: -0.78*0.84 - 0.57*0.84^2}
time: {start: 0.5, end: 1.5}
epsilon: {from: 1e-8, to: 1, per_decade: 1}
refinement: {steps: 10, levels: 4}
cases: [{scheme: kencarp5, expect: {order: 2}}]
