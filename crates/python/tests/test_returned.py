"""What solvers return: the objects of other libraries, and grids of every kind."""

import numpy as np
import pandas
import polars
import pyarrow
import pytest
import xarray
from imex_studies import converge
from scipy.integrate import solve_ivp

GRID = {"steps": 16, "levels": 4, "epsilon": [1, 1e-4, 1e-8]}


def fields(steps):
    return {"u": np.linspace(1, 2, 12) + 1 / steps**2, "v": np.ones(12) + 3 / steps**3}


def orders_by_field(orders):
    table = orders.tables["orders-by-field"]
    return dict(zip(table["field"], table["uniform_order"]))


class Tensor:
    """Like one of torch's with a gradient, which NumPy cannot read as it is."""

    ndim = 1

    def __init__(self, values):
        self.values = values

    def __array__(self, *_, **__):
        raise RuntimeError("Can't call numpy() on Tensor that requires grad")

    def detach(self):
        return self

    cpu = detach

    def resolve_conj(self):
        return self.values


@pytest.mark.parametrize(
    "table",
    [
        pandas.DataFrame,
        polars.DataFrame,
        polars.LazyFrame,
        pyarrow.table,
        pyarrow.record_batch,
        lambda own: pandas.DataFrame(own, index=range(1, 13)),
        lambda own: pandas.DataFrame(own).to_records(index=False),
        lambda own: xarray.Dataset({name: ("cell", values) for name, values in own.items()}, {"cell": range(12)}),
        lambda own: {name: Tensor(values) for name, values in own.items()},
    ],
)
def test_the_columns_of_any_table_are_fields(table):
    orders = converge(lambda steps: table(fields(steps)), steps=8, levels=4)
    assert orders.errors["error"][0] == pytest.approx(0.75 / 8**2 + 3 * 0.875 / 8**3)
    assert orders_by_field(orders) == pytest.approx({"u": 2, "v": 3})


@pytest.mark.parametrize(
    "labelled",
    [
        lambda x, u: pandas.Series(u, index=x),
        lambda x, u: pandas.DataFrame({"u": u}, index=pandas.Index(x, name="r"))[::-1],
        lambda x, u: xarray.DataArray(u, {"depth": x}),
        lambda x, u: xarray.DataArray([u, 2 * u], {"field": ["a", "b"], "x": x}),
        lambda x, u: xarray.Dataset({"u": ("i", u)}, {"r": ("i", x), "t": 1.0}),
        lambda x, u: polars.DataFrame({"x": x, "u": u}),
    ],
)
def test_an_index_or_a_coordinate_is_the_grid(labelled):
    def solve(steps, cells):
        x = np.arange(cells) / cells
        return labelled(x, np.sin(2 * np.pi * x) * (1 + 40 / steps**3))

    converge(solve, cells=8, cfl=1, levels=5).assert_uniform_order(3, strict=True)


def test_the_result_of_scipy_is_its_final_solution():
    def solve(dt, end=1.0, **options):
        return solve_ivp(lambda t, y: -y, (0, end), [1, 2], "RK23", first_step=dt, max_step=dt, rtol=1e3, **options)

    converge(
        lambda dt, end=1.0: solve(dt, end), steps=8, exact=lambda t: np.exp(-t) * np.r_[1, 2]
    ).assert_uniform_order(3)
    with pytest.raises(AssertionError, match="ends at t = "):
        converge(lambda dt: solve(dt, t_eval=np.arange(0, 1, dt)), steps=8).assert_uniform_order(1)
    with pytest.raises(AssertionError, match="no final solution: Required step size"):
        converge(lambda dt: solve_ivp(lambda t, y: y**2, (0, 2), [1], max_step=dt), steps=8).assert_uniform_order(1)


def particles(position, start):
    """x' = v by Euler's method, and v' = (cos t − v)/ε to second order."""

    def solve(epsilon, steps, end=1.0):
        dt, x, v = end / steps, start, np.ones(20) / (1 + epsilon**2)
        old, mean = np.exp(-dt / epsilon), -np.expm1(-dt / epsilon) * epsilon / dt
        for n in range(steps):
            x, v = x + dt * v, old * v + (mean - old) * np.cos(n * dt) + (1 - mean) * np.cos((n + 1) * dt)
        return {position: x, "v": v}

    return solve


@pytest.mark.parametrize("start", [np.linspace(0, 1, 20), np.cos(np.arange(20)), np.zeros(20)])
@pytest.mark.parametrize("layout", [None, "nodes"])
def test_an_x_that_moves_is_a_field(start, layout):
    as_x, as_q = (converge(particles(name, start), **GRID, layout=layout, expect_order=2) for name in "xq")
    assert as_x.verdict == "fail" and as_x.errors["error"] == pytest.approx(as_q.errors["error"])
    assert orders_by_field(as_x) == pytest.approx({"x": 1, "v": 2}, abs=0.1)


def test_particles_that_overtake_each_other_keep_their_places():
    orders = converge(lambda steps: {"x": [1 / steps, 0.03, 2], "m": [1, 2, 3]}, steps=8, levels=5)
    assert orders.errors["error"] == pytest.approx([0.5 / steps / 3**0.5 for steps in (8, 16, 32, 64)])


@pytest.mark.parametrize("layout", [None, "averages", "nodes", "centres"])
def test_a_flat_array_that_grows_fourfold_is_no_line(layout):
    def square(steps):
        x = (np.arange(steps) + 0.5) / steps
        return np.outer(np.cos(np.pi * x), np.cos(np.pi * x)).ravel() * (1 + steps**-2)

    with pytest.raises(AssertionError, match="give a box with its axes"):
        converge(square, steps=8, levels=4, layout=layout).assert_uniform_order(2)


def test_fields_of_different_shapes_on_one_grid():
    orders = converge(lambda steps: (np.ones(9) / steps, np.ones((10, 10)) / steps**2), steps=8, levels=4)
    assert orders_by_field(orders) == pytest.approx({"y[0]": 1, "y[1]": 2})
