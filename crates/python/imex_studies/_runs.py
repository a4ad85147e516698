"""Making the runs of the user's function: on this thread or by an executor, unless the store has them."""

from __future__ import annotations

import threading
from collections.abc import Callable, Hashable
from concurrent.futures import Executor, Future
from contextlib import suppress
from typing import Union

from ._arrays import Returned, Unusable, returned
from ._faults import MachineError
from ._parameters import Arguments
from ._raised import Raised, summary
from ._store import Store

Outcome = Union[Returned, Raised, Unusable]


def attempt(solve: Callable[..., object], arguments: Arguments) -> Outcome:
    """One run, wherever it is made. So whatever an executor raises is its own fault, and not the scheme's."""
    try:
        result = solve(*arguments.by_place, **arguments.by_name)
    except MemoryError:
        raise  # That tells nothing about the scheme.
    except Exception as exception:  # noqa: BLE001 (any of them fails its run)
        return Raised(exception.with_traceback(exception.__traceback__ and exception.__traceback__.tb_next))
    try:
        return returned(result)
    except Unusable as reason:
        return reason


class _Run:
    def __init__(self, store: Store | None, arguments: Arguments) -> None:
        self._store, self._key = store, store.key(arguments) if store else ""
        self._lock, self._is_kept = threading.Lock(), False
        self.future: Future[Outcome] | None = None

    def stored(self) -> Returned | None:
        return self._store.load(self._key) if self._store else None

    def keep(self, outcome: Outcome) -> None:
        """A run that has failed is tried again by the next study."""
        with self._lock:
            if self._store and isinstance(outcome, Returned) and not self._is_kept:
                self._store.save(self._key, outcome)
                self._is_kept = True

    def keep_if_done(self, future: Future[Outcome]) -> None:
        # A full disk is reported when the study asks for this run.
        with suppress(MachineError):
            if future.done() and not future.cancelled() and future.exception() is None:
                self.keep(future.result())


class Runs:
    def __init__(self, solve: Callable[..., object], executor: Executor | None, store: Store | None) -> None:
        self._solve, self._executor, self._store = solve, executor, store
        self._started: dict[Hashable, _Run] = {}
        self._from_store: set[Hashable] = set()

    def start(self, call: Hashable, arguments: Arguments) -> None:
        """With an executor, a run is stored as soon as it ends, even if the study has been interrupted by then."""
        if self._executor is None or call in self._started:
            return
        run = _Run(self._store, arguments)
        if run.stored() is None:
            run.future = self._executor.submit(attempt, self._solve, arguments)
            self._started[call] = run
            run.future.add_done_callback(run.keep_if_done)

    def outcome(self, call: Hashable, arguments: Arguments) -> Outcome:
        self.start(call, arguments)
        run = self._started.get(call) or _Run(self._store, arguments)
        if run.future is None and (stored := run.stored()) is not None:
            self._from_store.add(call)
            return stored
        outcome = attempt(self._solve, arguments) if run.future is None else _result(run.future)
        run.keep(outcome)
        self._started.pop(call, None)
        return outcome

    def cancel(self) -> None:
        """Withdraws the runs that have not begun. The executor stays the user's."""
        for call, run in list(self._started.items()):
            if run.future is not None:
                run.keep_if_done(run.future)
                if run.future.cancel():
                    del self._started[call]

    def reading(self) -> list[str]:
        return [f"{len(self._from_store)} run(s) came from {self._store.words}."] if self._store else []


def _result(future: Future[Outcome]) -> Outcome:
    try:
        return future.result()
    except MemoryError:
        raise
    except Exception as cause:
        raise MachineError(
            f"the executor could not make a run: {summary(cause)}; its workers must stay alive and have imex_studies, "
            "and a pool of processes needs a function at the top of a module, and no lambda"
        ) from cause
