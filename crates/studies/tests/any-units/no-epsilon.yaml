# The Kuramoto-Sivashinsky equation, which has no stiffness parameter.
problem:
  model: custom
  domain: [0, 32*pi]
  modes: 64
  variables: [u]
  equations:
    - dt(u) + dx(dx(u)) + dx(dx(dx(dx(u)))) = -u*dx(u)
  initial: {u: cos(x/16)*(1 + sin(x/16))}
time: {end: 30}
figures: []
cases:
  - {scheme: bdf4, expect: {order: 4}}
  - {scheme: ars443, expect: {order: 3}}
  - {scheme: "ARK4(3)6L[2]SA", expect: {order: 4}}
