"""Ending our solvers before a signal ends Python."""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_ENDING = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGQUIT") if hasattr(signal, name)]


class _Signalled(BaseException):
    pass


@contextmanager
def clearing_up() -> Iterator[None]:
    """Inside this, a signal that would end Python at once first stops the work, as Ctrl-C does, and then ends it.

    A handler of the user's stays as it is. Python lets only its main thread set one.
    """
    is_main = threading.current_thread() is threading.main_thread()
    caught = [number for number in _ENDING if is_main and signal.getsignal(number) == signal.SIG_DFL]
    received: list[int] = []

    def stop(number: int, _frame: object) -> None:
        received.append(number)
        if len(received) == 1:
            raise _Signalled

    try:
        for number in caught:
            signal.signal(number, stop)
        yield
    finally:
        for number in caught:
            signal.signal(number, signal.SIG_DFL)
        if received:
            signal.raise_signal(received[0])
            # The first process of a container cannot die of its own signal.
            raise SystemExit(128 + received[0])
