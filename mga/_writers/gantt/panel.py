"""One timetable on Matplotlib's axes."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from mga._base.text import label
from mga._evaluators.rules import Array
from mga._writers.gantt import style
from mga._writers.gantt.axis import set_time_axis
from mga._writers.gantt.chart import Chart
from mga._writers.gantt.labels import BarLabels, literal, part_of
from mga._writers.gantt.panels import Lane, Panel

#: The length of names that fit nearly any bar.
FITS_ANY_BAR = 5
#: A machine's row is 1 high. These are the top and bottom of each thing in it.
_BAR, _NAME, _CHANGEOVER, _SPLIT = (-0.4, 0.4), (-0.4, 0.3), (-0.22, 0.22), -0.3
_BLOCKED, _CLOSED = (-0.12, 0.12), (-0.5, 0.5)
#: The red line takes this share of a bar.
_LATE_MARK = 0.16
_MOST_MACHINES_NAMED = 60
_MOST_VECTOR_BARS = 20_000
#: With more jobs to a machine, white edges would hide the bars.
_MOST_EDGED = 120
_KEY_COLUMNS, _TITLE_PAD, _KEY_LINE = 10, 6, 15
_RUNS = "each colour is a run of {:,} jobs, labelled with their places in the sequence"


def draw_panel(chart: Chart, panel: Panel, ax: Axes) -> None:
    summary, lanes, is_plan = chart.summary, panel.lanes, panel is chart.panels[0]
    set_time_axis(chart, ax)
    key: list[Any] = [
        Patch(color=c, label=label(f, 20))
        for f, c in zip(chart.families, style.COLOURS, strict=False)
    ]
    key += _draw_operations(chart, panel, ax) + _draw_stops(lanes, ax) + _draw_splits(lanes, ax)
    key += _draw_marks(chart, ax) if is_plan else []
    if (now := summary.schedule._replanned_at) is not None:
        ax.axvline(now, color=style.NOW, zorder=5)
    _draw_lane_names(chart, ax, is_plan)
    frame_lanes(ax, len(lanes))
    ax.grid(axis="x", color="#e3e7ec")
    ax.set_axisbelow(True)
    if panel is chart.panels[-1]:
        ax.set_xlabel(_axis_title(chart), fontsize=9)
    if is_plan:
        lines = [summary.warning] * bool(summary.violations) + [summary.title, panel.headline]
        key += [Line2D([], [], color=style.NOW, label="Now")] * (now is not None)
        _draw_heading("\n".join(lines), style.LATE if summary.violations else "black", key, ax)
    else:
        ax.set_title(f"{panel.title}:  {panel.headline}", loc="left", fontsize=10)


def frame_lanes(ax: Axes, n_lanes: int) -> None:
    ax.set_ylim(n_lanes - 0.5, -0.5)
    ax.tick_params(axis="y", length=0)
    ax.spines[["top", "right", "left"]].set_visible(False)


def bars(
    lane: Array, start: Array, end: Array, span: tuple[Any, Any], **look: Any
) -> PolyCollection:
    top, bottom = (lane + edge for edge in span)
    corners: Any = np.stack([start, top, end, top, end, bottom, start, bottom], axis=-1)
    return PolyCollection(
        corners.reshape(-1, 4, 2), rasterized=len(start) > _MOST_VECTOR_BARS, **look
    )


def _joined(lanes: list[Lane], *fields: str) -> list[Array]:
    """Each item's lane, and then these fields of all lanes."""
    numbers = np.repeat(np.arange(len(lanes)), [len(getattr(lane, fields[0])) for lane in lanes])
    return [numbers, *(np.concatenate([getattr(lane, f) for lane in lanes]) for f in fields)]


def _draw_operations(chart: Chart, panel: Panel, ax: Axes) -> list[Patch]:
    joined = _joined(panel.lanes, "job", "start", "end", "slot", "slots", "named_from", "named_to")
    turns = np.argsort(joined[1], kind="stable")
    lane, job, start, end, slot, slots, *named = (each[turns] for each in joined)
    top, bottom = part_of(_BAR, slot, slots)
    is_edged = max(len(each.job) for each in panel.lanes) <= _MOST_EDGED
    look = {"linewidths": 0.5 * is_edged, "edgecolors": "white", "antialiased": is_edged}
    # Runs are of a panel's own sequence, or they would show no flow.
    place = job if chart.jobs_per_colour == 1 else panel.places[job]
    fill = to_rgba_array(list(style.COLOURS))[chart.colours[place]]
    ax.add_collection(
        bars(lane, start, end, (top, bottom), facecolors=fill, gid="operations", **look), False
    )
    ax.add_artist(_labels(chart, ax, np.column_stack([lane, *named, place, slot, slots])))
    if (late := panel.tardiness[job] > 0).any():
        look |= {"facecolors": style.LATE, "gid": "late"}
        mark = (bottom - _LATE_MARK * (bottom - top))[late], bottom[late]
        ax.add_collection(bars(lane[late], start[late], end[late], mark, **look), False)
    has_late_jobs = any(own.tardiness.any() for own in chart.panels)
    return [Patch(color=style.LATE, label="Late job")] * has_late_jobs


def _draw_stops(lanes: list[Lane], ax: Axes) -> list[Patch]:
    """Changeovers, blocking, and breaks, which cover the work that they interrupt."""

    def periods(kind: str) -> list[Array]:
        numbers, rows = _joined(lanes, kind)
        return [numbers, *rows.T]

    hatched = {"hatch": "////", "edgecolor": style.DOWN_LINES}
    kinds: dict[str, tuple[list[Array], tuple[float, float], str, dict[str, Any]]] = {
        "changeover": (
            _joined(lanes, "setup_start", "setup_end"),
            _CHANGEOVER,
            style.USES["changeover"],
            {},
        ),
        "blocked": (_joined(lanes, "end", "leave"), _BLOCKED, style.USES["blocked"], {}),
        "closed": (periods("closed"), _CLOSED, style.CLOSED, {}),
        "short break": (periods("pause"), _CLOSED, style.PAUSE, {}),
        "downtime": (periods("down"), _CLOSED, style.DOWN, hatched),
    }
    key = []
    for kind, ((lane, start, end), span, colour, look) in kinds.items():
        if (shown := end > start).any():
            look = look | {"facecolor": colour, "linewidth": 0}
            drawn = bars(lane[shown], start[shown], end[shown], span, gid=kind, **look)
            ax.add_collection(drawn, False)
            key.append(Patch(label=kind.capitalize(), **look))
    return key


def _draw_splits(lanes: list[Lane], ax: Axes) -> list[Line2D]:
    """A line across a stop joins the parts of an operation."""
    lane, stops = _joined(lanes, "split")
    if not len(stops):
        return []
    segments: Any = np.stack([stops, np.column_stack([lane, lane]) + _SPLIT], axis=-1)
    lines = LineCollection(segments, colors=style.INK, capstyle="projecting", lw=2, gid="split")
    ax.add_collection(lines, False)
    return [Line2D([], [], color=style.INK, lw=2, label="Split by a stop")]


def _draw_marks(chart: Chart, ax: Axes) -> list[Any]:
    """Pins, deadlines and broken rules."""
    lanes, marks, key = chart.panels[0].lanes, chart.marks, []

    def values(rows: Array, field: str) -> Array:
        return np.array(
            [getattr(lanes[lane], field)[turn] for lane, turn in rows],
            int if field == "job" else float,
        )

    deadlines = chart.summary.deadlines[chart.summary.schedule.sequence]
    points = {
        "Pinned": (marks.pinned, values(marks.pinned, "start"), "D", style.INK),
        "Deadline": (marks.deadline, deadlines[values(marks.deadline, "job")], "v", style.BROKEN),
    }
    for name, (rows, times, marker, colour) in points.items():
        if len(rows):
            look: dict[str, Any] = {
                "marker": marker,
                "color": colour,
                "ls": "",
                "ms": 5,
                "zorder": 5,
            }
            key.append(ax.add_artist(Line2D(times, rows[:, 0] + _BAR[0], label=name, **look)))
    if len(rows := marks.broken):
        start, end, slot, slots = (values(rows, f) for f in ("start", "end", "slot", "slots"))
        look = {"facecolor": "none", "edgecolor": style.BROKEN, "linewidth": 2}
        span = part_of(_BAR, slot, slots)
        ax.add_collection(bars(rows[:, 0], start, end, span, gid="broken", zorder=5, **look), False)
        key.append(Patch(label="Breaks a rule", **look))
    return key


def _labels(chart: Chart, ax: Axes, operations: Array) -> BarLabels:
    """`operations` has rows of (lane, start, end, position, slot, slots)."""
    names, run = chart.summary.schedule.job_names, chart.jobs_per_colour
    if run == 1:
        wordings = [_wordings(place, label(name)) for place, name in enumerate(names, 1)]
        return BarLabels(ax, wordings, operations, _NAME)
    wordings = [(f"{at + 1}–{min(at + run, len(names))}",) for at in range(0, len(names), run)]
    lane, start, end, position = operations.T[:4]
    runs, index = np.unique(lane * len(wordings) + position // run, return_inverse=True)
    first, last = np.full(len(runs), np.inf), np.zeros(len(runs))
    np.minimum.at(first, index, start)
    np.maximum.at(last, index, end)
    lanes, rows = np.divmod(runs, len(wordings))
    whole = np.column_stack([lanes, first, last, rows, np.zeros(len(runs)), np.ones(len(runs))])
    return BarLabels(ax, wordings, whole, _NAME, is_crowded=True)


def _wordings(place: int, name: str) -> tuple[str, ...]:
    """A long name cut short would look like its neighbours, so its position stands in."""
    return (name, f"#{place}") if len(name) > FITS_ANY_BAR else (name,)


def _draw_lane_names(chart: Chart, ax: Axes, is_plan: bool) -> None:
    summary, lanes = chart.summary, chart.panels[0].lanes
    stages = [summary.short_names[name] for name in summary.shop.machine_names]
    names = [
        label(lane.name, 28)
        if stages[lane.stage] in lane.name
        else f"{label(stages[lane.stage], 16)} · {label(lane.name, 20)}"
        for lane in lanes
    ]
    named = range(0, len(names), math.ceil(len(names) / _MOST_MACHINES_NAMED))
    size: dict[str, Any] = {} if is_plan else {"fontsize": 8}
    ax.set_yticks(named, [names[lane] for lane in named], **size, **literal())
    if len(lanes) > len(stages):
        for last in np.flatnonzero(np.diff([lane.stage for lane in lanes])):
            ax.axhline(last + 0.5, color="#aab3be", linewidth=0.7)


def _axis_title(chart: Chart) -> str:
    timebase, run = chart.summary.timebase, chart.jobs_per_colour
    notes = [timebase.unit] if timebase.unit and not timebase.start else []
    notes += ["drawn narrow when all machines are closed"] * bool(len(chart.folds))
    notes += [_RUNS.format(run)] * (run > 1)
    title = "Time" if timebase.start is None else f"Time from {timebase.when(0)}"
    return f"{title} ({'; '.join(notes)})" if notes else title


def _draw_heading(title: str, colour: str, key: list[Any], ax: Axes) -> None:
    pad = _TITLE_PAD + _KEY_LINE * math.ceil(len(key) / _KEY_COLUMNS)
    ax.set_title(title, loc="left", fontsize=11, color=colour, pad=pad, **literal())
    if key:
        legend = ax.legend(
            key,
            [entry.get_label() for entry in key],
            loc="lower left",
            bbox_to_anchor=(0, 1),
            ncols=_KEY_COLUMNS,
            borderaxespad=0,
            columnspacing=1.2,
            handlelength=1.4,
            handletextpad=0.5,
            frameon=False,
            fontsize=8,
        )
        for text in legend.get_texts():
            text.set(**literal())
