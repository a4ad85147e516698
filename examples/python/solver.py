"""An external solver with no dependencies: u_t + v_x = 0, v_t + u_x = (b u - v)/epsilon by central differences.

usage: solver.py SCHEME EPSILON STEPS OUTPUT, with SCHEME euler or ars222. It writes x, u and v at t = 0.5.
"""

import math
import sys

POINTS, B, END = 16, 0.6, 0.5
GAMMA = 1 - 1 / math.sqrt(2)
DELTA = 1 - 1 / (2 * GAMMA)

Field = list[float]
State = tuple[Field, Field]
Rows = list[list[float]]

# The explicit and the implicit rows after the first stage. Both schemes end with their last stage.
SCHEMES: dict[str, tuple[Rows, Rows]] = {
    "euler": ([[1.0]], [[1.0]]),
    "ars222": ([[GAMMA], [DELTA, 1 - DELTA]], [[GAMMA], [1 - GAMMA, GAMMA]]),
}


def minus_slope(f: Field) -> Field:
    return [(f[i - 1] - f[(i + 1) % POINTS]) * POINTS / 2 for i in range(POINTS)]


def plus(f: Field, dt: float, weights: list[float], rates: list[Field]) -> Field:
    return [f[i] + dt * sum(w * rate[i] for w, rate in zip(weights, rates)) for i in range(POINTS)]


def step(state: State, scheme: str, epsilon: float, dt: float) -> State:
    u, v = state
    u_rates: list[Field] = []
    v_rates: list[Field] = []
    relaxations: list[Field] = []
    for explicit, implicit in zip(*SCHEMES[scheme]):
        u_rates.append(minus_slope(v))
        v_rates.append(minus_slope(u))
        u = plus(state[0], dt, explicit, u_rates)
        known = plus(plus(state[1], dt, explicit, v_rates), dt, implicit[:-1], relaxations)
        h = dt * implicit[-1]
        v = [(epsilon * k + h * B * a) / (epsilon + h) for k, a in zip(known, u)]
        relaxations.append([(new - k) / h for new, k in zip(v, known)])
    return u, v


def main() -> None:
    scheme, epsilon, steps, output = sys.argv[1], float(sys.argv[2]), int(sys.argv[3]), sys.argv[4]
    x = [i / POINTS for i in range(POINTS)]
    u = [math.exp(math.sin(2 * math.pi * point)) for point in x]
    state = (u, [B * value for value in u])
    for _ in range(steps):
        state = step(state, scheme, epsilon, END / steps)
    with open(output, "w", encoding="utf-8") as file:
        print("x,u,v", file=file)
        for row in zip(x, *state):
            print(*row, sep=",", file=file)


if __name__ == "__main__":
    main()
