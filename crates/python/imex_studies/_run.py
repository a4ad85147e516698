"""`studies run`."""

from __future__ import annotations

from collections.abc import Mapping
from os import PathLike, fspath

from . import _native
from ._orders import Orders
from ._signals import clearing_up
from ._written import Written


def run(
    study: str | PathLike[str] | Mapping[str, object],
    out: str | PathLike[str] | None = None,
    *,
    allow_external: bool = False,
    strict: bool = False,
    threads: int | None = None,
) -> Orders:
    """Runs a study file, or a dict with the same keys.

    Args:
        out: A folder for the results, in which finished runs are also stored. Without it nothing is written.
        allow_external: Whether the study may start the command of an external solver.
        strict: Whether a caution makes a verdict inconclusive.
        threads: By default, one for each core.
    """
    with clearing_up():
        if not isinstance(study, Mapping):
            return Orders(_native.run(fspath(study), out, allow_external, strict, threads or 0))
        with Written(study, "the study").source() as source:
            return Orders(_native.run(source, out, allow_external, strict, threads or 0))
