"""The live progress of a search, and of writing its files."""

from __future__ import annotations

import contextlib
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING

from mga._base.text import number, printable
from mga._cli import terminal
from mga._evaluators.objectives import OBJECTIVES
from mga._solution.dates import Timebase
from mga._solution.result import Result
from mga._solution.summary import objective_title

if TYPE_CHECKING:
    from rich.console import RenderableType


@contextlib.contextmanager
def progress_bar(
    objective: str, timebase: Timebase, time_limit: float | None
) -> Iterator[Callable[[Result], None] | None]:
    """Show a bar on a terminal, and give the callback for `solve`. Elsewhere there is neither."""
    if not _is_watched():
        yield None
        return
    bar = _Bar(objective, timebase, time_limit)
    with _live(bar.render):
        yield bar.record


@contextlib.contextmanager
def writing(text: str, is_long: bool) -> Iterator[None]:
    """Show a bar on a terminal. Elsewhere, only what takes long gets a line."""
    if _is_watched():
        with _live(partial(_line, time.monotonic(), None, printable(text), "")):
            yield
        return
    if is_long:
        terminal.note(text)
    yield


def _is_watched() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


def _live(render: Callable[[], RenderableType]) -> contextlib.AbstractContextManager[object]:
    from rich.console import Console
    from rich.live import Live

    console = Console(stderr=True)
    return Live(console=console, get_renderable=render, refresh_per_second=8, transient=True)


class _Bar:
    """The search only leaves its value here. Rich's own thread draws it, a few times a second."""

    def __init__(self, objective: str, timebase: Timebase, time_limit: float | None) -> None:
        self._show = number if OBJECTIVES[objective].kind.is_count else timebase.duration
        self._title = objective_title(objective).lower()
        self._time_limit = time_limit
        self._started = time.monotonic()
        self._best: float | None = None

    def record(self, result: Result) -> None:
        self._best = result.value

    def render(self) -> RenderableType:
        best = "starting" if self._best is None else f"best {self._title} {self._show(self._best)}"
        return _line(self._started, self._time_limit, best, "Ctrl-C keeps it")


def _line(started: float, limit: float | None, text: str, hint: str) -> RenderableType:
    from rich.progress_bar import ProgressBar
    from rich.table import Table
    from rich.text import Text

    seconds = time.monotonic() - started
    line = Table.grid(padding=(0, 2))
    line.add_row(
        ProgressBar(total=limit, completed=seconds, width=20),
        Text(f"{seconds:.1f} s"),
        Text(text, style="bold"),
        Text(hint, style="dim"),
    )
    return line
