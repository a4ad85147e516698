"""Calling the user's function for one run, and turning what it returns into arrays of doubles."""

from __future__ import annotations

import traceback
from collections.abc import Callable, Mapping
from typing import Any

from ._parameters import Parameters

# The shorter of two axes holds the fields if it is no longer than this.
_MOST_FIELDS = 8
# Each exception keeps the arrays of its run alive.
_MOST_KEPT = 10

Fields = list[tuple[str, bytes]]


class OtherOutput(BaseException):
    """The function returns errors, where the study was planned for solutions."""


class _Unusable(Exception):
    """What the function has returned is no result."""


class Solver:
    def __init__(self, solve: Callable[..., object], parameters: Parameters) -> None:
        self._solve = solve
        self._parameters = parameters
        self._first: tuple[dict[str, object], object] | None = None
        self._shapes: dict[str, tuple[int, ...]] = {}
        self.output: str | None = None
        self.exceptions: list[Exception] = []

    def __call__(
        self, scheme: str, epsilon: float, steps: int, dt: float, end: float, cells: int | None
    ) -> str | Fields:
        """The fields of one run, or why it has failed."""
        values: dict[str, object] = {
            "scheme": scheme,
            "epsilon": epsilon,
            "steps": steps,
            "dt": dt,
            "end": end,
            "cells": cells,
        }
        if self._first is not None and self._first[0] == values:
            result = self._first[1]
        else:
            by_place, by_name = self._parameters.bound(values)
            try:
                result = self._solve(*by_place, **by_name)
            except MemoryError:
                raise  # That tells nothing about the scheme.
            except Exception as exception:  # noqa: BLE001 (any of them fails its run)
                return self._failure(exception)
        try:
            return self._fields(result, values)
        except _Unusable as reason:
            return f"the function {reason}"

    def _failure(self, exception: Exception) -> str:
        if exception.__traceback__ is not None:
            exception.__traceback__ = exception.__traceback__.tb_next
        self.exceptions = [*self.exceptions, exception][:_MOST_KEPT]
        lines = traceback.format_exception(type(exception), exception, exception.__traceback__)
        text = f"the function raised an exception\n{''.join(lines).rstrip()}"
        return text.encode(errors="replace").decode()

    def _fields(self, result: Any, values: dict[str, object]) -> Fields:
        named = dict(result.items()) if isinstance(result, Mapping) or hasattr(result, "columns") else {"y": result}
        arrays = {str(name): _array(value) for name, value in named.items()}
        is_number = named.get("y") is result and arrays["y"].ndim == 0
        if self.output is None:
            self.output = "error" if is_number else "solution"
            if is_number:
                self._first = (values, result)
                raise OtherOutput
        if self.output == "error":
            error = arrays.get("y")
            if error is None or error.size != 1 or error.dtype.kind == "c" or error.item() < 0:
                raise _Unusable(
                    f"returned {result!r:.60} for an error; return one that is a number, 0 or more, or a solution as an array"
                )
        return [field for name, array in arrays.items() for field in self._split(name, array)]

    def _split(self, name: str, array: Any) -> Fields:
        if array.dtype.kind == "c":
            return self._split(f"Re {name}", array.real) + self._split(f"Im {name}", array.imag)
        array = array.squeeze()
        if array.ndim == 2 and min(array.shape) <= _MOST_FIELDS and array.shape[0] != array.shape[1]:
            rows = array if array.shape[0] < array.shape[1] else array.T
            return [(f"{name}[{at}]", row.astype("float64").tobytes()) for at, row in enumerate(rows)]
        if array.ndim > 1 and self._shapes.setdefault(name, array.shape) != array.shape:
            raise _Unusable(
                f"returned the shapes {self._shapes[name]} and {array.shape}, and grids of several axes are compared "
                "only if they are the same; keep the grid, or return the error"
            )
        return [(name, array.astype("float64").tobytes())]


def _array(value: Any) -> Any:
    import numpy  # The `studies` command does without it, and starts sooner.

    try:
        array = numpy.ma.filled(numpy.asanyarray(value), numpy.nan)
        if array.dtype.kind == "O" and value is not None:
            array = array.astype("float64")
    except (TypeError, ValueError, RuntimeError):
        array = None
    if array is None or array.dtype.kind not in "fiuc":
        raise _Unusable(
            f"returned {value!r:.60}; return the final solution as one array of numbers, or its error as a number"
        )
    return numpy.asarray(array)
