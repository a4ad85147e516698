"""A study of the user's own function."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Executor
from os import PathLike
from typing import Literal

from . import _native
from ._cases import all_cases
from ._exact import Exact
from ._expected import expected
from ._faults import InputError
from ._orders import Orders
from ._parameters import Parameters
from ._runs import Runs
from ._solver import OtherOutput, Solver
from ._store import Store
from ._written import Written

_ASSUMED_END = "the final time is not known, so Δt is taken to be 1/steps; give `end` if it is not 1"
_ASSUMED_TIME = "the final time is not known, so `exact` is taken at t = 1; give `end` if that is wrong"
_NUMBER_AS_ERROR = (
    "The function returns a number, which is taken for its error. If it is the solution, return it as [y]."
)


def converge(
    solve: Callable[..., object],
    *,
    steps: int | Iterable[int] | None = None,
    levels: int | None = None,
    epsilon: float | Iterable[float] | Mapping[str, object] | None = None,
    stiffness: Mapping[str, object] | Literal["none"] | None = None,
    relaxation_time: str | None = None,
    budget: float | None = None,
    end: float | None = None,
    search: bool = False,
    audit: bool = True,
    expect_order: float | None = None,
    tolerance: float | None = None,
    at_least: bool | float = False,
    error_at_most: float | None = None,
    strict: bool = False,
    scheme: str | Iterable[str] | None = None,
    cases: Mapping[str, Iterable[object]] | None = None,
    exact: object = None,
    norm: str | None = None,
    fields: str | Iterable[str] | None = None,
    cells: int | Iterable[int] | None = None,
    cfl: float | None = None,
    domain: Iterable[float] | None = None,
    speed: float | None = None,
    layout: Literal["nodes", "centres", "averages"] | None = None,
    executor: Executor | None = None,
    store: str | PathLike[str] | None = None,
    version: str | None = None,
) -> Orders:
    """Finds the uniform order of a solver.

    `solve(epsilon, steps)` returns the final solution as an array, a dict of arrays or a table, or its error as a number.
    It may also take `dt`, `end`, `cells` and `scheme`. `solve(steps)` has no stiffness parameter, and `solve(cells)` has an
    order in space. It is called once for each run, and an exception fails that run.

    Args:
        steps: Those of the coarsest level, which each further one doubles; or a list. By default they are chosen.
        levels: Their number; 5 if only `steps` is given.
        epsilon: A list, or a range such as `{"from": 1e-6, "to": 1}`. By default two in each decade from 1e-8 to 1.
        stiffness: In its place, a parameter of another name with its values, such as `{"mu": [1, 1e4, 1e8]}`; or "none".
        relaxation_time: A formula in the parameter, such as "1/mu". Without it, the audit scans the range for it.
        budget: The steps of all further runs, as a multiple of those of the study's own; 20 by default.
        end: The final time. By default that of the function's own parameter `end`, or else 1.
        search: Whether to look between the values of ε for the largest error at each level.
        audit: Whether further runs, with other ε and more steps, check the verdict.
        expect_order: The uniform order that `verdict` is about, within the `tolerance`.
        at_least: True if any higher order passes too; or the least order that passes.
        error_at_most: A bound on the largest error at the finest level.
        strict: Whether a caution makes the verdict inconclusive.
        scheme: Names that are passed to the function. Each is a case.
        cases: A list of values for each further parameter, such as `{"sweeps": [2, 3]}`. Each combination is a case.
        exact: The exact solution, or a function that gives it. That may take what `solve` takes, the final time `t`, and
            the points `x`, `y` and `z` that `solve` returns.
        cells: A list of grids, for the order in space; each number counts the intervals along one axis. Or one grid.
        norm, fields, cfl, domain, speed, layout: As in a study file with an external solver.
        executor: Makes the runs, as many at once as it can. Without one they are made on this thread.
        store: A folder that keeps each finished run for later studies.
        version: Stands for all that the function imports or reads. Change it when any of that changes.
    """
    if isinstance(stiffness, Mapping):
        stiffness = {name: _listed(values) for name, values in stiffness.items()}
    if (store is None) != (version is None):
        raise InputError("give both `store` and `version`; change the version whenever the solver's results may change")
    grids = list(cells) if isinstance(cells, Iterable) else []
    is_in_space, further = len(grids) > 1, dict(cases or {})
    given = {"end": end, "cells": cells, "scheme": scheme, **({"steps": steps, "dt": steps} if is_in_space else {})}
    unset = [meaning for meaning, value in given.items() if value is None]
    parameters = Parameters(solve, "cells" if is_in_space else "steps", unset, _parameter(epsilon, stiffness), further)
    takes, end = parameters.names.keys(), parameters.default_end if end is None else end
    solution = None if exact is None else Exact(exact, parameters, further, unset)
    name = getattr(solve, "__name__", "solve").strip("<>")
    listed = all_cases(name, scheme, further)
    runs = Runs(solve, executor, None if store is None else Store(store, version, solve))
    solver = Solver(runs, parameters, listed, solution, is_in_space)

    refinement: dict[str, object] = {"steps": _listed(steps), "cells": grids or cells, "cfl": cfl, "levels": levels}
    if not is_in_space and steps is None and cfl is None:
        refinement["most_levels"] = refinement.pop("levels")
    elif not is_in_space and levels is None and not isinstance(steps, Iterable):
        refinement["levels"] = 5
    problem = {
        "model": "function",
        "takes": sorted(takes),
        "exact": solution is not None,
        "domain": _listed(domain),
        "speed": speed,
        "layout": layout,
    }
    study: dict[str, object] = {
        "title": f"Orders of {name}",
        "time": None if end is None else {"end": end},
        "epsilon": _listed(epsilon),
        "stiffness": stiffness if "epsilon" in takes or stiffness is not None else "none",
        "relaxation_time": relaxation_time,
        "budget": budget,
        "refinement": refinement if any(value is not None for value in refinement.values()) else None,
        "norm": norm,
        "fields": _listed(fields),
        "audit": None if audit else False,
        "expect": expected(expect_order, tolerance, at_least, error_at_most),
        "cases": [{"name": own.name, "scheme": own.scheme, "problem": {"case": at}} for at, own in enumerate(listed)],
    }
    warnings = []
    if end is None and "end" not in takes:
        warnings += [_ASSUMED_END] if "epsilon" in takes and not is_in_space else []
        warnings += [_ASSUMED_TIME] if solution is not None and solution.takes_end else []

    def findings(output: str) -> _native.Findings:
        try:
            with Written({**study, "problem": {**problem, "output": output}}, "converge()").source() as source:
                found = _native.converge(solver, source, search, strict, warnings, parameters.cautions())
        finally:
            runs.cancel()
        return found.with_reading(solver.reading(f"{name}()"))

    # Only its first result shows what the function returns. That one is not computed again.
    try:
        return Orders(findings("solution"), solver.raised)
    except OtherOutput:
        pass
    return Orders(findings("error"), solver.raised, _NUMBER_AS_ERROR)


def _parameter(epsilon: object, stiffness: object) -> str | bool | None:
    """Its name if the study gives one, or else whether it has one; None if that is up to the function."""
    if isinstance(stiffness, Mapping):
        return next(map(str, stiffness), True)
    return None if epsilon is None and stiffness is None else stiffness is None


def _listed(values: object) -> object:
    """The study may be written twice, and an iterator would be spent by then."""
    return list(values) if isinstance(values, Iterator) else values
