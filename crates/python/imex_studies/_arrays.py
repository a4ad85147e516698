"""What a solver returns, as named NumPy arrays. No library is imported for that; each is known by what its objects have."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple, Optional

# The name of a coordinate and its points, if an axis has them.
Axis = Optional[tuple[str, Any]]
UNNAMED = ""


class Unusable(Exception):
    """What a function has returned is no result."""


class Array(NamedTuple):
    name: str
    values: Any
    axes: tuple[Axis, ...]


class Returned(NamedTuple):
    arrays: list[Array]
    # The time that the solver says it has reached.
    time: float | None = None

    @property
    def is_number(self) -> bool:
        return self.arrays[0].name == UNNAMED and self.arrays[0].values.ndim == 0


def returned(result: Any) -> Returned:
    if isinstance(result, Mapping) and {"t", "y", "success"} <= result.keys():  # SciPy's OdeResult
        if not result["success"] or len(result["t"]) == 0:
            raise Unusable(f"returned a result that holds no final solution: {result.get('message')}")
        return Returned([_array(UNNAMED, result["y"][..., -1])], float(result["t"][-1]))
    arrays = [_array(str(name), value) for name, value in _named(result)]
    if not arrays:
        raise Unusable(f"returned {result!r:.60}, which holds no number")
    return Returned(arrays)


def _named(result: Any) -> list[tuple[object, Any]]:
    if isinstance(result, Mapping):  # an xarray Dataset too
        return list(result.items())
    if hasattr(result, "iloc"):
        return _of_pandas(result)
    if hasattr(result, "collect_schema"):  # polars, which may be lazy
        return [(column.name, column) for column in result.lazy().collect().get_columns()]
    if hasattr(result, "column_names"):  # Arrow
        return list(zip(result.column_names, result.columns))
    if getattr(getattr(result, "dtype", None), "names", None):
        return [(name, result[name]) for name in result.dtype.names]
    if isinstance(result, (list, tuple)) and result and all(getattr(item, "ndim", 0) > 0 for item in result):
        items = [_array(UNNAMED, item) for item in result]
        if len({item.values.shape for item in items}) > 1 or any(any(item.axes) for item in items):
            return [(f"y[{at}]", item) for at, item in enumerate(result)]
        return [(UNNAMED, [item.values for item in items])]
    return [(UNNAMED, result)]


def _of_pandas(table: Any) -> list[tuple[object, Any]]:
    """Columns are fields, unless they are labelled with the points of a second axis."""
    is_whole = table.ndim == 1 or table.columns.dtype.kind == "f"
    fields: list[tuple[object, Any]] = [(UNNAMED, table)] if is_whole else list(table.items())
    levels = [table.index.get_level_values(at) for at in range(table.index.nlevels)]
    points = [level for level in levels if level.dtype.kind in "fiu"]
    if len(levels) == 1 or not points or is_whole and table.ndim > 1 or {"x", "y", "z"} & {name for name, _ in fields}:
        return fields
    return [*zip("xyz", points), *((name or "value", column) for name, column in fields)]


def _array(name: str, value: Any) -> Array:
    values = _numbers(value)
    if hasattr(value, "iloc"):
        axes = [_axis(index.name, index) for index in value.axes]
    elif hasattr(value, "dims") and hasattr(value, "coords"):  # xarray
        axes = [_along(value.coords, dim) for dim in value.dims]
    else:
        axes = [None] * values.ndim
    return Array(name, values, tuple(axes))


def _along(coordinates: Mapping[object, Any], dim: object) -> Axis:
    """The coordinate that has the name of an axis comes before any other that runs along it."""
    names = sorted((name for name in coordinates if coordinates[name].dims == (dim,)), key=lambda name: name != dim)
    return next(filter(None, (_axis(name, coordinates[name]) for name in names)), None)


def _axis(name: object, labels: Any) -> Axis:
    """Labels are points if they are numbers, unless they are the integers that number the rows."""
    import numpy

    points = numpy.asarray(labels)
    if points.dtype.kind not in "fiu" or (points.dtype.kind != "f" and (numpy.diff(numpy.sort(points)) <= 1).all()):
        return None
    return str(name or "x"), points.astype("float64")


def _numbers(value: Any) -> Any:
    """A copy in doubles, since a solver may go on to reuse its array."""
    import numpy  # The `studies` command does without it, and starts sooner.

    try:
        plain = value.detach().cpu().resolve_conj() if hasattr(value, "resolve_conj") else value  # torch
        array = numpy.ma.filled(numpy.asanyarray(plain), numpy.nan)
        if array.dtype.kind == "O" and value is not None:
            array = array.astype("float64")
    except (TypeError, ValueError, RuntimeError):
        array = None
    if array is None or array.dtype.kind not in "fiuc":
        raise Unusable(
            f"returned {value!r:.60}; return the final solution as one array of numbers or a dict of them, or its "
            "error as a number"
        )
    return numpy.array(array, dtype="complex128" if array.dtype.kind == "c" else "float64")
