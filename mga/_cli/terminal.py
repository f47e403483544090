"""Results to standard output and notes to standard error, whatever the two are attached to."""

from __future__ import annotations

import contextlib
import json
import os
import shutil
import sys
import warnings
from collections.abc import Iterable, Iterator
from typing import TextIO

from mga._base.text import printable
from mga._solution.report import Report, as_text

#: Exit statuses. The last two are what a shell reports for SIGINT and SIGPIPE.
BAD_INPUT, INFEASIBLE, INTERRUPTED, PIPE_CLOSED = 2, 3, 130, 141
#: Longer lines are hard to read, however wide the terminal is.
_WIDEST = 100

_MISSING_LETTERS = "the chart's font lacks some letters; an .html or .svg chart will show them"
_PLAIN = str.maketrans({"×": "x", "…": "..."})


def say(*lines: str) -> None:
    """Print lines of a result. Control characters in them are shown, not obeyed."""
    _write(sys.stdout, lines)


def say_report(report: Report) -> None:
    say(*as_text(report, min(shutil.get_terminal_size().columns, _WIDEST)))


def say_json(document: object) -> None:
    say(json.dumps(document))


def note(line: str) -> None:
    """Print a remark. The run goes on if nobody is listening."""
    with contextlib.suppress(OSError):
        _write(sys.stderr, [line])


def note_error(error: Exception) -> None:
    note(f"mga: error: {_message(error)}")


def _message(error: Exception) -> str:
    if isinstance(error, OSError) and error.filename is not None:
        return f"{error.filename}: {error.strerror}"
    return "there is not enough memory" if isinstance(error, MemoryError) else str(error)


@contextlib.contextmanager
def warnings_as_notes() -> Iterator[None]:
    """Print each warning once, as a sentence without a place in the source."""
    said: set[str] = set()

    def show(message: Warning | str, *_: object) -> None:
        # Matplotlib warns of each letter on its own.
        text = _MISSING_LETTERS if str(message).startswith("Glyph ") else str(message)
        if text not in said:
            said.add(text)
            note(f"Note: {text}")

    with warnings.catch_warnings():
        warnings.showwarning = show  # type: ignore[assignment]
        yield


def _write(stream: TextIO | None, lines: Iterable[str]) -> None:
    if stream is None:  # The descriptor was closed when the process started.
        return
    text = "".join(f"{printable(line)}\n" for line in lines)
    encoding = stream.encoding or "utf-8"
    if not encoding.lower().startswith("utf"):
        text = text.translate(_PLAIN).encode(encoding, "backslashreplace").decode(encoding)
    try:
        stream.write(text)
        stream.flush()
    except OSError:
        # Python would try what is left in the buffer again at exit, and print the failure.
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        raise
