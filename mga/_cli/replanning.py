"""`--replan`, `--now` and `--actuals`: the plan that has been followed, and how far it has come."""

from __future__ import annotations

import argparse

import numpy as np

from mga._api.replan import dropped_rules
from mga._api.replanning import Replanning
from mga._base.checks import show
from mga._base.text import counted
from mga._cli import objective, source, terminal
from mga._problem.instance import Instance
from mga._readers.actuals import read_actuals
from mga._readers.errors import listed
from mga._readers.order import PlanFile
from mga._readers.reading import Reading
from mga._solution.dates import Timebase
from mga._solution.floor.actuals import Actual
from mga._solution.leftovers import Trace


def add_arguments(group: argparse._ArgumentGroup, is_required: bool = False) -> None:
    add = group.add_argument
    text = "a file from --output; what has started in it stays"
    add("--replan", required=is_required, metavar="PLAN", help=text)
    text = 'how far that plan has come: a number, or on a clock "2030-03-04 10:30"'
    add("--now", required=is_required, type=number_or_text, metavar="TIME", help=text)
    text = "what has really happened: rows of Job, Stage, Actual start and Actual end"
    add("--actuals", action="append", default=[], metavar="FILE", help=text)


def from_arguments(args: argparse.Namespace) -> Replanning:
    """It also makes the plan's objective the one in `args`, unless one was typed."""
    with source.blaming("--replan"):
        file = PlanFile(args.replan)
        clock = file.timebase
    reading = source.read(args, clock)
    shop = source.accepted(args, reading)
    with source.blaming("--replan"):
        plan = file.record(shop)
        file.name_edits(shop)
    _note_what_is_forgotten(args, file.planned_shop, shop)
    if not args.objectives and plan.objectives:
        objective.choose(args, plan.objectives)
        objective.check_data(shop, args)
    actuals = _actuals(args, file, shop)
    replanning = Replanning(shop, plan, args.now, actuals, reading._closed)
    if (whole := _with_last_jobs(args, clock, reading, replanning.traces)) is not None:
        actuals += [
            _finished(whole, name) for name in sorted({*whole.job_names} - {*shop.job_names})
        ]
        replanning = Replanning(whole, plan, args.now, actuals, reading._closed)
    for trace in replanning.traces:
        terminal.note(f"Note: {trace}, but is left out; check that machine's first changeover.")
    _note_if_held_back(replanning)
    replanning.previous = file.snapshot()
    if replanning.inferred:
        operations = listed(replanning.inferred)
        terminal.note(f"Note: to fit the actuals, times were assumed for {operations}.")
    if not actuals:
        file.name_moved(replanning.carried_on)
    return replanning


def number_or_text(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def _actuals(args: argparse.Namespace, plan: PlanFile, shop: Instance) -> list[Actual]:
    found = {args.replan: plan.actuals(shop)} if plan.has_actuals else {}
    found |= {path: read_actuals(path, shop) for path in args.actuals if path not in found}
    for path, own in found.items():
        terminal.note(f"Read {path}: actuals of {counted(len(own), 'operation')}")
    return [actual for own in found.values() for actual in own]


def _with_last_jobs(
    args: argparse.Namespace, clock: Timebase, reading: Reading, traces: list[Trace]
) -> Instance | None:
    """The shop with the orders that are done, but that decide a machine's next changeover."""
    needed = {trace.job: trace for trace in traces if reading._closed[trace.job]}
    if not needed or source.STANDARD_INPUT in (args.shop, *args.more_files):
        return None
    whole = source.read(args, clock, needed).instance
    if {*whole.job_names} != {*reading.instance.job_names, *needed}:
        return None
    for trace in needed.values():
        terminal.note(f"Note: {trace}, so it stays in the plan as finished work.")
    return whole


def _note_if_held_back(replanning: Replanning) -> None:
    plan = replanning.carried_on
    has_started = plan._has_started
    assert has_started is not None
    n_under_way = int((has_started.any(axis=1) & (plan.visits & ~has_started).any(axis=1)).sum())
    if replanning.is_new.any() and n_under_way > 1 and max(map(len, plan.instance.machines)) == 1:
        terminal.note(
            "Note: with one machine at every stage no job overtakes another, so a new job stays "
            f"behind the {n_under_way:,} that are on their way."
        )


def _finished(shop: Instance, name: str) -> Actual:
    *_, last = np.flatnonzero(shop._visits[shop.job_names.index(name)])
    cells = dict.fromkeys(("job", "stage", "done"), f"the status of {show(name)}")
    return Actual(name, shop.machine_names[last], done=1, cells=cells)


def _note_what_is_forgotten(
    args: argparse.Namespace, planned: Instance | None, shop: Instance
) -> None:
    """Flags hold for one run, and are easily taken to live on in its plan."""
    if planned is None:
        is_aimed = args.objectives or "stability" not in args  # A promise has its own aim.
        goal = "" if is_aimed else f", nor its objective, so this is for {args.objective}"
        terminal.note(
            f"Note: {args.replan} does not bring the flags that it was made with{goal}; "
            "give any again."
        )
    elif dropped := dropped_rules(planned, shop, args.now):
        terminal.note(
            f"Note: the plan allowed for {listed(dropped)}, which the shop now lacks; "
            "flags must be given again."
        )
