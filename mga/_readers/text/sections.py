"""The line's rules in benchmark text: changeover tables, machine counts and labelled sections."""

from __future__ import annotations

import re

import numpy as np

from mga._readers.account import ReadError, counted
from mga._readers.headers import words
from mga._readers.layouts import job_rules, stage_rules
from mga._readers.text.lines import Block, Line, numbers_on, skip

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
    if rule == "setup_times" or is_unlabelled:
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


def _rule_of(headings: list[str]) -> str | None:
    for text in reversed(headings):
        if _SETUPS.fullmatch(text):
            return "setup_times"
        if not _MACHINE.fullmatch(text):
            rule = stage_rules.rule_of(text) if words.label(text).sure else None
            is_size = rule == "machines_per_stage" and not re.search("(?i)per|parallel", text)
            return None if is_size or rule in ("no_idle", "no_wait") else rule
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
    _keep(block, {"setup_times": setups if len(tables) == m else setups[0]}, lines[at])
    return end


def _take_values(block: Block, rule: str, lines: list[Line], at: int) -> int:
    """One line with a value per stage or gap, or such a line for each job."""
    n, m = block.counts
    width = m - (rule in ("buffers", "min_waits", "max_waits"))
    widths = [line.width for line in lines[at : skip(lines, at, prose=False)]]
    if rule in job_rules.PER_OPERATION and block.body and widths[:n] == [width] * n and n > 1:
        numbers = numbers_on(lines[at : at + n]).reshape(n, width)
        _keep(block, job_rules.per_operation(rule, numbers), lines[at])
        return at + n
    if rule in job_rules.PER_OPERATION and block.body and widths[:width] == [n] * width:
        numbers = numbers_on(lines[at : at + width]).reshape(width, n).T
        _keep(block, job_rules.per_operation(rule, numbers), lines[at])
        return at + width
    if widths[0] not in (1, width):
        raise ReadError(
            f"line {lines[at].number} has {counted(widths[0], 'value')}, where "
            f"{rule.replace('_', ' ')} need {width}"
        )
    _keep(block, {rule: np.broadcast_to(numbers_on([lines[at]]), width)}, lines[at])
    return at + 1


def take_machine_counts(block: Block, line: Line) -> None:
    counts = numbers_on([line])
    if (counts > 1).any():
        _keep(block, {"machines_per_stage": counts}, line)


def _keep(block: Block, rules: stage_rules.Rules, line: Line) -> None:
    stage_rules.add(block.rules, rules, f"line {line.number}")
    block.facts += [f"{stage_rules.describe(rules)} from line {line.number}"] * bool(rules)
