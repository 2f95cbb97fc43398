"""Letting a file be cleared away before SIGTERM ends the process."""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType


class _Terminated(BaseException):
    """Stops the work, as KeyboardInterrupt does after Ctrl-C."""


def _stop(number: int, frame: FrameType | None) -> None:
    raise _Terminated


@contextmanager
def orderly_termination() -> Iterator[None]:
    """Within this, SIGTERM first stops the work and only then ends the process.

    A program that has its own handler keeps it. Python lets only the main thread set one.
    """
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGTERM) != signal.SIG_DFL:
        yield
        return
    try:
        signal.signal(signal.SIGTERM, _stop)
        yield
    except _Terminated:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        signal.raise_signal(signal.SIGTERM)
        # The first process of a container outlives a signal that it does not handle.
        raise SystemExit(128 + signal.SIGTERM) from None
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
