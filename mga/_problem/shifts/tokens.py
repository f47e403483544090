"""The words of one entry of shift text."""

from __future__ import annotations

import enum
import re
from datetime import date
from typing import NamedTuple

from mga._base.checks import show
from mga._problem.shifts import weekdays
from mga._problem.shifts.hours import HOURS, THROUGH, Hours, hours_of
from mga._problem.shifts.shift import Days, dates_between

DATE = r"\d{4}-\d\d-\d\d"
_DATES = re.compile(rf"({DATE})(?:(?:{THROUGH}|/)({DATE}))?")
_WORDS = re.compile(
    rf"(?P<DAYS>{_DATES.pattern})|(?P<HOURS>{HOURS.pattern})|\b(?P<EXCEPT>except)\b"
    r"|\b(?P<OFF>off|closed)\b|\b(?P<BREAK>breaks?|pause[sn]?|lunch)\b|(?P<COMMA>[,+&]|\band\b)",
    re.IGNORECASE,
)
_BRACKETS = str.maketrans("()[]", "    ")


class Kind(enum.Enum):
    DAYS = enum.auto()
    HOURS = enum.auto()
    BREAK = enum.auto()
    OFF = enum.auto()
    EXCEPT = enum.auto()
    COMMA = enum.auto()
    END = enum.auto()


MARKS = (Kind.BREAK, Kind.OFF, Kind.EXCEPT)


class Token(NamedTuple):
    kind: Kind
    text: str = ""
    days: tuple[Days, ...] = ()
    hours: Hours = Hours(0, 0)


def fault(entry: str, problem: str) -> ValueError:
    return ValueError(f"shifts has {show(entry.strip())}, {problem}")


def tokens_of(entry: str) -> list[Token]:
    """A list of days is one token, and so is "lunch break"."""
    tokens: list[Token] = []
    for word in _words(entry.translate(_BRACKETS)):
        last = [token.kind for token in tokens[-2:]]
        if word.kind is Kind.DAYS and last == [Kind.DAYS, Kind.COMMA]:
            tokens[-2:] = [Token(Kind.DAYS, f"{tokens[-2].text}, {word.text}")]
        elif word.kind is Kind.DAYS and last[-1:] == [Kind.DAYS]:
            tokens[-1] = Token(Kind.DAYS, f"{tokens[-1].text} {word.text}")
        elif word.kind is Kind.COMMA and last[-1:] in ([], [Kind.COMMA]):
            continue
        elif word.kind is Kind.BREAK and last[-1:] in ([Kind.BREAK], [Kind.EXCEPT], [Kind.OFF]):
            if last != [Kind.DAYS, Kind.OFF]:  # "Sun off break 10-11" has two marks.
                tokens.pop()
            tokens.append(word)
        else:
            tokens.append(word)
    return [t._replace(days=_days(t.text, entry)) if t.kind is Kind.DAYS else t for t in tokens]


def _words(text: str) -> list[Token]:
    words, at = [], 0
    for found in [*_WORDS.finditer(text), None]:
        between = text[at : found.start() if found else None].strip()
        if not weekdays.says_nothing(between):
            words.append(Token(Kind.DAYS, between))
        if found:
            at, word = found.end(), Token(Kind[found.lastgroup or ""], found[0].strip())
            hours = HOURS.match(text, found.start()) if word.kind is Kind.HOURS else None
            words.append(word._replace(hours=hours_of(hours)) if hours else word)
    return words


def _days(text: str, entry: str) -> tuple[Days, ...]:
    """Weekdays beside dates pick among those."""
    rest = _DATES.sub(" ", text)
    named = None
    if not weekdays.says_nothing(rest.replace(",", " ")):
        named = weekdays.days_in(rest, weekdays.language_of([rest]))
        if named is None:
            raise fault(
                entry,
                f"in which {show(text)} is neither days nor hours; write it like "
                "'Mon-Fri 06:00-14:00', or 'Oven: Sat 06:00-12:00' for one machine",
            )
    periods = list(_DATES.finditer(text))
    if named and not periods:
        return (named,)
    if named and (periods[1:] or "," in (rest.strip()[0], rest.strip()[-1])):
        raise fault(
            entry,
            "which lists weekdays and dates together; give each an entry of its own, or write "
            "'2030-03-04..2030-06-28 Mon-Fri' for the weekdays of a period",
        )
    return tuple(_dates(period, named or weekdays.EVERY_DAY, entry) for period in periods)


def _dates(period: re.Match[str], named: frozenset[int], entry: str) -> Days:
    try:
        first, last = date.fromisoformat(period[1]), date.fromisoformat(period[2] or period[1])
    except ValueError:
        raise fault(entry, f"in which {show(period[0])} is not in the calendar") from None
    if last < first:
        raise fault(entry, "which ends before it begins")
    if (dates := dates_between(first, last, named)) is None:
        raise fault(entry, f"but {period[0]} has no such weekday")
    return dates
