"""uniform-orders.csv: the order of each pair at a fixed Δt/ε, from runs with very short steps in 60 digits.

With w = v − g(u), the system is u′ = a(u) + c(u)·w and v′ = g′(u)·u′ + 0.3·w − k(u)·w/ε. Its solution stays on w = 0.
The implicit part is m(u) − k(u)·w/ε, which is not 0 there, just as Q/ε is not on a slow manifold.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import Any, NamedTuple

import mpmath as mp
from common import rows_of, tableaus

mp.mp.dps = 60
DT = mp.mpf("1e-6")
# Enough for the fast mode to forget the start.
STEPS = 80
STEPS_OVER_EPSILON = (1.3, 4.7)


class System(NamedTuple):
    a: Callable[[Any], Any]
    c: Callable[[Any], Any]
    g: Callable[[Any], Any]
    slope_of_g: Callable[[Any], Any]
    k: Callable[[Any], Any]
    m: Callable[[Any], Any]
    exact: Callable[[Any], Any]


LINEAR = System(
    lambda u: -u, lambda _: 0.9, lambda u: 0.7 * u, lambda _: 0.7, lambda _: 1, lambda u: 0.4 * u, lambda t: mp.exp(-t)
)
NONLINEAR = System(
    lambda u: 1 + u * u, mp.cos, mp.exp, mp.exp, lambda u: 1 + u / 3, lambda u: -(u**3), lambda t: mp.tan(t + 0.4)
)


def errors(name: str, system: System, dt: Any, epsilon: Any) -> list[Any]:
    """The error of u, its change in the last step over Δt, and the error of v."""
    a, c, g, slope_of_g, k, m, exact = system
    explicit, implicit = ([[dt * e.numerator / e.denominator for e in row] for row in half] for half in tableaus(name))
    y, before = (exact(mp.mpf(0)), g(exact(mp.mpf(0)))), 0
    for step in range(STEPS):
        before = y[0] - exact(step * dt)
        rates: list[tuple[Any, Any, Any]] = []
        for i, (of_f, of_q) in enumerate(zip(explicit, implicit)):
            u = y[0] + sum(e * rate[0] for e, rate in zip(of_f, rates))
            known = y[1] + sum(e * rate[1] + d * rate[2] for e, d, rate in zip(of_f, of_q, rates))
            h = of_q[i] if i < len(of_q) else 0
            w = (known - g(u) + h * m(u)) / (1 + h * k(u) / epsilon)
            of_u = a(u) + c(u) * w
            rates.append((of_u, slope_of_g(u) * of_u + 0.3 * w - m(u), m(u) - k(u) * w / epsilon))
        y = (u, g(u) + w)
    u = exact(STEPS * dt)
    return [y[0] - u, (y[0] - u - before) / dt, y[1] - g(u)]


def orders(name: str, classical: int, system: System) -> list[int]:
    """That of the conserved field, and that of all."""
    conserved = of_all = classical
    for z in STEPS_OVER_EPSILON:
        coarse, fine = (errors(name, system, dt, dt / z) for dt in (DT, DT / 2))
        powers = [min(classical, float(mp.log(abs(a / b), 2))) for a, b in zip(coarse, fine)]
        if any(abs(power - round(power)) > 0.1 for power in powers):
            sys.exit(f"{name} has the powers {powers}: a leading term nearly vanishes on this system")
        of_u, of_drift, of_v = map(round, powers)
        conserved = min(conserved, of_u, of_drift)
        of_all = min(of_all, conserved, of_v)
    return [conserved, of_all]


rows, wrong = rows_of("uniform-orders.csv"), 0
print(",".join(rows[0]))
for row in rows:
    scheme, order, *stored = row.values()
    computed = [str(value) for system in (LINEAR, NONLINEAR) for value in orders(scheme, int(order), system)]
    print(f'"{scheme}",{order},{",".join(computed)}')
    wrong += computed != stored
print(f"uniform-orders.csv: {len(rows) - wrong} of {len(rows)} rows agree", file=sys.stderr)
sys.exit(wrong > 0)
