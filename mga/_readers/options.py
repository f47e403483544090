"""`Options`: one override for each guess that the readers make."""

# ruff: noqa: RUF009  (`_option` only wraps `field`.)

from __future__ import annotations

import datetime
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

from mga._base import checks
from mga._problem.annotations import UNIT_SECONDS
from mga._problem.shifts.text import closures_in, shifts_in
from mga._readers.headers import meanings

#: A name, or a position counted from 1.
Key = str | int

SECONDS = UNIT_SECONDS
CALENDAR_OPTIONS = ("shifts", "add_shifts", "holidays", "downtime")
#: The options that also apply to a shop that is in no file.
CLOCK_OPTIONS = ("time_unit", "start", "due_time", *CALENDAR_OPTIONS)
DELIMITER_NAMES = {"tab": "\t", "space": " "}
_TIME_OF_DAY = re.compile(r"(\d\d?):([0-5]\d)(?::([0-5]\d))?")


def _option(kind: str, text: str, choices: Iterable[str] = ()) -> Any:
    metadata = {"kind": kind, "help": text, "choices": tuple(choices)}
    return field(default=False if kind == "switch" else None, metadata=metadata)


@dataclass(frozen=True)
class Options:
    """How to read a file. None leaves the matter to the content.

    Each field's metadata has `help`, `choices` and a `kind`, from which to build a flag:

    - "switch": `--name`.
    - "either": `--name` and `--no-name`.
    - "calendar": text that may be given several times.
    - "meanings": `--column`, which may be given several times.
    - "row": a whole number.
    - "key", "keys", "choice", "text", "moment", "clock": text, passed on as it was typed.
    """

    columns: Any = _option(
        "meanings", "what a header means, in any sheet and language, such as 'Ship by=due date'"
    )
    instance: Key | None = _option("key", "which of a file's instances, by name or number")
    sheet: Key | None = _option("key", "which sheet of a workbook, by name or number")
    jobs: str | None = _option(
        "choice",
        "whether jobs are rows, columns, or long form (job, machine, time)",
        ("rows", "columns", "long"),
    )
    header: bool | None = _option("either", "whether the table's first row holds names")
    first_row: int | None = _option("row", "the row where the table starts, header included")
    last_row: int | None = _option("row", "the row where the table ends")
    job_column: Key | None = _option("key", "the column of job names; 0 for none")
    machine_columns: Sequence[Key] | Key | None = _option(
        "keys", "the machines' columns in processing order, separated by commas"
    )
    time_column: Key | None = _option("key", "the column of times, in long form")
    weight_column: Key | None = _option("key", "the column of weights; 0 for none")
    due_column: Key | None = _option("key", "the column of due dates; 0 for none")
    release_column: Key | None = _option("key", "the column of release dates; 0 for none")
    quantity_column: Key | None = _option("key", "multiply each job's times by this column")
    setups_per: str | None = _option(
        "choice",
        "whether a job's setup is always needed, or only when the product or family changes",
        ("job", "product", "family"),
    )
    ignore_columns: Sequence[Key] | Key | None = _option(
        "keys", "columns to leave out, separated by commas"
    )
    keep_totals: bool = _option("switch", "keep rows and columns that look like totals")
    blanks_as_zero: bool = _option("switch", "read a blank time as zero")
    time_unit: str | None = _option(
        "choice", "the unit of the results, and of numbers that state none", SECONDS
    )
    start: str | datetime.date | None = _option(
        "moment", "the date and time at which the plan begins, such as '2030-03-04 06:00'"
    )
    due_time: str | datetime.time | None = _option(
        "clock", "the time of day of a due date that has none; 24:00 is its end (default: 00:00)"
    )
    shifts: Any = _option(
        "calendar", "all working hours, in place of the file's: 'Mon-Fri 06:00-14:00; Oven: 24/7'"
    )
    add_shifts: Any = _option(
        "calendar", "hours on top of those, such as '2030-03-09 06:00-12:00' for one Saturday"
    )
    holidays: Any = _option("calendar", "days off, such as 2030-05-01,2030-12-24..2030-12-26")
    downtime: Any = _option("calendar", "a stop, such as 'Oven: 2030-03-05 08:00..12:00'")
    encoding: str | None = _option("text", "the text encoding, such as cp1250")
    delimiter: str | None = _option("text", "the character between cells, or tab or space")
    decimal: str | None = _option("choice", "the decimal mark", ".,")

    def __post_init__(self) -> None:
        for option in fields(self):
            value = getattr(self, option.name)
            if value is not option.default:
                _check(option.name, value, option.metadata["kind"], option.metadata["choices"])
        delimiter = self.delimiter
        if delimiter not in (None, *DELIMITER_NAMES) and not _is_delimiter(str(delimiter)):
            shown = checks.show(delimiter)
            raise ValueError(f"delimiter must be one character, 'tab' or 'space', not {shown}")

    @property
    def describe_a_table(self) -> bool:
        """Whether any option is set that benchmark text has no use for."""
        names = [option.name for option in fields(self) if "_column" in option.name]
        names += ["header", "first_row", "last_row", "delimiter"]
        return self.jobs == "long" or any(getattr(self, name) is not None for name in names)


def moment(value: str | datetime.date) -> datetime.datetime:
    """A date or its ISO text as wall-clock time."""
    return datetime.datetime.fromisoformat(str(value)).replace(tzinfo=None)


def time_of_day(name: str, value: str | datetime.time) -> datetime.timedelta:
    """The time since midnight, up to 24:00."""
    if found := _TIME_OF_DAY.fullmatch(str(value).strip()):
        hours, minutes, seconds = map(int, found.groups("0"))
        since = datetime.timedelta(hours=hours, minutes=minutes, seconds=seconds)
        if since <= datetime.timedelta(days=1):
            return since
    raise ValueError(f"{name} must be like '17:00' or '24:00', not {checks.show(value)}")


def _is_delimiter(text: str) -> bool:
    return len(text) == 1 and text not in '"\r\n\0'


def _check(name: str, value: Any, kind: str, choices: tuple[str, ...]) -> None:
    if kind in ("switch", "either"):
        checks.flag(name, value)
    elif kind == "choice":
        checks.choice(name, value, choices)
    elif kind == "calendar":
        _ = shifts_in(value) if name.endswith("shifts") else closures_in(name, value)
    elif kind == "meanings":
        meanings.checked(value)
    elif kind == "clock":
        time_of_day(name, value)
    elif kind == "row":
        checks.whole(name, value, 1)
    elif kind == "moment":
        try:
            moment(value)
        except ValueError:
            shown = checks.show(value)
            raise ValueError(f"{name} must be like '2030-01-31 08:00', not {shown}") from None
    elif kind == "keys" and checks.is_list(value):
        for key in value:
            _check(name, key, "key", choices)
    elif not isinstance(value, str):
        if kind == "text":
            raise TypeError(f"{name} must be text, not {checks.show(value)}")
        checks.whole(name, value, 0)
