"""The line's rules in benchmark text: changeover tables, machine counts and labelled sections."""

from __future__ import annotations

import re

import numpy as np

from mga._base.text import counted
from mga._problem.fields import FIELDS, Field, Kind, Per
from mga._readers.errors import ReadError
from mga._readers.grids.converter import typed
from mga._readers.headers import matching, words
from mga._readers.resolving.draft import ByJob, ByStage, Given
from mga._readers.text.lines import Block, Line, numbers_on, skip

_SETUP_TIMES, _COUNTS = FIELDS["setup_times"], FIELDS["machines_per_stage"]
_SETUPS = re.compile(r"ssd|setup.*", re.IGNORECASE)
_MACHINE = re.compile(r"(?:m|machine|stage) ?(\d{1,5}):?", re.IGNORECASE)
#: Rows of two numbers may as well be the next instance.
_FEWEST_JOBS_UNLABELLED = 3


def take(block: Block, lines: list[Line], prose: int, at: int) -> int:
    """Take the rule whose numbers start at `at`, below the headings from `prose` on, if any."""
    headings = [line.text.strip() for line in lines[prose:at]]
    if at == len(lines):
        return at
    rule = _rule_of(headings)
    is_unlabelled = all(map(_MACHINE.fullmatch, headings)) and bool(block.body)
    if rule is _SETUP_TIMES or is_unlabelled:
        end = _take_changeovers(block, lines, at, is_labelled=rule is not None)
        if end > at or rule is None:
            return end
    return at if rule is None else _take_values(block, rule, lines, at)


def refuse_empty(prose: list[Line]) -> None:
    for line in prose:
        if _SETUPS.fullmatch(line.text.strip()):
            raise ReadError(
                f"line {line.number} announces changeover (setup) times, but none follow"
            )


def _rule_of(headings: list[str]) -> Field | None:
    for text in reversed(headings):
        if _SETUPS.fullmatch(text):
            return _SETUP_TIMES
        if not _MACHINE.fullmatch(text):
            rule = matching.stage_field(text) if words.label(text).sure else None
            is_size = rule is _COUNTS and not re.search("(?i)per|parallel", text)
            return None if is_size or (rule and rule.kind is Kind.FLAG) else rule
    return None


def _take_changeovers(block: Block, lines: list[Line], at: int, *, is_labelled: bool) -> int:
    """A table of n × n for each machine, perhaps under a heading such as M0, or one for all."""
    n, m = block.counts
    tables: list[list[Line]] = []
    numbers, end = [], at
    while len(tables) < m:
        start = skip(lines, end, prose=True)
        heading = _MACHINE.fullmatch(lines[start - 1].text.strip())
        rows = lines[start : start + n]
        if (start > end and not heading) or [row.width for row in rows] != [n] * n:
            break
        tables.append(rows)
        numbers += [int(heading[1])] if heading else []
        end = start + n
    if not tables or not (is_labelled or n >= _FEWEST_JOBS_UNLABELLED):
        return at
    setups = np.array([numbers_on(rows).reshape(n, n) for rows in tables])
    if len(tables) < m and (len(tables) > 1 or numbers):
        raise ReadError(
            f"the changeover (setup) times end after line {lines[end - 1].number}, with whole "
            f"tables of {n} × {n} for {len(tables)} of the {counted(m, 'machine')}"
        )
    if len(tables) < m and setups[0].diagonal().any() and (n == m or not is_labelled):
        return at
    if not is_labelled and m == 1 and setups[0].diagonal().any():
        return at
    if len(set(numbers)) == m:
        setups = setups[np.argsort(numbers)]
    place = f"line {lines[at].number}"
    if any(own.field is _SETUP_TIMES for own in block.rules):
        raise ReadError(f"{place} gives setup times a second time")
    block.rules.append(Given(_SETUP_TIMES, place, setups if len(tables) == m else setups[0]))
    return end


def _take_values(block: Block, rule: Field, lines: list[Line], at: int) -> int:
    """One line with a value per stage or gap, or such a line for each job."""
    n, m = block.counts
    width, place = m - (Per.GAP in rule.axes), f"line {lines[at].number}"
    widths = [line.width for line in lines[at : skip(lines, at, prose=False)]]
    if rule.is_per_operation and block.body:
        is_by_job = widths[:n] == [width] * n and n > 1
        if is_by_job or widths[:width] == [n] * width:
            end = at + (n if is_by_job else width)
            numbers = numbers_on(lines[at:end]).reshape(end - at, -1)
            block.rules.append(
                ByJob(rule, place, numbers if is_by_job else numbers.T, range(width))
            )
            return end
    if widths[0] not in (1, width):
        raise ReadError(
            f"{place} has {counted(widths[0], 'value')}, where {rule.title} need {width}"
        )
    _take_line(block, rule, lines[at])
    return at + 1


def take_machine_counts(block: Block, line: Line) -> None:
    if (numbers_on([line]) > 1).any():
        _take_line(block, _COUNTS, line)


def _take_line(block: Block, rule: Field, line: Line) -> None:
    place = f"line {line.number}"
    cells = [typed(number, place) for number in numbers_on([line]).tolist()]
    block.rules.append(ByStage(rule, place, cells, range(len(cells)) if cells[1:] else None))
