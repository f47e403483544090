"""`allowed_machines` and `pins`, from the jobs' columns that name machines or fix a start."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import compress
from typing import Any

import numpy as np

from mga._base.checks import show
from mga._problem.fields import FIELDS
from mga._problem.instance import Instance
from mga._readers.errors import ReadError, listed
from mga._readers.grids.converter import cell_at
from mga._readers.grids.table import Table
from mga._readers.headers import matching, names, terms
from mga._readers.headers.names import Names, Stages
from mga._readers.log import ReadLog
from mga._readers.resolving import changeovers
from mga._readers.resolving.draft import ByStage, Draft

_SEPARATORS = re.compile(r"\s*(?:[,;/|+&\n]|\b(?:or|and|oder|und|ou|et|o|y|of)\b(?= ))\s*")
_ALLOWED, _FIXED = FIELDS["allowed_machines"], FIELDS["fixed_machines"]
#: With fewer of its cells among the machines, a column is about something else.
_LEAST_SHARE = 0.5
_TEXTS_SAMPLED = 200

#: A stage, and a machine's name.
Machine = tuple[int, str]


@dataclass
class Assignments:
    draft: Draft
    line: Instance
    log: ReadLog
    skips: bool
    #: By job and stage.
    allowed: dict[tuple[int, int], set[str]] = field(default_factory=dict)
    pinned: dict[tuple[int, int], str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._known: dict[str, list[Machine]] = defaultdict(list)
        for stage, own in enumerate(self.line.machines):
            title = names.stage_name(self.line.machine_names[stage])
            for name in own:
                for text in {names.letters(name), names.letters(f"{title} {name}")}:
                    self._known[text].append((stage, name))

    def read_labels(self) -> None:
        marks: dict[int, dict[str, list[str]]] = defaultdict(dict)
        for title in self.draft.titles[1:]:
            for table, column in self.log.ledger.labels_titled(title)[:1]:
                if table.is_told(column, "label", "family", "product"):
                    continue
                headed = self._named(table.headers[column], [])
                if headed and len(headed) == 1 and _are_marks(table.distinct_texts(column)):
                    marks[headed[0][0]][headed[0][1]] = self.draft.attribute(title)
                    self.log.ledger.promote(title, "whether that machine is allowed")
                elif not table.is_numeric(column) or matching.is_about_machines(title, ()):
                    self._read_column(title, table, column)
        for stage, own in marks.items():
            self._read_marks(stage, own)

    def _named(self, text: str, stages: list[int], stem: str = "") -> list[Machine] | None:
        """The machines that a cell lists, or None if it holds something else."""
        parts = [text] if names.letters(text) in self._known else _SEPARATORS.split(text)
        found: list[Machine] = []
        for part in filter(
            None, parts
        ):  # "Line 1, 2" lists two lines, and so does "1, 2" under "Line".
            spellings = (names.letters(part), names.letters(f"{stem} {part}"))
            own = next((self._known[name] for name in spellings if name in self._known), [])
            own = [machine for machine in own if machine[0] in stages] or own
            if not own:
                return None
            found, stem = found + own, part.rpartition(" ")[0] or stem
        return found

    def _read_column(self, title: str, table: Table, column: int) -> None:
        header, log = table.headers[column], self.log
        stages = Stages(self.line.machine_names).named_in(header)
        stem = matching.rest_of(_ALLOWED, matching.rest_of(_FIXED, header)).removesuffix("s")
        texts = [text for text in table.distinct_texts(column) if not _is_free(text)]
        sample = [self._named(text, stages, stem) for text in texts[:_TEXTS_SAMPLED]]
        has_choice = any(len(self.line.machines[s]) > 1 for own in sample for s, _ in own or ())
        is_told = table.is_told(column, _ALLOWED.header.lower(), _FIXED.header.lower())
        is_headed = matching.is_about_machines(header, self.line.machine_names)
        least = _LEAST_SHARE if is_headed else 1
        if not is_told and not (has_choice and sum(map(bool, sample)) >= least * len(sample)):
            return
        named = {text: self._named(text, stages, stem) for text in texts}
        for text in (text for text in texts if not named[text]):
            row = table.body.column_texts(column).index(text)
            known = listed(show(name) for own in self.line.machines for name in own)
            cell = cell_at(table.body, row, column, table.body.origin.place)
            raise cell.fault(f"names no machine: they are {known}")
        has_lists = any(len({s for s, _ in own}) < len(own) for own in named.values() if own)
        is_of_products = self.draft.products and title in self.draft.products.labels
        is_list = has_lists or is_of_products or matching.mentions(_ALLOWED, header)
        meaning = (_ALLOWED if is_list else _FIXED).header.lower()
        log.ledger.promote(title, meaning)
        if not is_headed:
            log.doubt(table, column, f"{table.title(column)} gives the {meaning}", "label")
        for job, text in enumerate(self.draft.attribute(title)):
            machines = named.get(text) or []
            for stage in {stage for stage, _ in machines}:
                own = {name for at, name in machines if at == stage}
                if is_list:
                    self._allow(job, stage, own)
                else:
                    self._pin(job, stage, min(own))

    def _read_marks(self, stage: int, marks: dict[str, list[str]]) -> None:
        """A job with no mark at all may use any machine, and so may one that has no column."""
        for job, texts in enumerate(zip(*marks.values(), strict=True)):
            barred = {name for name, text in zip(marks, texts, strict=True) if not _is_yes(text)}
            if any(texts) or len(marks) < len(self.line.machines[stage]):
                self._allow(job, stage, set(self.line.machines[stage]) - barred)

    def read_products(self, stated: ByStage) -> None:
        """From a list with a row for each machine, and in it what that can make. A blank is all."""
        lists = [
            [] if _is_free(c.text) else re.split(r"\s*[,;\n]\s*", c.text) for c in stated.cells
        ]
        named = Names(name for own in lists for name in own)
        title = max(
            self.draft.titles, key=lambda t: Names(self.draft.attribute(t)).share_of(named.names)
        )
        known, is_complete = changeovers.known_values(title, self.draft)
        for cell, own in zip(stated.cells, lists, strict=True):
            for name in (name for name in own if known.find(name) is None):
                if is_complete or not known.share_of(named.names):
                    raise cell.fault(f"names {show(name)}, which is no product, family or job")
        self.log.ledger.promote(title, "what the machines can make")
        for stage, machines in enumerate(self.line.machines):
            own_lists = [
                Names(own)
                for own, at in zip(lists, stated.stages or (), strict=True)
                if at == stage
            ]
            if not any(own.names for own in own_lists):
                continue
            if len(own_lists) != len(machines):
                raise ReadError(f"{stated.place} needs a row for each machine")
            for job, name in enumerate(self.draft.attribute(title)):
                can = (not own.names or own.find(name) is not None for own in own_lists)
                self._allow(job, stage, set(compress(machines, can)))

    def _visits(self, job: int, stage: int) -> bool:
        return not self.skips or bool(self.draft.times[job, stage])

    def _allow(self, job: int, stage: int, machines: set[str]) -> None:
        self.allowed[job, stage] = self.allowed.get((job, stage), machines) & machines
        if not self.allowed[job, stage] and self._visits(job, stage):
            raise ReadError(f"no machine is allowed for {self._operation(job, stage)}")

    def _pin(self, job: int, stage: int, machine: str) -> None:
        if not self._visits(job, stage):
            what = f"{self._operation(job, stage)} needs no machine"
            self.log.assume(what, f"it has no time there, though it names {show(machine)}")
        elif self.pinned.setdefault((job, stage), machine) != machine:
            raise ReadError(f"two machines are fixed for {self._operation(job, stage)}")

    def _operation(self, job: int, stage: int) -> str:
        return f"job {show(self.draft.job_names[job])} at {show(self.draft.stage_names[stage])}"

    def allowed_machines(self) -> list[list[str]] | None:
        found: list[list[str]] = [[] for _ in self.draft.times] if self.allowed else []
        for (job, _), machines in self.allowed.items():
            found[job] += sorted(machines)
        return found or None

    def pins(self, starts: Any, header: str) -> list[tuple[int, int, str | None, float | None]]:
        """A start is at the stage that its header names, its fixed machine's, or its first."""
        found: list[Any] = [(*operation, name, None) for operation, name in self.pinned.items()]
        named = Stages(self.line.machine_names).named_in(header)
        for job in np.flatnonzero(np.isfinite(starts)).tolist():
            route = [stage for stage in range(self.draft.n_stages) if self._visits(job, stage)]
            pinned = [stage for stage in route if (job, stage) in self.pinned]
            stage = (named or pinned or route or [0])[0]
            if starts[job] < 0:
                operation = self._operation(job, stage)
                raise ReadError(f"the fixed start of {operation} is before the plan begins")
            if not named and route and stage != route[0]:
                self.log.assume(
                    "a fixed start is that on the job's fixed machine",
                    f"otherwise name the stage in its header, as in 'Fixed start "
                    f"{names.stage_name(self.draft.stage_names[route[0]])}'",
                )
            found.append((job, stage, None, float(starts[job])))
        return found


def _is_free(text: str) -> bool:
    return names.is_for_all(text) or terms.UNLIMITED.is_all_of(text)


def _is_yes(text: str) -> bool:
    return text in ("1", "✓", "✔", "☑") or terms.YES.is_all_of(text)


def _are_marks(texts: list[str]) -> bool:
    return all(_is_yes(t) or terms.NO.is_all_of(t) or not t.strip("0-–—") for t in texts)
