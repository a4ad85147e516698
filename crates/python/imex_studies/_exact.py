"""The user's exact solution, on the arrays of a run."""

from __future__ import annotations

import inspect
from collections.abc import Collection, Mapping
from typing import Any

from ._arrays import UNNAMED, Array, Unusable, returned
from ._faults import InputError
from ._parameters import Parameters, arguments, meaning_of, named
from ._raised import summary

_AXES = ("x", "y", "z")
_TIMES = ("t", "time")


class Exact:
    """A value, or a function of the solver's own parameters, of the final time `t`, and of the points `x`, `y` and `z`."""

    def __init__(self, exact: Any, solver: Parameters, further: Collection[str], unset: Collection[str]) -> None:
        self._exact = exact if callable(exact) else lambda: exact
        self._known: dict[str, list[Array]] = {}
        # What each parameter gets: a value of the run, a further parameter, or a coordinate.
        self._meanings: dict[str, str] = {}
        try:
            self._signature = inspect.signature(self._exact)
        except ValueError:
            raise TypeError("`exact` does not tell its parameters; wrap it, as in `lambda t: exp(t)`") from None
        of_solver = {name: meaning for meaning, name in solver.names.items()}
        for own in named(self._signature):
            by_name = "end" if own.name in _TIMES else own.name if own.name in _AXES else meaning_of(own.name)
            meaning = own.name if own.name in further else of_solver.get(own.name, by_name)
            is_set = meaning in of_solver.values() or meaning not in (*unset, "epsilon")
            if meaning is not None and (is_set or (meaning == "end" and own.default is own.empty)):
                self._meanings[own.name] = meaning
            elif own.default is own.empty:
                raise TypeError(
                    f"`exact` has the parameter `{own.name}`, which gets no value; it may take what the solver takes, "
                    "the final time `t`, and the points `x`, `y` and `z`"
                )
        self.takes_end = "end" in self._meanings.values()

    def values(self, arrays: list[Array], run: Mapping[str, object], labels: Mapping[str, object]) -> list[Any]:
        """The exact values of each array, or None for one that it does not give. `labels` tell the values of `run` apart."""
        axes = [name for name in _AXES if name in self._meanings.values()]
        fields = [array for array in arrays if array.name.lower() not in _AXES] or arrays[-1:]
        found: list[Any] = []
        for array in arrays:
            if array.name.lower() in axes:
                found.append(None)
                continue
            exact = self._at({**run, **_grid(array, arrays, axes)}) if axes else self._once(run, labels)
            is_alone = len(exact) == len(fields) == 1 and UNNAMED in (exact[0].name, array.name) and array is fields[0]
            own = exact[0] if is_alone else next((own for own in exact if own.name == array.name), None)
            found.append(own and _shaped(own.values, array))
        return found

    def _once(self, run: Mapping[str, object], labels: Mapping[str, object]) -> list[Array]:
        """It may be a long run of another solver."""
        key = repr([labels[meaning] for meaning in self._meanings.values()])
        if key not in self._known:
            self._known[key] = self._at(run)
        return self._known[key]

    def _at(self, run: Mapping[str, object]) -> list[Array]:
        given = arguments(self._signature, {name: run[meaning] for name, meaning in self._meanings.items()})
        try:
            return returned(self._exact(*given.by_place, **given.by_name)).arrays
        except Unusable as reason:
            raise InputError(f"`exact` {reason}") from None
        except Exception as cause:
            raise InputError(f"`exact` raised {summary(cause)}") from cause


def _grid(field: Array, arrays: list[Array], wanted: list[str]) -> dict[str, Any]:
    """The points of a field. In a box each coordinate has the field's shape."""
    import numpy

    own = [axis for axis in field.axes if axis]
    is_named = all(name.lower() in _AXES for name, _ in own)
    lines = {name.lower() if is_named else usual: points for usual, (name, points) in zip(_AXES, own)}
    lines = lines or {name: array.values for name in wanted for array in arrays if array.name.lower() == name}
    if missing := [name for name in wanted if name not in lines]:
        raise InputError(f"`exact` takes `{missing[0]}`; return those points with the solution, or let it take `cells`")
    is_box = len(lines) == field.values.ndim and all(points.ndim == 1 for points in lines.values())
    return dict(zip(lines, numpy.meshgrid(*lines.values(), indexing="ij"))) if is_box else lines


def _shaped(exact: Any, array: Array) -> Any:
    import numpy

    if exact.ndim == 0:
        return numpy.full(array.values.shape, exact)
    if exact.squeeze().shape != array.values.squeeze().shape:
        raise Unusable(f"returned the shape {array.values.shape}, and `exact` has {exact.shape}; give both on one grid")
    return exact.reshape(array.values.shape)
