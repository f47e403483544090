"""`Comparison`: two plans side by side."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mga._base.text import counted, label
from mga._solution import measures
from mga._solution.dates import Timebase, tidy
from mga._solution.html import as_html, in_notebook
from mga._solution.report import Lines, Report, Sentences, Table, as_text
from mga._solution.snapshot import Snapshot

#: Ends that differ by less than this share of the last one count as equal. CSV may round so.
_NOISE = 2e-9
_MOST_FAULTS, _WIDTH = 5, 100


@dataclass(frozen=True, kw_only=True, repr=False)
class Comparison:
    """Plan B beside plan A, from `compare`. Jobs go by name, and times are in A's unit.

    Printing it gives the text of ``mga compare``.

    Attributes
    ----------
    names : pair of str
    feasible : pair of bool
    measures : dict
        A's and B's value of each measure, by its key in JSON. None if a file does not tell it.
    earlier, later : dict
        The jobs that gain and lose in B, by how much their end moves. The largest move is first.
    unchanged : tuple of str
    newly_late, no_longer_late : tuple of str
        Among the jobs that both plans have.
    only_in_a, only_in_b : tuple of str
    """

    names: tuple[str, str]
    feasible: tuple[bool, bool]
    measures: dict[str, tuple[float | None, float | None]] = field(hash=False)
    earlier: dict[str, float] = field(hash=False)
    later: dict[str, float] = field(hash=False)
    unchanged: tuple[str, ...]
    newly_late: tuple[str, ...]
    no_longer_late: tuple[str, ...]
    only_in_a: tuple[str, ...]
    only_in_b: tuple[str, ...]

    def __str__(self) -> str:
        return "\n".join(as_text(self._report(), _WIDTH))

    def __repr__(self) -> str:
        moves = f"{len(self.earlier)} earlier, {len(self.later)} later"
        return f"<Comparison of {self.names[1]!r} with {self.names[0]!r}: {moves}>"

    def _repr_html_(self) -> str:
        return in_notebook(as_html(self._report()))

    @property
    def _plans(self) -> tuple[Snapshot, Snapshot]:
        plans: tuple[Snapshot, Snapshot] = vars(self)["_snapshots"]
        return plans

    @property
    def _timebase(self) -> Timebase:
        a, b = (plan.timebase for plan in self._plans)
        return Timebase(a.start or b.start, a.unit or b.unit)

    def _report(self, has_moves: bool = True) -> Report:
        duration = self._timebase.duration
        lists = {
            "Now on time": [*map(label, self.no_longer_late)],
            "Newly late": [*map(label, self.newly_late)],
            "Only in A": [*map(label, self.only_in_a)],
            "Only in B": [*map(label, self.only_in_b)],
        }
        for title, moves in {"Earlier": self.earlier, "Later": self.later}.items():
            lists[title] = [f"{label(job)} by {duration(by)}" for job, by in moves.items()]
            lists[title] *= has_moves
        counts = (
            f"In B, of {counted(len(self.earlier) + len(self.later) + len(self.unchanged), 'job')}"
            f" that both plans have: {len(self.earlier):,} earlier, {len(self.later):,} later and "
            f"{len(self.unchanged):,} unchanged."
        )
        return [
            *self._alarms(),
            Lines({"Plan A": label(self.names[0], _WIDTH), "Plan B": label(self.names[1], _WIDTH)}),
            Table(self._measure_table()),
            counts,
            Lines({title: jobs for title, jobs in lists.items() if jobs}),
        ]

    def _alarms(self) -> Report:
        alarms: Report = []
        for letter, plan in zip("AB", self._plans, strict=True):
            more = len(plan.faults) - _MOST_FAULTS
            faults = [*plan.faults[:_MOST_FAULTS], *[f"and {more:,} more"] * (more > 0)]
            heading = f"INFEASIBLE: plan {letter} cannot be carried out, whatever its measures."
            alarms.append(Sentences(heading, faults, is_alarm=True))
        return alarms

    def _measure_table(self) -> list[list[str]]:
        timebase, (a, b) = self._timebase, (plan.measures for plan in self._plans)
        rows = [["", "Plan A", "Plan B", "Change"]]
        for key in self.measures:
            if key == "makespan" and timebase.start is not None:
                move = tidy(b[key] - a[key])
                change = "+-"[move < 0] + timebase.duration(abs(move)) if move else ""
                rows.append(["Ends", timebase.when(a[key]), timebase.when(b[key]), change])
            else:
                rows.append(
                    [*measures.measure_row(key, timebase, a, b), measures.change(key, a, b)]
                )
        return rows


def compared(a: Snapshot, b: Snapshot, names: tuple[str, str]) -> Comparison:
    b = b.in_time_of(a.timebase)
    ends: Any = [dict(zip(plan.job_names, plan.ends.tolist(), strict=True)) for plan in (a, b)]
    late = [{plan.job_names[job] for job in np.flatnonzero(plan.tardiness > 0)} for plan in (a, b)]
    moves = {job: end - ends[0][job] for job, end in ends[1].items() if job in ends[0]}
    largest = sorted(moves, key=lambda job: -abs(moves[job]))
    are_whole = all(float(move).is_integer() for move in moves.values())
    noise = 0 if are_whole else _NOISE * max(a.ends.max(), b.ends.max())
    comparison = Comparison(
        names=names,
        feasible=(not a.faults, not b.faults),
        measures={
            key: (a.measures.get(key), b.measures.get(key))
            for key in measures.keys_of(a.measures, b.measures)
        },
        earlier={job: tidy(-moves[job]) for job in largest if moves[job] < -noise},
        later={job: tidy(moves[job]) for job in largest if moves[job] > noise},
        unchanged=tuple(job for job, move in moves.items() if abs(move) <= noise),
        newly_late=tuple(job for job in largest if job in late[1] and job not in late[0]),
        no_longer_late=tuple(job for job in largest if job in late[0] and job not in late[1]),
        only_in_a=tuple(job for job in ends[0] if job not in ends[1]),
        only_in_b=tuple(job for job in ends[1] if job not in ends[0]),
    )
    vars(comparison)["_snapshots"] = a, b
    return comparison
