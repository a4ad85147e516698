"""Executors, the store, pickled results and the regression gate."""

import functools
import multiprocessing
import pickle
import subprocess
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import imex_studies
import numpy as np
import pytest
import xarray
from imex_studies import InputError, MachineError, converge
from solvers import Stubborn, bdf2, fragile, hidden_loss

USUAL = {"steps": 16, "levels": 4, "epsilon": [1, 1e-4, 1e-8]}


def numbers(orders):
    return [orders.tables[name] for name in ("errors", "orders", "audit")]


@pytest.mark.parametrize("solve", [bdf2, hidden_loss])
def test_an_executor_gives_the_same_results(solve):
    with ThreadPoolExecutor(3) as threads, ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as processes:
        for executor in (threads, processes):
            assert numbers(converge(solve, **USUAL, executor=executor)) == numbers(converge(solve, **USUAL))


def test_an_executor_gets_all_the_planned_runs_at_once():
    together = threading.Barrier(12, timeout=60)

    def solve(epsilon, steps):
        together.wait()
        return bdf2(epsilon, steps)

    with ThreadPoolExecutor(12) as executor:
        assert set(converge(solve, **USUAL, audit=False, executor=executor).errors["status"]) == {"ok"}


def test_a_fault_of_the_executor_is_no_verdict_and_an_exception_of_the_solver_is():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as executor:
        with pytest.raises(MachineError, match="no lambda"):
            converge(lambda steps: 1 / steps, steps=8, executor=executor)
        orders = converge(fragile, **USUAL, executor=executor)
    assert orders.verdict == "fail" and "Stubborn: code 7" in repr(orders)
    assert "in fragile" in str(orders.exceptions[0].__cause__)


@pytest.mark.parametrize("workers", [0, 3])
@pytest.mark.parametrize("gives_error", [False, True])
def test_an_interrupted_study_loses_no_finished_run(workers, gives_error, tmp_path):
    finished, stops = [], [KeyboardInterrupt]

    def solve(epsilon, steps):
        if steps == 32 and stops:
            raise stops.pop()
        finished.append((epsilon, steps))
        return hidden_loss(epsilon, steps) if gives_error else xarray.DataArray(bdf2(epsilon, steps), {"x": [0.1, 0.5]})

    def study(**others):
        with ThreadPoolExecutor(max(workers, 1)) as executor:
            return converge(
                solve, **USUAL, store=tmp_path, version="1", executor=executor if workers else None, **others
            )

    with pytest.raises(KeyboardInterrupt):
        study()
    assert len(finished) >= 6
    resumed = study()
    count = len(finished)
    again = study(expect_order=5)
    assert len(set(finished)) == len(finished) == count and f"{count} run(s) came from the store" in again.reading
    assert again.errors == resumed.errors == converge(solve, **USUAL).errors


class Method:
    def __init__(self, order):
        self.order, self.calls = order, 0

    def __call__(self, steps):
        self.calls += 1
        return steps**-self.order


def of_order(steps, order):
    return steps**-order


@pytest.mark.parametrize(
    "make",
    [
        Method,
        lambda order: Method(order).__call__,
        lambda order: lambda steps: steps**-order,
        lambda order: lambda steps, order=order: steps**-order,
        lambda order: functools.partial(of_order, order=order),
        lambda order: [None, lambda steps: steps**-1, lambda steps: steps**-2][order],
    ],
)
def test_two_solvers_never_share_stored_runs(make, tmp_path):
    results = [converge(make(order), steps=8, store=tmp_path, version="1") for order in (1, 2, 1)]
    assert [orders.uniform_order for orders in results] == pytest.approx([1, 2, 1])
    assert ["\n0 run(s)" in orders.reading for orders in results] == [True, True, False]


def test_a_new_version_or_a_damaged_entry_is_computed_again(tmp_path):
    method = Method(2)

    def calls(version):
        before = method.calls
        converge(method, steps=8, audit=False, store=tmp_path, version=version)
        return method.calls - before

    assert [calls("1"), calls("1")] == [5, 0]
    next(tmp_path.iterdir()).write_bytes(b"cut")
    assert [calls("1"), calls("2")] == [1, 5]
    with pytest.raises(InputError, match="`version`"):
        converge(method, steps=8, store=tmp_path)


def test_results_can_be_pickled(tmp_path):
    failed = converge(fragile, **USUAL)
    assert isinstance(failed.exceptions[0], Stubborn)
    huge = converge(lambda steps: [1e300 * (-1) ** (steps // 16), 1e-3], steps=8)
    for orders in [converge(bdf2, **USUAL), failed, huge, imex_studies.fit([4, 2, 1], [16, 4, 1])]:
        copy = pickle.loads(pickle.dumps(orders))
        assert (str(copy), copy.tables, len(copy.exceptions)) == (str(orders), orders.tables, len(orders.exceptions))
    copy.assert_uniform_order(2)
    for result in [imex_studies.scheme("ars222"), imex_studies.verify("ars111")]:
        copy = pickle.loads(pickle.dumps(result))
        assert repr(copy) == repr(result)
    copy.write(tmp_path)


def with_errors(large=1.0, small=1.0, order=2):
    def solve(steps):
        return {"u": [1 + large * (8 / steps) ** order / 64], "v": [1 + 1e-4 * small / steps**2]}

    return converge(solve, steps=8)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({}, None),
        ({"large": 0.5}, None),
        ({"large": 0.5, "order": 3}, None),
        ({"large": 10}, "4 value.s. got worse"),
        ({"large": 0.5, "small": 10}, "error of field v"),
        ({"large": 0.01, "order": 1}, "uniform order +2.00 +1.0"),
        ({"large": np.nan}, "failed"),
    ],
)
def test_the_gate_stops_what_is_worse_and_nothing_else(change, words, tmp_path):
    old, new = with_errors(), with_errors(**change)
    old.write(tmp_path / "old")
    new.write(tmp_path / "new")
    command = subprocess.run(["studies", "compare", "--only-worse", "old", "new"], cwd=tmp_path, check=False)
    assert command.returncode == (words is not None)
    for kept in (old, tmp_path / "old"):
        if words is None:
            new.assert_no_worse_than(kept)
        else:
            with pytest.raises(AssertionError, match=words):
                new.assert_no_worse_than(kept)


def test_the_gate_has_a_tolerance_and_needs_all_that_was_kept(tmp_path):
    with_errors(large=2).assert_no_worse_than(with_errors(), tolerance=1.1)
    with pytest.raises(AssertionError):
        with_errors(large=10).assert_no_worse_than(with_errors(), tolerance=1.1)
    few, many = (converge(lambda steps: 1 / steps, steps=8, levels=levels) for levels in (3, 4))
    many.assert_no_worse_than(few)
    with pytest.raises(AssertionError, match="absent"):
        few.assert_no_worse_than(many)
    with pytest.raises(InputError, match="keep these with write"):
        few.assert_no_worse_than(tmp_path / "none")
