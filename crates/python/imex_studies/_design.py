"""`studies design`."""

from __future__ import annotations

import json
import operator
from collections.abc import Iterable
from os import PathLike

from . import _native
from ._faults import InputError
from ._schemes import Scheme


def design(
    order: int,
    kind: str = "ck",
    *,
    stages: int | None = None,
    seed: int = 0,
    out: str | PathLike[str] | None = None,
    solutions: int | None = None,
    starts: int | None = None,
    dimensions: Iterable[int] | None = None,
    name: str | None = None,
    threads: int | None = None,
) -> Scheme:
    """Searches for a Runge-Kutta pair that keeps this order for every ε. It raises `NotFound` if there is none.

    Args:
        kind: "ck" has one set of weights; "ars" is globally stiffly accurate; in "a" every stage is implicit.
        stages: By default, the least that is known to work.
        seed: It decides the random starts, and so the pair.
        out: A scheme file to write.
        solutions: How many to improve and compare. More take longer, and may give a smaller error.
        starts: The most random starts.
        dimensions: Those of the spaces that hold the stages' errors. By default they are chosen from the stages.
        threads: By default, one for each core. The pair does not depend on it.
    """
    optional = {"stages": stages, "solutions": solutions, "starts": starts}
    brief = {
        **{key: _whole(key, value) for key, value in optional.items() if value is not None},
        "order": _whole("order", order),
        "seed": _whole("seed", seed),
        "dimensions": None if dimensions is None else [_whole("dimensions", entry) for entry in dimensions],
        "kind": str(kind),
        "name": None if name is None else str(name),
    }
    return Scheme(_native.design(json.dumps(brief), out, threads or 0))


def _whole(key: str, value: int) -> int:
    if not hasattr(value, "__index__") or not 0 <= operator.index(value) < 2**64:
        raise InputError(f"`{key}` is {value!r}; give a whole number, 0 or more")
    return operator.index(value)
