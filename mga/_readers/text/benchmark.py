"""Benchmark text: the numbers of jobs and machines, then the times in one of the usual layouts."""

from __future__ import annotations

import itertools
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mga._base.text import counted
from mga._problem.fields import FIELDS
from mga._readers.errors import ReadError, check_shop_size
from mga._readers.headers.words import MOST_PARALLEL
from mga._readers.layouts import other_tables
from mga._readers.ledger import USED, Use
from mga._readers.log import ReadLog
from mga._readers.resolving.draft import Draft, Entry, Given
from mga._readers.text import extras, named_counts, sections
from mga._readers.text.lines import WHOLE_NUMBERS, Block, Line, lines_of, numbers_on, skip

#: Taillard's header is the longest: jobs, machines, seed, upper bound and lower bound.
_LONGEST_HEADER = 5
_SMALLEST_SEED = 100_000
_WITH_FACTORIES = 3
_PREAMBLE_LINES = 300
_DELIMITED_NUMBERS = re.compile(r"[,;]\s*\d[\d.:\s]*[,;]*$")
_NAME = re.compile(r"instance:? +(\S+)|(data\.\d+):|(ta\d+)", re.IGNORECASE)


def is_benchmark(text: str) -> bool:
    """Whether the first line of numbers gives counts, as against being a table's first row."""
    lines = list(itertools.islice(lines_of(text), _PREAMBLE_LINES))
    data = [line for line in lines if line.width]
    if not data or not _could_be_header(data[0]):
        return False
    first, after = data[0], lines[lines.index(data[0]) + 1 :]
    if after and _DELIMITED_NUMBERS.search(after[0].text[-100:]):
        return False
    if first.width == 1 or len(data) == 1:
        return first.width == 2 if len(data) == 1 else any(line.width > 1 for line in data)
    if first.text.count("\t") > 1 and first.text.count("\t") == after[0].text.count("\t"):
        return False
    values = [float(word) for word in first.text.split()]
    if first.width != data[1].width or not after[0].width:
        return True
    return 2 in values if first.width == 2 else values[2] >= _SMALLEST_SEED > max(values[:2]) * 100


def read_entries(text: str, log: ReadLog, *, named: bool = False) -> list[Entry]:
    """With `named`, the file said which count is that of the jobs."""
    lines = list(lines_of(text))
    blocks: list[Block] = []
    at = 0
    while (start := skip(lines, at, prose=True)) < len(lines):
        prose = lines[at:start]
        if blocks and (end := sections.take(blocks[-1], lines, at, start)) > start:
            at = end
            continue
        extras.refuse_rules(prose)
        if blocks and (end := extras.take_section(blocks[-1], lines, start)) > start:
            at = end
            continue
        if blocks and (end := extras.take_routes(blocks[-1], lines, start)) > start:
            at = end
            continue
        try:
            block, at = _next_block(lines, start, prose, log)
        except ReadError:
            if not blocks or (at := extras.take_trailer(blocks[-1], lines, start)) == start:
                raise
        else:
            block.named |= named
            blocks.append(block)
    extras.refuse_rules(lines[at:])
    sections.refuse_empty(lines[at:])
    return [_entry(block) for block in blocks]


def _entry(block: Block) -> Entry:
    return Entry(block.name, lambda log: _read(block, log))


def _could_be_header(line: Line) -> bool:
    return 0 < line.width <= _LONGEST_HEADER and bool(WHOLE_NUMBERS.fullmatch(line.text))


def _next_block(lines: list[Line], at: int, prose: list[Line], log: ReadLog) -> tuple[Block, int]:
    header = lines[at]
    second = skip(lines, at + 1, prose=True)
    on_two_lines = header.width == 1 and second < len(lines) and lines[second].width == 1
    parts = [header, lines[second]] if on_two_lines else [header]
    words = [word for part in parts for word in part.text.split()]
    if len(words) < 2 or not all(map(_could_be_header, parts)):
        raise ReadError(f"line {header.number} should give the numbers of jobs and machines")
    n_jobs, n_machines = (int(word.lstrip("0")[:100] or 0) for word in words[:2])
    # The header may name the machines first, so either order of the two counts must be let by.
    check_shop_size(max(n_jobs, n_machines), min(n_jobs, n_machines), f"line {header.number}")
    names = [found for line in prose if (found := _NAME.fullmatch(line.text.strip()))]
    name = "".join(names[-1].groups("")) if names else None
    block = Block(name, header, (n_jobs, n_machines), header.width == _LONGEST_HEADER)
    block.on_two_lines = on_two_lines
    if (
        on_two_lines
        and prose
        and named_counts.machines_come_first(prose[-1].text, lines[second - 1].text)
    ):
        block.counts, block.named = (n_machines, n_jobs), True
        n_jobs = n_machines
    at = _to_the_times(block, lines, second + 1 if on_two_lines else at + 1)
    if header.width == _WITH_FACTORIES and 1 < float(words[2]) <= MOST_PARALLEL:
        block.doubts.append(
            (
                f"the third number in line {header.number} can be left out",
                "if it counts factories, the plan does not allow for them",
            )
        )
    at = _take_body(block, lines, at, log)
    if at < len(lines) and lines[at].text.strip().casefold() == "reldue":
        block.reldue = lines[at + 1 : at + 1 + n_jobs]
        if not _has_widths(block.reldue, [4] * n_jobs):
            raise ReadError(
                f"line {lines[at].number}: Reldue needs {counted(n_jobs, 'line')} of 4 numbers"
            )
        at += 1 + n_jobs
    return block, at


def _has_widths(lines: list[Line], widths: list[int]) -> bool:
    return [line.width for line in lines] == widths


def _to_the_times(block: Block, lines: list[Line], at: int) -> int:
    """Past prose, and past labelled sections such as due dates."""
    while True:
        start = skip(lines, at, prose=True)
        if (end := sections.take(block, lines, at, start)) > start:
            at = end
            continue
        extras.refuse_rules(lines[at:start])
        if start == at or (at := extras.take_section(block, lines, start)) == start:
            return start


def _layout_at(block: Block, lines: list[Line], at: int) -> tuple[str, list[Line]] | None:
    n, m = block.counts
    layouts = (
        ("pairs", [2 * m] * n),
        ("three lines", [1, 1, m] * n),
        ("three lines", [1] + [1, 1, m] * n),  # A seed comes first.
        ("matrix", [n] * m),
        ("matrix", [m] * n),
        ("numbered rows", [m + 1] * n),
    )
    for layout, widths in layouts:
        body = lines[at : at + len(widths)]
        if _has_widths(body, widths) and (layout != "numbered rows" or _are_numbered(body)):
            return layout, body
    return None


def _take_body(block: Block, lines: list[Line], at: int, log: ReadLog) -> int:
    n, m = block.counts
    found, later = _layout_at(block, lines, at), _layout_at(block, lines, at + 1)
    if found and later:
        # The last line may be the next instance's header, or the first may be no times.
        after = at + 1 + len(later[1])
        goes_on = after < len(lines) and lines[after].width not in (0, n if n > 2 else 0)
        if goes_on or not extras.stands_apart(block, lines[at], later[1]):
            later = None
    if later:
        extras.take_leading_line(block, lines[at], later[1])
        found, at = later, at + 1
    if found:
        block.layout, block.body = found
        return at + len(block.body)
    body = lines[at : skip(lines, at, prose=False)]
    if sum(line.width for line in body) != n * m or log.options.jobs is None:
        raise _misfit(block, body, log)
    block.layout, block.body = "wrapped", body
    return at + len(body)


def _are_numbered(lines: list[Line]) -> bool:
    firsts = [line.text.split(maxsplit=1)[0] for line in lines]
    return any(firsts == [str(base + k) for k in range(len(lines))] for base in (0, 1))


def _misfit(block: Block, body: list[Line], log: ReadLog) -> ReadError:
    n, m = block.counts
    announced = f"line {block.header.number} announces {n:,} × {m:,} times"
    if sum(line.width for line in body) == n * m:
        return ReadError(
            f"{announced}, but the lines do not show their order; give "
            f"{log.spell('jobs', 'rows')} if they run job by job, or "
            f"{log.spell('jobs', 'columns')} if machine by machine"
        )
    if cause := extras.other_problem(block, body):
        return ReadError(f"{announced}, but the lines give {cause}")
    width = body[0].width if body else 0
    odd = next((line for line in body if line.width != width or width not in (n, m, 2 * m)), None)
    found = f"they end after {counted(len(body), 'line')}"
    if odd is not None:
        found = f"line {odd.number} has {counted(odd.width, 'value')}"
    if {line.width for line in body} == {block.header.width} and block.header.width > 1:
        found += f"; if that first line holds times, give {log.spell('header', False)}"
    return ReadError(f"{announced}, but {found}")


def _read(block: Block, log: ReadLog) -> Draft:
    values, (n, m) = numbers_on(block.body), block.counts
    details: dict[str, Any] = {}
    if block.layout == "wrapped":
        times = values.reshape(n, m) if log.options.jobs == "rows" else values.reshape(m, n).T
        log.note(f"jobs as {log.options.jobs}, over wrapped lines")
    elif block.layout == "matrix":
        times = _oriented(block, values.reshape(len(block.body), -1), log)
    elif log.options.jobs == "columns":
        raise ReadError(
            f"the file gives the times job by job; leave out {log.spell('jobs', 'columns')}"
        )
    elif block.layout == "pairs":
        times = _from_pairs(block, values.reshape(n, m, 2))
        log.note("a row of machine and time pairs per job")
    else:
        rows = values[len(values) % (m + 2) * (block.layout == "three lines") :].reshape(n, -1)
        times = rows[:, -m:]
        log.note("numbered jobs as rows" if rows.shape[1] == m + 1 else "three lines per job")
        if rows.shape[1] == m + 2 and rows[:, 1].any():
            details["due_dates"] = rows[:, 1]
            log.note("due dates from each job's second line")
    for fact in block.facts:
        log.note(fact)
    for doubt in block.doubts:
        log.assume(*doubt)
    other_tables.doubt_pattern(times, log)
    per_job = details | block.per_job | _reldue(block, log)
    stated = [
        Given(FIELDS[name], "further lines", own) for name, own in per_job.items()
    ] + block.rules
    lines = f"lines {block.body[0].number} to {block.body[-1].number}"
    log.ledger.others.append((None, lines, Use(USED, "time")))
    log.ledger.others.extend((None, own.place, Use(USED, own.field.title)) for own in stated)
    return Draft(times).state(log, *stated)


def _oriented(block: Block, matrix: NDArray[np.float64], log: ReadLog) -> NDArray[np.float64]:
    n, m = block.counts
    # With a rule, the layout is known: the counts are on two lines where a job is a row.
    is_known = bool(block.rules) or (block.on_two_lines and "due_dates" in block.per_job)
    is_by_machine = matrix.shape == (m, n) and not (n == m and is_known and block.on_two_lines)
    jobs = log.options.jobs or ("columns" if is_by_machine else "rows")
    log.note("machines as rows" if jobs == "columns" else "jobs as rows")
    if (
        log.options.jobs is None
        and not block.taillard
        and not is_known
        and n <= m
        and m > 1
        and (n == m or not block.named)
    ):
        other = log.spell("jobs", "rows" if jobs == "columns" else "columns")
        guess = f"line {block.header.number} gives jobs, then machines"
        log.assume(
            "the square matrix has a row per machine" if n == m else guess, f"otherwise {other}"
        )
    return matrix.T if jobs == "columns" else matrix


def _from_pairs(block: Block, pairs: NDArray[np.float64]) -> NDArray[np.float64]:
    routes = pairs[:, :, 0]
    machines = np.sort(routes, axis=1) - min(routes.min(), 1)
    for faulty, problem in (
        (machines != np.arange(routes.shape[1]), "does not pair each machine's number with a time"),
        (routes != routes[0], "visits the machines in another order: a job shop, not a flowshop"),
    ):
        if faulty.any():
            raise ReadError(f"line {block.body[faulty.any(axis=1).argmax()].number} {problem}")
    return pairs[:, :, 1]


def _reldue(block: Block, log: ReadLog) -> dict[str, Any]:
    """Its lines are release date, due date, an unused value and weight, with -1 for none."""
    if not block.reldue:
        return {}
    rows = numbers_on(block.reldue, signed=True).reshape(-1, 4)
    columns = {"release_dates": rows[:, 0], "due_dates": rows[:, 1], "weights": rows[:, 3]}
    given = {name: column for name, column in columns.items() if (column != -1).any()}
    if given:
        log.note(f"{' and '.join(given).replace('_', ' ')} from Reldue")
    return given
