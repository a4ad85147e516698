"""Which values of a run the user's function takes, and under which names."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from typing import Any

_NAMES = {
    "epsilon": "epsilon eps ε",
    "steps": "steps n_steps nsteps num_steps nt",
    "dt": "dt delta_t Δt time_step",
    "end": "end t_end tend t_final final_time",
    "cells": "cells n_cells ncells nx",
    "scheme": "scheme",
}
_MEANINGS = {name: meaning for meaning, names in _NAMES.items() for name in names.split()}
# These would get the number of steps by their place, and may well stand for a size.
_DOUBTFUL = ("h", "k", "tau", "step", "step_size", "stepsize", "dx")


class Parameters:
    """Parameters are matched by their names. Any others that need a value get ε and the steps, in that order."""

    def __init__(self, solve: Callable[..., object], given: Mapping[str, object], stiffness: str | bool | None) -> None:
        """`given` has None for each of `end`, `cells` and `scheme` that the study does not set.

        `stiffness` is the name of the study's parameter, or whether it has one; None if that is up to the function.
        """
        self._signature = _signature(solve, stiffness)
        self._names: dict[str, str] = {}
        self.default_end: Any = None
        unknown = []
        for name, parameter in self._signature.parameters.items():
            meaning, has_default = (
                _MEANINGS.get(name.lower(), _MEANINGS.get(name)),
                parameter.default is not parameter.empty,
            )
            if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
                continue
            if name == stiffness:
                meaning = "epsilon"
            elif meaning == "epsilon" and (stiffness is False or stiffness in self._signature.parameters):
                meaning = None
            if meaning is None:
                unknown += [] if has_default else [name]
            elif has_default and meaning == "end" and parameter.default is not None:
                self.default_end, self._names[meaning] = parameter.default, name
            elif not (has_default and given.get(meaning, "") is None):
                self._names[meaning] = name
        self._match_by_place(unknown, stiffness)
        for meaning in ("cells", "scheme"):
            if (meaning in self._names) != (given[meaning] is not None):
                raise TypeError(f"`{meaning}` must be both a parameter of the function and an argument of converge()")

    def _match_by_place(self, unknown: list[str], stiffness: str | bool | None) -> None:
        wanted = [] if {"steps", "dt"} & self._names.keys() else ["steps"]
        if "epsilon" not in self._names and (stiffness or (stiffness is None and len(unknown) > len(wanted))):
            wanted.insert(0, "epsilon")
        # A count is mostly called n, wherever it stands.
        unknown.sort(key=lambda name: name.lower() == "n")
        is_doubtful = "steps" in wanted and any(name in _DOUBTFUL for name in unknown[-1:])
        if len(unknown) != len(wanted) or is_doubtful:
            raise TypeError(
                f"the function has the parameters {self._signature}; it must take `steps` or `dt`, and the study's "
                "stiffness parameter if that has one; it may take `end`, `cells` and `scheme`, and any other needs a default"
            )
        self._names.update(zip(wanted, unknown))

    @property
    def taken(self) -> list[str]:
        return sorted(self._names)

    def bound(self, values: Mapping[str, object]) -> tuple[list[object], dict[str, object]]:
        keywords = {name: values[meaning] for meaning, name in self._names.items()}
        only_by_place = [own for own in self._signature.parameters.values() if own.kind is own.POSITIONAL_ONLY]
        return [keywords.pop(own.name, own.default) for own in only_by_place], keywords


def _signature(solve: Callable[..., object], stiffness: str | bool | None) -> inspect.Signature:
    """A compiled function may not tell its parameters, and a wrapper may only have *args or **kwargs."""
    names = (
        ["steps"]
        if stiffness is False
        else [stiffness if isinstance(stiffness, str) and stiffness.isidentifier() else "epsilon", "steps"]
    )
    by_place, by_name = (
        inspect.Signature([inspect.Parameter(name, kind) for name in names])
        for kind in (inspect.Parameter.POSITIONAL_ONLY, inspect.Parameter.KEYWORD_ONLY)
    )
    try:
        signature = inspect.signature(solve)
    except ValueError:
        return by_place
    kinds = [parameter.kind for parameter in signature.parameters.values()]
    if kinds == [inspect.Parameter.VAR_KEYWORD]:
        return by_name
    return by_place if kinds[:1] == [inspect.Parameter.VAR_POSITIONAL] else signature
