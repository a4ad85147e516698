"""A designed pair in SUNDIALS' ARKODE, beside ARKODE's default pair, on Kaps' problem.

    pip install sundials4py    # it needs Python 3.12
    studies scheme uark4 --as numpy > uark4.py
    python examples/arkode/kaps.py uark4.py

The problem is y₁′ = −2y₁ + (y₂² − y₁)/ε and y₂′ = y₁ − y₂ − y₂², with the term in ε implicit. Its solution is y₁ = exp(−2t)
and y₂ = exp(−t) at every ε. The exit code is 1 if the pair loses its order, or misses a tolerance by more than tenfold.
"""

from __future__ import annotations

import runpy
import sys
from typing import Any, NamedTuple

import numpy as np
from sundials4py import arkode, core

EPSILONS = np.logspace(-6, 0, 25)
STEPS = [8, 16, 32, 64]
TOLERANCES = [1e-4, 1e-6, 1e-8, 1e-10]
# With fixed steps, the tolerance only ends Newton's iteration.
OF_NEWTON = 1e-13

# The names that `studies scheme --as numpy` defines, or None for the default pair.
Pair = dict[str, Any] | None


class Run(NamedTuple):
    error: float
    explicit_evaluations: int


def succeed(flag: int) -> None:
    if flag < 0:
        raise RuntimeError(f"ARKODE has failed with the flag {flag}")


def set_tables(memory: Any, pair: dict[str, Any]) -> None:
    orders = pair["order"], pair["embedded_order"]
    implicit, explicit = (
        arkode.ARKodeButcherTable_Create(
            len(pair[f"{half}_b"]), *orders, *(pair[f"{half}_{key}"].ravel() for key in ("c", "a", "b", "embedded"))
        )
        for half in ("implicit", "explicit")
    )
    succeed(arkode.ARKStepSetTables(memory, *orders, implicit, explicit))


def solve(pair: Pair, epsilon: float, steps: int | None = None, tolerance: float = OF_NEWTON) -> Run:
    """From t = 0 to 1. Without `steps`, ARKODE chooses them."""
    values = core.N_VGetArrayPointer

    def explicit(_t: float, y: Any, rate: Any, _data: object) -> int:
        first, second = values(y)
        values(rate)[:] = -2 * first, first - second - second**2
        return 0

    def implicit(_t: float, y: Any, rate: Any, _data: object) -> int:
        first, second = values(y)
        values(rate)[:] = (second**2 - first) / epsilon, 0
        return 0

    def jacobian(_t: float, y: Any, _rate: Any, matrix: Any, *_rest: object) -> int:
        core.SUNDenseMatrix_Data(matrix)[:] = [[-1 / epsilon, 2 * values(y)[1] / epsilon], [0, 0]]
        return 0

    _, context = core.SUNContext_Create(core.SUN_COMM_NULL)
    y, matrix = core.N_VNew_Serial(2, context), core.SUNDenseMatrix(2, 2, context)
    values(y)[:] = 1
    integrator, solver = (
        arkode.ARKStepCreate(explicit, implicit, 0, y, context),
        core.SUNLinSol_Dense(y, matrix, context),
    )
    memory = integrator.get()
    succeed(arkode.ARKodeSetLinearSolver(memory, solver, matrix))
    succeed(arkode.ARKodeSetJacFn(memory, jacobian))
    succeed(arkode.ARKodeSStolerances(memory, tolerance, tolerance))
    # Evaluating the stiff term at a stage would multiply the error of Newton's iteration by Δt/ε.
    succeed(arkode.ARKodeSetDeduceImplicitRhs(memory, True))
    succeed(arkode.ARKodeSetMaxNonlinIters(memory, 30))
    succeed(arkode.ARKodeSetMaxNumSteps(memory, 100_000))
    succeed(arkode.ARKodeSetStopTime(memory, 1))
    if pair is not None:
        set_tables(memory, pair)
    if steps is not None:
        succeed(arkode.ARKodeSetFixedStep(memory, 1 / steps))
    succeed(arkode.ARKodeEvolve(memory, 1, y, arkode.ARK_NORMAL)[0])
    return Run(float(np.abs(values(y) - np.exp([-2, -1])).max()), arkode.ARKodeGetNumRhsEvals(memory, 0)[1])


def worst(pair: Pair, **how: Any) -> Run:
    """The largest error and the most work, over all ε."""
    runs = [solve(pair, epsilon, **how) for epsilon in EPSILONS]
    return Run(max(run.error for run in runs), max(run.explicit_evaluations for run in runs))


def main(file: str) -> bool:
    pair = runpy.run_path(file)
    print(f"{'':24}{'the given pair':>28}{'the default pair':>28}\n{'':24}{'error   evaluations of F':>28}")
    fixed = [[worst(each, steps=steps) for each in (pair, None)] for steps in STEPS]
    adaptive = [[worst(each, tolerance=tolerance) for each in (pair, None)] for tolerance in TOLERANCES]
    labels = [f"{steps} steps" for steps in STEPS] + [f"tolerance {tolerance:.0e}" for tolerance in TOLERANCES]
    for label, runs in zip(labels, fixed + adaptive):
        print(f"{label:24}", *(f"{run.error:15.1e}{run.explicit_evaluations:12}" for run in runs))
    given, default = (float(np.log2(coarse.error / fine.error)) for coarse, fine in zip(*fixed[-2:]))
    print(f"uniform order: {given:.2f} for the given pair, and {default:.2f} for the default pair")
    meets_tolerances = all(runs[0].error <= 10 * tolerance for runs, tolerance in zip(adaptive, TOLERANCES))
    return bool(given >= pair["order"] - 0.15) and meets_tolerances


if __name__ == "__main__":
    sys.exit(__doc__ if len(sys.argv) != 2 else not main(sys.argv[1]))
