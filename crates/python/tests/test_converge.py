import functools
import math
import threading
import time

import numpy as np
import pandas
import pytest
from imex_studies import CautionWarning, InputError, converge
from solvers import bdf2, hidden_loss, peaked, slow_rate

USUAL = {"steps": 100, "levels": 4, "epsilon": [1, 1e-4, 1e-8]}


def test_the_errors_are_the_differences_of_the_solutions():
    orders = converge(bdf2, **USUAL)
    assert orders.uniform_order == pytest.approx(2, abs=0.05)
    assert (orders.verdict, orders.cautions, orders.warnings) == (None, [], [])
    orders.assert_uniform_order(2, strict=True)
    first = pandas.DataFrame(orders.errors).iloc[0]
    difference = bdf2(first.epsilon, 100) - bdf2(first.epsilon, 200)
    assert first.error == pytest.approx(sum(np.sqrt(np.mean(part**2)) for part in (difference.real, difference.imag)))


def test_a_number_is_the_error_and_each_run_is_made_once_on_this_thread():
    calls = []

    def solve(epsilon, steps):
        calls.append((epsilon, steps, threading.current_thread()))
        return abs(bdf2(epsilon, steps)[0] - np.exp(slow_rate(epsilon)))

    orders = converge(solve, **USUAL, expect_order=2)
    assert orders.verdict == "pass" and sorted(set(orders.errors["steps"])) == [100, 200, 400, 800]
    assert len(calls) == len(set(calls)) and {thread for *_, thread in calls} == {threading.main_thread()}
    assert "Δt is taken to be 1/steps" in orders.warnings[0]


def test_the_audit_and_the_search_find_a_loss_between_the_listed_epsilons():
    unaudited = converge(hidden_loss, **USUAL | {"epsilon": [1, 1e-8]}, audit=False)
    assert unaudited.uniform_order == pytest.approx(2, abs=0.05)
    with pytest.warns(CautionWarning) as cautions:
        unaudited.assert_uniform_order(2)
    assert "the audit is off" in str(cautions[0].message)
    with pytest.raises(AssertionError, match="allows no caution"):
        unaudited.assert_uniform_order(2, strict=True)
    audited = converge(hidden_loss, **USUAL | {"epsilon": [1, 1e-8]})
    with pytest.raises(AssertionError, match=r"expected uniform order 2 ± 0.15, and found 1.0\d \(fail\)"):
        audited.assert_uniform_order(2)
    searched = converge(hidden_loss, **USUAL, search=True, audit=False)
    assert "search" in searched.errors["origin"] and searched.uniform_order == pytest.approx(1, abs=0.05)


def test_an_exception_fails_its_run_and_keeps_its_traceback(tmp_path):
    def fragile(epsilon, steps):
        return bdf2(epsilon, steps) if epsilon > 1e-6 else math.sqrt(-epsilon)

    orders = converge(fragile, **USUAL)
    assert (orders.verdict, orders.uniform_order) == ("fail", None)
    statuses = dict(zip(orders.errors["epsilon"], orders.errors["status"]))
    assert statuses == {1: "ok", 1e-4: "ok", 1e-8: "failed"}
    with pytest.raises(AssertionError, match="failed at ε = 1e-8.*ValueError") as raised:
        orders.assert_uniform_order(2)
    assert raised.value.__cause__.__traceback__.tb_frame.f_code.co_name == "fragile"
    orders.write(tmp_path)
    assert "math.sqrt(-epsilon)" in (tmp_path / "failures.log").read_text(encoding="utf-8")


@pytest.mark.parametrize("stop", [KeyboardInterrupt, SystemExit, MemoryError])
def test_what_tells_nothing_about_the_scheme_ends_the_study(stop):
    calls = []

    def solve(epsilon, steps):
        calls.append(steps)
        raise stop

    with pytest.raises(stop):
        converge(solve, **USUAL)
    assert len(calls) == 1


@pytest.mark.parametrize(
    ("solve", "words"),
    [
        (lambda epsilon, steps: None, "returned None"),
        (lambda epsilon, steps: "1e-3", "returned '1e-3'"),
        (lambda epsilon, steps: -1 / steps, "0 or more"),
        (lambda epsilon, steps: (1.0, np.ones(3)), "one array of numbers"),
        (lambda epsilon, steps: np.array([1, np.nan]), "NaN"),
        (lambda epsilon, steps: [], "no number"),
        (lambda epsilon, steps: {}, "no number"),
        (lambda epsilon, steps: np.ones((steps + 5, steps)), "keep the grid"),
        (lambda epsilon, steps: 1 + 1 / steps, r"return it as \[y\]"),
    ],
)
def test_what_is_no_result_never_passes(solve, words):
    with pytest.raises(AssertionError, match=words):
        converge(solve, steps=10, levels=4, epsilon=1).assert_uniform_order(1)


@pytest.mark.parametrize(
    "solve",
    [
        lambda e, n: [e + 4 / n**2],
        lambda n, e: [e + 4 / n**2],
        lambda steps, eps, /: [eps + 4 / steps**2],
        lambda *values: [values[0] + 4 / values[1] ** 2],
        lambda **run: [run["epsilon"] + 4 / run["steps"] ** 2],
        lambda epsilon, dt, scale=1: [epsilon + scale * dt**2],
        lambda *, epsilon, steps, end: {"u": epsilon + (end / steps) ** 2},
        functools.partial(lambda a, epsilon, steps: np.full((20, 3, 2), epsilon + a / steps**2), 4),
    ],
)
def test_parameters_are_matched_by_name_and_then_by_place(solve):
    orders = converge(solve, steps=[10, 20, 40, 80], epsilon=[1], end=2, audit=False)
    assert orders.errors["dt"] == [0.2, 0.1, 0.05]
    assert orders.errors["error"] == pytest.approx([0.03, 0.0075, 0.001875])


def test_the_final_time_of_the_function_is_kept():
    assert converge(functools.partial(bdf2, end=3), steps=30, epsilon=1, audit=False).errors["dt"][0] == 0.1


def test_what_could_be_misread_is_refused_before_any_run():
    for solve in [lambda epsilon, h: 1, lambda steps: 1, lambda a, b, c: 1, lambda epsilon, steps, scheme: 1]:
        with pytest.raises(TypeError):
            converge(solve, **USUAL)
    for wrong, words in [({"levels": 0}, "refinement.levels"), ({"epsilon": [1, -1]}, "at `epsilon`: .*positive")]:
        with pytest.raises(InputError, match=words):
            converge(bdf2, **USUAL | wrong)


def test_schemes_are_cases_and_a_grid_can_be_refined_with_the_steps():
    def solve(epsilon, steps, cells, scheme):
        x = np.arange(cells) / cells
        return {"x": x, "u": np.sin(x + epsilon) + steps ** -float(scheme[-1]) + cells**-3.0}

    orders = converge(solve, cells=20, cfl=0.5, epsilon=[1], scheme=["RK1", "RK2"])
    assert orders.cases == ["RK1", "RK2"] and orders.errors["cells"][:2] == [20, 40]
    assert [orders[case].uniform_order for case in orders.cases] == pytest.approx([1, 2], abs=0.1)
    assert orders.uniform_order == orders["RK1"].uniform_order
    with pytest.raises(AssertionError, match="RK1: the .* below 1.85"):
        orders.assert_uniform_order(2)


def test_the_steps_and_the_epsilons_can_be_left_to_the_harness():
    orders = converge(bdf2)
    orders.assert_uniform_order(2, strict=True)
    assert len(set(orders.errors["epsilon"])) == 17


def test_single_precision_gets_its_own_floor():
    orders = converge(
        lambda epsilon, steps: np.float32([1, 2, 3]) + np.float32(30 / steps**2), steps=10, levels=12, epsilon=1
    )
    assert orders.errors["status"][-1] == "roundoff" and orders.uniform_order == pytest.approx(2, abs=0.05)


@pytest.mark.parametrize("stated", [None, "1e6/mu"])
def test_the_parameter_may_have_any_name_and_any_unit(stated):
    asked = []

    def solve(steps, mu):
        asked.append(steps)
        return peaked(1e6 / mu, steps)

    orders = converge(solve, steps=16, stiffness={"mu": [1, 1e15]}, relaxation_time=stated, budget=12, expect_order=3)
    assert (orders.verdict, orders.cautions) == ("fail", []) and orders.uniform_order == pytest.approx(2, abs=0.1)
    assert "range of mu" in repr(orders) and "ε" not in repr(orders)
    assert sum(asked) <= 13 * 2 * (16 + 32 + 64 + 128 + 256)


@pytest.mark.parametrize("solve", [lambda steps: steps**-2, lambda n: n**-2, lambda dt, epsilon=1: epsilon * dt**2])
def test_a_function_needs_no_parameter(solve):
    orders = converge(solve, steps=16, levels=4, stiffness="none", expect_order=2, strict=True)
    assert (orders.verdict, orders.warnings, list(orders.errors["epsilon"])) == ("pass", [], [None] * 4)
    with pytest.raises(TypeError):
        converge(lambda steps: steps**-2, steps=16, epsilon=[1, 0.1])


def test_a_parameter_at_which_nothing_is_stiff_is_a_caution():
    orders = converge(
        lambda mu, steps: peaked(1e6 / mu, steps), steps=16, epsilon=[1, 1e-8], expect_order=3, strict=True
    )
    assert orders.verdict == "inconclusive" and "nothing stiff was tested" in orders.cautions[1]


def test_a_long_study_shows_its_progress(capsys):
    converge(lambda steps: time.sleep(2.3 * (steps == 16)) or steps**-2, steps=16, levels=3)
    assert "planned runs" in capsys.readouterr().err


def test_an_exception_is_summed_up_by_its_type_and_its_first_line():
    def solve(steps):
        raise ArithmeticError("Newton has diverged\nSee the manual\n----------")

    orders = converge(solve, steps=8)
    assert orders.errors["note"][0].endswith("exception: ArithmeticError: Newton has diverged")


def test_a_higher_order_may_pass_and_a_large_error_may_fail():
    orders = converge(lambda steps: steps**-3, steps=10, levels=4)
    with pytest.raises(AssertionError, match="above 2.15"):
        orders.assert_uniform_order(2)
    orders.assert_uniform_order(2, at_least=True, error_at_most=2e-6)
    with pytest.raises(AssertionError, match="below 3.85"):
        orders.assert_uniform_order(4, at_least=True)
    with pytest.raises(AssertionError, match="the error is 1.95e-6 at 80 steps, above 1e-6"):
        orders.assert_uniform_order(3, error_at_most=1e-6)
    expectations = [
        {"at_least": 2.5},
        {"at_least": 3.5},
        {"expect_order": 2, "at_least": True},
        {"error_at_most": 1e-6},
    ]
    verdicts = [converge(lambda steps: steps**-3, steps=10, levels=4, **own).verdict for own in expectations]
    assert verdicts == ["pass", "fail", "pass", "fail"]


def exact_mode(epsilon, t):
    return np.array([1, 1j * slow_rate(epsilon)]) * np.exp(slow_rate(epsilon) * t)


def test_an_exact_solution_catches_the_wrong_limit():
    def wrong(epsilon, steps, end=1.0):
        return bdf2(epsilon, steps, end) + 1e-3 * end

    converge(bdf2, **USUAL, exact=exact_mode).assert_uniform_order(2, strict=True)
    converge(wrong, **USUAL).assert_uniform_order(2, strict=True)
    with pytest.raises(AssertionError, match="not converging"):
        converge(wrong, **USUAL, exact=exact_mode).assert_uniform_order(2)


@pytest.mark.parametrize(
    ("solve", "exact"),
    [
        (lambda steps: 2 + 1 / steps, 2),
        (lambda steps, end=2: [end + 1 / steps], [2]),
        (lambda steps, end=2: {"u": [end + 1 / steps] * 2, "x": [0, 0.5]}, lambda t: t),
        (lambda steps: {"x": np.r_[0.0, 0.5], "y": np.r_[0.0, 0.25] + 1 / steps}, lambda x: x**2),
        (lambda steps: {"u": 1 / steps, "v": 3}, {"v": 3, "u": 0}),
    ],
)
def test_the_forms_of_an_exact_solution(solve, exact):
    orders = converge(solve, steps=10, levels=4, exact=exact)
    assert orders.errors["error"] == pytest.approx([0.1, 0.05, 0.025, 0.0125])
    orders.assert_uniform_order(1, strict=True)


def test_an_exact_solution_that_does_not_fit_is_never_half_compared():
    def solve(steps):
        return {"u": [1 / steps] * 2, "v": [5, 6]}

    converge(solve, steps=10, exact={"u": 0}, fields="u").assert_uniform_order(1, strict=True)
    for exact, words in [({"u": 0}, "no field `v`"), ({"u": [0] * 3, "v": 1}, "one grid"), ([0, 0], "no field `u`")]:
        with pytest.raises(AssertionError, match=words):
            converge(solve, steps=10, exact=exact).assert_uniform_order(1)
    for exact, fault in [(lambda s: s, TypeError), (lambda x: x, InputError), (lambda: 1 / 0, InputError)]:
        with pytest.raises(fault, match="`exact`"):
            converge(solve, steps=10, exact=exact)
