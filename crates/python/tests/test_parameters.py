"""What each parameter is given, and that the result says so."""

import numpy as np
import pytest
from imex_studies import InputError, converge, fit, run
from solvers import bdf2, euler, peaked

GRID = {"steps": 16, "levels": 4, "epsilon": [1, 1e-4, 1e-8]}


def test_the_result_says_what_each_parameter_was_given(tmp_path):
    def solve(eps, nt, T=2.0, newton=1e-9):
        return euler(eps, nt, T)

    orders = converge(solve, **GRID, audit=False)
    assert orders.reading.splitlines()[1:] == [
        "  eps: the stiffness parameter, 1e-08 to 1",
        "  nt: the number of steps, 16 to 128",
        "  T: the final time, 2",
        "  newton: its default, 1e-09",
    ]
    assert orders.reading in repr(orders) and orders.errors["dt"][0] == 2 / 16
    for _ in range(2):
        orders.write(tmp_path)
    assert "newton: its default" in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("solve", "name"),
    [
        (lambda mu, steps: peaked(1 / mu, steps), "`mu` gets the stiffness parameter"),
        (lambda epsilon, tol: bdf2(epsilon, tol), "`tol` gets the number of steps"),
        (lambda *values: bdf2(*values), "does not name its parameters"),
    ],
)
def test_a_value_that_goes_by_its_place_is_a_caution(solve, name):
    orders = converge(solve, **GRID, at_least=1, strict=True)
    assert orders.verdict == "inconclusive" and name in orders.cautions[0]
    assert "strict=True allows no caution" in repr(orders) and "--" not in repr(orders)
    assert converge(solve, **GRID, at_least=1).verdict == "pass"


@pytest.mark.parametrize(
    "solve",
    [
        lambda dt, T: [T + dt**2],
        lambda steps, t_end: [t_end + (t_end / steps) ** 2],
        lambda dt, end, T=300: [T + end + dt**2],
    ],
)
def test_the_names_of_the_final_time(solve):
    orders = converge(solve, steps=10, levels=4, end=3, audit=False)
    assert orders.errors["error"][0] == pytest.approx(0.75 * 0.3**2)


def test_further_parameters_are_cases():
    def solve(steps, scheme, sweeps, weights):
        return weights["a"] * steps ** -float(sweeps)

    further = {"sweeps": np.arange(1, 3), "weights": [{"a": 1}, {"a": 2}]}
    orders = converge(solve, steps=8, scheme="SDC", cases=further)
    assert orders.cases[1] == "SDC, sweeps=1, weights={'a': 2}" and set(orders.errors["scheme"]) == {"SDC"}
    assert [orders[case].uniform_order for case in orders] == pytest.approx([1, 1, 2, 2])
    assert "sweeps: by case, 1, 2" in orders.reading
    alike = converge(lambda steps, f: f(steps), steps=8, cases={"f": [lambda n: 1 / n, lambda n: n**-2]})
    assert [alike[case].uniform_order for case in alike] == pytest.approx([1, 2])
    for wrong, fault in [({"sweep": [1]}, TypeError), ({"steps": [1]}, TypeError), ({"sweeps": 2}, InputError)]:
        with pytest.raises(fault, match="`cases`"):
            converge(lambda steps, sweeps=1: 1, steps=8, cases=wrong)


def test_messages_name_keywords_and_no_flags():
    with pytest.raises(InputError, match=r'give step="tol", or .*ratio=2 if'):
        fit({"tol": [1e-2, 1e-3, 1e-4], "error": [4, 2, 1]})
    with pytest.raises(InputError, match="give either `step` or `count`"):
        fit({"a": [4, 2, 1], "b": [4, 2, 1]}, step="a", count="b")
    with pytest.raises(InputError, match="`step` names the column `--error`"):
        fit({"a": [4, 2, 1], "b": [4, 2, 1]}, step="--error")
    problem = {"model": "external", "command": ["solver", "--out", "{output}", "{steps}"], "output": "error"}
    with pytest.raises(InputError, match=r'(?s)"--out".*add allow_external=True'):
        run({"problem": problem, "cases": [{"scheme": "a"}]})
    assert "give `relaxation_time`" in fit(dt=[4, 2, 1], error=[4, 2, 1], epsilon=1).reading
