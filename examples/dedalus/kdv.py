"""The run of studies/kdv-hyperbolic.yaml at epsilon = 1e-3, in Dedalus 3.

usage: kdv.py SOLUTION.csv

SOLUTION.csv is what `studies solve` writes for that run. This prints the seconds for one step, and then the largest
difference between the two solutions.
"""

import logging
import os
import sys
import time

os.environ.setdefault("OMP_NUM_THREADS", "1")
logging.disable(logging.WARNING)

import dedalus.public as d3
import numpy as np

POINTS = 256  # Dedalus drops the highest mode, which leaves |k| <= 127.
EPSILON, END, STEPS = 1e-3, 50 / 3, 3334
UNTIMED_STEPS = 20  # The first step factors the matrices.


def main() -> None:
    coordinate = d3.Coordinate("x")
    distributor = d3.Distributor(coordinate, dtype=np.float64)
    basis = d3.RealFourier(coordinate, size=POINTS, bounds=(-40, 40), dealias=3 / 2)
    u, v, w = fields = [distributor.Field(name=name, bases=basis) for name in "uvw"]
    names = {"u": u, "v": v, "w": w, "eps": EPSILON, "dx": lambda f: d3.Differentiate(f, coordinate)}
    problem = d3.IVP(fields, namespace=names)
    problem.add_equation("dt(u) + dx(w) = -dx(u**2/2)")
    problem.add_equation("eps*dt(v) - dx(v) + w = 0")
    problem.add_equation("eps*dt(w) + dx(u) - v = 0")
    u["g"] = 3.6 / np.cosh(np.sqrt(10.8) * distributor.local_grid(basis) / 6) ** 2
    v["c"] = d3.Differentiate(u, coordinate).evaluate()["c"]
    w["c"] = d3.Differentiate(v, coordinate).evaluate()["c"]

    solver = problem.build_solver(d3.RK443)  # This is ARS(4,4,3).
    for _ in range(UNTIMED_STEPS):
        solver.step(END / STEPS)
    start = time.perf_counter()
    for _ in range(STEPS - UNTIMED_STEPS):
        solver.step(END / STEPS)
    seconds = (time.perf_counter() - start) / (STEPS - UNTIMED_STEPS)

    theirs = np.loadtxt(sys.argv[1], delimiter=",", skiprows=1, unpack=True)[1:]
    for field in fields:
        field.change_scales(theirs.shape[1] / POINTS)
    print(seconds, np.abs(np.array([field["g"] for field in fields]) - theirs).max())


if __name__ == "__main__":
    main()
