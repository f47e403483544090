"""Which columns of a wide table are machines.

Once some columns are marked as times, by a unit, a word or a series of numbers, an unmarked column
is not a machine. With no marks, every column of numbers is one, and those that stand out are told.
"""

from __future__ import annotations

import itertools
import re
from collections import Counter
from dataclasses import replace

import numpy as np

from mga._readers.errors import BRIEFLY, NoTimesError, ReadError, listed
from mga._readers.grids import cells
from mga._readers.grids.table import Table, is_count
from mga._readers.headers import matching, names, terms, units, words
from mga._readers.headers.units import Kind
from mga._readers.headers.words import Label, Role
from mga._readers.layouts import side_by_side, totals
from mga._readers.layouts.columns import OUTLIER, Columns
from mga._readers.options import SECONDS

_STAGE_ROLES = (None, Role.PROCESS, Role.MACHINE, Role.TIME)
#: Two unknown headers such as "Kiln 1" and "Kiln 2" may well stand among other stages.
_SHORTEST_SERIES = 3
#: Fewer jobs than this agree by chance too often.
_FEWEST_JOBS = 3
_MOST_ALTERNATIVES = 6
_WORD = re.compile(r" [^\W\d]{3}")
_ROWS_SAMPLED, _TEXTS_SAMPLED = 1000, 20


def choose_machines(columns: Columns, unit_columns: set[int]) -> None:
    table, log = columns.table, columns.log
    if log.options.machine_columns is None:
        free = [column for column in columns.free() if column not in unit_columns]
        marked = _marked(table, free)
        machines = [column for column in free if _is_machine(columns, column, marked)]
        columns.machines = totals.without_total_column(table, machines, log)
        _find_homes(columns)
        _doubt_odd_machines(columns)
        _doubt_limits(columns)
        _check_repeated_stages(columns)
        _check_alternatives(columns)
        _question_namesakes(columns)
        _order_by_number(columns)
    else:
        _find_homes(columns)
        for column in columns.machines:
            if table.labels[column].stated.kind in (Kind.RATE, Kind.MEASURE):
                why = "its unit is not one of time"
                log.doubt(table, column, f"{table.title(column)} holds times", why=why)
        for column in columns.free():
            if column not in columns.machines:
                log.leave(table, column, "the machines are named", is_settled=True)
    if not columns.machines:
        raise no_times(columns)


def _find_homes(columns: Columns) -> None:
    found = side_by_side.homes_of_columns(columns.table, columns.machines, columns.log)
    columns.homes = {columns.machines[at]: home for at, home in found.items()}
    table, where = columns.table, np.zeros(columns.table.body.codes.shape, bool)
    for column in columns.homes:  # Planners also cross out a machine, or write "n/a".
        marks = list(filter(terms.CANNOT.is_all_of, table.distinct_texts(column)))
        marks = [mark for mark in marks if not mark.startswith("#")]
        where[:, column] = np.isin(table.body.column_texts(column), marks) if marks else False
    if where.any():
        columns.table = replace(table, body=replace(table.body, codes=table.body.codes * ~where))


def no_times(columns: Columns) -> ReadError:
    """The refusal of a table whose numbers are all something else."""
    table = columns.table
    numeric = [column for column in columns.free() if table.is_numeric(column)]
    message = f"no {table.body.column_word} holds processing times"
    for role, what in words.NOT_TIMES.items():
        if found := [column for column in numeric if table.labels[column].role is role]:
            names = listed(map(table.name, found), BRIEFLY)
            return NoTimesError(f"{message}: there are {what} in {names}")
    names = listed(map(table.name, range(len(table.headers))))
    return NoTimesError(f"{message}: the table has only {names}")


def _marked(table: Table, free: list[int]) -> set[int]:
    labels = {c: table.labels[c] for c in free if table.labels[c].role in _STAGE_ROLES}
    labels = {c: label for c, label in labels.items() if table.body.numeric[:, c].any()}
    labels = {c: labels[c] for c in labels if not table.told[c] and c not in table.times_of_day}
    marked = {c for c, label in labels.items() if label.is_timed or label.is_numbered_machine}
    stems = Counter(words.stem(table.headers[c]) for c, label in labels.items() if label.numbered)
    series = {stem for stem, count in stems.items() if count >= _SHORTEST_SERIES}
    marked |= {c for c in labels if words.stem(table.headers[c]) in series}
    durations = (table.body.kinds == cells.DURATION).any(axis=0)
    marked |= {column for column in labels if durations[column]}
    # One word such as "time" marks a difference from the other columns, and no more.
    is_convention = len(marked) > 1 or any(labels[c].unit or durations[c] for c in marked)
    return marked if is_convention else set()


def _is_machine(columns: Columns, column: int, marked: set[int]) -> bool:
    table, label = columns.table, columns.table.labels[column]
    if label.is_numbered_machine or (
        table.is_told(column, "time", "rate") and label.role is Role.PROCESS
    ):
        return True
    is_listed = names.letters(names.stage_name(table.headers[column])) in columns.log.homes
    if is_listed and table.is_numeric(column):
        return True
    if column in table.times_of_day:
        columns.log.leave(table, column, "it holds times of day")
        return False
    if label.role is Role.QUANTITY and table.is_numeric(column):
        columns.doubt_quantity(column)
    if label.role is Role.TOTAL and columns.log.options.keep_totals:
        return table.is_numeric(column)
    if label.role not in _STAGE_ROLES:
        return False
    header = table.headers[column]
    is_other = matching.is_only_a_topic(header) or terms.START.is_all_of(header)
    if is_other and label.role is not Role.PROCESS:
        return False
    if not table.is_numeric(column):
        return _is_faulty_machine(columns, column)
    if column < columns.chosen.get("job_column", 0) and label.role is None:
        is_index = is_count(table.body.numbers[:, column])
        if is_index or not table.headers[column]:
            return False
    if _is_beside_the_table(table, column):
        return False
    # Cells beyond the header's end may be the sign of a stray delimiter: let them be seen.
    if not marked or column in marked or not table.headers[column]:
        return True
    is_stage = label.role is Role.PROCESS and label.roles == {Role.PROCESS}
    if is_stage and not label.sure:
        _doubt(columns, [column])
    return is_stage


def _is_faulty_machine(columns: Columns, column: int) -> bool:
    """Whether a column that is mostly text is a machine all the same, and so to be refused."""
    body, label = columns.table.body, columns.table.labels[column]
    is_stage = label.role is Role.PROCESS or label.unit is not None
    texts = body.take(slice(_TEXTS_SAMPLED)).column_texts(column)
    has_dates = (body.kinds[:, column] == cells.DATE).any()
    like_times = all(text[0].isdigit() for text in texts if text)
    has_numbers = bool(body.numeric[:, column].any())
    if columns.log.per_product and not is_stage and _describes_products(texts):
        return False
    if is_stage and has_numbers:
        return True
    if not has_dates and (has_numbers or is_stage or like_times) and any(texts):
        columns.log.leave(columns.table, column, "it holds text among or in place of numbers")
    return False


def _describes_products(texts: list[str]) -> bool:
    """An allergen may be "None" and a format "0.5 l" or "1L carton". They are no faulty times."""
    return all(
        text[0].isalpha()
        or _WORD.search(text)
        or units.named(text.lstrip("0123456789., ")).kind is Kind.MEASURE
        for text in filter(None, texts)
    )


def _doubt_limits(columns: Columns) -> None:
    """Headers such as "Min proof" and "Max proof" bound one wait, and are not two stages."""
    table, why = columns.table, "to bound a wait, head its columns 'Min wait' and 'Max wait'"
    for column, header in enumerate(table.headers):
        if terms.RESTING.is_in(header) and terms.MOST.is_in(header) and table.is_numeric(column):
            if column in columns.machines:
                columns.log.doubt(table, column, f"{table.title(column)} is a machine", why=why)
            elif column in columns.free():
                columns.log.leave(table, column, why)


def _is_beside_the_table(table: Table, column: int) -> bool:
    body = table.body
    apart = body.columns[column] - body.columns[0] > column
    return bool(apart and not table.headers[column] and not body.filled[:, column].all())


def _doubt(columns: Columns, odd: list[int]) -> None:
    table = columns.table
    if odd := [
        column
        for column in odd
        if not table.told[column]
        and not table.is_listed_stage(column)
        and column not in columns.homes
    ]:
        what = f"{table.body.column_word} {listed(map(table.name, odd))} holds a machine's times"
        columns.log.doubt(table, odd[0], what)


def _doubt_odd_machines(columns: Columns) -> None:
    """Say so where a header stands out from the others, or an unknown one's numbers do."""
    table, machines = columns.table, columns.machines
    if len(machines) < 2:
        return
    labels = [table.labels[column] for column in machines]
    common, count = Counter(words.stem(table.headers[c]) for c in machines).most_common(1)[0]
    known = sum(label.role is not None for label in labels)
    lone_time = len(machines) > 2 and sum(label.is_timed for label in labels) == 1
    odd, has_listed = [], any(map(table.is_listed_stage, machines))
    for column, label, is_outlier in zip(machines, labels, _outliers(table, machines), strict=True):
        header = table.headers[column]
        in_series = count > 1 and words.stem(header) == common and bool(header)
        out_of_line = 2 * known > len(machines) or (
            2 * count > len(machines) and words.stem(header) != common
        )
        if label.role is None and not in_series:
            is_odd = (
                is_outlier
                or (out_of_line and not label.unit)
                or (not header and any(table.headers))
            )
        else:
            is_odd = _is_odd_header(label, lone_time)
        if is_odd or (has_listed and label.role is None):
            odd.append(column)
    if odd:
        _doubt(columns, odd)


def _is_odd_header(label: Label, lone_time: bool) -> bool:
    """Such as "Machine no", "Energy cutting", "Line 2", or the only one that says "time"."""
    if label.is_timed:
        return label.role is Role.TIME and lone_time and not label.numbered
    if label.role is Role.MACHINE and label.sure and not label.numbered:
        return True
    doubtful = {Role.MEASURE, Role.RATE} if label.role is Role.PROCESS else {Role.FACTORY}
    return bool(label.roles & doubtful)


def _outliers(table: Table, machines: list[int]) -> list[bool]:
    """Far larger than the rest; or at either end, and like due dates or like head counts."""
    sample = table.body.take(slice(_ROWS_SAMPLED), machines)
    scales = [SECONDS.get(table.labels[column].unit or "", 1) for column in machines]
    numbers = np.nan_to_num(sample.numbers) * np.where(sample.kinds == cells.DURATION, 1, scales)
    sizes = numbers.mean(axis=0)
    usual = np.sort(sizes)[(len(sizes) - 1) // 2] or np.inf
    has_unit = (sample.kinds == cells.DURATION).any(axis=0) | [
        bool(table.labels[c].unit) for c in machines
    ]
    odd = (sizes > OUTLIER * usual) & ~has_unit
    if len(machines) > 2 and len(numbers) >= _FEWEST_JOBS and any(table.headers):
        for end in (0, -1):
            odd[end] |= (2 * numbers[:, end] > numbers.sum(axis=1)).all() and (
                len(machines) > 3 or sizes[end] > OUTLIER * usual
            )
            odd[end] |= not has_unit[end] and 0 < OUTLIER * sizes[end] < usual < np.inf
    return list(odd.tolist())


def _check_repeated_stages(columns: Columns) -> None:
    """Neighbours with one name, or "Weld 1" and "Weld 2" with the same times, work side by side."""
    table, body = columns.table, columns.table.body
    stems = {column: words.stem(table.headers[column]) for column in columns.machines}
    several = len({table.headers[column] for column in columns.machines}) > 1
    is_series = len(set(stems.values())) == 1
    for one, other in itertools.pairwise(list(columns.machines)):
        if not stems[one] or stems[one] != stems[other] or not several or one in columns.homes:
            continue
        alike = len(body.rows) > 1 and (body.codes[:, one] == body.codes[:, other]).all()
        same_name = table.headers[one] == table.headers[other]
        place = f"{body.column_word}s {body.columns[one]} and {body.columns[other]}"
        if alike and same_name:
            columns.machines.remove(other)
            columns.twins[other] = columns.twins.get(one, one)
        elif same_name or (alike and not is_series and not _namesakes(columns)):
            columns.log.assume(
                f"each job visits both {place} ({table.name(one)})",
                "for parallel machines, give the stage once, and a row 'Machines' of their numbers",
            )


def _check_alternatives(columns: Columns) -> None:
    """Where a job has a time on just one of several machines, its blanks are no zero times."""
    table, filled = columns.table, columns.table.body.filled
    gappy = [c for c in columns.machines if filled[:, c].any() and not filled[:, c].all()]
    gappy = [column for column in gappy if column not in columns.homes]
    sizes = range(2, _MOST_ALTERNATIVES + 1) if len(filled) >= _FEWEST_JOBS else ()
    runs = [gappy[at : at + size] for size in sizes for at in range(len(gappy) - size + 1)]
    runs = [
        run
        for run in runs
        if run[-1] - run[0] < len(run) and (filled[:, run].sum(axis=1) == 1).all()
    ]
    if not columns.log.options.blanks_as_zero:
        runs += [own for own in _namesakes(columns) if not filled[:, own].all()]
    for run in runs[:1]:
        sign = (
            f"jobs have times in either {table.title(run[0])} or {listed(map(table.name, run[1:]))}"
        )
        if not columns.log.options.blanks_as_zero:
            raise ReadError(
                f"{sign}, as with parallel machines; {_side_by_side(columns, run)}; if jobs do "
                "keep one order on them, write the blank times as zeros"
            )
        columns.log.doubt(
            table, run[-1], "the machines stand in one line", "time STAGE", f"but {sign}"
        )


def _side_by_side(columns: Columns, group: list[int]) -> str:
    option = columns.log.spell_column(columns.table, group[0], "time STAGE")
    return f"if they stand side by side, give {option} for each"


def _namesakes(columns: Columns, *, by_make: bool = False) -> list[list[int]]:
    """Those that neither the user nor a list of stages has called stages of their own."""
    table, machines = columns.table, columns.machines
    headers = [table.headers[column] for column in machines]
    groups = list(names.namesakes(headers).values())
    groups += [own for own in names.of_one_make(headers) if own not in groups] if by_make else []
    found = [[machines[at] for at in own] for own in groups]
    found = [own for own in found if not columns.homes.keys() & own]
    return [own for own in found if not any(table.told[c] or table.is_listed_stage(c) for c in own)]


def _question_namesakes(columns: Columns) -> None:
    table, log = columns.table, columns.log
    runs = Counter(
        header for header, _ in itertools.groupby(table.headers[c] for c in columns.machines)
    )
    for column in (c for c in columns.machines if table.headers[c] and runs[table.headers[c]] > 1):
        what = f"each {table.title(column)} has a machine of its own"
        log.doubt(table, column, what, "time", matching.not_planned("return visits"))
    for own in _namesakes(columns, by_make=True):
        log.assume(
            f"each job visits {listed(map(table.name, own))} one after the other",
            f"{log.spell_column(table, own[1], 'time')} confirms it; "
            + _side_by_side(columns, own),
        )


def _order_by_number(columns: Columns) -> None:
    """M1, M10, M2 is what sorting does to M1, M2, M10."""
    headers = [columns.table.headers[column] for column in columns.machines]
    order = words.order_by_number(headers)
    numbered = all(columns.table.labels[column].is_numbered_machine for column in columns.machines)
    if numbered and not columns.homes and order and order != sorted(order):
        as_sorted = headers in (sorted(headers), [headers[k] for k in order[::-1]])
        columns.machines = [columns.machines[k] for k in order] if as_sorted else columns.machines
        how = "by their numbers" if as_sorted else "as they stand, not by their numbers"
        remedy = f"{columns.log.spell('machine_columns')} gives the order"
        columns.log.assume(f"the machines are visited {how}", remedy)
