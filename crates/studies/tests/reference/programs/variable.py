"""variable.csv: u_t + v_x = 0, v_t + u_x = σ(bu − v)/ε with b and σ that depend on x, from t = 1 to 2.

It takes 81 points in x, on which the solution is resolved to round-off. The system is M·y′ = (F + Q)y, with ε in M.
"""

from __future__ import annotations

from functools import cache

import numpy as np
from common import bdf, check_errors
from numpy.typing import NDArray

POINTS = 81
X = np.arange(POINTS) / POINTS
B, SIGMA = 0.4 + 0.2 * np.sin(2 * np.pi * X), 1 + 0.5 * np.cos(2 * np.pi * X)
U = np.exp(np.sin(2 * np.pi * X))
WAVES = 2j * np.pi * np.fft.fftfreq(POINTS, 1 / POINTS)
DX = np.fft.ifft(WAVES[:, None] * np.fft.fft(np.eye(POINTS), axis=0), axis=0).real
NOTHING = np.zeros((POINTS, POINTS))
TRANSPORT = np.block([[NOTHING, -DX], [-DX, NOTHING]])
RELAXATION = np.block([[NOTHING, NOTHING], [np.diag(SIGMA * B), -np.diag(SIGMA)]])


def mass(epsilon: float) -> NDArray[np.float64]:
    return np.diag(np.repeat([1, epsilon], POINTS))


@cache
def exact_step(epsilon: float, steps: int) -> NDArray[np.float64]:
    """exp(Δt·M⁻¹A), by the Padé approximant of order 7 that vanishes at infinity. Its factors divide nothing by ε."""
    m = mass(epsilon)
    a = (m @ TRANSPORT + RELAXATION) / steps
    zeros, poles = np.roots([4, 60, 360, 840]), np.roots([1, -16, 120, -480, 840])
    step = np.linalg.solve(m - a / poles[3], m)
    for zero, pole in zip(zeros, poles):
        step = np.linalg.solve(m - a / pole, (m - a / zero) @ step)
    return np.asarray(step.real, dtype=np.float64)


def error(case: str, epsilon: float, steps: int) -> float:
    alpha, gamma, beta = bdf(int(case[3]))
    exact, m = exact_step(epsilon, steps), mass(epsilon)
    over_one = np.linalg.matrix_power(exact, steps)
    levels = [over_one @ np.concatenate([U, B * U])]
    at_end = over_one @ levels[0]
    while len(levels) < len(alpha):
        levels.append(exact @ levels[-1])
    solve = np.linalg.solve(m - float(beta) / steps * RELAXATION, m)
    of_values, of_rates = np.array(alpha, dtype=float), np.array(gamma, dtype=float) / steps
    for _ in range(steps + 1 - len(alpha)):
        levels = [*levels[1:], solve @ (TRANSPORT @ (of_rates @ levels) - of_values @ levels)]
    return float(np.sqrt(((levels[-1] - at_end).reshape(2, POINTS) ** 2).mean(axis=1)).sum())


check_errors("variable.csv", error, relative=1e-3, absolute=2e-11)
