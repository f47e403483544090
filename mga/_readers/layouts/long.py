"""A table with a row per operation: job, machine and time."""

from __future__ import annotations

import graphlib
import itertools
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mga._base.checks import show
from mga._readers.errors import ReadError, check_shop_size, listed
from mga._readers.grids.converter import TimeAxis
from mga._readers.grids.table import Table
from mga._readers.grids.values import Floats, Values
from mga._readers.headers import words
from mga._readers.headers.names import Home, key, namesakes
from mga._readers.headers.words import NOT_TIMES, Role
from mga._readers.layouts import long_rules, side_by_side, status, totals, unit_columns
from mga._readers.layouts.columns import HARD, PER_JOB, Columns
from mga._readers.layouts.long_columns import Indices, choose, follows, headed
from mga._readers.layouts.other_tables import JOB_SHOP
from mga._readers.layouts.per_job import per_job
from mga._readers.log import ReadLog
from mga._readers.resolving.draft import ByJob, ByMachine, Draft, Statement, shortest


def read_long(table: Table, log: ReadLog) -> Draft:
    log.note("a row per operation")
    table = totals.without_total_rows(table, log)
    table = replace(table, body=table.body.filled_down())
    columns, stating_units, claimed = choose(table, log)
    job_of, jobs = table.numbered(columns.chosen["job_column"])
    if not (is_open := status.open_rows(table, log, job_of)).all():
        columns.table = table = table.take_rows(is_open)
        job_of, jobs = table.numbered(columns.chosen["job_column"])
    machine_of, machines = table.numbered(columns.machines[0])
    check_shop_size(len(jobs), len(machines), "the table")
    for column, names in ((columns.chosen["job_column"], jobs), (columns.machines[0], machines)):
        if "" in names:
            raise ReadError(f"row {table.body.rows[0]}, {table.title(column)} is blank")
    time = columns.chosen["time_column"]
    row_units = unit_columns.by_row(columns, stating_units, [time])
    of_machines = [words.label(name).unit or "" for name in machines]
    if any(of_machines) and not table.labels[time].unit:
        row_units.setdefault(time, [of_machines[machine] for machine in machine_of])
    values = Values(table, log, [time], columns.chosen, row_units).on_the_clock()
    steps = _step_column(columns, job_of)
    within = long_rules.machine_column(columns, steps, machine_of)
    steps = None if steps == within else steps
    units = None if within is None else table.numbered(within)
    if within is None and (homes := _homes(columns, job_of, machine_of, machines)):
        found = side_by_side.stages_of(machines, homes)
        stage_at = {member: at for at, own in enumerate(found) for member in own.members}
        units = (
            machine_of,
            [homes[at].machine if at in homes else n for at, n in enumerate(machines)],
        )
        machine_of = np.array([stage_at[at] for at in range(len(machines))])[machine_of]
        machines = [own.name for own in found]
    if units is None or _first_repeat(job_of * len(machines) + machine_of, units[0]):
        _refuse_repeats(columns, steps, job_of, machine_of, jobs, machines)
    route = _route(columns, steps, machine_of, job_of, machines)
    _check_gaps(job_of, machine_of, jobs, machines, route, log)
    _doubt_machine_names(machines, columns)
    times = np.zeros((len(jobs), len(machines)))
    times[job_of, machine_of] = of_rows = values.times()[:, 0]
    log.use(table, steps, "step")
    stages, stage_of = [machines[machine] for machine in route], np.argsort(route)[machine_of]
    stated: list[Statement] = [
        _one_per_job(table, own, job_of) for own in _per_row(values, job_of, times.sum())
    ]
    stated += long_rules.from_columns(claimed, values, job_of, stage_of)
    times = times[:, route]
    if within is not None:
        stated.append(long_rules.parallel_machines(columns, within, stage_of))
    if units is not None:
        for own in _by_machine(columns, within, units, job_of, stage_of, of_rows, stages):
            times[:, own.stage] = shortest(own.times)
            stated.append(own)
    of_jobs = [c for c in columns.others(stating_units) if follows(table.numbered(c)[0], job_of)]
    labels = columns.carried(of_jobs, np.unique(job_of, return_index=True)[1])
    draft = Draft(times, jobs, stages, TimeAxis(values.unit), labels)
    return draft.state(values.log, *stated)


def _step_column(columns: Columns, job_of: Indices) -> int | None:
    """The column that numbers each job's steps."""
    table = columns.table
    for column in columns.free(headed(table, Role.STEP, Role.MACHINE)):
        numbers = table.body.numbers[:, column]
        if column in columns.machines or np.isnan(numbers).any():
            continue
        is_step = table.labels[column].role is Role.STEP
        if is_step or not _first_repeat(job_of, table.numbered(column)[0]):
            return column
    return None


def _homes(
    columns: Columns, job_of: Indices, machine_of: Indices, machines: list[str]
) -> dict[int, Home]:
    """With no column of stages: by a list of stages, or by namesakes that not every job has."""
    table, log = columns.table, columns.log
    found = side_by_side.listed_homes(machines, log)
    if table.is_told(columns.machines[0], "stage") or (
        log.options.blanks_as_zero and not log.per_product
    ):
        return found
    visits = np.zeros((job_of.max() + 1, len(machines)), bool)
    visits[job_of, machine_of] = True
    for stage, own in namesakes(machines).items():
        own.sort(key=machines.__getitem__)
        is_known = any(at in found or key(machines[at]) in log.stages for at in own)
        is_told = table.is_told(columns.machines[0], "machine")
        if not is_known and (
            is_told or side_by_side.are_alternatives(visits[:, own], range(len(own)))
        ):
            found |= {at: Home(stage, machines[at]) for at in own}
            what = f"{listed(show(machines[at]) for at in own)} stand side by side at {show(stage)}"
            log.doubt(table, columns.machines[0], what, "stage")
    return found


def _by_machine(
    columns: Columns,
    within: int | None,
    units: tuple[Indices, list[str]],
    job_of: Indices,
    stage_of: Indices,
    times: Floats,
    stages: list[str],
) -> Iterator[ByMachine]:
    """For the stages whose machines differ in their times or their jobs, or have no other names."""
    table, (unit_of, names) = columns.table, units
    place = table.body.origin.place or "the table"
    for stage, title in enumerate(stages):
        rows = stage_of == stage
        own, at = np.unique(unit_of[rows], return_inverse=True)
        found = np.zeros((job_of.max() + 1, len(own)))
        found[job_of[rows], at] = times[rows]
        machines = [names[unit] for unit in own]
        if within is not None and (found == found[:, :1]).all():
            continue
        if within is not None and table.is_numeric(within):
            machines = [f"{title} #{name}" for name in machines]
        if within is not None and not table.told[within] and ((found > 0).sum(axis=1) < 2).all():
            what = f"each job must run on the machine in {table.title(within)}"
            columns.log.doubt(table, within, what, "ignore")
        if machines != [title]:
            yield ByMachine(place, stage, machines, [title] * len(own), found)


def _refuse_repeats(
    columns: Columns,
    steps: int | None,
    job_of: Indices,
    machine_of: Indices,
    jobs: list[str],
    machines: list[str],
) -> None:
    table = columns.table
    if rows := _first_repeat(job_of, machine_of):
        first, second = table.body.rows[rows]
        cause = (
            "parallel machines that no column names, a return to a machine, or a row entered twice"
        )
        for column in table.with_role(Role.FACTORY):
            if len(set(table.body.codes[rows, column])) > 1:
                cause = f"{table.title(column)} shows several factories or lines"
        raise ReadError(
            f"rows {first} and {second} both give job {show(jobs[job_of[rows[0]]])} a time on "
            f"{show(machines[machine_of[rows[0]]])}, where a flowshop has one: {cause}"
        )
    if (
        steps is not None
        and len(table.distinct_texts(steps)) > 1
        and (rows := _first_repeat(job_of, table.numbered(steps)[0]))
    ):
        first, second = table.body.rows[rows]
        raise ReadError(
            f"rows {first} and {second} give one job two machines for one step: "
            "for parallel machines, name the stage in both, and the machine in another column"
        )
    for column in columns.free(headed(table, Role.MACHINE)):
        stages, names = table.numbered(column)
        if (
            1 < len(names) < len(machines)
            and not table.told[columns.machines[0]]
            and follows(stages, machine_of)
        ):
            columns.log.assume(
                f"a job visits all machines with the same {table.name(column)}",
                f"if they are parallel, {columns.log.spell_column(table, column, 'stage')}",
            )


def _first_repeat(job_of: Indices, other: Indices) -> list[int]:
    """Two rows that agree in both, or none."""
    pairs = job_of * (other.max() + 1) + other
    found, counts = np.unique(pairs, return_counts=True)
    return list(np.flatnonzero(pairs == found[counts.argmax()])[:2]) if counts.max() > 1 else []


def _check_gaps(
    job_of: Indices,
    machine_of: Indices,
    jobs: list[str],
    machines: list[str],
    route: list[int],
    log: ReadLog,
) -> None:
    visits = np.zeros((len(jobs), len(machines)), dtype=bool)
    visits[job_of, machine_of] = True
    if visits.all():
        return
    job, machine = np.argwhere(~visits)[0]
    problem = f"job {show(jobs[job])} has no row for machine {show(machines[machine])}"
    for one, other in itertools.pairwise(route):
        if not (visits[:, one] & visits[:, other]).any():
            apart = f"no job visits both {show(machines[one])} and {show(machines[other])}"
            cause = "parallel machines, separate lines, or one name spelled in two ways"
            if not log.options.blanks_as_zero:
                raise ReadError(f"{problem}, and {apart}: {cause}")
            log.assume(f"the machines stand in one line, though {apart}", cause)
            return
    if not log.options.blanks_as_zero:
        remedy = f"{log.spell('blanks_as_zero', True)} reads missing times as zero"
        for own in (own for own in namesakes(machines).values() if not visits[:, own].all()):
            remedy = f"{listed(show(machines[at]) for at in own)} look like parallel machines"
        raise ReadError(f"{problem}; {remedy}")


def _doubt_machine_names(machines: list[str], columns: Columns) -> None:
    """Rows such as "Setup" and "Due date" stand where machines do in a table that was melted."""
    table, log = columns.table, columns.log
    for own in namesakes(machines).values():
        if not all(key(machines[at]) in log.stages for at in own):
            what = f"each job visits {listed(show(machines[at]) for at in own)} one after the other"
            why = "the meaning 'machine' puts them side by side"
            if not table.told[columns.machines[0]]:
                confirm = log.spell_column(table, columns.machines[0], "stage")
                log.assume(what, f"{confirm} confirms it; {why}")
    for name in machines:
        label = words.label(name)
        if label.sure and (
            label.role in NOT_TIMES
            or label.role in (Role.DUE, Role.RELEASE, Role.WEIGHT, Role.TOTAL)
        ):
            log.assume(f"{show(name)} is a machine", "otherwise delete its rows")


def _route(
    columns: Columns, steps: int | None, machine_of: Indices, job_of: Indices, machines: list[str]
) -> list[int]:
    """The one order in which all jobs visit the machines."""
    log = columns.log
    keys = [] if steps is None else [columns.table.body.numbers[:, steps]]
    rows = np.lexsort((*keys, job_of))
    visits = machine_of[rows]
    same_job = (np.diff(job_of[rows]) == 0) & (np.diff(visits) != 0)
    graph = graphlib.TopologicalSorter[int](dict.fromkeys(range(len(machines)), ()))
    pairs = np.unique((visits[:-1] * len(machines) + visits[1:])[same_job]).tolist()
    for before, after in (divmod(pair, len(machines)) for pair in pairs):
        graph.add(after, before)
    by_number = words.order_by_number(machines)
    try:
        route = list(graph.static_order())
    except graphlib.CycleError as error:
        one, other = (show(machines[machine]) for machine in error.args[1][:2])
        problem = f"the jobs do not agree on whether {one} comes before {other}"
        if by_number and log.options.jobs == "long" and steps is None:
            remedy = f"{problem}, as in a job shop"
            log.assume("the machines are visited by their numbers", remedy)
            return by_number
        remedy = "; if the rows are only out of order, add a Step column" * (steps is None)
        raise ReadError(f"{problem}: {JOB_SHOP}{remedy}") from None
    names = [machines[machine] for machine in route]
    # M1, M10, M2 is what sorting does to M1, M2, M10.
    if by_number and by_number != route and names == sorted(names):
        log.assume("the machines are visited by their numbers", "otherwise rename them")
        return by_number
    return route


def _per_row(values: Values, job_of: Indices, total_time: float) -> list[ByJob]:
    """Weights and dates, which may stand on only one of a job's rows."""
    body = values.table.body
    codes = body.codes.copy()
    for option in (*PER_JOB, HARD):
        if (column := values.chosen.get(option)) is not None:
            filled = body.filled[:, column]
            of_job = np.zeros(job_of.max() + 1, dtype=codes.dtype)
            of_job[job_of[filled]] = codes[filled, column]
            codes[~filled, column] = of_job[job_of[~filled]]
    table = replace(values.table, body=replace(body, codes=codes))
    return per_job(replace(values, table=table), total_time)


def _one_per_job(table: Table, stated: ByJob, job_of: Indices) -> ByJob:
    numbers = np.nan_to_num(stated.numbers, nan=np.inf)
    first_rows = np.unique(job_of, return_index=True)[1]
    differs = numbers != numbers[first_rows][job_of]
    if differs.any():
        first, second = table.body.rows[[first_rows[job_of[differs.argmax()]], differs.argmax()]]
        raise ReadError(f"rows {first} and {second} give one job two {stated.field.title}")
    return replace(stated, numbers=stated.numbers[first_rows])
