"""Which values of a run the user's function takes, and under which names."""

from __future__ import annotations

import inspect
import numbers
from collections.abc import Callable, Collection, Mapping
from typing import Any, NamedTuple

from ._cases import label

# Of two parameters with one meaning, that with the earlier name has it.
_NAMES = {
    "epsilon": "epsilon eps ε",
    "steps": "steps n_steps nsteps num_steps nt",
    "dt": "dt delta_t Δt time_step",
    "end": "end t_end tend t_final tfinal final_time T",
    "cells": "cells n_cells ncells nx",
    "scheme": "scheme",
}
_MEANINGS = {name: meaning for meaning, names in _NAMES.items() for name in names.split()}
_WORDS = {
    "epsilon": "the stiffness parameter",
    "steps": "the number of steps",
    "dt": "the step",
    "end": "the final time",
    "cells": "the number of cells",
    "scheme": "the scheme",
}
# These would get a count by their place, and may well stand for a size.
_DOUBTFUL = ("h", "k", "tau", "step", "step_size", "stepsize", "dx")


class Arguments(NamedTuple):
    by_place: list[object]
    by_name: dict[str, object]


def meaning_of(name: str) -> str | None:
    return _MEANINGS.get(name) or _MEANINGS.get(name.lower())


def arguments(signature: inspect.Signature, values: Mapping[str, object]) -> Arguments:
    """`values` are by the names of the parameters."""
    by_name = dict(values)
    only_by_place = [own for own in signature.parameters.values() if own.kind is own.POSITIONAL_ONLY]
    return Arguments([by_name.pop(own.name, own.default) for own in only_by_place], by_name)


def named(signature: inspect.Signature) -> list[inspect.Parameter]:
    """All but *args and **kwargs."""
    return [own for own in signature.parameters.values() if own.kind not in (own.VAR_POSITIONAL, own.VAR_KEYWORD)]


class Parameters:
    """Parameters are matched by their names. Any others that need a value get ε and the count, in that order, with a caution.

    Attributes:
        names: The parameter that gets each value of a run.
        default_end: The final time that the function has by itself.
    """

    def __init__(
        self,
        solve: Callable[..., object],
        count: str,
        unset: Collection[str],
        stiffness: str | bool | None,
        further: Collection[str],
    ) -> None:
        """`count` is what the study refines, "steps" or "cells", and `unset` are the values that it does not give.

        `stiffness` is the name of the study's parameter, or whether it has one; None if that is up to the function.
        `further` are the parameters that the cases set.
        """
        self._signature, is_told = _signature(solve, stiffness, count, further)
        self._further = further
        self.names: dict[str, str] = {}
        self.default_end: Any = None
        self._check_further(stiffness)
        unknown = self._match_by_name(unset, stiffness)
        self._guessed = self._match_by_place(unknown, count, stiffness) if is_told else list(self.names)
        for meaning in ("cells", "scheme"):
            if (meaning in self.names) == (meaning in unset):
                raise TypeError(f"`{meaning}` must be both a parameter of the function and an argument of converge()")
        if count == "cells" and "steps" not in unset and not {"steps", "dt"} & self.names.keys():
            raise TypeError("converge() got `steps`, and the function takes neither `steps` nor `dt`")

    def _check_further(self, stiffness: str | bool | None) -> None:
        takes_any = any(own.kind is own.VAR_KEYWORD for own in self._signature.parameters.values())
        for name in self._further:
            if name not in self._signature.parameters and not takes_any:
                raise TypeError(f"`cases` has `{name}`, and the function has the parameters {self._signature}")
            if name == stiffness or meaning_of(name) in ("steps", "dt", "end") and name != "T":
                raise TypeError(
                    f"`cases` has `{name}`, which the study sets itself; give it as an argument of converge()"
                )

    def _match_by_name(self, unset: Collection[str], stiffness: str | bool | None) -> list[str]:
        """Gives the parameters that need a value, and have none yet."""
        ranks = {name.lower(): rank for rank, name in enumerate(_MEANINGS)}
        free = [own for own in named(self._signature) if own.name not in self._further]
        for own in sorted(free, key=lambda own: (own.name != stiffness, ranks.get(own.name.lower(), 0))):
            meaning = "epsilon" if own.name == stiffness else meaning_of(own.name)
            has_default = own.default is not own.empty
            if meaning is None or meaning in self.names or (meaning == "epsilon" and stiffness is False):
                continue
            if meaning == "end" and isinstance(own.default, numbers.Real):
                self.default_end = own.default
            elif has_default and meaning in unset:
                continue
            self.names[meaning] = own.name
        return [own.name for own in free if own.default is own.empty and own.name not in self.names.values()]

    def _match_by_place(self, unknown: list[str], count: str, stiffness: str | bool | None) -> list[str]:
        """Gives the values whose parameter is a guess."""
        is_counted = count in self.names or (count == "steps" and "dt" in self.names)
        wanted = [] if is_counted else [count]
        if "epsilon" not in self.names and (stiffness or (stiffness is None and len(unknown) > len(wanted))):
            wanted.insert(0, "epsilon")
        # A count is mostly called n, wherever it stands.
        unknown.sort(key=lambda name: name.lower() == "n")
        is_doubtful = count in wanted and any(name in _DOUBTFUL for name in unknown[-1:])
        if len(unknown) != len(wanted) or is_doubtful:
            needed, optional = ("`cells`", "`steps`") if count == "cells" else ("`steps` or `dt`", "`cells`")
            raise TypeError(
                f"the function has the parameters {self._signature}; it must take {needed}, and the study's stiffness "
                f"parameter if that has one; it may take `end`, {optional} and `scheme`, and any other needs a default "
                "or a list in `cases`"
            )
        self.names.update(zip(wanted, unknown))
        return [meaning for meaning in wanted if (meaning, self.names[meaning].lower()) != (count, "n")]

    def values(self, run: Mapping[str, object], further: Mapping[str, object]) -> dict[str, object]:
        """What each parameter gets in this run."""
        return {**{name: run[meaning] for meaning, name in self.names.items()}, **further}

    def arguments(self, run: Mapping[str, object], further: Mapping[str, object]) -> Arguments:
        return arguments(self._signature, self.values(run, further))

    def cautions(self) -> list[str]:
        def caution(meaning: str) -> str:
            name = self.names[meaning]
            if meaning_of(name) == meaning:
                return f"the function does not name its parameters, and gets {_WORDS[meaning]} by its place; wrap it in one that does"
            other = f', or give stiffness={{"{name}": …}}' if meaning == "epsilon" else ""
            return f"`{name}` gets {_WORDS[meaning]} only by its place; if it is that, name it `{meaning}`{other}"

        return [caution(meaning) for meaning in self._guessed]

    def reading(self, given: Mapping[str, Mapping[str, object]]) -> list[str]:
        """A line for each parameter. `given` has the values that each has got, by their labels."""
        words = {name: _WORDS[meaning] for meaning, name in self.names.items()}
        lines = []
        for name in dict.fromkeys([*(own.name for own in named(self._signature)), *self._further]):
            values: list[Any] = list(given.get(name, {}).values())
            if name in self._further or name == self.names.get("scheme"):
                lines.append(f"  {name}: by case, {', '.join(given.get(name, {}))}")
            elif name in words:
                ends = dict.fromkeys(f"{end(values, default=float('nan')):.9g}" for end in (min, max))
                lines.append(f"  {name}: {words[name]}, {' to '.join(ends)}")
            else:
                lines.append(f"  {name}: its default, {label(self._signature.parameters[name].default)}")
        return lines


def _signature(
    solve: Callable[..., object], stiffness: str | bool | None, count: str, further: Collection[str]
) -> tuple[inspect.Signature, bool]:
    """A compiled function may not tell its parameters, and a wrapper may only have *args or **kwargs.

    The second value is False if our values then go by their place.
    """
    parameter = stiffness if isinstance(stiffness, str) and stiffness.isidentifier() else "epsilon"
    names = [count] if stiffness is False or (stiffness is None and count == "cells") else [parameter, count]
    keywords = [inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY) for name in further if name not in names]
    by_place, by_name = (
        inspect.Signature([*(inspect.Parameter(name, kind) for name in names), *keywords])
        for kind in (inspect.Parameter.POSITIONAL_ONLY, inspect.Parameter.KEYWORD_ONLY)
    )
    try:
        signature = inspect.signature(solve)
    except ValueError:
        return by_place, False
    kinds = [parameter.kind for parameter in signature.parameters.values()]
    if kinds == [inspect.Parameter.VAR_KEYWORD]:
        return by_name, True
    return (by_place, False) if kinds[:1] == [inspect.Parameter.VAR_POSITIONAL] else (signature, True)
