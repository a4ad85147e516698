"""What stops a function of this package. A run that is unstable or fails does not: it fails its verdict."""

from ._keywords import with_keywords


class Fault(Exception):
    """The message names the place and the cure."""

    def __str__(self) -> str:
        return with_keywords(super().__str__())


class InputError(Fault, ValueError):
    """Bad input. The command exits with 2 for it."""


class MachineError(Fault, OSError):
    """A fault of the environment, such as a full disk. The command exits with 3 for it."""


class NotFound(Fault):
    """A search has found no pair. The message gives its best residual, and what to try."""
