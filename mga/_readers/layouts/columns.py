"""Which column holds what: the job's name, a machine's times, a weight or a date."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mga._problem.fields import FIELDS, Field, Kind
from mga._readers.errors import ReadError, matches
from mga._readers.grids import cells
from mga._readers.grids.grid import Index
from mga._readers.grids.table import Table, is_count
from mga._readers.headers import matching, terms
from mga._readers.headers.names import Home
from mga._readers.headers.words import Role
from mga._readers.log import ReadLog
from mga._readers.options import Key

#: The fields with a number for each job, by their keys in `Columns.chosen`. Some have an option.
_OPTIONS = {
    "weights": "weight_column",
    "due_dates": "due_column",
    "release_dates": "release_column",
}
PER_JOB = {
    _OPTIONS.get(own.name, own.name): own
    for own in FIELDS.values()
    if own.is_per_job and own.kind is not Kind.NAME
}
#: In `Columns.chosen`: the column that says which due dates are hard.
HARD = "hard_column"
#: Text under these headers has a bearing on the plan, and must not pass for the names of jobs.
_NO_NAMES = (Role.DUE, Role.RELEASE, Role.PRIORITY, Role.SETUP, Role.RULE, Role.ROUTE, Role.FACTORY)
#: A column this many times larger than the others is unlikely to be in the same unit.
OUTLIER = 8


@dataclass
class Columns:
    """Hands out a table's columns, each for one purpose. What the options name goes first."""

    table: Table
    log: ReadLog
    #: The column for each option such as "due_column", whether it was given or found.
    chosen: dict[str, int] = field(default_factory=dict)
    machines: list[int] = field(default_factory=list)
    #: For each column that repeats a stage for a parallel machine, that stage's column.
    twins: dict[int, int] = field(default_factory=dict)
    #: For each column of a machine that shares its stage with others, their names.
    homes: dict[int, Home] = field(default_factory=dict)
    _taken: set[int] = field(default_factory=set)

    def __post_init__(self) -> None:
        for column in self._named("ignore_columns"):
            self.log.leave(self.table, column, "as asked", is_settled=True)
        self.machines = self._named("machine_columns")
        for option in ("job_column", "time_column", "quantity_column", *_OPTIONS.values()):
            for column in self._named(option):
                self.chosen[option] = column
        if not self.log.per_product:
            told = [c for c in self.free() if self.table.is_told(c, "quantity")]
            self.choose("quantity_column", told)

    def _named(self, option: str) -> list[int]:
        value: Sequence[Key] | Key | None = getattr(self.log.options, option)
        if value is None or (option.endswith("column") and str(value) == "0"):
            return []
        keys = [value] if isinstance(value, str | int | np.integer) else list(value)
        if (
            isinstance(value, str)
            and option.endswith("s")
            and not matches(value, self.table.written)
        ):
            keys = list(value.split(","))
        columns = [self.table.column(key, self.log.spell(option)) for key in keys]
        for column in columns:
            if column in self._taken:
                raise ReadError(f"the options name {self.table.title(column)} twice")
            self._taken.add(column)
        return columns

    def free(self, among: Sequence[int] | None = None) -> list[int]:
        among = range(len(self.table.headers)) if among is None else among
        return [column for column in among if column not in self._taken]

    def take(self, columns: Iterable[int]) -> None:
        self._taken.update(columns)

    def others(self, used: Iterable[int] = ()) -> list[int]:
        """The columns that only describe the jobs, and the quantity."""
        taken = {*self.machines, *self.twins, *used}
        free = [column for column in self.free() if column not in taken]
        return sorted(free + [c for o, c in self.chosen.items() if o == "quantity_column"])

    def choose(self, option: str, candidates: Sequence[int]) -> int | None:
        """Give an option that was left open the first free candidate, and return that."""
        free = self.free(candidates)
        if not free or option in self.chosen or getattr(self.log.options, option, None) is not None:
            return None
        self.chosen[option] = free[0]
        self._taken.add(free[0])
        return free[0]

    def choose_per_job(self) -> None:
        """A header that names a field and nothing else comes before one that does so in part."""
        table = self.table
        named = {c: matching.job_field(table.headers[c], table.labels[c]) for c in self.free()}
        self._tell_deadlines_apart(named)
        for option, own in PER_JOB.items():
            usable = [c for c in named if named[c] is own and self._can_be(own, c)]
            whole = [c for c in usable if matching.is_whole(own, table.headers[c])]
            column = self.choose(option, [c for c in usable if table.told[c]] or whole or usable)
            if column is not None and table.labels[column].role is Role.PRIORITY:
                what = f"{table.title(column)} holds weights, the higher the more urgent"
                self.log.doubt(table, column, what, "label")

        self._note_lone_deadline()

    def _tell_deadlines_apart(self, named: dict[int, Field | None]) -> None:
        """Beside a due date, a "Deadline" is hard. A column of answers says which due dates are."""
        table, due, hard = self.table, FIELDS["due_dates"], FIELDS["deadlines"]
        dates = [c for c in named if named[c] is due and self._can_be(due, c)]
        limits = [c for c in dates if terms.DEADLINE.is_in(table.headers[c])]
        others = [c for c in dates if c not in limits and matching.is_whole(due, table.headers[c])]
        if others or "due_column" in self.chosen:
            named |= {c: hard for c in limits if matching.is_whole(hard, table.headers[c])}
        about = [
            c for c in named if named[c] in (due, hard) or matching.says_hard(table.headers[c])
        ]
        self.choose(HARD, [c for c in about if self._says_which_are_hard(c)])

    def _says_which_are_hard(self, column: int) -> bool:
        table, header = self.table, self.table.headers[column]
        if table.has_only(column, lambda t: matching.says_hard(t) or terms.SOFT.is_all_of(t)):
            return True
        is_asked = matching.says_hard(header) and matching.is_whole(FIELDS["deadlines"], header)
        return (is_asked or matching.mentions(FIELDS["deadlines"], header)) and table.has_only(
            column, lambda t: t in "01✓✔☑" or terms.YES.is_all_of(t) or terms.NO.is_all_of(t)
        )

    def _note_lone_deadline(self) -> None:
        table, log, column = self.table, self.log, self.chosen.get("due_column")
        if column is None or {"deadlines", HARD} & self.chosen.keys() or table.told[column]:
            return
        if terms.DEADLINE.is_in(table.headers[column]) and log.options.due_column is None:
            log.effects.append(
                f"{table.name(column)} as due dates, which a plan may miss "
                f"({log.spell_column(table, column, 'hard deadline')} makes them hard)"
            )

    def _can_be(self, own: Field, column: int) -> bool:
        table = self.table
        has_values = table.is_numeric(column) or (
            own.kind is Kind.MOMENT and table.has_dates(column)
        )
        is_of_line = table.labels[column].roles & {Role.MACHINE, Role.FACTORY, Role.MEASURE}
        if is_of_line and matching.line_field(table.headers[column]):  # "Machine availability"
            return False
        return has_values and table.admits(column, own)

    def choose_job(self, unit_columns: set[int]) -> None:
        table = self.table
        named = [
            column
            for role in (Role.JOB, Role.ID)
            for column in table.with_role(role)
            if table.body.filled[:, column].any()
            and not table.labels[column].numbered
            and (table.labels[column].sure or not table.is_numeric(column))
        ]
        # Of "Product" and "Order", the one that tells the jobs apart.
        named.sort(key=lambda column: (not table.is_told(column, "job"), table.repeats(column)))
        self.choose("job_column", named)
        texts = [c for c in self.free() if self._is_text(c) and not table.labels[c].numbered]
        texts = [
            c
            for c in texts
            if c not in unit_columns and (c == 0 or table.labels[c].role not in _NO_NAMES)
        ]
        if not any(table.labels[c].role is None for c in texts[:1]):
            self._choose_numbered_jobs()
        self.choose("job_column", [c for c in texts if c == 0 or not table.repeats(c)])

    def _is_text(self, column: int) -> bool:
        is_text = self.table.body.kinds[:, column] == cells.TEXT
        return not self.table.is_numeric(column) and bool(is_text.any())

    def _choose_numbered_jobs(self) -> None:
        """Take a first column of numbers for names, if they do not look like times."""
        table = self.table
        others = [column for column in self.free() if column and table.is_numeric(column)]
        # Beside "M1" and "M2", a bare "Machine" in the corner is no machine.
        among_numbered = any(table.labels[column].is_numbered_machine for column in others)
        is_corner = among_numbered and table.labels[0].sure and not table.labels[0].numbered
        if is_corner and table.labels[0].role in (Role.MACHINE, Role.TIME):
            self.choose("job_column", [0] * is_count(table.body.numbers[:, 0]))
        if table.labels[0].role is not None or not (others or self.machines):
            return
        numbers = table.body.numbers[table.body.numeric[:, 0], 0]
        counts = is_count(numbers) and len(numbers) > 2
        unnamed = not table.headers[0] and any(table.headers)
        if unnamed or counts or _look_like_order_numbers(table, others):
            sure = (counts and (unnamed or len(numbers) > 5)) or (unnamed and not table.repeats(0))
            if self.choose("job_column", [0]) is not None and not sure:
                self.log.doubt(table, 0, f"{table.title(0)} numbers the jobs", "time")

    def doubt_quantity(self, column: int) -> None:
        table, log = self.table, self.log
        if log.per_product:
            log.leave(table, column, "", is_settled=True)
        elif log.options.quantity_column is None:
            why = f"if they are per piece, {log.spell_column(table, column, 'quantity')}"
            log.assume(f"times are for the whole job, whatever is in {table.title(column)}", why)
            log.leave(table, column, "times are for the whole job", is_settled=True)

    def carried(self, columns: Iterable[int], rows: Index = slice(None)) -> dict[str, list[Any]]:
        """Columns for `job_columns`. Text stays as it is written, so 007 is not 7."""
        table, found = self.table, {}
        for column in columns:
            if table.written[column] and table.body.filled[:, column].any():
                codes = table.body.codes[rows, column].tolist()
                value = {code: _value(table.body.distinct[code]) for code in set(codes)}
                found[table.caption(column)] = list(map(value.__getitem__, codes))
                self.log.carry(table, column)
        return found


def _value(cell: cells.Cell) -> cells.Cell | None:
    text = str(cells.text_of(cell))
    kind, number = cells.parse(text, ".")
    if kind == cells.NUMBER and cells.text_of(number) == text and abs(number) < cells.EXACT_LIMIT:
        return int(number) if number.is_integer() else number
    return text or None


def _look_like_order_numbers(table: Table, others: list[int]) -> bool:
    numbers = table.body.numbers[table.body.numeric[:, 0], 0]
    if len(numbers) < 2 or (numbers != np.rint(numbers)).any():
        return False
    if len(numbers) > 5 and (np.diff(numbers) > 0).all():
        return True
    usual_time = np.nan_to_num(table.body.numbers[:, others]).mean() if others else 0
    alike = numbers.max() < 2 * numbers.min()
    return bool(alike and numbers.min() >= max(100, OUTLIER * usual_time))
