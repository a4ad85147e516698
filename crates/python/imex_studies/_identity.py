"""A text that tells one function and its arguments from another, so that two solvers never share stored runs.

It holds the function's own code and the values that it carries along: those of `functools.partial`, its defaults, its
closure, and the attributes of its object. What it imports or finds in its module is left to the user's `version`.
"""

from __future__ import annotations

import dis
import functools
import hashlib
import numbers
import types
from collections.abc import Mapping
from enum import Enum
from os import PathLike
from typing import Any

# Objects that hold objects are followed this far, which also ends any circle.
_DEPTH = 8


def identity(value: object) -> str:
    return hashlib.sha256(repr(_described(value, _DEPTH, frozenset(), True)).encode(errors="replace")).hexdigest()


def _described(value: Any, depth: int, written: frozenset[str], is_argument: bool) -> object:
    """What a function writes to is its state, and no setting. So is a list that it merely holds, such as a log of calls."""

    def inner(item: object, is_argument: bool = is_argument) -> object:
        return _described(item, depth - 1, written, is_argument)

    if value is None or isinstance(value, (numbers.Number, str, bytes, range, PathLike, Enum, type, types.ModuleType)):
        return repr(value)
    if depth == 0:
        return type(value).__qualname__
    if hasattr(value, "tobytes") and hasattr(value, "shape") and hasattr(value, "dtype"):
        return str(value.dtype), value.shape, hashlib.sha256(value.tobytes()).hexdigest()
    if isinstance(value, tuple) or (is_argument and isinstance(value, list)):
        return [inner(item) for item in value]
    if isinstance(value, frozenset) or (is_argument and isinstance(value, set)):
        return sorted(repr(inner(item)) for item in value)
    if isinstance(value, Mapping):
        return [(inner(key), inner(item)) for key, item in value.items() if is_argument or isinstance(key, str)]
    if isinstance(value, types.CodeType):
        return value.co_code, value.co_names, [inner(constant) for constant in value.co_consts]
    if isinstance(value, functools.partial):
        return inner(value.func), inner(value.args, True), inner(value.keywords, True)
    if isinstance(value, types.FunctionType):
        written |= _written(value.__code__)
        cells = zip(value.__code__.co_freevars, value.__closure__ or ())
        held = [inner(_content(cell), False) for name, cell in cells if name not in written]
        defaults = inner(value.__defaults__, True), inner(value.__kwdefaults__, True)
        return value.__module__, value.__qualname__, inner(value.__code__), defaults, held
    owner, method = (value.__self__, value.__func__) if isinstance(value, types.MethodType) else (value, None)
    method = method or vars(type(value)).get("__call__")
    if isinstance(method, types.FunctionType):
        written |= _written(method.__code__)
    names = sorted({*getattr(owner, "__dict__", ()), *getattr(owner, "__dataclass_fields__", ())} - written)
    attributes = [(name, inner(getattr(owner, name, None), False)) for name in names]
    # A compiled function, or an object such as a SymPy formula, may tell what it is only in print.
    printed = repr(value) if not names and not isinstance(value, (list, set)) else ""
    code = inner(method) if isinstance(method, types.FunctionType) else None
    return type(owner).__qualname__, code, attributes, "" if " at 0x" in printed else printed


def _written(code: types.CodeType) -> frozenset[str]:
    return frozenset(own.argval for own in dis.get_instructions(code) if own.opname in ("STORE_DEREF", "STORE_ATTR"))


def _content(cell: Any) -> object:
    try:
        return cell.cell_contents
    except ValueError:  # It is not yet assigned.
        return None
