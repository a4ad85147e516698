"""What a study or a fit has found."""

from __future__ import annotations

import json
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any, Literal, Optional

from . import _native
from ._expected import expected
from ._faults import InputError
from ._keywords import with_keywords
from ._plot import draw
from ._raised import Raised
from ._table import Table
from ._written import Written

Verdict = Optional[Literal["pass", "inconclusive", "fail"]]


class CautionWarning(UserWarning):
    """An assertion holds, but something could not be checked."""


class Orders:
    """The errors of some cases, with their fitted orders. `orders[name]` gives one case.

    Attributes:
        uniform_order: The order of the largest error over ε, as the audit has confirmed or corrected it; of several
            cases, the least. None if a run broke, or too few levels are usable. In a study in space, it is that order.
        verdict: The worst one of the cases; None if nothing was expected and no run broke.
        cautions: What could not be checked, each with its cure. A sound study has none.
        warnings: What else you should know, such as what had to be assumed.
        cases: Their names.
        reading: What each parameter of your function was given, or how a table of errors was read.
        exceptions: The first few that your function raised, with their tracebacks.
    """

    def __init__(self, findings: _native.Findings, raised: Sequence[Raised] = (), hint: str = "") -> None:
        summary = json.loads(findings.summary())
        self._findings = findings
        self._hint = hint
        self._raised = list(raised)
        self._order_name: str = summary["order_name"]
        self._closing = with_keywords(summary["closing"])
        self._details: str = summary["details"]
        self.uniform_order: float | None = summary["uniform_order"]
        self.verdict: Verdict = summary["verdict"]
        self.cautions: list[str] = [with_keywords(caution) for caution in summary["cautions"]]
        self.warnings: list[str] = [with_keywords(warning) for warning in summary["warnings"]]
        self.cases: list[str] = summary["cases"]
        self.reading: str = with_keywords(summary["reading"])

    @property
    def exceptions(self) -> list[Exception]:
        return [own.exception for own in self._raised]

    @cached_property
    def tables(self) -> dict[str, Table]:
        """Each CSV table of a results folder, by the name of its file: `errors`, `orders-by-epsilon` and so on."""
        tables = {name: Table(columns) for name, columns in json.loads(self._findings.tables()).items()}
        for column in ("note", "cautions"):
            tables["orders"][column] = [text and with_keywords(text) for text in tables["orders"][column]]
        return tables

    @property
    def errors(self) -> Table:
        """A row for each error."""
        return self.tables["errors"]

    @property
    def orders(self) -> Table:
        """A row for each case."""
        return self.tables["orders"]

    def __getitem__(self, case: str) -> Orders:
        return Orders(self._findings.case(case), self._raised, self._hint)

    def __iter__(self) -> Iterator[str]:
        return iter(self.cases)

    def assert_uniform_order(
        self,
        order: float,
        tolerance: float = _native.DEFAULT_TOLERANCE,
        *,
        at_least: bool = False,
        error_at_most: float | None = None,
        strict: bool = False,
    ) -> None:
        """Raises AssertionError unless every case has this order, by the rules of `studies run`.

        Args:
            at_least: Whether any higher order passes too.
            error_at_most: A bound on the largest error at the finest level.
            strict: Whether a caution fails the assertion. Otherwise it is issued as a `CautionWarning`.
        """
        __tracebackhide__ = True  # pytest then points at the caller
        with Written(
            expected(order, tolerance, bool(at_least), error_at_most) or {}, "the assertion"
        ).source() as source:
            verdict, reason, words = self._findings.hold_to(source, strict, self._order_name)
        if verdict != "pass":
            found = "no order" if self.uniform_order is None else f"{self.uniform_order:.2f}"
            headline = f"expected {words}, and found {found} ({verdict}): {with_keywords(reason)}"
            raise AssertionError(_paragraphs(headline, str(self), self._hint)) from next(iter(self.exceptions), None)
        for caution in self.cautions:
            warnings.warn(caution, CautionWarning, stacklevel=2)

    def assert_no_worse_than(
        self, kept: str | PathLike[str] | Orders, tolerance: float = _native.DEFAULT_CHANGE
    ) -> None:
        """Raises AssertionError if an error has grown, an order has fallen, or a run has broken or is gone.

        Args:
            kept: Earlier results, or the folder that their `write` has filled.
            tolerance: The share by which an error may grow, besides its round-off.
        """
        __tracebackhide__ = True
        if not 0 <= tolerance < float("inf"):
            raise InputError("give a `tolerance` of 0 or more")
        if not isinstance(kept, Orders) and not Path(kept).exists():
            raise InputError(f"{kept}: there are no results to compare with; keep these with write({str(kept)!r})")
        earlier = kept._findings if isinstance(kept, Orders) else _native.Findings.kept(kept)
        changes = self._findings.worse_than(earlier, tolerance)
        if changes is not None:
            headline = f"with a tolerance of {tolerance:g}, {changes}"
            raise AssertionError(_paragraphs(headline, repr(self))) from next(iter(self.exceptions), None)

    def plot(
        self,
        figure: str = "steps",
        ax: Any = None,
        *,
        case: str | Iterable[str] | None = None,
        epsilon: float | str | Iterable[float] | None = None,
        field: str | Iterable[str] | None = None,
        panel: int | str | Iterable[int | str] | None = None,
        labels: Mapping[str, str] | None = None,
        math: bool = False,
    ) -> Any:
        """Draws a figure of `studies plot` with matplotlib. Returns its axes, or a list of them for several panels.

        Args:
            figure: "steps", "order", "errors", "uniform", "scaled", "work" or "measures".
            ax: The axes to draw on, one for each panel; by default a new figure is made.
            case: The cases to show, by their names.
            epsilon: The values of the stiffness parameter in "steps", or "all". By default, of over eight only a few.
            field: The fields to show in "steps" and "order", in place of the error that is judged.
            panel: The panels to show, by their numbers from 1 or their headings.
            labels: Your words for a case, a field, "epsilon", "dt", "error" or any other text.
            math: Whether what stands between dollar signs in names and labels is mathematics.
        """
        settings = {"figures": figure, "cases": case, "epsilon": epsilon, "fields": field, "panels": panel}
        with Written({**settings, "labels": labels or None}, "plot").source() as source:
            panels = json.loads(self._findings.curves(source))
        return draw(panels, ax, math)

    def write(self, out: str | PathLike[str]) -> None:
        """Writes the tables, figures and report that the command would into this folder."""
        self._findings.write(out)

    def __str__(self) -> str:
        return _paragraphs(self.reading, self._details, self._closing)

    def __repr__(self) -> str:
        return _paragraphs(self.reading, self._closing)

    def _repr_html_(self) -> str:
        return with_keywords(self._findings.html())


def _paragraphs(*texts: str) -> str:
    return "\n\n".join(text.strip("\n") for text in texts if text)
