"""The cases of a function: one for each scheme and each combination of its further parameters."""

from __future__ import annotations

import itertools
import numbers
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ._faults import InputError

_LONGEST_LABEL = 40


class Case(NamedTuple):
    name: str
    scheme: str
    further: dict[str, object]


def label(value: object) -> str:
    """A short text that is the same in every process."""
    text = str(value) if isinstance(value, (str, numbers.Number)) else getattr(value, "__name__", None) or repr(value)
    is_telling = text.isprintable() and " at 0x" not in text and len(text) <= _LONGEST_LABEL
    return text if is_telling else type(value).__name__


def all_cases(function: str, scheme: str | Iterable[str] | None, further: Mapping[str, Iterable[object]]) -> list[Case]:
    schemes = [scheme or function] if scheme is None or isinstance(scheme, str) else [str(own) for own in scheme]
    combinations = list(itertools.product(*(_choices(name, values) for name, values in further.items())))
    cases = []
    for own, choices in itertools.product(schemes, combinations):
        words = ([own] if scheme is not None or not choices else []) + [word for word, _ in choices]
        cases.append(Case(", ".join(words), own, dict(zip(further, (value for _, value in choices)))))
    return cases


def _choices(name: str, given: object) -> list[tuple[str, object]]:
    """Each value, with its words in the name of a case. Values that print alike are numbered."""
    values = list(given) if isinstance(given, Iterable) and not isinstance(given, (str, bytes, Mapping)) else []
    if not values:
        raise InputError(f"converge(), at `cases`: give `{name}` a list with one value or more")
    labels = [label(value) for value in values]
    return [
        (f"{name}={text}" + (f" #{at + 1}" if labels.count(text) > 1 else ""), value)
        for at, (text, value) in enumerate(zip(labels, values))
    ]
