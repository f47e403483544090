"""Ctrl-C while the files are written, when it would lose the search's work."""

from __future__ import annotations

import contextlib
import signal
import threading
from collections.abc import Iterator

from mga._cli import terminal


@contextlib.contextmanager
def held_back() -> Iterator[None]:
    """The first Ctrl-C takes effect at the end of the block, and a second one at once."""
    is_ours = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if not is_ours or threading.current_thread() is not threading.main_thread():
        yield
        return
    was_pressed = False

    def hold(*_: object) -> None:
        nonlocal was_pressed
        was_pressed = True
        signal.signal(signal.SIGINT, signal.default_int_handler)
        # The stream refuses if the signal came in the middle of another note.
        with contextlib.suppress(RuntimeError):
            terminal.note("Finishing the files first. Press Ctrl-C again to give them up.")

    signal.signal(signal.SIGINT, hold)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    if was_pressed:
        raise KeyboardInterrupt
