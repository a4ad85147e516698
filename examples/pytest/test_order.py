"""IMEX Euler on u' = v, v' = (sin u − v)/ε has order 1 for every ε. Run this with `pytest`."""

import imex_studies
import numpy as np
from numpy.typing import NDArray


def imex_euler(epsilon: float, steps: int, end: float = 1.0) -> NDArray[np.float64]:
    dt = end / steps
    u = np.linspace(0.5, 2.5, 8)
    v = np.sin(u)
    for _ in range(steps):
        u = u + dt * v
        v = (epsilon * v + dt * np.sin(u)) / (epsilon + dt)
    return np.array([u, v])


def test_order_is_uniform() -> None:
    orders = imex_studies.converge(imex_euler, steps=100, levels=4, epsilon=[1, 1e-2, 1e-4, 1e-8])
    orders.assert_uniform_order(1, strict=True)
