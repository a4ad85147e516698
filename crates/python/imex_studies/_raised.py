"""An exception of the user's function, in a form that can leave its process."""

from __future__ import annotations

import pickle
import traceback


class _Traceback(Exception):
    """Stands for the frames that a pickled exception has lost."""


def summary(exception: BaseException) -> str:
    """Its type, and the first line of its message."""
    try:
        lines = str(exception).strip().splitlines()
    except Exception:  # noqa: BLE001 (a broken message must not hide the exception)
        lines = []
    return ": ".join([type(exception).__name__, *lines[:1]])


class Raised:
    def __init__(self, exception: Exception, lines: str | None = None) -> None:
        """`lines` are its traceback, if it has come from another process."""
        self.exception = exception
        self._summary = summary(exception)
        self._lines = lines or "".join(traceback.format_exception(type(exception), exception, exception.__traceback__))
        if lines is not None:
            exception.__cause__ = _Traceback(f"\n{lines}")

    def reason(self) -> str:
        """A table shows the first line and the last, and `failures.log` all of them."""
        lines = ["the function raised an exception", *self._lines.rstrip().splitlines()]
        return (
            "\n".join(lines if lines[-1] == self._summary else [*lines, self._summary])
            .encode(errors="replace")
            .decode()
        )

    def __reduce__(self) -> tuple[object, ...]:
        try:
            exception = pickle.loads(pickle.dumps(self.exception))
        except Exception:  # noqa: BLE001 (many a solver's exception holds a handle, or needs its arguments)
            exception = RuntimeError(self._summary)
        return Raised, (exception, self._lines), {"_summary": self._summary}
