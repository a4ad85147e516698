from collections.abc import Callable, Mapping
from os import PathLike
from typing import TypeAlias, final

__all__ = [
    "DEFAULT_TOLERANCE",
    "VERSION",
    "Card",
    "Findings",
    "command",
    "converge",
    "fit",
    "loaded_from",
    "run",
    "scheme",
    "verify",
]

_Path: TypeAlias = str | PathLike[str]
# A name or a path, or else YAML and what it is called in messages.
_Source: TypeAlias = _Path | tuple[str, str]
# The expected order, its tolerance, and whether to be strict.
_Judging: TypeAlias = tuple[float | None, float, bool]
# It takes the scheme, ε, the steps, Δt, the end and the cells. It gives why the run failed, or arrays of doubles.
_Solve: TypeAlias = Callable[[str, float, int, float, float, int | None], str | list[tuple[str, bytes]]]

DEFAULT_TOLERANCE: float
VERSION: str

@final
class Findings:
    def summary(self) -> str: ...
    def tables(self) -> str: ...
    def html(self) -> str: ...
    def case(self, name: str) -> Findings: ...
    def hold_to(self, order: float, tolerance: float, strict: bool) -> tuple[str, str]: ...
    def write(self, out: _Path) -> None: ...

@final
class Card:
    def summary(self) -> str: ...
    def studies(self) -> list[tuple[str, Findings]]: ...
    def html(self) -> str: ...
    def write(self, out: _Path) -> None: ...

def loaded_from(file: str, launcher: list[str]) -> None: ...
def command(arguments: list[str]) -> int: ...
def run(study: _Source, out: _Path | None, allow_external: bool, strict: bool, threads: int) -> Findings: ...
def converge(solve: _Solve, study: tuple[str, str], search: bool, strict: bool, warnings: list[str]) -> Findings: ...
def fit(
    table: _Path | tuple[list[str], list[list[str]]],
    choices: Mapping[str, object],
    relaxation_time: str | None,
    judged_by: _Judging,
) -> Findings: ...
def scheme(scheme: _Source) -> str: ...
def verify(scheme: _Source, judged_by: _Judging, out: _Path | None, threads: int) -> Card: ...
