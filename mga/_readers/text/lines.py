"""The lines of benchmark text, and the instances that they make up."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mga._base.checks import show
from mga._readers.errors import ReadError
from mga._readers.grids import cells
from mga._readers.headers import words
from mga._readers.headers.words import Role
from mga._readers.resolving.draft import ByJob, ByStage, Given

WHOLE_NUMBERS = re.compile(r"[0-9\s]+")
_NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_LABELLED = re.compile(r"\s*([^\W\d][^\d:=]{0,60}?)(?:[:=]\s*|\s)(-?\d[\d\s.,-]*)")


class Line(NamedTuple):
    number: int
    text: str
    #: How many values it holds; 0 for prose.
    width: int


@dataclass
class Block:
    """One instance's lines, and how they are laid out."""

    name: str | None
    header: Line
    counts: tuple[int, int]
    #: Whether it has Taillard's header, whose layout is known.
    taillard: bool
    #: Whether the file says which count is which.
    named: bool = False
    on_two_lines: bool = False
    layout: str = ""
    body: list[Line] = field(default_factory=list)
    reldue: list[Line] = field(default_factory=list)
    #: Weights and dates, by their fields.
    per_job: dict[str, NDArray[np.float64]] = field(default_factory=dict)
    rules: list[ByJob | ByStage | Given] = field(default_factory=list)
    #: For the account, if this instance is read.
    facts: list[str] = field(default_factory=list)
    doubts: list[tuple[str, str]] = field(default_factory=list)


def lines_of(text: str) -> Iterator[Line]:
    for number, line in enumerate(io.StringIO(text), 1):
        text = line.split("#")[0]
        whole = WHOLE_NUMBERS.fullmatch(text)
        labelled = None if whole else _LABELLED.fullmatch(text)
        if labelled and _starts_a_section(labelled[1]):
            yield Line(number, labelled[1], 0)
            text = labelled[2].replace(", ", " ")
        if values := text.split():
            is_data = whole or 2 * sum(bool(_NUMBER.fullmatch(v)) for v in values) > len(values)
            yield Line(number, text, len(values) if is_data else 0)


def _starts_a_section(text: str) -> bool:
    label = words.label(text)
    return label.sure and label.role in (
        Role.DUE,
        Role.RELEASE,
        Role.WEIGHT,
        Role.PARALLEL,
        Role.SETUP,
        Role.RULE,
        Role.FACTORY,
    )


def skip(lines: list[Line], at: int, *, prose: bool) -> int:
    while at < len(lines) and (lines[at].width == 0) == prose:
        at += 1
    return at


def numbers_on(lines: list[Line], *, signed: bool = False) -> NDArray[np.float64]:
    """Every value on the lines, in one row."""
    rows = []
    for line in lines:
        values = line.text.split()
        if not WHOLE_NUMBERS.fullmatch(line.text):
            _check(line, [not _NUMBER.fullmatch(word) for word in values], "not a number")
        row = np.array(values, dtype=np.float64)
        if "-" in line.text and not signed:
            _check(line, (row < 0).tolist(), "negative")
        if row.max() >= cells.EXACT_LIMIT:
            _check(line, (row >= cells.EXACT_LIMIT).tolist(), "too large")
        rows.append(row)
    return np.concatenate(rows)


def _check(line: Line, faulty: list[bool], problem: str) -> None:
    if any(faulty):
        index = faulty.index(True)
        word = show(line.text.split()[index])
        raise ReadError(f"line {line.number}, value {index + 1} is {word}, which is {problem}")
