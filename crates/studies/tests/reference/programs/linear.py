"""linear.csv and linear-runge-kutta.csv: u_t + v_x = 0, v_t + u_x = (0.6u − v)/ε, from t = 1 to 2.

Each Fourier mode is a system y′ = (F + Q)y of two unknowns, and a step multiplies it by a matrix M. An exact solution
X·μⁿ leaves the defect (M − μ)X·μⁿ in step n. Only that difference needs 40 digits; the error is summed in doubles.
"""

from __future__ import annotations

from fractions import Fraction
from functools import cache
from typing import Any

import mpmath as mp
import numpy as np
from common import bdf, check_errors, tableaus

mp.mp.dps = 40
B = mp.mpf("0.6")
# The amplitudes of exp(sin 2πx) beyond this mode are under 1e-19.
MODES = 16
IDENTITY = np.eye(2, dtype=int).astype(object)


def number(value: Fraction) -> Any:
    return mp.mpf(value.numerator) / value.denominator


def parts(k: int, epsilon: float) -> tuple[Any, Any]:
    wave = -2j * mp.pi * k
    return np.array([[0, wave], [wave, 0]]), np.array([[0, 0], [B / epsilon, -1 / mp.mpf(epsilon)]])


@cache
def exact_terms(k: int, epsilon: float) -> list[tuple[Any, Any]]:
    """The λ and X of each term X·exp(λ(t − 1)) of the solution, whose data is at equilibrium at t = 0."""
    rates, vectors = mp.eig(mp.matrix(sum(parts(k, epsilon), 0 * IDENTITY).tolist()))
    shares = mp.lu_solve(vectors, mp.matrix([1, B]) * mp.besseli(k, 1))
    return [(rate, np.array(list(vectors[:, j] * shares[j] * mp.exp(rate)))) for j, rate in enumerate(rates)]


def solver(h: Any, q: Any) -> Any:
    """(I − hQ)⁻¹."""
    return np.array([[1, 0], [h * q[1, 0] / (1 - h * q[1, 1]), 1 / (1 - h * q[1, 1])]])


def step_matrix(case: str, f: Any, q: Any) -> Any:
    """For Δt·F and Δt·Q. That of BDF acts on its last levels, the oldest first."""
    if case.startswith("bdf"):
        alpha, gamma, beta = bdf(int(case[3]))
        newest = [solver(number(beta), q) @ (f * number(g) - IDENTITY * number(a)) for a, g in zip(alpha, gamma)]
        return np.vstack([np.eye(2 * len(alpha), k=2, dtype=int)[:-2], np.hstack(newest)])
    stages: list[Any] = []
    for i, (explicit, implicit) in enumerate(zip(*tableaus(case))):
        terms = ((f * number(e) + q * number(a)) @ stage for e, a, stage in zip(explicit, implicit, stages))
        stages.append(solver(number(implicit[i]) if i < len(implicit) else 0, q) @ sum(terms, IDENTITY))
    return stages[-1]


def error(case: str, epsilon: float, steps: int) -> float:
    squares = np.zeros(2)
    for k in range(1, MODES + 1):
        f, q = parts(k, epsilon)
        step = step_matrix(case, f / steps, q / steps)
        size, levels = len(step), len(step) // 2
        # The error, and μⁿ of each term, advance together.
        joint = np.zeros((size + 2, size + 2), dtype=complex)
        joint[:size, :size] = step
        for j, (rate, vector) in enumerate(exact_terms(k, epsilon)):
            mu = mp.exp(rate / steps)
            state = np.concatenate([vector * mu**level for level in range(levels)])
            joint[:size, size + j], joint[size + j, size + j] = step @ state - state * mu, mu
        at_end = np.linalg.matrix_power(joint, steps - levels + 1)[size - 2 : size, size:].sum(axis=1)
        squares += 2 * abs(at_end) ** 2
    return float(np.sqrt(squares).sum())


for file in ("linear.csv", "linear-runge-kutta.csv"):
    check_errors(file, error, relative=1e-5)
