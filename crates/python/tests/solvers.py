"""Solvers with known uniform orders."""

import numpy as np

B = 0.6


def bdf2(epsilon, steps, end=1.0):
    """IMEX-BDF2 on one mode of u_t + v_x = 0, v_t + u_x = (bu − v)/ε, started from the exact slow solution."""
    dt, explicit, stiff = end / steps, np.array([[0, -1j], [-1j, 0]]), np.array([[0, 0], [B, -1]]) / epsilon
    rate = slow_rate(epsilon)
    old = np.array([1, 1j * rate])
    new = old * np.exp(rate * dt)
    inverse = np.linalg.inv(1.5 * np.eye(2) - dt * stiff)
    for _ in range(steps - 1):
        old, new = new, inverse @ (2 * new - 0.5 * old + dt * explicit @ (2 * new - old))
    return new


def slow_rate(epsilon):
    """The small root of ελ² + λ + ε + ib = 0."""
    constant = epsilon + 1j * B
    return -2 * constant / (1 + np.sqrt(1 - 4 * epsilon * constant))


def hidden_loss(epsilon, steps):
    """An error of order 2 at every fixed ε, whose largest value over ε has order 1."""
    dt = 1 / steps
    return dt**2 + 0.5 * dt**2 * epsilon / (epsilon + dt) ** 2


def peaked(tau, steps):
    """An error of order 3, with a peak of order 2 where the relaxation time meets the step."""
    return steps**-3 + steps**-2 * 4 * tau * steps / (1 + tau * steps) ** 2


def euler(epsilon, steps, end=1.0):
    """IMEX Euler on u' = v, v' = (sin u − v)/ε, from data off equilibrium."""
    dt, u = end / steps, np.linspace(0.5, 2.5, 8)
    v = np.cos(u)
    for _ in range(steps):
        u = u + dt * v
        v = (epsilon * v + dt * np.sin(u)) / (epsilon + dt)
    return np.array([u, v])


class Stubborn(Exception):
    """It cannot be unpickled, since it needs more than its message."""

    def __init__(self, what, code):
        super().__init__(f"{what} {code}")


def fragile(epsilon, steps):
    if epsilon < 1e-6:
        raise Stubborn("code", 7)
    return bdf2(epsilon, steps)
