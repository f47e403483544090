"""What one cell holds: a number, a duration, a date, text or nothing."""

from __future__ import annotations

import datetime
import math
import numbers
import re
import string
import unicodedata
from collections.abc import Iterable
from decimal import Decimal

from mga._readers.headers import units
from mga._readers.options import SECONDS

#: The kinds of cell. Those from NUMBER up stand where a time belongs: a DURATION is in seconds,
#: an AMBIGUOUS number is like 1,234, and a FAULT is like #REF! or n/a.
BLANK, TEXT, DATE, NUMBER, DURATION, AMBIGUOUS, FAULT = range(7)

#: From here on, floats no longer hold every whole number.
EXACT_LIMIT = 2**53

Cell = str | int | float

_GROUPED = r"[1-9]\d{{0,2}}(?:[{0} '’]\d{{3}})+"
_NUMBERS = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|{_GROUPED.format(other)})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}
_CLOCK = re.compile(r"(-?)(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_HOURS_AND_MINUTES = re.compile(r"(-?)(\d{1,9}) ?h ?([0-5]?\d) ?(?:m|min)?()", re.IGNORECASE)
_WITH_UNIT = re.compile(r"(-?[\d.,]+(?: \d[\d.,]+)*)( ?)([^\W\d_]+)\.?")
_OF_DAY = re.compile(
    r"(\d\d?)(?:[:.]([0-5]\d)(?::([0-5]\d))?)? ?(?:([ap])\.?m\.?|uhr)", re.IGNORECASE
)
_AMOUNT = r"(\d{1,12}(?:[.,]\d{1,9})?)"
#: ISO 8601, without years and months, which have no fixed length.
_ISO = re.compile(
    rf"P(?=.*[WDHMS]$)(?:0Y)?(?:0M)?(?:{_AMOUNT}W)?(?:{_AMOUNT}D)?"
    rf"(?:T(?:{_AMOUNT}H)?(?:{_AMOUNT}M)?(?:{_AMOUNT}S)?)?"
)
_ISO_UNITS = ("wk", "d", "h", "min", "s")
_PART = re.compile(rf"{_AMOUNT} ?([^\W\d_]+)[.,]? ?")
_DATE = re.compile(
    r"(?:\d{4}([-/.])\d\d?\1\d\d?|\d\d?([-/.])\d\d?\2(?:\d{4}|\d\d)"
    r"|\d\d?[ -][^\W\d]{3,9}[ -]\d{2,4})(?:(?:,? |T)\d\d?(?::\d\d.*| ?[AaPp]\.?[Mm]\.?))?"
)
EAST_ASIAN_DAY = re.compile(r"^(\d{4}) ?[年년] ?(\d\d?) ?[月월] ?(\d\d?) ?[日일] ?(?=$|\d\d?:)")
_FAULT = re.compile(
    r"#[^\W\d][\w/]*[!?]|#N/?[ADV]|#{3,}|Err:\d+|n/?a|nan|null|none|-?inf\w{0,5}|\?+", re.IGNORECASE
)
#: No fault or duration begins with these, so a million names need no further look.
_FIRST_OF_NAMES = frozenset(string.ascii_letters) - frozenset("PEeNnIi")
#: With any other letter first, only these are more than text.
_FAULT_OR_ISO = re.compile(f"(?i:{_FAULT.pattern})|{_ISO.pattern}")
_LONGEST_NUMBER = 400
_HALF_SECOND = 500_000
_LAST_SECOND = datetime.datetime.max.replace(microsecond=0)


class Dated(str):
    """A cell that is typed as a date. It shows as text, but only `moment` says when it is."""

    moment: datetime.datetime

    def __new__(cls, value: datetime.date) -> Dated:
        if isinstance(value, datetime.datetime):
            # A spreadsheet's fraction of a day may fall just short of its second.
            moment = datetime.datetime(
                value.year, value.month, value.day, value.hour, value.minute, value.second
            )
            if value.microsecond >= _HALF_SECOND and moment < _LAST_SECOND:
                moment += datetime.timedelta(seconds=1)
            cell = super().__new__(cls, moment)
        else:
            moment = datetime.datetime.combine(value, datetime.time())
            cell = super().__new__(cls, value)
        cell.moment = moment
        return cell

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        """As a job's name it is only text, which any release can unpickle."""
        return str, (str(self),)


def plain(value: object) -> Cell:
    """A value from a workbook, JSON or a DataFrame, as text, a date or a number."""
    if isinstance(value, str):
        return unicodedata.normalize("NFC", value.replace("\0", "").strip())
    if isinstance(value, datetime.date):
        return Dated(value)
    if isinstance(value, float | int):
        return value
    if isinstance(value, numbers.Real | Decimal):
        return int(value) if isinstance(value, numbers.Integral) else float(value)
    if isinstance(value, datetime.time):
        return value.isoformat()
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(abs(value.total_seconds()), 6), 60)
        sign = "-" if value.total_seconds() < 0 else ""
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}".removesuffix(
            ".000000"
        )
    return "" if value is None else str(value)


def all_plain(values: Iterable[object]) -> list[Cell]:
    """The same for many, of which floats and ASCII text take no call each."""
    return [
        value
        if type(value) is float
        else value.strip()
        if type(value) is str and value.isascii() and "\0" not in value
        else plain(value)
        for value in values
    ]


def other_than_names_and_floats(cells: Iterable[Cell]) -> list[int]:
    """The places of the cells whose kind only `parse` can tell."""
    return [
        at
        for at, cell in enumerate(cells)
        if not (
            cell[:1] in _FIRST_OF_NAMES or _is_name(cell)
            if type(cell) is str
            else type(cell) is float and cell == cell
        )
    ]


def _is_name(text: str) -> bool:
    return text[:1].isalpha() and text.isascii() and not _FAULT_OR_ISO.fullmatch(text)


def text_of(cell: Cell) -> str:
    """A cell as a name: order 1001 is not called 1001.0."""
    if isinstance(cell, str):
        return cell
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


def is_number(text: str) -> bool:
    return any(pattern.fullmatch(text) for pattern in _NUMBERS.values())


def is_clock(text: str) -> bool:
    """Whether it is written as a time of day is."""
    text = unicodedata.normalize("NFKC", text)
    french = _HOURS_AND_MINUTES.fullmatch(text) and text[-1].isdigit()
    return bool(_CLOCK.fullmatch(text) or _OF_DAY.fullmatch(text) or french)


def is_of_day(text: str) -> bool:
    """Whether it can be nothing but a time of day, as "2:30 pm"."""
    return bool(_OF_DAY.fullmatch(text))


def decimal_mark(cells: Iterable[Cell], points_are_decimal: bool) -> str | None:
    """The mark that the numbers agree on. None if they disagree, or leave it open."""
    marks: set[str] = set()
    for cell in cells:
        if isinstance(cell, str) and ("." in cell or "," in cell):
            fitting = [mark for mark, pattern in _NUMBERS.items() if pattern.fullmatch(cell)]
            if len(fitting) == 1:
                marks.update(fitting)
            elif fitting and "," in cell:
                points_are_decimal = False
    if not marks and points_are_decimal:
        return "."
    return marks.pop() if len(marks) == 1 else None


def parse(cell: Cell, mark: str | None) -> tuple[int, float]:
    """A cell's kind and its number. `mark` settles numbers that can be read both ways."""
    if not isinstance(cell, str):
        if cell != cell:
            return FAULT, math.nan
        return NUMBER, cell if type(cell) is float else max(-EXACT_LIMIT, min(cell, EXACT_LIMIT))
    if isinstance(cell, Dated):
        return DATE, math.nan
    if cell[:1] in _FIRST_OF_NAMES:
        return TEXT, math.nan
    if cell.isdecimal():
        return NUMBER, float(cell)
    if not cell.strip("-–—:"):
        return BLANK, math.nan
    if len(cell) > _LONGEST_NUMBER:
        return TEXT, math.nan
    text = cell if cell.isascii() else unicodedata.normalize("NFKC", cell).replace("−", "-")
    if _FAULT.fullmatch(text):
        return FAULT, math.nan
    if iso := _ISO.fullmatch(text):
        amounts = (float(amount.replace(",", ".")) for amount in iso.groups("0"))
        return DURATION, sum(a * SECONDS[u] for a, u in zip(amounts, _ISO_UNITS, strict=True))
    if text[0].isalpha():
        return TEXT, math.nan
    if _DATE.fullmatch(text) or EAST_ASIAN_DAY.match(text):
        return DATE, math.nan
    return (
        _number(text, mark)
        or _duration(text, mark)
        or _in_parts(text)
        or _of_day(text)
        or (TEXT, math.nan)
    )


def _number(text: str, mark: str | None) -> tuple[int, float] | None:
    readings = {
        own: float(re.sub(f"[{other} '’]", "", text).replace(own, "."))
        for own, other in (".,", ",.")
        if _NUMBERS[own].fullmatch(text)
    }
    if len(set(readings.values())) > 1:
        return (NUMBER, readings[mark]) if mark else (AMBIGUOUS, math.nan)
    return (NUMBER, readings.popitem()[1]) if readings else None


def _duration(text: str, mark: str | None) -> tuple[int, float] | None:
    if clock := _CLOCK.fullmatch(text) or _HOURS_AND_MINUTES.fullmatch(text):
        sign, hours, minutes, seconds = clock.groups()
        total = int(hours) * 3600 + int(minutes) * 60 + float(seconds or 0)
        return DURATION, -total if sign else total
    found = _WITH_UNIT.fullmatch(text)
    # "12D" is an order's name, and "12d" twelve days.
    if not found or (len(found[3]) == 1 and found[3].isupper() and not found[2]):
        return None
    unit, number = units.of_time(found[3]), _number(found[1], mark)
    if unit is None or number is None:
        return None
    return (DURATION, number[1] * SECONDS[unit]) if number[0] == NUMBER else number


def _in_parts(text: str) -> tuple[int, float] | None:
    """Such as "1d 2h 30m", or Python's "2 days, 1:30:00"."""
    at, seconds, n_parts = 0, 0.0, 0
    while part := _PART.match(text, at):
        unit = "min" if part[2] == "m" else units.of_time(part[2])
        if unit is None:
            return None
        seconds += float(part[1].replace(",", ".")) * SECONDS[unit]
        at, n_parts = part.end(), n_parts + 1
    if n_parts and _CLOCK.fullmatch(text, at) and (clock := _duration(text[at:], ".")):
        return DURATION, seconds + clock[1]
    return (DURATION, seconds) if n_parts > 1 and at == len(text) else None


def _of_day(text: str) -> tuple[int, float] | None:
    """Such as "2:30 pm", in seconds since midnight."""
    found = _OF_DAY.fullmatch(text)
    if not found:
        return None
    hours, minutes, seconds = (int(part or 0) for part in found.groups()[:3])
    if found[4]:
        hours = hours % 12 + 12 * (found[4] in "pP")
    return DURATION, hours * 3600 + minutes * 60 + seconds
