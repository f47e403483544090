"""A plan's summary in a planner's words: first what to act on, and last how it was found."""

from __future__ import annotations

from mga._base.text import counted, label, percent
from mga._evaluators.objectives import OBJECTIVES
from mga._solution import measures
from mga._solution.machine_times import USES
from mga._solution.report import SEQUENCE, Block, Lines, Report, Sentences, Table
from mga._solution.summary import Summary, objective_title
from mga._solution.words import column_title

#: Longer lists and tables are left to the files.
_MOST_REASONS, _MOST_FAULTS, _MOST_MACHINES = 5, 10, 30
#: A bound that is further off than this says nothing about the plan.
_LARGEST_GAP_SHOWN = 0.25
_ENDINGS = {
    "time-limit": "stopped at the time limit",
    "work-limit": "stopped at the work limit",
    "target": "reached the target",
    "callback": "stopped by the callback",
    "interrupted": "interrupted",
    "running": "still running",
}
_MOVES = ("newly_late", "later", "earlier", "new", "cancelled", "finished", "kept")


def report_of(summary: Summary, best_known: int | None = None) -> Report:
    has_table = summary.shop._rules is not None and len(summary.queues) <= _MOST_MACHINES
    machines: list[Block] = [_machine_table(summary)] if has_table else []
    return [
        alarm(summary),
        summary.title,
        findings(summary),
        _reasons(summary),
        moves(summary),
        Lines({SEQUENCE: [*map(label, summary.schedule.job_names)]}),
        measure_table(summary),
        *machines,
        verdict(summary, best_known),
    ]


def alarm(summary: Summary, most: int = _MOST_FAULTS) -> Sentences:
    """It has no items if the plan is feasible."""
    faults = [fault.message for fault in summary.violations[:most]]
    return Sentences(summary.warning, _and_more(faults, len(summary.violations)), is_alarm=True)


def findings(summary: Summary) -> Lines:
    shop, timebase, (stage, share) = summary.shop, summary.timebase, summary.bottleneck
    lines: dict[str, str | list[str]] = {}
    if shop.due_dates is not None:
        first, *others = summary.late_names() or [""]
        how_many = f"{len(summary.late_jobs):,}" if first else "none"
        count = f"{how_many} of {counted(shop.n_jobs, 'job')}"
        lines["Late"] = [f"{count}: {first}", *others] if first else count
    if tight := summary.lateness.just_on_time():
        first, *others = (_spare(summary, *item) for item in tight.items())
        lines["At risk"] = [f"only just on time: {first}", *others]
    end = summary.measures["makespan"]
    lines["Ends"] = timebase.when(end) if timebase.start else f"after {timebase.duration(end)}"
    stage = label(summary.short_names[stage])
    lines["Bottleneck"] = f"{stage}, busy for {share:.0%} of its open time"
    if kept := _promises(summary):
        lines["Keeps"] = kept
    if (now := summary.schedule._replanned_at) is not None:
        started = counted(len(summary.schedule._started_jobs()), "job")
        lines["Replanned"] = f"at {timebase.when(now)}, when {started} had started"
    return Lines(lines)


def moves(summary: Summary) -> Lines:
    """The jobs under each kind of change that a replanning has made."""
    kinds = () if summary.changes is None else _MOVES
    found = {column_title(kind): summary.named(getattr(summary.changes, kind)) for kind in kinds}
    return Lines({title: jobs for title, jobs in found.items() if jobs})


def measure_table(summary: Summary) -> Table:
    """With the previous plan's or the given sequence's beside them, where there is one."""
    own, other, timebase = summary.measures, summary.baseline, summary.timebase
    title, keys = "This plan" + " (infeasible)" * bool(summary.violations), measures.keys_of(own)
    if other is None:
        return Table([["", title], *(measures.measure_row(key, timebase, own) for key in keys)])
    rows = [["", title, other.title, "Change"]]
    for key in keys:
        change = measures.change(key, other.measures, own)
        rows.append([*measures.measure_row(key, timebase, own, other.measures), change])
    # Whatever a plan gains by breaking rules is no gain.
    return Table([row[:-1] for row in rows] if summary.violations else rows)


def verdict(summary: Summary, best_known: int | None = None) -> Lines:
    """What the plan was made for, and how it was found."""
    goals = [OBJECTIVES[name] for name in summary.objectives]
    values = [f"{goal.title.lower()} {_value(summary, goal.key)}" for goal in goals]
    lines: dict[str, str | list[str]] = {"Objective": ", then ".join(values)}
    if summary.baseline is not None and summary.previous is None and not summary.violations:
        lines["Gain"] = _gain(summary)
    if best_known is not None:
        lines["Best known"] = _beside_best_known(summary.value, best_known)
    if (result := summary.result) is not None:
        ending = [_ENDINGS[result.stop_reason]] if result.stop_reason in _ENDINGS else []
        run = ", ".join([result.method, f"{result.seconds:.2f} s", *ending])
        lines["Search"] = "; ".join(filter(None, [run, _proof(summary)]))
    return Lines(lines)


def _proof(summary: Summary) -> str:
    result = summary.result
    assert result is not None
    if summary.violations:
        return "it found no feasible plan"
    if result.optimal:
        is_partial = summary.tie_break is not None and result.stop_reason != "optimal"
        return "this plan is optimal" + " in the first objective" * is_partial
    if result.gap > _LARGEST_GAP_SHOWN:
        return ""
    key = OBJECTIVES[summary.objective].key
    bound = measures.measure_text(key, result.lower_bound, summary.timebase)
    return f"{percent(result.gap)} to the lower bound of {bound}"


def _value(summary: Summary, key: str) -> str:
    return measures.measure_text(key, summary.measures[key], summary.timebase)


def _spare(summary: Summary, job: int, working: float) -> str:
    is_all = working >= summary.lateness.slack[job]
    time = summary.timebase.duration(working) + " of working time" * (not is_all)
    return f"{label(summary.shop.job_names[job])} with {time} to spare"


def _promises(summary: Summary) -> str:
    """The deadlines and pins of a feasible plan."""
    counts = {"deadline": int((summary.deadlines < float("inf")).sum()), "pin": len(summary.pins)}
    kept = [counted(count, noun) for noun, count in counts.items() if count]
    return f"its {' and '.join(kept)}" if kept and not summary.violations else ""


def _reasons(summary: Summary) -> Sentences:
    reasons = [reason.message for reason in summary.lateness.reasons(_MOST_REASONS)]
    return Sentences("Why they are late", _and_more(reasons, len(summary.lateness.late)))


def _and_more(items: list[str], total: int) -> list[str]:
    more = total - len(items)
    return items + [f"and {more:,} more, which a workbook or a page shows"] * (more > 0)


def _machine_table(summary: Summary) -> Table:
    """Each machine's shares of its open time."""
    rows = [["Machine", *map(column_title, USES)]]
    for time in summary.machine_times:
        name = label(summary.short_names[time.machine])
        rows.append([name, *(f"{share:.0%}" for share in time.shares())])
    return Table(rows)


def _gain(summary: Summary) -> str:
    """The second objective decides where the first is equal, and only there."""
    given = summary.given
    if given.violations:
        return "this plan is feasible, and the given sequence is not"
    if summary.tie_break is None or summary.value != given.value:
        return _gain_in(summary.value, given.value)
    value, other = (own.schedule.measures[summary.tie_break] for own in (summary, given))
    if value == other:
        return _gain_in(value, other)
    first, second = (objective_title(name).lower() for name in summary.objectives)
    return f"{_gain_in(value, other, f' in {second}')}; equal in {first}"


def _gain_in(value: float, given: float, measure: str = "") -> str:
    if value == given:
        return "none: the given sequence is as good"
    if given == 0:
        return f"none: worse than the given sequence{measure}, which has 0"
    change = percent(1 - value / given)
    if value > given:
        return f"none: {change} worse than the given sequence{measure}"
    return f"{change} better than the given sequence{measure}"


def _beside_best_known(value: float, best: int) -> str:
    if value == best:
        return f"{best:,}; this plan equals it"
    side = "above" if value > best else "below"
    return f"{best:,}; this plan is {percent(value / best - 1)} {side}"
