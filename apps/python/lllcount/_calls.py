"""Long calls. Each runs in a thread of its own, without the GIL, while the caller's thread waits in Python.

So Ctrl-C arrives as it does anywhere else, and progress callbacks run in the thread that asked for them.
"""

import atexit
import logging
import os
import queue
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import NamedTuple, TypeVar

from . import _checks, _core
from ._errors import Interrupted

Answer = TypeVar("Answer")

# A signal that another thread takes does not wake a waiting one.
POLL_SECONDS = 0.1
# A reader that is blocked on a silent pipe never sees a stop, and is then left behind.
GRACE_SECONDS = 0.5
MOST_THREADS = 4096
# Gets a line for each decision of the engine, at the level DEBUG.
LOGGER = logging.getLogger("lllcount")


class Progress(NamedTuple):
    """How far a call has come."""

    stage: str
    """A few words for people."""
    fraction: float
    """The finished share of this stage, from 0 to 1."""


_running: dict[threading.Thread, _core.Call] = {}
_stopped: set[threading.Thread] = set()


def run(work: Callable[[_core.Call], Answer], threads: int | None, time_limit: float | None,
        on_progress: Callable[[Progress], object] | None) -> Answer:
    """Returns or raises what `work` does. An exception in this thread stops the work first."""
    if on_progress is not None and not callable(on_progress):
        raise TypeError(f"on_progress must be callable, not {type(on_progress).__name__}")
    news: queue.SimpleQueue[tuple[str, float] | str | None] = queue.SimpleQueue()
    call = _core.Call(_checks.optional_whole("threads", threads, 0, MOST_THREADS) or 0,
                      _checks.optional_real("time_limit", time_limit), None if on_progress is None else news.put,
                      news.put if LOGGER.isEnabledFor(logging.DEBUG) else None)
    outcome: Future[Answer] = Future()

    def serve() -> None:
        _running[worker] = call
        try:
            outcome.set_result(work(call))
        except BaseException as error:
            outcome.set_exception(error)
        finally:
            del _running[worker]
            _stopped.discard(worker)
            news.put(None)

    worker = threading.Thread(target=serve, name="lllcount", daemon=True)
    try:
        worker.start()
        while (report := _next(news)) is not None:
            if isinstance(report, str):
                LOGGER.debug("%s", report)
            elif on_progress is not None:
                on_progress(Progress(*report))
    except BaseException:
        _stop(worker, call)
        raise
    worker.join()
    return outcome.result()


def _next(news: "queue.SimpleQueue[Answer]") -> Answer:
    while True:
        try:
            return news.get(timeout=POLL_SECONDS)
        except queue.Empty:
            pass


def _stop(worker: threading.Thread, call: _core.Call) -> None:
    call.stop()
    if worker in _running:
        _stopped.add(worker)
        worker.join(GRACE_SECONDS)


def stoppable(holds: Callable[[tuple[int, ...]], object]) -> Callable[[tuple[int, ...]], bool]:
    """An oracle that is not asked once nobody waits for it. The engine looks for a stop only between batches."""

    def ask(values: tuple[int, ...]) -> bool:
        if _stopped and _stopped.issuperset(_running.copy()):
            raise Interrupted("stopped on request")
        answer = holds(values)
        if answer is None:
            raise TypeError("an oracle returned None; it must say whether its constraint holds")
        return _checks.truth("an oracle's answer", answer)

    return ask


@atexit.register
def _stop_all() -> None:
    """The engine's threads must not ask for the GIL of an interpreter that is ending."""
    for worker, call in _running.copy().items():
        _stop(worker, call)


os.register_at_fork(after_in_child=_running.clear)
