"""The user's function as the compiled part sees it: a run goes in, and fields of doubles come back."""

from __future__ import annotations

import math
from typing import Any, Optional

from ._arrays import UNNAMED, Array, Returned, Unusable
from ._cases import Case, label
from ._exact import Exact
from ._parameters import Arguments, Parameters
from ._raised import Raised
from ._runs import Runs

# The shorter of two axes holds the fields if it is no longer than this.
_MOST_FIELDS = 8
# Each exception keeps the arrays of its run alive.
_MOST_KEPT = 10

# The number of the case, ε, the steps, Δt, the final time and the cells.
Call = tuple[int, float, int, float, float, Optional[int]]
# Its name, its shape, its values, the points along each axis, and its exact values.
Field = tuple[str, list[int], bytes, list[Optional[tuple[str, bytes]]], Optional[bytes]]


class OtherOutput(BaseException):
    """The function returns errors, where the study was planned for solutions."""


class Solver:
    def __init__(
        self, runs: Runs, parameters: Parameters, cases: list[Case], exact: Exact | None, is_in_space: bool
    ) -> None:
        self._runs, self._parameters, self._cases, self._exact = runs, parameters, cases, exact
        self._is_in_space = is_in_space
        self._first: dict[Call, Returned] = {}
        self._times: dict[tuple[int, float, float], float] = {}
        self._given: dict[str, dict[str, object]] = {}
        # With an exact solution, even a number is a solution.
        self._gives_errors: bool | None = None if exact is None else False
        self.raised: list[Raised] = []

    def expect(self, calls: list[Call]) -> None:
        for call in calls:
            if call not in self._first:
                self._runs.start(call, self._arguments(call))

    def answer(self, call: Call) -> str | list[Field]:
        """The fields of one run, or why it has failed."""
        for name, value in self._parameters.values(self._run(call), self._cases[call[0]].further).items():
            self._given.setdefault(name, {})[label(value)] = value
        outcome = self._first.get(call) or self._runs.outcome(call, self._arguments(call))
        if isinstance(outcome, Raised):
            self.raised = [*self.raised, outcome][:_MOST_KEPT]
            return outcome.reason()
        try:
            return self._fields(call, outcome) if isinstance(outcome, Returned) else f"the function {outcome}"
        except Unusable as reason:
            return f"the function {reason}"

    def reading(self, function: str) -> list[str]:
        return [
            f"Over all its runs, {function} was given:",
            *self._parameters.reading(self._given),
            *self._runs.reading(),
        ]

    def _run(self, call: Call) -> dict[str, object]:
        return dict(zip(("epsilon", "steps", "dt", "end", "cells"), call[1:]), scheme=self._cases[call[0]].scheme)

    def _arguments(self, call: Call) -> Arguments:
        return self._parameters.arguments(self._run(call), self._cases[call[0]].further)

    def _fields(self, call: Call, returned: Returned) -> list[Field]:
        case, epsilon, _, _, end, _ = call
        if self._gives_errors is None:
            self._gives_errors = returned.is_number
            if returned.is_number:
                self._first[call] = returned
                raise OtherOutput
        first = returned.arrays[0].values
        is_error = len(returned.arrays) == first.size == 1 and first.dtype.kind != "c" and not first.item() < 0
        if self._gives_errors and not is_error:
            raise Unusable(
                f"returned {first!s:.60} for an error; return one that is a number, 0 or more, or a solution as an array"
            )
        if returned.time is not None:
            other = self._times.setdefault((case, epsilon, end), returned.time)
            if not math.isclose(other, returned.time):
                raise Unusable(
                    f"ends at t = {returned.time:.12g} here and at {other:.12g} in another run; let all end together"
                )
        exact = [None] * len(returned.arrays)
        if self._exact is not None:
            run, further = self._run(call), self._cases[case].further
            exact = self._exact.values(returned.arrays, {**run, **further}, {**run, **dict.fromkeys(further, case)})
        return [field for array, own in zip(returned.arrays, exact) for field in self._split(array, own)]

    def _split(self, array: Array, exact: Any) -> list[Field]:
        """Into real fields. In a study in space an array stays whole, since a short axis may be that of a coarse grid."""

        def part(name: str, take: Any, axes: Any) -> list[Field]:
            return self._split(Array(name, take(array.values), axes), None if exact is None else take(exact))

        name = "y" if array.name == UNNAMED else array.name
        if any(values is not None and values.dtype.kind == "c" for values in (array.values, exact)):
            return part(f"Re {name}", lambda z: z.real, array.axes) + part(f"Im {name}", lambda z: z.imag, array.axes)
        kept = [(length, axis) for length, axis in zip(array.values.shape, array.axes) if length != 1] or [(1, None)]
        shape, axes = [length for length, _ in kept], [axis for _, axis in kept]
        short = shape.index(min(shape))
        has_fields = len(set(shape)) == len(shape) == 2 and 0 < shape[short] <= _MOST_FIELDS and axes[short] is None
        if has_fields and not self._is_in_space:
            return [
                field
                for at in range(shape[short])
                for field in part(
                    f"{name}[{at}]", lambda all, at=at: all.reshape(shape).take(at, short), (axes[1 - short],)
                )
            ]
        points = [axis and (axis[0], axis[1].tobytes()) for axis in axes]
        return [(name, shape, array.values.tobytes(), points, None if exact is None else exact.tobytes())]
