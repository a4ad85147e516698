"""Hu and Shu's linear problem in Dedalus 3, from the exact solution at t = 1 to t = 2.

usage: solver.py TIMESTEPPER EPSILON STEPS OUTPUT   writes the error
       solver.py --time-a-step                      prints the seconds for one step of SBDF3
"""

import logging
import os
import sys
import time
from typing import Any

os.environ.setdefault("OMP_NUM_THREADS", "1")
logging.disable(logging.WARNING)

import dedalus.public as d3
import numpy as np
from numpy.typing import NDArray

POINTS, B = 82, 0.6  # Dedalus drops the highest mode, which leaves |k| <= 40.

Field = NDArray[np.float64]


def exact(epsilon: float, t: float) -> tuple[Field, Field]:
    """Each mode has a fast and a slow eigenvalue; the slow one is taken from their product, to keep its digits."""
    u0 = np.fft.rfft(np.exp(np.sin(2 * np.pi * np.arange(POINTS) / POINTS)))
    ik = 2j * np.pi * np.arange(1, len(u0))
    product = -(ik**2) + ik * B / epsilon
    fast = -(1 + np.sqrt(1 - 4 * epsilon**2 * product)) / (2 * epsilon)
    slow = product / fast
    share = (-ik * B - slow) / (fast - slow)
    parts = [(share * np.exp(fast * t), fast), ((1 - share) * np.exp(slow * t), slow)]
    u = np.concatenate([[1], parts[0][0] + parts[1][0]]) * u0
    v = np.concatenate([[B], -(parts[0][0] * parts[0][1] + parts[1][0] * parts[1][1]) / ik]) * u0
    return np.fft.irfft(u), np.fft.irfft(v)


def build(timestepper: str, epsilon: float) -> tuple[Any, list[Any]]:
    coordinate = d3.Coordinate("x")
    distributor = d3.Distributor(coordinate, dtype=np.float64)
    basis = d3.RealFourier(coordinate, size=POINTS, bounds=(0, 1))
    u, v = (distributor.Field(name=name, bases=basis) for name in "uv")
    names = {"u": u, "v": v, "b": B, "eps": epsilon, "dx": lambda f: d3.Differentiate(f, coordinate)}
    problem = d3.IVP([u, v], namespace=names)
    # Dedalus treats the left side implicitly and the right side explicitly.
    problem.add_equation("dt(u) = -dx(v)")
    problem.add_equation("dt(v) + (v - b*u)/eps = -dx(u)")
    u["g"], v["g"] = exact(epsilon, 1.0)
    return problem.build_solver(getattr(d3, timestepper)), [u, v]


def error(timestepper: str, epsilon: float, steps: int) -> float:
    solver, fields = build(timestepper, epsilon)
    for _ in range(steps):
        solver.step(1 / steps)
    return float(sum(np.sqrt(np.mean((field["g"] - true) ** 2)) for field, true in zip(fields, exact(epsilon, 2.0))))


def seconds_per_step(steps: int = 3200) -> float:
    solver, _ = build("SBDF3", 1e-3)
    for _ in range(20):
        solver.step(1 / steps)
    start = time.perf_counter()
    for _ in range(steps):
        solver.step(1 / steps)
    return (time.perf_counter() - start) / steps


def main() -> None:
    if sys.argv[1:] == ["--time-a-step"]:
        print(seconds_per_step())
        return
    value = error(sys.argv[1], float(sys.argv[2]), int(sys.argv[3]))
    with open(sys.argv[4], "w", encoding="utf-8") as file:
        print(value, file=file)


if __name__ == "__main__":
    main()
