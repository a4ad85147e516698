"""Python values as the YAML of a study or a scheme, so that they pass through the reader of the files."""

from __future__ import annotations

import json
import numbers
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

from ._faults import InputError


class _Line(NamedTuple):
    text: str
    keys: str  # that lead to it, such as cases[0].scheme


class Written:
    """A mapping as YAML. An entry whose value is None is left out."""

    def __init__(self, mapping: Mapping[str, object], name: str) -> None:
        self._lines = _lines(_plain(mapping), "")
        self._name = name

    @contextmanager
    def source(self) -> Iterator[tuple[str, str]]:
        """Gives the text and its name. A fault in it then names the keys, since nobody has seen the lines."""
        try:
            yield "".join(line.text + "\n" for line in self._lines), self._name
        except InputError as fault:
            place = re.match(rf"{re.escape(self._name)}, line (\d+), column (\d+)", str(fault))
            if place is None:
                raise
            keys = self._lines[min(int(place[1]), len(self._lines)) - 1].keys
            raise InputError(f"{self._name}, at `{keys}`{str(fault)[place.end() :]}") from None


def _plain(value: Any) -> Any:
    """Dicts, lists, and scalars as YAML. A number keeps the digits that it prints with, and a fraction stays one."""
    if hasattr(value, "_definition"):
        return _plain(value._definition)
    if isinstance(value, Mapping):
        return {_scalar(key): _plain(entry) for key, entry in value.items() if entry is not None}
    if hasattr(value, "tolist") and not hasattr(value, "dtype"):  # a SymPy matrix
        return _plain(value.tolist())
    if getattr(value, "ndim", 0) > 1 and hasattr(value, "__array__"):  # the rows of a numpy.matrix are matrices
        return [_plain(row) for row in value.__array__()]
    if isinstance(value, Iterable) and not isinstance(value, (str, bytes)) and getattr(value, "ndim", 1) > 0:
        return [_plain(item) for item in value]
    return _scalar(value)


def _scalar(value: Any) -> str:
    if callable(value) and not hasattr(value, "free_symbols"):
        raise InputError(f"{value!r} is a function; write it as a formula in quotes, or test a solver with `converge`")
    text = os.fsdecode(value) if isinstance(value, (bytes, os.PathLike)) else str(value)
    if isinstance(value, bool):
        return text.lower()
    is_bare = isinstance(value, numbers.Real) or re.fullmatch(r"[A-Za-z]\w*", text, re.ASCII)
    return text if is_bare else json.dumps(text, ensure_ascii=False)


def _is_inline(value: Any) -> bool:
    return isinstance(value, str) or not value or (isinstance(value, list) and all(isinstance(v, str) for v in value))


def _lines(value: Any, keys: str) -> list[_Line]:
    if _is_inline(value):
        return [_Line(value if isinstance(value, str) else f"[{', '.join(value)}]" if value != {} else "{}", keys)]
    lines = []
    for key, entry in value.items() if isinstance(value, dict) else enumerate(value):
        own = f"{keys}[{key}]" if isinstance(key, int) else f"{keys}.{key}".lstrip(".")
        first, *others = inner = _lines(entry, own)
        if isinstance(key, int):
            lines.append(_Line(f"- {first.text}", first.keys))
        elif _is_inline(entry):
            lines.append(_Line(f"{key}: {first.text}", own))
        else:
            lines.append(_Line(f"{key}:", own))
            others = inner
        lines += [_Line(f"  {line.text}", line.keys) for line in others]
    return lines
