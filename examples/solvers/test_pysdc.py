"""pySDC's IMEX sweeps on Kaps' problem: y₁′ = −2y₁ + (y₂² − y₁)/ε and y₂′ = y₁ − y₂ − y₂²."""

from typing import Any

import imex_studies
import numpy as np
from pySDC.core.problem import Problem
from pySDC.implementations.controller_classes.controller_nonMPI import controller_nonMPI
from pySDC.implementations.datatype_classes.mesh import imex_mesh, mesh
from pySDC.implementations.sweeper_classes.imex_1st_order import imex_1st_order


class Kaps(Problem):  # type: ignore[misc]
    dtype_u, dtype_f = mesh, imex_mesh

    def __init__(self, epsilon: float) -> None:
        super().__init__(init=(2, None, np.dtype("float64")))
        self.epsilon = epsilon

    def eval_f(self, y: Any, _t: float) -> Any:
        rate = imex_mesh(self.init)
        rate.expl[:] = -2 * y[0], y[0] - y[1] - y[1] ** 2
        rate.impl[:] = (y[1] ** 2 - y[0]) / self.epsilon, 0
        return rate

    def solve_system(self, known: Any, factor: float, _guess: Any, _t: float) -> Any:
        y = mesh(known)
        y[0] = (self.epsilon * known[0] + factor * known[1] ** 2) / (self.epsilon + factor)
        return y


def solve(epsilon: float, dt: float, sweeps: int, end: float = 1.0) -> Any:
    description = {
        "problem_class": Kaps,
        "problem_params": {"epsilon": epsilon},
        "sweeper_class": imex_1st_order,
        "sweeper_params": {"num_nodes": 3, "quad_type": "RADAU-RIGHT"},
        "level_params": {"dt": dt, "restol": -1},
        "step_params": {"maxiter": sweeps},
    }
    controller = controller_nonMPI(1, {"logger_level": 40}, description)
    # It takes steps until it has passed `Tend`, and rounding must not add one.
    return controller.run(u0=mesh((2, None, np.dtype("float64")), val=1.0), t0=0, Tend=end - dt / 2)[0]


def study(**stiffness: Any) -> imex_studies.Orders:
    return imex_studies.converge(
        solve, steps=8, levels=4, cases={"sweeps": [1, 2, 3]}, exact=lambda t: np.exp([-2 * t, -t]), **stiffness
    )


def test_sweeps_raise_the_uniform_order_only_up_to_two() -> None:
    orders = study(epsilon=[1, 1e-1, 1e-2, 1e-3, 1e-6], relaxation_time="epsilon")
    for sweeps in (1, 2, 3):
        orders[f"sweeps={sweeps}"].assert_uniform_order(min(sweeps, 2), strict=True)
