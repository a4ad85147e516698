"""`studies scheme` and `studies verify`."""

from __future__ import annotations

import html
import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from os import PathLike
from typing import Any, Union

from . import _native
from ._faults import InputError
from ._orders import Orders, Verdict
from ._table import Table
from ._written import Written


class Scheme:
    """A scheme with its analysis. It can stand for a scheme in `verify`, and in the dict of a study.

    Attributes:
        order: The classical order.
        uniform_order: The order that follows from the coefficients, such as `["nonlinear"]["all"]`; None if there is none.
        warnings: What was assumed in reading the coefficients, and what is doubtful about them.
        facts: All that `studies scheme --json` prints.
        latex: The coefficients, for a paper.
    """

    def __init__(self, analysis: str) -> None:
        found = json.loads(analysis)
        self._text: str = found["text"]
        self._definition: object = found["definition"]
        self.facts: dict[str, Any] = found["facts"]
        self.name: str = self.facts["name"]
        self.order: int = self.facts["order"]
        self.uniform_order: dict[str, dict[str, int]] | None = self.facts["uniform_order"]
        self.warnings: list[str] = self.facts["assumptions"] + self.facts["warnings"]
        self.latex: str = found["latex"]

    def as_code(self, language: str) -> str:
        """The coefficients as source code for "arkode", "petsc", "julia", "numpy" or "fortran"."""
        with _source(self, {}) as source:
            return _native.scheme_as(source, language)

    def __repr__(self) -> str:
        return "\n".join([self._text, *(f"note: {warning}" for warning in self.warnings)])

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>"


class Card:
    """The uniform orders of a scheme on four problems, from three kinds of data.

    Attributes:
        verdict: The worst one of all fields after the layer; None if nothing was expected and no run broke.
        orders: A row for each problem, kind of data and choice of fields.
        warnings: What is doubtful about the coefficients.
        studies: The results on each problem, by its name.
    """

    def __init__(self, card: _native.Card) -> None:
        summary = json.loads(card.summary())
        self._card = card
        self._text: str = summary["text"]
        self.verdict: Verdict = summary["verdict"]
        self.orders: Table = Table(summary["orders"])
        self.warnings: list[str] = summary["warnings"]
        self.studies: dict[str, Orders] = {name: Orders(findings) for name, findings in card.studies()}

    def write(self, out: str | PathLike[str]) -> None:
        """Writes what `studies verify` would into this folder."""
        self._card.write(out)

    def __repr__(self) -> str:
        return "\n".join([*(f"warning: {warning}" for warning in self.warnings), self._text.rstrip()])

    def _repr_html_(self) -> str:
        return self._card.html()


Given = Union[str, "PathLike[str]", Mapping[str, object], Scheme, None]


def scheme(name_or_file: Given = None, /, **keys: object) -> Scheme:
    """Analyses a built-in scheme, a scheme file, or coefficients.

    Coefficients come as a dict or as keywords, with the keys of a scheme file. Each half of a tableau may be a pair:

        scheme(explicit=(a, b), implicit=(a, b), order=2, name="mine")

    An entry may be a number, a `Fraction`, a SymPy expression, or a formula in quotes. All but floats are kept exact.
    """
    with _source(name_or_file, keys) as source:
        return Scheme(_native.scheme(source))


def verify(
    name_or_file: Given = None,
    /,
    out: str | PathLike[str] | None = None,
    *,
    expect_order: float | None = None,
    tolerance: float = _native.DEFAULT_TOLERANCE,
    strict: bool = False,
    threads: int | None = None,
    **keys: object,
) -> Card:
    """Makes the report card of a scheme, which is given as for `scheme`.

    Args:
        out: A folder for the results. Without it nothing is written.
        expect_order: What all fields must reach after the layer, less the `tolerance`, on every problem.
        strict: Whether a caution makes the verdict inconclusive.
        threads: By default, one for each core.
    """
    with _source(name_or_file, keys) as source:
        return Card(_native.verify(source, (expect_order, tolerance, strict), out, threads or 0))


@contextmanager
def _source(given: Given, keys: Mapping[str, object]) -> Iterator[str | PathLike[str] | tuple[str, str]]:
    definition = given._definition if isinstance(given, Scheme) else given
    if isinstance(definition, (str, PathLike)) and not keys:
        yield definition
        return
    if not (isinstance(definition, Mapping) or (definition is None and keys)):
        raise InputError(
            "give either the name or the file of a scheme, or its coefficients as `explicit=` and `implicit=`"
        )
    merged = {**(definition or {}), **keys}
    halves = {key: _half(merged[key]) for key in ("explicit", "implicit") if key in merged}
    with Written({**merged, **halves}, "the scheme").source() as source:
        yield source


def _depth(value: Any) -> int:
    if hasattr(value, "shape"):
        return len(value.shape)
    is_list = isinstance(value, Sequence) and not isinstance(value, str)
    return 1 + max(map(_depth, value), default=0) if is_list else 0


def _half(half: Any) -> object:
    """A tableau from (a, b), (a, b, c) or a alone. The weights of a multistep scheme stay a list."""
    if isinstance(half, Sequence) and 1 <= len(half) <= 3 and _depth(half[0]) == 2:
        # A vector of SymPy has two axes.
        vectors = [list(part) if hasattr(part, "free_symbols") else part for part in half[1:]]
        return dict(zip("abc", [half[0], *vectors]))
    return {"a": half} if _depth(half) == 2 else half
