"""The IMEX pairs of SUNDIALS' ARKODE on Kaps' problem: y₁′ = −2y₁ + (y₂² − y₁)/ε and y₂′ = y₁ − y₂ − y₂²."""

from typing import Any

import imex_studies
import numpy as np
import pytest
from sundials4py import arkode, core

values = core.N_VGetArrayPointer


def solve(epsilon: float, dt: float, order: int, end: float = 1.0) -> Any:
    def explicit(_t: float, y: Any, rate: Any, _data: object) -> int:
        values(rate)[:] = -2 * values(y)[0], values(y)[0] - values(y)[1] - values(y)[1] ** 2
        return 0

    def implicit(_t: float, y: Any, rate: Any, _data: object) -> int:
        values(rate)[:] = (values(y)[1] ** 2 - values(y)[0]) / epsilon, 0
        return 0

    _, context = core.SUNContext_Create(core.SUN_COMM_NULL)
    y, matrix = core.N_VNew_Serial(2, context), core.SUNDenseMatrix(2, 2, context)
    values(y)[:] = 1
    stepper, dense = arkode.ARKStepCreate(explicit, implicit, 0, y, context), core.SUNLinSol_Dense(y, matrix, context)
    flags = [
        arkode.ARKodeSetLinearSolver(stepper.get(), dense, matrix),
        arkode.ARKodeSetOrder(stepper.get(), order),
        arkode.ARKodeSetFixedStep(stepper.get(), dt),
        arkode.ARKodeSetStopTime(stepper.get(), end),
        arkode.ARKodeSetMaxNumSteps(stepper.get(), 100_000),
        # With fixed steps, the tolerance only ends Newton's iteration, whose error must not be multiplied by Δt/ε.
        arkode.ARKodeSStolerances(stepper.get(), 1e-13, 1e-13),
        arkode.ARKodeSetMaxNonlinIters(stepper.get(), 30),
        arkode.ARKodeSetDeduceImplicitRhs(stepper.get(), True),
        arkode.ARKodeEvolve(stepper.get(), end, y, arkode.ARK_NORMAL)[0],
    ]
    assert min(flags) >= 0
    return values(y).copy()


def study(epsilon: object) -> imex_studies.Orders:
    return imex_studies.converge(
        solve,
        steps=8,
        levels=4,
        stiffness={"epsilon": epsilon},
        relaxation_time="epsilon",
        cases={"order": [2, 3, 4, 5]},
        exact=lambda t: np.exp([-2 * t, -t]),
    )


@pytest.mark.filterwarnings("ignore:.*never reaches")
def test_each_pair_has_its_order_where_nothing_is_stiff() -> None:
    orders = study(1)
    for order in (2, 3, 4, 5):
        orders[f"order={order}"].assert_uniform_order(order, at_least=True)


def test_all_fall_to_second_order_where_the_step_meets_epsilon() -> None:
    study({"from": 1e-6, "to": 1}).assert_uniform_order(2, strict=True)
