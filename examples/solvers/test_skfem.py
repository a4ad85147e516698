"""The order in space of scikit-fem's elements, on Poisson's equation in the unit square and the unit cube."""

from typing import Any

import imex_studies
import numpy as np
import skfem
from skfem.models.poisson import laplace

TRIANGLES = {1: skfem.ElementTriP1, 2: skfem.ElementTriP2, 3: skfem.ElementTriP3}


def exact(*points: Any) -> Any:
    return np.prod(np.sin(np.pi * np.array(points)), axis=0)


def poisson(basis: Any) -> Any:
    load = skfem.LinearForm(lambda v, w: len(w.x) * np.pi**2 * exact(*w.x) * v)
    return skfem.solve(*skfem.condense(laplace.assemble(basis), load.assemble(basis), D=basis.get_dofs()))


def error_on_triangles(cells: int, degree: int) -> float:
    line = np.linspace(0, 1, cells + 1)
    basis = skfem.Basis(skfem.MeshTri.init_tensor(line, line), TRIANGLES[degree](), intorder=2 * degree + 2)
    square = skfem.Functional(lambda w: (w.u - exact(*w.x)) ** 2)
    return float(np.sqrt(square.assemble(basis, u=basis.interpolate(poisson(basis)))))


def solution_on_cubes(cells: int) -> dict[str, Any]:
    line = np.linspace(0, 1, cells + 1)
    basis = skfem.Basis(skfem.MeshHex.init_tensor(line, line, line), skfem.ElementHex1(), intorder=3)
    return {"u": poisson(basis), **dict(zip("xyz", basis.doflocs))}


def study() -> imex_studies.Orders:
    return imex_studies.converge(error_on_triangles, cells=[4, 8, 16, 32], cases={"degree": TRIANGLES.keys()})


def test_the_l2_error_has_one_order_more_than_the_degree() -> None:
    orders = study()
    for degree in TRIANGLES:
        orders[f"degree={degree}"].assert_uniform_order(degree + 1, strict=True)


def test_the_nodal_values_in_a_cube_converge_to_the_solution() -> None:
    orders = imex_studies.converge(
        solution_on_cubes, cells=[4, 8, 16], exact=lambda x, y, z: exact(x, y, z), norm="linf"
    )
    orders.assert_uniform_order(2, strict=True)
