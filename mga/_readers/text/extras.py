"""What benchmark text holds beside its times: due dates, bounds, and other problems' data."""

from __future__ import annotations

import re

import numpy as np

from mga._base.text import counted
from mga._readers.errors import ReadError
from mga._readers.headers import words
from mga._readers.headers.words import MOST_PARALLEL, RULES, Role
from mga._readers.layouts.other_tables import JOB_SHOP, are_routes
from mga._readers.text import sections
from mga._readers.text.lines import WHOLE_NUMBERS, Block, Line, numbers_on, skip

_SECTIONS: dict[Role | None, str] = {
    Role.DUE: "due_dates",
    Role.RELEASE: "release_dates",
    Role.WEIGHT: "weights",
}
#: Due dates are at least this many times the mean time.
_CONTRAST = 2
#: And times this many times the mean count of machines: Carlier and Néron's are from 3 to 15.
_CONTRAST_TO_COUNTS = 1.5
#: A lower and an upper bound, for each of two objectives.
_MOST_BOUNDS = 4


def refuse_rules(prose: list[Line]) -> None:
    """Refuse a heading of rules that no section has taken."""
    for line in prose:
        label = words.label(line.text.strip())
        # Before the times, these are the headings of the counts.
        is_heading = Role.JOB in label.roles or (
            label.role is Role.PARALLEL and not re.search("(?i)stage|parallel", line.text)
        )
        if label.sure and label.role in RULES and label.role is not Role.ROUTE and not is_heading:
            raise ReadError(
                f"line {line.number} starts {RULES[label.role]}, but not in a known layout"
            )


def take_section(block: Block, lines: list[Line], at: int) -> int:
    """Take a value for each job from under a label such as "Due dates", if there is one."""
    label = words.label(lines[at - 1].text.strip())
    if lines[at - 1].width or not label.sure or label.role not in _SECTIONS:
        return at
    field, n_jobs, end, count = _SECTIONS[label.role], block.counts[0], at, 0
    while end < len(lines) and lines[end].width and count < n_jobs:
        count, end = count + lines[end].width, end + 1
    what = field.replace("_", " ")
    if count != n_jobs:
        raise ReadError(
            f"line {lines[at - 1].number} gives {count:,} {what} for {counted(n_jobs, 'job')}"
        )
    block.per_job[field] = numbers_on(lines[at:end], signed=field == "due_dates")
    block.facts.append(f"{what} from line {lines[at].number}")
    return end


def stands_apart(block: Block, line: Line, body: list[Line]) -> bool:
    if _are_machine_counts(block, line):
        return bool(_CONTRAST_TO_COUNTS * numbers_on([line]).mean() < numbers_on(body).mean())
    return _are_due_dates(block, line, body)


def take_leading_line(block: Block, line: Line, body: list[Line]) -> None:
    """A line between the counts and the times. Below counts on two lines, due dates are usual."""
    values = numbers_on([line], signed=True)
    if _are_machine_counts(block, line):
        sections.take_machine_counts(block, line)
    elif _are_due_dates(block, line, body):
        _take_due_dates(block, line, sure=block.on_two_lines)
    elif line.width == 1 and values[0] <= MOST_PARALLEL:
        if values[0] > 1:
            raise ReadError(f"line {line.number} gives a number of factories, but a shop has one")
    elif line.width == 1:
        block.doubts.append((f"line {line.number} can be left out", "it may be a seed or a bound"))
    else:
        raise _surplus(block, line)


def take_routes(block: Block, lines: list[Line], at: int) -> int:
    """Pass a line of the machines' numbers for each job, if all are the same."""
    n, m = block.counts
    run = lines[at : at + n]
    if [line.width for line in run] != [m] * n or not all(
        WHOLE_NUMBERS.fullmatch(line.text) for line in run
    ):
        return at
    routes = numbers_on(run).reshape(n, m)
    if not are_routes(routes):
        return at
    if (routes != routes[0]).any():
        raise ReadError(f"line {run[0].number} starts a route for each job: {JOB_SHOP}")
    return at + n


def take_trailer(block: Block, lines: list[Line], at: int) -> int:
    """Pass what follows the times. It stays at `at` if that looks like a faulty instance."""
    line, run = lines[at], lines[at : skip(lines, at, prose=False)]
    n = block.counts[0]
    label = "" if lines[at - 1].width else lines[at - 1].text
    if words.is_result(label):
        return at + len(run)
    if len(run) >= n > 2 and all(each.width == n for each in run[:n]):
        raise ReadError(
            f"line {line.number} starts {n} × {n} changeover (setup) times, but there is neither "
            "one such table for each machine nor one for all"
        )
    if len(run) == 1 and _are_machine_counts(block, line) and line.width != block.body[-1].width:
        sections.take_machine_counts(block, line)
        block.doubts.append(
            (f"line {line.number} counts parallel machines", "label it 'machines per stage:'")
        )
        return at + 1
    if _are_bounds(block, line):
        block.facts.append(f"bounds in line {line.number} ignored")
        if line.width == block.body[-1].width and line.number == block.body[-1].number + 1:
            block.doubts.append(
                (f"line {line.number} holds bounds", "otherwise correct the counts")
            )
        return at + 1
    if (
        len(run) == 1
        and line.width > 1
        and are_routes(numbers_on(run).reshape(1, -1))
        and line.width == n
    ):
        block.facts.append(f"an order of the jobs in line {line.number} ignored")
        return at + 1
    if (
        len(run) == 1
        and "due_dates" not in block.per_job
        and _are_due_dates(block, line, block.body)
    ):
        _take_due_dates(block, line, sure=False)
        return at + 1
    if len(run) == 1 or line.width == run[1].width:
        raise _surplus(block, line)
    return at


def other_problem(block: Block, body: list[Line]) -> str | None:
    """What lines that fit no flowshop's layout do fit."""
    if len(body) == block.counts[0] and all(map(_lists_alternatives, body)):
        return "a choice of machines for each operation: a flexible job shop, not a flowshop"
    if len(body) > block.counts[0] and _are_machine_counts(block, body[0]):
        return f"{RULES[Role.PARALLEL]}, and then no time for each job at each stage"
    return None


def _lists_alternatives(line: Line) -> bool:
    """A count of operations, each a count of machines and then that many pairs."""
    values, at, n_operations = numbers_on([line]), 1, 0
    while at < len(values) and values[at] >= 1:
        at, n_operations = at + 1 + 2 * int(values[at]), n_operations + 1
    return bool(at == len(values) and n_operations == values[0])


def _surplus(block: Block, line: Line) -> ReadError:
    n, m = block.counts
    return ReadError(
        f"line {line.number} has {counted(line.width, 'value')} beyond the {n:,} × {m:,} times "
        f"that line {block.header.number} announces; correct the counts, "
        "or label the line, as in 'due dates:'"
    )


def _take_due_dates(block: Block, line: Line, *, sure: bool) -> None:
    block.per_job["due_dates"] = numbers_on([line], signed=True)
    block.facts.append(f"due dates from line {line.number}")
    if not sure:
        block.doubts.append(
            (f"line {line.number} holds due dates", "otherwise label it, as in 'release dates:'")
        )


def _are_due_dates(block: Block, line: Line, body: list[Line]) -> bool:
    if line.width != block.counts[0]:
        return False
    return bool(numbers_on([line], signed=True).mean() > _CONTRAST * numbers_on(body).mean())


def _are_machine_counts(block: Block, line: Line) -> bool:
    if line.width != block.counts[1] or line.width < 2:
        return False
    return bool(np.isin(numbers_on([line], signed=True), np.arange(1, MOST_PARALLEL + 1)).all())


def _are_bounds(block: Block, line: Line) -> bool:
    """No order ends before the mean load of a machine, or before the mean job has passed."""
    n, m = block.counts
    if line.width > _MOST_BOUNDS or line.width == n > 2:
        return False
    values = numbers_on(block.body)
    total = (values[1::2] if block.layout == "pairs" else values).sum()
    return bool(numbers_on([line], signed=True).min() >= total / min(n, m))
