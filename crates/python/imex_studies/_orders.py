"""What a study or a fit has found."""

from __future__ import annotations

import json
import warnings
from collections.abc import Iterator, Sequence
from functools import cached_property
from os import PathLike
from typing import Literal, Optional

from . import _native
from ._table import Table

Verdict = Optional[Literal["pass", "inconclusive", "fail"]]


class CautionWarning(UserWarning):
    """An assertion holds, but something could not be checked."""


class Orders:
    """The errors of some cases, with their fitted orders. `orders[name]` gives one case.

    Attributes:
        uniform_order: The order of the largest error over ε, as the audit has confirmed or corrected it; of several
            cases, the least. None if a run broke, or too few levels are usable.
        verdict: The worst one of the cases; None if nothing was expected and no run broke.
        cautions: What could not be checked, each with its cure. A sound study has none.
        warnings: What else you should know, such as what had to be assumed.
        cases: Their names.
        reading: How a table of errors was read.
        exceptions: The first few that your function raised, with their tracebacks.
    """

    def __init__(self, findings: _native.Findings, exceptions: Sequence[Exception] = (), hint: str = "") -> None:
        summary = json.loads(findings.summary())
        self._findings = findings
        self._hint = hint
        self._closing: str = summary["closing"]
        self._details: str = summary["details"]
        self.uniform_order: float | None = summary["uniform_order"]
        self.verdict: Verdict = summary["verdict"]
        self.cautions: list[str] = summary["cautions"]
        self.warnings: list[str] = summary["warnings"]
        self.cases: list[str] = summary["cases"]
        self.reading: str = summary["reading"]
        self.exceptions: list[Exception] = list(exceptions)

    @cached_property
    def tables(self) -> dict[str, Table]:
        """Each CSV table of a results folder, by the name of its file: `errors`, `orders-by-epsilon` and so on."""
        return {name: Table(columns) for name, columns in json.loads(self._findings.tables()).items()}

    @property
    def errors(self) -> Table:
        """A row for each error."""
        return self.tables["errors"]

    @property
    def orders(self) -> Table:
        """A row for each case."""
        return self.tables["orders"]

    def __getitem__(self, case: str) -> Orders:
        return Orders(self._findings.case(case), self.exceptions, self._hint)

    def __iter__(self) -> Iterator[str]:
        return iter(self.cases)

    def assert_uniform_order(
        self, order: float, tolerance: float = _native.DEFAULT_TOLERANCE, *, strict: bool = False
    ) -> None:
        """Raises AssertionError unless every case has this uniform order, by the rules of `studies run`.

        A caution is issued as a `CautionWarning`, or with `strict` fails the assertion.
        """
        __tracebackhide__ = True  # pytest then points at the caller
        verdict, reason = self._findings.hold_to(order, tolerance, strict)
        if verdict != "pass":
            found = "no order" if self.uniform_order is None else f"{self.uniform_order:.2f}"
            headline = f"expected uniform order {order} ± {tolerance}, and found {found} ({verdict}): {reason}"
            raise AssertionError(_paragraphs(headline, str(self), self._hint)) from next(iter(self.exceptions), None)
        for caution in self.cautions:
            warnings.warn(caution, CautionWarning, stacklevel=2)

    def write(self, out: str | PathLike[str]) -> None:
        """Writes the tables, figures and report that the command would into this folder."""
        self._findings.write(out)

    def __str__(self) -> str:
        return _paragraphs(self.reading, self._details, self._closing)

    def __repr__(self) -> str:
        return _paragraphs(self.reading, self._closing)

    def _repr_html_(self) -> str:
        return self._findings.html()


def _paragraphs(*texts: str) -> str:
    return "\n\n".join(text.strip("\n") for text in texts if text)
