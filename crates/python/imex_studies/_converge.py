"""A study of the user's own function."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Literal

from . import _native
from ._orders import Orders
from ._parameters import Parameters
from ._solver import OtherOutput, Solver
from ._written import Written

_ASSUMED_END = "the final time is not known, so Δt is taken to be 1/steps; give `end` if it is not 1"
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
    strict: bool = False,
    scheme: str | Iterable[str] | None = None,
    norm: str | None = None,
    fields: str | Iterable[str] | None = None,
    cells: int | None = None,
    cfl: float | None = None,
    domain: Iterable[float] | None = None,
    speed: float | None = None,
    layout: Literal["nodes", "centres", "averages"] | None = None,
) -> Orders:
    """Finds the uniform order of a solver.

    `solve(epsilon, steps)` returns the final solution as an array or a dict of arrays, or its error as a number. It may
    also take `dt`, `end`, `cells` and `scheme`, and `solve(steps)` has no stiffness parameter.
    It is called on this thread, once for each run. An exception fails its run.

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
        strict: Whether a caution makes the verdict inconclusive.
        scheme: Names that are passed to the function. Each is a case.
        norm, fields, cells, cfl, domain, speed, layout: As in a study file with an external solver.
    """
    if isinstance(stiffness, Mapping):
        stiffness = {name: _listed(values) for name, values in stiffness.items()}
    parameters = Parameters(solve, {"end": end, "cells": cells, "scheme": scheme}, _parameter(epsilon, stiffness))
    solver, end = Solver(solve, parameters), parameters.default_end if end is None else end
    name = getattr(solve, "__name__", "solve").strip("<>")
    has_coarsest = cfl is not None or not (steps is None or isinstance(steps, Iterable))
    refinement = {
        "steps": _listed(steps),
        "cells": cells,
        "cfl": cfl,
        "levels": 5 if levels is None and has_coarsest else levels,
    }
    if steps is None and cfl is None:
        refinement["most_levels"] = refinement.pop("levels")
    problem = {
        "model": "function",
        "takes": parameters.taken,
        "domain": _listed(domain),
        "speed": speed,
        "layout": layout,
    }
    study: dict[str, object] = {
        "title": f"Orders of {name}",
        "time": None if end is None else {"end": end},
        "epsilon": _listed(epsilon),
        "stiffness": stiffness if "epsilon" in parameters.taken or stiffness is not None else "none",
        "relaxation_time": relaxation_time,
        "budget": budget,
        "refinement": refinement if any(value is not None for value in refinement.values()) else None,
        "norm": norm,
        "fields": _listed(fields),
        "audit": None if audit else False,
        "expect": None
        if expect_order is None and tolerance is None
        else {"order": expect_order, "tolerance": tolerance},
        "cases": [
            {"scheme": own} for own in ([scheme or name] if scheme is None or isinstance(scheme, str) else scheme)
        ],
    }
    warnings = [_ASSUMED_END] if end is None and "epsilon" in parameters.taken and "end" not in parameters.taken else []

    def findings(output: str) -> _native.Findings:
        with Written({**study, "problem": {**problem, "output": output}}, "converge()").source() as source:
            return _native.converge(solver, source, search, strict, warnings)

    # Only its first result shows what the function returns. That one is not computed again.
    try:
        return Orders(findings("solution"), solver.exceptions)
    except OtherOutput:
        pass
    return Orders(findings("error"), solver.exceptions, _NUMBER_AS_ERROR)


def _parameter(epsilon: object, stiffness: object) -> str | bool | None:
    """Its name if the study gives one, or else whether it has one; None if that is up to the function."""
    if isinstance(stiffness, Mapping):
        return next(map(str, stiffness), True)
    return None if epsilon is None and stiffness is None else stiffness is None


def _listed(values: object) -> object:
    """The study may be written twice, and an iterator would be spent by then."""
    return list(values) if isinstance(values, Iterator) else values
