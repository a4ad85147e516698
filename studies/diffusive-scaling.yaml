# u_t + v_x = 0, ε v_t + u_x = f(u) − v, whose limit is u_t + f(u)_x = u_xx. Here ε stands for the usual ε².
# Three splittings, judged in u. docs/claims.md says how many modes each can take at these steps.
title: Diffusive scaling
problem:
  model: custom
  domain: [0, 2*pi]
  modes: 1
  variables: [u, v]
  equations: # v_x and v are implicit. The limit takes u_xx explicitly, so it needs Δt below Δx².
    - dt(u) + dx(v) = 0
    - epsilon*dt(v) + v = u - dx(u)
  initial: {u: sin(x)}
consistency: 0
time: {start: 1, end: 2}
epsilon: {from: 1e-8, to: 1, per_decade: 2}
refinement: {steps: 40, levels: 4}
fields: [u]
figures: [errors]
cases:
  - {name: partitioned bdf2, scheme: bdf2, expect: {order: 2}}
  - {name: partitioned bdf3, scheme: bdf3, expect: {order: 3}}
  - {name: partitioned bdf4, scheme: bdf4, expect: {order: 4}}
  - {name: partitioned ars443, scheme: ars443, expect: {order: 2}}

  # f = 0. The limit's u_xx is added implicitly and taken away explicitly, as Boscarino, Pareschi and Russo (2013) do.
  - name: penalised ars222
    scheme: ars222
    problem: &penalised
      equations:
        - dt(u) - dx(dx(u)) = -dx(v + dx(u))
        - epsilon*dt(v) + dx(u) + v = 0
      initial: {u: cos(x), v: sin(x)}
    time: &from-zero {start: 0, end: 1}
    expect: {order: 2}
  - {name: penalised bpr353, scheme: bpr353, problem: *penalised, time: *from-zero, expect: {order: 2}}
  - {name: penalised bdf3, scheme: bdf3, problem: *penalised, expect: {order: 3}}

  # Only f is explicit. The longest step is 10 times Δx² on these 129 points.
  - name: implicit bdf2
    scheme: bdf2
    problem: &implicit
      modes: 64
      equations:
        - dt(u) + dx(v) = 0
        - epsilon*dt(v) + dx(u) + v = u
      initial: {u: exp(sin(x))}
    expect: {order: 2}
  - {name: implicit bdf3, scheme: bdf3, problem: *implicit, expect: {order: 3}}
  - {name: implicit ars222, scheme: ars222, problem: *implicit, expect: {order: 2}}
