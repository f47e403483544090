"""The readers' refusals and warnings, and the pieces that their messages share."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from mga._base.checks import check_size, show
from mga._base.text import counted, printable
from mga._readers.options import Key

_MOST_LISTED = 12
#: How many items a list within a sentence shows.
BRIEFLY = 4
_MIX = re.compile(r"(\w+) cannot be combined with (\w+)(?: \(.*\))?")
_IN_SHEETS = {
    "max_waits": "maximum waits",
    "no_idle": "machines that never stand still",
    "breaks": "time off (shifts, breaks, holidays and downtime)",
    "machines_per_stage": "several machines at a stage",
    "buffers": "limited buffers",
}


class ReadError(ValueError):
    """A file cannot be read as a flowshop. The message names the cause and the place.

    Examples
    --------
    >>> import mga
    >>> try:
    ...     mga.read(b"job,Cut,Sew\\nA,3,-2\\nB,1,4\\n")
    ... except mga.ReadError as error:
    ...     print(error)
    row 2 ('A'), column 'Sew' is '-2', which is negative
    """

    __module__ = "mga"

    #: For `mga check`: gives the account of the columns up to the refusal.
    _so_far: Callable[[], Sequence[Any]] = tuple

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self.args


class NoTimesError(ReadError):
    """A table is about something else, so that a workbook's times are on another sheet."""


class ReadWarning(UserWarning):
    """A file was read on an assumption. The message names it, and the option that settles it.

    Examples
    --------
    Refuse every file whose content leaves room for doubt:

    >>> import warnings
    >>> import mga
    >>> with warnings.catch_warnings(action="error", category=mga.ReadWarning):
    ...     mga.read(b"job,Cut,Sew\\nA,3,2\\nB,1,4\\n")
    <Instance: 2 jobs × 2 machines>
    """

    __module__ = "mga"


def listed(items: Iterable[object], most: int = _MOST_LISTED) -> str:
    """Items for a message, with the middle of a long list left out."""
    words = [str(item) for item in items]
    if len(words) > most:
        words[min(3, most - 2) : -1] = ["..."]
    return ", ".join(words)


def position(key: Key) -> int | None:
    """The number that a key stands for, if any: a command line gives numbers as text."""
    if isinstance(key, str):
        return int(key) if key.strip().isdecimal() and len(key) < 19 else None
    return int(key)


def matches(key: Key, names: Sequence[str | None]) -> list[int]:
    """Where a name stands, in any letter case unless it is there to the letter."""
    if not isinstance(key, str):
        return []
    exact = [index for index, name in enumerate(names) if name == key]
    folded = key.strip().casefold()
    return exact or [i for i, name in enumerate(names) if name and name.casefold() == folded]


def pick(noun: str, key: Key, names: Sequence[str | None]) -> int:
    """The index of a sheet or an instance. Numbers count from 1, whatever the names are."""
    number = position(key)
    if number is not None and 1 <= number <= len(names):
        return number - 1
    if found := matches(key, names):
        return found[0]
    known = listed(show(name) for name in names if name)
    raise ReadError(
        f"there is no {noun} {show(key)}: the file holds {counted(len(names), noun)}"
        + (f" ({known})" if known else "")
    )


def check_shop_size(n_jobs: int, n_machines: int, place: str) -> None:
    try:
        check_size(n_jobs, n_machines)
    except ValueError as error:
        raise ReadError(f"{place}: {error}") from None


@contextlib.contextmanager
def as_read_errors(place: str = "") -> Iterator[None]:
    """Have an Instance's own refusals (size, overflow, a mix of rules) become the file's."""
    try:
        yield
    except (ValueError, TypeError) as error:
        kind = type(error) if isinstance(error, ReadError) else ReadError
        raise kind(printable(f"{place}: " * bool(place) + _explained(str(error)))) from None


def _explained(message: str) -> str:
    """A refused mix of rules is in `Instance`'s words, which nobody has typed in a sheet."""
    mix = _MIX.fullmatch(message)
    if mix is None or not _IN_SHEETS.keys() >= set(mix.groups()):
        return message
    rule, other = (_IN_SHEETS[name] for name in mix.groups())
    return f"{message}: a plan can allow for {rule} or for {other}, so leave one of them out"
