"""The order in space. Each solution is a known function plus an error of known order."""

import numpy as np
import pandas
import pytest
import xarray
from imex_studies import InputError, converge

CELLS = [8, 16, 32, 64]
POINTS = {
    "nodes": lambda n: np.arange(n + 1) / n,
    "periodic": lambda n: np.arange(n) / n,
    "inner": lambda n: np.arange(1, n) / n,
    "centres": lambda n: (np.arange(n) + 0.5) / n,
}


def smooth(*lines):
    return np.exp(sum((k + 1) * x / 3 for k, x in enumerate(np.meshgrid(*lines, indexing="ij"))))


def solution(cells, *lines):
    return smooth(*lines) + 50 / cells**3


@pytest.mark.parametrize("axes", [1, 2, 3])
@pytest.mark.parametrize("kind", POINTS)
@pytest.mark.parametrize("has_points", [False, True])
def test_point_values_on_a_line_and_in_boxes(axes, kind, has_points):
    def solve(cells):
        lines = [POINTS[kind](cells)] * axes
        return {"u": solution(cells, *lines), **dict(zip("xyz", lines if has_points else []))}

    orders = converge(solve, cells=CELLS, layout="centres" if kind == "centres" else "nodes", norm="linf")
    assert orders.errors["error"] == pytest.approx([0.875 * 50 / n**3 for n in CELLS[:3]], rel=1e-6)
    orders.assert_uniform_order(3, strict=True)


def test_it_is_labelled_as_such_and_can_be_read_back(tmp_path):
    orders = converge(lambda n: n**-2, cells=CELLS)
    assert "order in space" in repr(orders) and "uniform" not in str(orders) and "steps" not in str(orders)
    assert (orders.errors["cells"], orders.errors["steps"]) == (CELLS, [None] * 4)
    with pytest.raises(AssertionError, match="expected order in space 3 ± 0.15, and found 2.00"):
        orders.assert_uniform_order(3)
    orders.write(tmp_path)
    assert "1/cells" in (tmp_path / "errors.svg").read_text(encoding="utf-8")
    orders.assert_no_worse_than(tmp_path)


def test_averages_in_a_box_keep_their_order():
    def solve(cells):
        means = np.diff(np.exp(POINTS["nodes"](cells))) * cells
        return np.array([np.outer(means, means[::-1]) + k / cells**5 for k in (1, 2)])

    converge(solve, cells=CELLS, layout="averages").assert_uniform_order(5, strict=True)
    assert "taken as cell averages" in converge(solve, cells=CELLS).warnings[0]


def test_nodes_that_are_taken_for_averages_are_doubted_or_refused():
    def solve(cells):
        return solution(cells, *[POINTS["periodic"](cells)] * 2)

    assert "taken as cell averages" in converge(solve, cells=CELLS).cautions[0]
    with pytest.raises(AssertionError, match="they fit `layout: nodes`"):
        converge(solve, cells=[*CELLS, 128]).assert_uniform_order(1)


@pytest.mark.parametrize("faces", ["nodes", "inner", "periodic"])
def test_a_staggered_grid(faces):
    def solve(cells):
        face, centre = POINTS[faces](cells), POINTS["centres"](cells)
        grids = {"u": {"xf": face, "yc": centre}, "v": {"xc": centre, "yf": face}, "p": {"xc": centre, "yc": centre}}
        labelled = {name: xarray.DataArray(solution(cells, *own.values()), own) for name, own in grids.items()}
        # Only their coordinates can tell as many faces from as many centres.
        return xarray.Dataset(labelled) if faces == "periodic" else {name: own.values for name, own in labelled.items()}

    converge(solve, cells=CELLS, layout="centres").assert_uniform_order(3, strict=True)
    if faces == "periodic":
        exact = converge(solve, cells=CELLS, exact=lambda x, y: dict.fromkeys("uvp", np.exp(x / 3 + 2 * y / 3)))
        assert exact.errors["error"] == pytest.approx([3 * 50 / n**3 for n in CELLS])


@pytest.mark.parametrize("form", ["mesh", "rows", "index", "matrix", "transposed"])
def test_an_uneven_box_with_its_points(form):
    def solve(cells):
        lines = POINTS["nodes"](cells) ** 2, 2 * POINTS["nodes"](cells // 2)
        (x, y), u = np.meshgrid(*lines, indexing="ij"), solution(cells, *lines)
        rows = pandas.DataFrame({"x": x.ravel(), "y": y.ravel(), "u": u.ravel()}).sample(frac=1, random_state=cells)
        return {
            "mesh": {"X": x.T, "Y": y.T, "u": u.T},
            "rows": rows,
            "index": rows.set_index(["x", "y"]),
            "matrix": pandas.DataFrame(u, *lines),
            "transposed": {"x": lines[0], "y": lines[1], "u": u.T},
        }[form]

    orders = converge(solve, cells=[16, 32, 64, 128], norm="l1")
    # The weights add up to the area, with half a cell beyond each end of the even axis.
    assert orders.errors["error"] == pytest.approx([0.875 * 50 / n**3 * (2 + 4 / n) for n in (16, 32, 64)])


def test_grids_that_do_not_double_and_a_solver_that_takes_steps():
    def solve(cells, steps):
        return solution(cells, POINTS["nodes"](cells)) + 1 / steps

    converge(solve, cells=[10, 15, 20, 30], steps=7).assert_uniform_order(3, 1e-6, strict=True)
    assert "look like the points" in converge(lambda cells: cells**-2, cells=[9, 17, 33]).cautions[0]
    for wrong, words in [({}, "takes its steps too"), ({"steps": [1, 2]}, "same `steps`"), ({"cfl": 1}, "remove this")]:
        with pytest.raises(InputError, match=words):
            converge(solve, cells=CELLS, **wrong)


def test_a_loss_between_the_listed_epsilons_is_found():
    def solve(epsilon, cells):
        return cells**-2 + 4 * epsilon / (1 + epsilon * cells) ** 2

    assert converge(solve, cells=CELLS, epsilon=[1, 1e-8], audit=False).uniform_order > 1.8
    assert converge(solve, cells=[16, 64, 256, 1024], epsilon=[1, 1e-8]).uniform_order == pytest.approx(1, abs=0.05)


def test_a_blow_up_never_passes():
    orders = converge(lambda cells: np.full(cells + 1, 1e30 / cells**9), cells=CELLS, exact=1, at_least=2)
    assert orders.verdict == "inconclusive" and "exceeds the solution's own size" in repr(orders)
