"""What a header or a row label says about its column or row."""

from __future__ import annotations

import enum
import re
import unicodedata
from functools import cache
from typing import NamedTuple

from mga._readers.headers import units, vocabulary
from mga._readers.headers.units import Kind, Unit, fold


class Role(enum.Enum):
    """In order of precedence: "Order quantity" is a quantity, and "Total cost" a total."""

    TOTAL = vocabulary.TOTAL
    DUE = vocabulary.DUE
    RELEASE = vocabulary.RELEASE
    WEIGHT = vocabulary.WEIGHT
    PRIORITY = vocabulary.PRIORITY
    PARALLEL = vocabulary.PARALLEL
    SETUP = vocabulary.SETUP
    RULE = vocabulary.RULE
    RATE = vocabulary.RATE
    MEASURE = vocabulary.MEASURE
    QUANTITY = vocabulary.QUANTITY
    FACTORY = vocabulary.FACTORY
    ROUTE = vocabulary.ROUTE
    OTHER = vocabulary.OTHER
    PROCESS = vocabulary.PROCESS
    TIME = vocabulary.TIME
    MACHINE = vocabulary.MACHINE
    STEP = vocabulary.STEP
    JOB = vocabulary.JOB
    ID = vocabulary.ID
    DATE = vocabulary.DATE
    UNIT = vocabulary.UNIT


class Label(NamedTuple):
    role: Role | None
    #: Whether every word is accounted for: true of "Due date", but not of "Mould release".
    sure: bool
    #: Whether it is one of a series, as "M2" and "Job 7" are.
    numbered: bool
    #: The unit that it states, of whatever kind.
    stated: Unit
    #: The roles of all its words.
    roles: frozenset[Role]

    @property
    def unit(self) -> str | None:
        """The unit of time that it states."""
        return self.stated.name if self.stated.kind is Kind.TIME else None

    @property
    def is_timed(self) -> bool:
        """Whether it says that it is a time, by a unit or by a word."""
        return self.stated.kind in (Kind.TIME, Kind.UNFIXED) or Role.TIME in self.roles

    @property
    def is_numbered_machine(self) -> bool:
        return self.numbered and self.sure and self.role in (Role.MACHINE, Role.TIME)


#: What describes the line, and not a job's work.
RULES: dict[Role | None, str] = {
    Role.SETUP: "changeover or setup times",
    Role.RULE: "a rule of the line, such as transport or waiting times, buffers or precedence",
    Role.PARALLEL: "numbers of parallel machines",
    Role.FACTORY: "several factories or lines",
    Role.ROUTE: "routes",
}
#: What is mistaken for processing times.
NOT_TIMES: dict[Role | None, str] = RULES | {
    Role.RATE: "rates",
    Role.MEASURE: "other measures, such as cost, energy or staff",
}
PLANNED: dict[Role | None, str] = {
    Role.DUE: "due dates",
    Role.RELEASE: "release dates",
    Role.WEIGHT: "weights",
    Role.PRIORITY: "priorities",
}
#: More machines than this at one stage are rare, and so are times that are all this short.
MOST_PARALLEL = 10

_DIGITS = re.compile(r"\d+")
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z][a-z]|ID\b)")
_UNSPACED_SCRIPTS = "\u1100"
_LONGEST_LABEL = 80
#: Words for these also stand in the names of real stages, such as "Colour coating".
_WEAKER_THAN_A_STAGE = (Role.WEIGHT, Role.QUANTITY, Role.FACTORY, Role.OTHER, Role.JOB, Role.ID)
#: These describe a stage in "Paint cost", but name one in "Pressure test".
_OF_A_STAGE = (Role.RATE, Role.MEASURE)
_TWO_PARTS = re.compile(r"[\\/|]| - | vs\.? | [x×] ")
_RESULTS = re.compile(rf"\b(?:{'|'.join(sorted(units.folded(vocabulary.RESULT)))})\b")


def stem(text: str) -> str:
    """What the members of a series share: "J7" and "J12" have the same stem."""
    return _DIGITS.sub("0", text)


def spaced(text: str) -> str:
    """ "Due Date" for "DueDate"."""
    return _CAMEL_HUMP.sub(" ", text)


@units.remembered
def label(text: str) -> Label:
    return _label(stem(text[:_LONGEST_LABEL]))


def of_machines(text: str) -> Label:
    """The label of a row or key with a value per stage, where "Machines" is their number."""
    found = label(text)
    is_count = found.sure and not found.numbered and found.roles <= {Role.MACHINE, Role.ID}
    return found._replace(role=Role.PARALLEL) if is_count and found.role is Role.MACHINE else found


def is_result(text: str) -> bool:
    """Whether it labels a solution or a bound, which has no bearing on the shop."""
    return bool(_RESULTS.search(fold(_CAMEL_HUMP.sub(" ", text[:_LONGEST_LABEL]))))


def in_no_known_form(role: Role | None) -> str:
    return f"it gives {NOT_TIMES[role]}, but not in a form that the plan can allow for"


def subject(name: str) -> str | None:
    """What a sheet of this name gives, unless that is times. A sheet for each line is a shop."""
    found = label(name)
    is_plain = (found.sure or len(found.roles) > 1) and found.role is not Role.FACTORY
    return (NOT_TIMES | PLANNED).get(found.role) if is_plain else None


def corner_parts(text: str) -> tuple[Role | None, Role | None] | None:
    """What a corner cell such as "Job / Machine" calls the rows and the columns."""
    parts = _TWO_PARTS.split(text)
    if len(parts) != 2 and label(text).roles == {Role.JOB, Role.MACHINE}:
        parts = fold(_CAMEL_HUMP.sub(" ", text)).split()
    if len(parts) != 2 or _DIGITS.search(text):
        return None
    first, second = (label(part + "0" * (len(part.strip()) == 1)).role for part in parts)
    return (first, second) if "\\" in text or {first, second} & {Role.JOB, Role.MACHINE} else None


@cache
def _roles() -> dict[str, Role | None]:
    roles: dict[str, Role | None] = {fold(word): None for word in vocabulary.FILLER.split()}
    return roles | {fold(word): role for role in Role for word in role.value.split()}


@cache
def _known_words() -> re.Pattern[str]:
    words = sorted(_roles(), key=len, reverse=True)
    spaced = "|".join(word for word in words if word < _UNSPACED_SCRIPTS)
    unspaced = "|".join(word for word in words if word >= _UNSPACED_SCRIPTS)
    return re.compile(rf"\b(?:{spaced})\b|{unspaced}")


@units.remembered
def _label(text: str) -> Label:
    text = unicodedata.normalize("NFKC", text)
    if text in ("#", "Σ", "∑", "Unnamed: 0"):
        return Label(Role.TOTAL if text in "Σ∑" else Role.ID, True, False, Unit(), frozenset())
    numbered = bool(_DIGITS.search(text))
    words, stated = units.split(_CAMEL_HUMP.sub(" ", text.replace("Wh", "wh")))
    if stated.kind is Kind.NONE and len(words) > 2 and (alone := units.of_time(words)):
        stated = stated if words in _roles() else Unit(Kind.TIME, alone)
    if unit := _time_per_piece(text):
        return Label(Role.TIME, True, numbered, Unit(Kind.TIME, unit), frozenset({Role.TIME}))
    roles, sure = _roles_in(words, numbered)
    role = _leading(roles, numbered)
    if stated.kind is Kind.RATE:
        role, sure = Role.RATE, True
    elif stated.kind is Kind.MEASURE and not (role is Role.WEIGHT and "%" in text):
        role, sure = Role.QUANTITY if role is Role.QUANTITY else Role.MEASURE, True
    elif stated.kind is Kind.TIME and role is None and units.of_time(words):
        role, sure = Role.TIME, True
    elif stated.kind is Kind.TIME and roles == [Role.UNIT] and sure:  # "Unit minutes"
        role, roles = Role.TIME, [Role.TIME]
    elif _names_a_stage(role, roles, sure, stated):
        role, sure = Role.PROCESS, False
    elif role in _OF_A_STAGE and {Role.PROCESS, Role.TIME} & set(roles):
        sure = sure and Role.TIME not in roles
    return Label(role, sure and role is not None, numbered, stated, frozenset(roles))


def _time_per_piece(text: str) -> str | None:
    """The unit of a header that says no more than "minutes per unit"."""
    unit, *rest = fold(_CAMEL_HUMP.sub(" ", text).replace("/", " per ")).split() or [""]
    is_per = len(rest) == 2 and rest[0] in vocabulary.PER.split() and not units.of_time(rest[1])
    return units.of_time(unit) if is_per and len(unit) > 1 else None


def _roles_in(words: str, numbered: bool) -> tuple[list[Role], bool]:
    """The roles of the words in their order, and whether every word is known."""
    if words in vocabulary.SYMBOLS and numbered == (words in vocabulary.NUMBERED_SYMBOLS):
        return [Role[vocabulary.SYMBOLS[words]]], True
    roles = [role for word in _known_words().findall(words) if (role := _roles()[word])]
    return roles, not _known_words().sub("", words).strip()


def _leading(roles: list[Role], numbered: bool) -> Role | None:
    found = set(roles)
    if found >= {Role.MACHINE, Role.QUANTITY} and not numbered:
        return Role.PARALLEL
    if found & {Role.RULE, Role.SETUP}:  # "Max wait" is no total.
        found.discard(Role.TOTAL)
    if numbered:  # "Line 2" may be a stage.
        found -= {Role.FACTORY, Role.UNIT}
    return next((role for role in Role if role in found), None)


def _names_a_stage(role: Role | None, roles: list[Role], sure: bool, stated: Unit) -> bool:
    has_unit = stated.kind is Kind.TIME
    if role in _OF_A_STAGE:
        return Role.PROCESS in roles and (has_unit or roles[-1] in (Role.PROCESS, Role.TIME))
    return role in _WEAKER_THAN_A_STAGE and (Role.PROCESS in roles or (has_unit and not sure))


def order_by_number(names: list[str]) -> list[int] | None:
    """The indices that put a series such as M1, M2, M10 in order; None if it is not a series."""
    if len(set(map(stem, names))) != 1 or not _DIGITS.search(names[0]):
        return None
    keys = [[float(digits) for digits in _DIGITS.findall(name)] for name in names]
    return sorted(range(len(names)), key=keys.__getitem__)
