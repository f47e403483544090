"""The one step that joins and merges a draft's statements, and builds the `Instance`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from mga._base.checks import show
from mga._problem.fields import FIELDS, LINE_FIELDS, Field, Merge, Per
from mga._problem.instance import Instance
from mga._problem.labels import Axis, named_axis
from mga._problem.line.arguments import checked_line
from mga._problem.line.shapes import each
from mga._problem.shifts import recount
from mga._problem.shifts.calendar import reaching
from mga._readers.errors import ReadError, as_read_errors, listed
from mga._readers.grids.converter import Converter
from mga._readers.headers.matching import setups_per
from mga._readers.log import ReadLog
from mga._readers.resolving import batches, setups, shapes, unequal, working_hours
from mga._readers.resolving.assignments import Assignments
from mga._readers.resolving.draft import (
    ByJob,
    ByMachine,
    ByStage,
    Changeovers,
    Draft,
    Given,
    Statement,
    TimeOff,
)

_COUNTS = "machines_per_stage"
_OF_MACHINES = (_COUNTS, *(f.name for f in FIELDS.values() if f.axes == (Per.MACHINE,)))

_TABLES_BY_MACHINE = ("machine_times", "machine_setup_times")


@dataclass(frozen=True)
class Overrides:
    """What the command line adds to the options."""

    #: What its flags state.
    flags: Sequence[Given] = ()
    #: The moment of a replanning, as it was typed.
    now: object = None
    #: The orders that it needs although they are done.
    kept: frozenset[str] = frozenset()


def resolve(draft: Draft, log: ReadLog, overrides: Overrides, name: str | None = None) -> Instance:
    draft.time_axis.follow(log)
    log = log.settled(start=draft.time_axis.start)
    draft.state(log, *counts_first(overrides.flags))
    with as_read_errors():
        arguments = _Arguments(draft).resolved(log)
        in_shift = arguments.pop("within_shift", None)
        shop = Instance(
            draft.times,
            job_names=draft.jobs,
            machine_names=draft.stages,
            name=name,
            start=draft.time_axis.start,
            time_unit=draft.time_axis.unit,
            job_columns=draft.labels or None,
            **arguments,
        )
        if calendar := working_hours.calendar_of(draft, shop.breaks is not None, log):
            shop = shop._on(calendar)
        if in_shift is not None and in_shift.any():
            shop = unequal.within_shifts(shop, in_shift, log)
        return reaching(
            shop, working_hours.now(overrides.now, Converter(log.fork(), draft.time_axis))
        )


def counts_first(given: Sequence[Given]) -> list[Given]:
    """The number of machines decides what else can be said of them."""
    return sorted(given, key=lambda statement: statement.field.name != _COUNTS)


def machines_of(draft: Draft) -> tuple[tuple[str, ...], ...]:
    """The names of each stage's machines, as far as they are stated yet."""
    found = _Arguments(replace(draft, calendar=None))
    for statement, log in draft.all_statements:
        if isinstance(statement, ByStage | Given) and statement.field.name in (
            _COUNTS,
            "unit_names",
        ):
            found.take(statement, log)
    return found.line().machines


@dataclass
class _Arguments:
    """Those of `Instance`, as the statements so far leave them."""

    draft: Draft
    values: dict[str, Any] = field(default_factory=dict)
    #: Setups by job and tables of changeovers, which can only be worked out together.
    pending: list[tuple[ByJob | Changeovers, ReadLog, bool]] = field(default_factory=list)
    #: By stage and machine, the setup beyond the least of its stage.
    longer_setups: list[list[float]] = field(default_factory=list)
    #: What each machine can make.
    repertoires: list[ByStage] = field(default_factory=list)
    has_machine_times: bool = False

    def resolved(self, log: ReadLog) -> dict[str, Any]:
        products = self.draft.products
        for statement, own in products.statements if products else ():
            self.take(statement, own, is_by_product=True)
        for statement, own in self.draft.statements:
            self.take(statement, own)
        self._settle_setups(log)
        self._fit_names()
        if self.longer_setups:
            known = self._checked(*setups.FIELDS, *_OF_MACHINES) | {
                "machine_setup_times": self.values.get("machine_setup_times")
            }
            self.values["machine_setup_times"] = unequal.with_longer_setups(
                known, self.longer_setups, self.line()
            )
        if self.values.get("batch_capacities") is not None:
            header = self.draft.header_of("batch_capacities")
            self.values |= batches.settled(self.values, header, self.draft, log)
        self._settle_assignments(log)
        if self.draft.header_of("deadlines"):  # A table's only dates serve the objectives too.
            self.values.setdefault("due_dates", self.values["deadlines"])
        if "within_shift" in self.values:
            self.values["within_shift"] = self._each("within_shift", False) == 1
        return self.values

    def _each(self, name: str, default: Any) -> Any:
        """A shorthand's value for each job or stage."""
        jobs, stages = self._axes()
        axis = jobs if FIELDS[name].is_per_job else stages
        return np.array(each(name, self.values.pop(name, default), axis, default), float)

    def _settle_assignments(self, log: ReadLog) -> None:
        if "fixed_machines" in self.values:
            raise ReadError("'fixed_machines' is no key of a shop; give 'pins'")
        if not (self.draft.labels or self.repertoires or "fixed_starts" in self.values):
            return
        found = Assignments(self.draft, self.line(), log, bool(self.values.get("skip_zeros")))
        found.read_labels()
        for stated in self.repertoires:
            found.read_products(stated)
        allowed = found.allowed_machines()
        if allowed and self.values.setdefault("allowed_machines", allowed) is not allowed:
            raise ReadError("the allowed machines are given both by a key and with the jobs")
        starts = self._each("fixed_starts", np.inf) if "fixed_starts" in self.values else []
        if pins := found.pins(starts, self.draft.header_of("fixed_starts")):
            self.values["pins"] = [*self.values.get("pins", ()), *pins]

    def take(self, statement: Statement, log: ReadLog, *, is_by_product: bool = False) -> None:
        converter = Converter(log, self.draft.time_axis)
        if isinstance(statement, ByMachine):
            return  # These wait for the machines' names.
        if isinstance(statement, ByStage) and statement.field.name == "allowed_machines":
            self.repertoires.append(statement)
            return
        if isinstance(statement, TimeOff):
            self.values |= working_hours.with_time_off(statement, self.line())
        elif isinstance(statement, Given):
            self._replace(statement, converter)
        elif isinstance(statement, ByStage) and shapes.differs_by_machine(statement):
            own_setups = shapes.by_machine(statement, self.draft.n_stages, converter)
            least = np.array(list(map(min, own_setups)), float)
            self.longer_setups = [[time - min(own) for time in own] for own in own_setups]
            self._merge(statement.field, least, statement.place, log)
        elif isinstance(statement, ByStage):
            value = shapes.by_stage(statement, self.draft.n_stages, converter)
            if statement.field.name == "setup_times" and setups_per(statement.header) == "job":
                every = np.broadcast_to(value, self.draft.times.shape)
                own = ByJob(statement.field, statement.place, every, range(len(value)))
                self.pending.append((own, log, False))
            else:
                self._merge(statement.field, value, statement.place, log)
        elif isinstance(statement, Changeovers) or statement.field.name == "setup_times":
            self.pending.append((statement, log, is_by_product))
        else:
            numbers = shapes.by_job(statement, self.draft.n_stages, log)
            numbers = numbers[self.draft.product_of] if is_by_product else numbers
            self._merge(statement.field, numbers, statement.place, log)

    def line(self) -> Instance:
        """The stages and their machines, without the jobs."""
        self._fit_names()
        own = {name: self.values.get(name) for name in (*_OF_MACHINES, "breaks")}
        return Instance(np.ones((1, self.draft.n_stages)), machine_names=self.draft.stages, **own)

    def _merge(self, own: Field, value: Any, place: str, log: ReadLog) -> None:
        if own.stands_for:
            name, meant = own.stands_for
            own, value = FIELDS[name], np.where(value == (not own.neutral), meant, np.nan)
        if isinstance(value, np.ndarray):
            value = np.where(np.isnan(value), shapes.neutral(own), value)
            if not own.is_per_job and (value == shapes.neutral(own)).all():
                return
        old = self.values.setdefault(own.name, value)
        if old is value or not own.axes:
            self.values[own.name] = value
        elif own.merge is Merge.LATER:
            log.assume(f"the {own.title} of {place} hold", "others are given elsewhere")
            self.values[own.name] = value
        elif own.merge is not Merge.AGREE:
            merge = np.add if own.merge is Merge.SUM else np.fmin
            self.values[own.name] = merge(self._numbers(own), value)
        elif not np.array_equal(np.array(old, object), np.array(value, object)):
            raise ReadError(f"{place} gives {own.title} a second time")

    def _numbers(self, own: Field) -> Any:
        """A value in its full form, whatever shape it was given in."""
        if isinstance(value := self.values[own.name], np.ndarray):
            return value
        numbers = np.array(self._checked(own.name)[own.name], float)
        return np.where(np.isnan(numbers), shapes.neutral(own), numbers)

    def _axes(self) -> tuple[Axis, Axis]:
        draft = self.draft
        jobs = named_axis("job", "J", len(draft.times), draft.jobs, None)
        return jobs, named_axis("machine", "M", draft.n_stages, draft.stages, None)

    def _checked(self, *names: str) -> dict[str, Any]:
        given = {name: self.values.get(name) if name in names else None for name in LINE_FIELDS}
        return checked_line(given | {"times": self.draft.times}, *self._axes())

    def _replace(self, statement: Given, converter: Converter) -> None:
        own = statement.field
        if own.name in setups.FIELDS and self.pending:
            self._settle_setups(converter.log)
        if own.stands_for:
            if shapes.is_yes(statement) != own.neutral:
                self.values[own.stands_for[0]] = own.stands_for[1]
            return
        machines = self.line().machines if statement.is_typed and Per.MACHINE in own.axes else ()
        value = shapes.given(statement, self.draft.stage_names, machines, converter)
        if (
            isinstance(value, dict)
            and statement.is_typed
            and own.name in self.values.keys() & LINE_FIELDS
        ):
            known = self._checked(
                own.name, *(setups.FIELDS if own.name in setups.FIELDS else _OF_MACHINES)
            )
            value = shapes.on_top_of(
                known[own.name], value, statement, self.draft.stage_names, machines
            )
        if own.name == _COUNTS:
            self._recount(value, converter.log, statement.is_typed)
        self.values[own.name] = value

    def _recount(self, counts: Any, log: ReadLog, is_flag: bool) -> None:
        """What belongs to single machines follows their new number."""
        old = self.line()
        new = old.replace(machines_per_stage=counts)
        if tables := [n for n in _TABLES_BY_MACHINE if self.values.get(n) is not None]:
            own = {n: self.values.get(n) for n in (*tables, *_OF_MACHINES, *setups.FIELDS)}
            draft = self.draft
            shop = Instance(draft.times, job_names=draft.jobs, machine_names=draft.stages, **own)
            shop = shop.replace(machines_per_stage=counts)
            self.values |= {name: getattr(shop, name) for name in tables}
        self.values |= {n: getattr(new, n) for n in _OF_MACHINES if self.values.get(n) is not None}
        if self.draft.calendar and is_flag:  # A file's own calendar is for its final machines.
            self.draft.calendar = recount.calendar_for(old, new, self.draft.calendar)
        for before, after in zip(old.machines, new.machines, strict=True):
            if gone := before[len(after) :]:
                log.effects.append(f"without {listed(map(show, gone))}")

    def _fit_names(self) -> None:
        """A sheet's names count the machines, unless a number says otherwise."""
        if isinstance(names := self.values.get("unit_names"), shapes.Listed):
            counts = self.values.setdefault(_COUNTS, list(map(len, names)))
            self.values["unit_names"] = [
                own if len(own) == count and all(own) else None
                for own, count in zip(names, counts, strict=True)
            ]
        if (stated := self.draft.by_machine) and not self.has_machine_times:
            self.has_machine_times = True
            self.values |= unequal.with_machine_times(stated, self.line())

    def _settle_setups(self, log: ReadLog) -> None:
        is_from_sheet = any(
            isinstance(own, ByStage) and own.field.name == "setup_times"
            for own, _ in self.draft.all_statements
        )
        known = {"setup_times": 0} if self.longer_setups else {}
        self.values |= setups.families_for(known | self.values, self.draft, is_from_sheet, log)
        if self.pending:
            known = self._checked(*setups.FIELDS)
            skips = bool(self.values.get("skip_zeros"))
            found, of_machines = setups.resolved(self.pending, known, self.draft, skips)
            self.values |= found
            if of_machines:
                self.values["machine_setup_times"] = [
                    [of_machines.get((stage, name)) for name in own]
                    for stage, own in enumerate(self.line().machines)
                ]
            self.pending.clear()
