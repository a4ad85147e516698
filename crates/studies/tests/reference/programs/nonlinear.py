"""nonlinear.csv: u_t + v_x = 0, v_t + u_x = (0.2u² − v)/ε by WENO5, against the run with twice the cells and steps."""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np
from common import bdf, check_errors, rows_of, tableaus

END, SUBSTEPS = 0.2, 500
# For each case: its order, its cells for each step, and whether its data holds the term in ε.
CASES = {"bdf2": (2, 5 / 4, False), "bdf3": (3, 5 / 3, True), "bdf3-equilibrium": (3, 5 / 3, False)}
# All are run at once. A state has the axes field, ε and cell.
EPSILONS = sorted({float(row["epsilon"]) for row in rows_of("nonlinear.csv")})
EPSILON = np.array(EPSILONS)[:, None]

NODES, WEIGHTS = np.polynomial.legendre.leggauss(3)
# The quartic with five given cell averages, at the Gauss points of the middle cell.
AVERAGES = np.array([[((i + 0.5) ** p - (i - 0.5) ** p) / p for p in range(1, 6)] for i in range(-2, 3)])
AT_NODES = np.vander(NODES / 2, 5, increasing=True) @ np.linalg.inv(AVERAGES)


def stencil(values: Any) -> list[Any]:
    wrapped = np.concatenate([values[..., -2:], values, values[..., :2]], axis=-1)
    return [wrapped[..., k : k + values.shape[-1]] for k in range(5)]


def weno(a: Any, b: Any, c: Any, d: Any, e: Any) -> Any:
    """The value between c and d, for a wind from a to e (Jiang and Shu, 1996)."""
    left = 0.1 / (1e-6 + 13 / 12 * (a - 2 * b + c) ** 2 + (a - 4 * b + 3 * c) ** 2 / 4) ** 2
    middle = 0.6 / (1e-6 + 13 / 12 * (b - 2 * c + d) ** 2 + (b - d) ** 2 / 4) ** 2
    right = 0.3 / (1e-6 + 13 / 12 * (c - 2 * d + e) ** 2 + (3 * c - 4 * d + e) ** 2 / 4) ** 2
    total = left * (2 * a - 7 * b + 11 * c) + middle * (-b + 5 * c + 2 * d) + right * (2 * c + 5 * d - e)
    return total / (6 * (left + middle + right))


def transport(y: Any) -> Any:
    """u + v moves to the right, and u − v to the left."""
    at_right, at_left = weno(*stencil(y[0] + y[1])), weno(*stencil(y[0] - y[1])[::-1])
    plus, minus = np.roll(at_right, 1, axis=-1) - at_right, np.roll(at_left, -1, axis=-1) - at_left
    return np.array([plus + minus, plus - minus]) * y.shape[-1] / 2


def relaxed(known: Any, h: float) -> Any:
    equilibrium = np.tensordot(WEIGHTS / 2, 0.2 * np.tensordot(AT_NODES, stencil(known[0]), 1) ** 2, 1)
    return np.array([known[0], known[1] + h / (EPSILON + h) * (equilibrium - known[1])])


def initial(cells: int, is_corrected: bool) -> Any:
    nodes, weights = np.polynomial.legendre.leggauss(5)
    angle = 2 * np.pi * (np.arange(cells)[:, None] + (1 + nodes) / 2) / cells
    u = 0.5 * np.exp(np.sin(angle))
    correction = -(1 - (0.4 * u) ** 2) * 2 * np.pi * np.cos(angle) * u
    u, v, correction = (values @ weights / 2 for values in (u, 0.2 * u**2, correction))
    return np.array([u + 0 * EPSILON, v + is_corrected * EPSILON * correction])


def by_ars443(y: Any, dt: float) -> Any:
    explicit, implicit = (np.array(half, dtype=float) for half in tableaus("ars443"))
    h = dt / SUBSTEPS
    for _ in range(SUBSTEPS):
        z, rates, changes = y, [], [0 * y]
        for i in range(1, 5):
            rates.append(transport(z))
            known = y + sum(h * explicit[i, j] * rates[j] + implicit[i, j] * changes[j] for j in range(i))
            z = relaxed(known, h * implicit[i, i])
            changes.append((z - known) / implicit[i, i])
        y = z
    return y


@cache
def solution(case: str, steps: int) -> Any:
    order, cells_per_step, is_corrected = CASES[case]
    (alpha, gamma, beta), dt = bdf(order), END / steps
    levels = [initial(round(cells_per_step * steps), is_corrected)]
    while len(levels) < order:
        levels.append(by_ars443(levels[-1], dt))
    rates = [transport(level) for level in levels]
    for _ in range(steps + 1 - order):
        known = sum(dt * float(g) * rate - float(a) * y for a, g, y, rate in zip(alpha, gamma, levels, rates))
        levels = [*levels[1:], relaxed(known, dt * float(beta))]
        rates = [*rates[1:], transport(levels[-1])]
    return levels[-1]


def error(case: str, epsilon: float, steps: int) -> float:
    coarse, fine = (solution(case, count)[:, EPSILONS.index(epsilon)] for count in (steps, 2 * steps))
    return float(np.sqrt(((coarse - (fine[:, ::2] + fine[:, 1::2]) / 2) ** 2).mean(axis=1)).sum())


check_errors("nonlinear.csv", error, relative=1e-3)
