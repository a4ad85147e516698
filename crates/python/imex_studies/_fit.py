"""`studies fit`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any

from . import _native
from ._expected import expected
from ._faults import InputError
from ._orders import Orders
from ._written import Written

_Columns = list[tuple[str, list[Any]]]


def fit(
    table: object = None,
    errors: object = None,
    /,
    *,
    expect_order: float | None = None,
    tolerance: float = _native.DEFAULT_TOLERANCE,
    at_least: bool | float = False,
    error_at_most: float | None = None,
    strict: bool = False,
    relaxation_time: str | None = None,
    dimension: int | None = None,
    ratio: float | None = None,
    lines: str | tuple[int, int] | None = None,
    transpose: bool = False,
    **columns: object,
) -> Orders:
    """Fits orders to errors from any code. The result's `reading` says how the table was read.

        fit("errors.csv")
        fit(frame, count="cells", dimension=2)      # pandas, polars, Arrow, a dict of columns, or rows
        fit(dt, errors)
        fit(steps=[10, 20, 40], error=[4e-2, 1e-2, 2.5e-3])

    Args:
        expect_order: The uniform order that every case must have, within the `tolerance`.
        at_least, error_at_most: As for `converge`.
        strict: Whether a caution makes a verdict inconclusive.
        relaxation_time: A formula in the parameter, such as "1/mu" with `epsilon="mu"`. By default the parameter itself.
        dimension: The step is count^(−1/dimension).
        ratio: By which the step falls from one level to the next, where no column gives it.
        lines: The only lines or rows that are read, counted from 1, as "12-20" or (12, 20).
        transpose: Whether the levels run across, so that each row is a column.
        columns: With a table, `step`, `count`, `error`, `case` and `epsilon` each choose a column by its name or its
            number from 1, as the flags of the command do; `error` and `case` may be lists. Without one, each keyword
            is a column.
    """
    if table is None or errors is not None:
        pair = [] if table is None else [("step", table), ("error", errors)]
        table = _broadcast([*pair, *columns.items()])
        columns = {key: key for key in columns if key in ("step", "count")}
    choices = {
        **{key: next(iter(_names(columns.pop(key, None))), None) for key in ("step", "count", "epsilon")},
        **{key + "s": _names(columns.pop(key, None)) for key in ("error", "case")},
        "dimension": dimension and max(dimension, 0),
        "ratio": ratio,
        "lines": lines if lines is None or isinstance(lines, str) else "-".join(map(str, lines)),
        "transpose": bool(transpose),
    }
    if columns:
        raise TypeError(
            f"fit() got {', '.join(columns)} beside a table; choose with step, count, error, case or epsilon"
        )
    source = table if isinstance(table, (str, PathLike)) else _cells(_columns(table))
    expectation = expected(expect_order, None if expect_order is None else tolerance, at_least, error_at_most)
    with Written(expectation or {}, "fit()").source() as written:
        return Orders(_native.fit(source, choices, relaxation_time, written if expectation else None, strict))


def _is_many(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str) and getattr(value, "ndim", 1) > 0


def _names(given: Any) -> list[str]:
    return [] if given is None else [str(name) for name in (given if _is_many(given) else [given])]


def _listed(cells: Any) -> list[Any]:
    """pandas has NaN for a value that is missing, and writes it as an empty cell."""
    if hasattr(cells, "isna") and getattr(cells, "ndim", 1) == 1:
        return [None if is_missing else cell for cell, is_missing in zip(cells, cells.isna())]
    return list(cells)


def _broadcast(columns: Iterable[tuple[Any, Any]]) -> dict[str, list[Any]]:
    """A single value stands for a whole column."""
    given = {str(name): _listed(cells) if _is_many(cells) else cells for name, cells in columns}
    lengths = {name: len(cells) for name, cells in given.items() if isinstance(cells, list)}
    if len(set(lengths.values())) != 1:
        raise InputError(f"give a table, or columns of one length; the lengths are {lengths}")
    (length,) = set(lengths.values())
    for name in lengths:
        if any(map(_is_many, given[name])):
            raise InputError(f"`{name}` has several axes; give a column for each ε, such as {{'eps=1e-3': errors}}")
    return {name: cells if name in lengths else [cells] * length for name, cells in given.items()}


def _columns(table: Any) -> _Columns:
    if hasattr(table, "iloc"):
        return _of_pandas(table.to_frame(table.name or "") if table.ndim == 1 else table)
    if hasattr(table, "get_columns"):  # polars
        return [(column.name, column.to_list()) for column in table.get_columns()]
    if hasattr(table, "to_pydict"):  # Arrow
        return list(table.to_pydict().items())
    if getattr(getattr(table, "dtype", None), "names", None):
        return [(name, list(table[name])) for name in table.dtype.names]
    if isinstance(table, Mapping):
        if not any(map(_is_many, table.values())):
            return [("step", list(table)), ("error", list(table.values()))]
        return list(_broadcast(table.items()).items())
    if not _is_many(table):
        raise TypeError(
            f"fit() takes a path, a data frame, a dict of columns or arrays, and not {type(table).__name__}"
        )
    rows = [row._asdict() if hasattr(row, "_asdict") else row for row in table]
    rows = [row if isinstance(row, Mapping) else dict(enumerate(row if _is_many(row) else [row])) for row in rows]
    keys = dict.fromkeys(key for row in rows for key in row)
    return [(key if isinstance(key, str) else "", [row.get(key) for row in rows]) for key in keys]


def _is_numbering(index: Any) -> bool:
    """pandas makes a RangeIndex of any evenly spaced integers, such as 10, 20 and 30 steps."""
    return type(index).__name__ == "RangeIndex" and index.name is None and list(index) == list(range(len(index)))


def _of_pandas(frame: Any) -> _Columns:
    def name(label: Any) -> str:
        parts = zip(frame.columns.names, label if isinstance(label, tuple) else [label])
        return " ".join(
            str(part) if axis is None or isinstance(part, str) else f"{axis}={part}" for axis, part in parts
        )

    index = frame.index
    levels = [(str(level or ""), _listed(index.get_level_values(at))) for at, level in enumerate(index.names)]
    is_unnamed = _is_numbering(frame.columns)
    columns = [("" if is_unnamed else name(label).strip(), _listed(cells)) for label, cells in frame.items()]
    return columns if _is_numbering(index) else levels + columns


def _cells(columns: _Columns) -> tuple[list[str], list[list[str]]]:
    def texts(cells: list[Any]) -> list[str]:
        # Among names, NaN is an empty cell. Among errors it is a failed run.
        missing = {"None", "<NA>", "--", *(["nan"] if any(isinstance(cell, str) for cell in cells) else [])}
        return ["" if not isinstance(cell, str) and str(cell) in missing else str(cell).strip() for cell in cells]

    if not any(cells for _, cells in columns):
        raise InputError("the table has no rows; give one for each run")
    return [name for name, _ in columns], [list(row) for row in zip(*(texts(cells) for _, cells in columns))]
