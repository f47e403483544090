"""Which column holds what: the job's name, a machine's times, a weight or a date."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from mga._readers.account import BRIEFLY, Account, ReadError, listed, matches
from mga._readers.grids import cells
from mga._readers.grids.table import Table, is_count
from mga._readers.headers.words import Role
from mga._readers.options import Key

#: The options that name a column with one value per job, and the headers that do so unasked.
PER_JOB = {
    "weight_column": (Role.WEIGHT, Role.PRIORITY),
    "due_column": (Role.DUE,),
    "release_column": (Role.RELEASE,),
    "quantity_column": (),
}
#: Text under these headers has a bearing on the plan, and must not pass for the names of jobs.
_NO_NAMES = (Role.DUE, Role.RELEASE, Role.PRIORITY, Role.SETUP, Role.RULE, Role.ROUTE, Role.FACTORY)
#: A column this many times larger than the others is unlikely to be in the same unit.
OUTLIER = 8


@dataclass
class Columns:
    """Hands out a table's columns, each for one purpose. What the options name goes first."""

    table: Table
    account: Account
    #: The column for each option such as "due_column", whether it was given or found.
    chosen: dict[str, int] = field(default_factory=dict)
    machines: list[int] = field(default_factory=list)
    #: For each column that repeats a stage for a parallel machine, that stage's column.
    twins: dict[int, int] = field(default_factory=dict)
    _taken: set[int] = field(default_factory=set)

    def __post_init__(self) -> None:
        self._named("ignore_columns")
        self.machines = self._named("machine_columns")
        for option in ("job_column", "time_column", *PER_JOB):
            for column in self._named(option):
                self.chosen[option] = column

    def _named(self, option: str) -> list[int]:
        value: Sequence[Key] | Key | None = getattr(self.account.options, option)
        if value is None or (option.endswith("column") and str(value) == "0"):
            return []
        keys = [value] if isinstance(value, str | int | np.integer) else list(value)
        if (
            isinstance(value, str)
            and option.endswith("s")
            and not matches(value, self.table.headers)
        ):
            keys = list(value.split(","))
        columns = [self.table.column(key, self.account.spell(option)) for key in keys]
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
        if not free or option in self.chosen or getattr(self.account.options, option) is not None:
            return None
        self.chosen[option] = free[0]
        self._taken.add(free[0])
        return free[0]

    def choose_per_job(self) -> None:
        table = self.table
        for option, roles in PER_JOB.items():
            usable = self.free([c for c in table.with_role(*roles) if self._can_be(option, c)])
            column = self.choose(option, usable)
            if column is None:
                continue
            label = table.labels[column]
            what = "weights, the higher the more urgent"
            if option != "weight_column":
                what = f"{option.removesuffix('_column')} dates"
            if len(usable) > 1 or not label.sure or label.role is Role.PRIORITY:
                remedy = f"{self.account.spell(option)} names another, or 0 for none"
                self.account.assume(f"{table.title(column)} holds {what}", remedy)

    def _can_be(self, option: str, column: int) -> bool:
        has_dates = (self.table.body.kinds[:, column] == cells.DATE).any()
        return self.table.is_numeric(column) or (bool(has_dates) and option != "weight_column")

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
        self.choose("job_column", sorted(named, key=table.repeats))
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
                remedy = f"otherwise {self.account.spell('job_column', 0)}"
                self.account.assume(f"{table.title(0)} numbers the jobs", remedy)

    def doubt_quantity(self, column: int) -> None:
        if self.account.options.quantity_column is None and not self.account.per_product:
            key = self.account.spell("quantity_column", self.table.key(column))
            self.account.assume("times are for the whole job", f"{key} if they are per piece")

    def describe(self, also_used: Iterable[int] = ()) -> None:
        table = self.table
        for option in PER_JOB:
            if option in self.chosen:
                name = table.name(self.chosen[option])
                self.account.note(f"{option.removesuffix('_column')} from {name}")
        used = {*self.chosen.values(), *self.machines, *self.twins, *also_used}
        ignored = [column for column in range(len(table.headers)) if column not in used]
        if self.account.in_plant:  # Other sheets may go by its words, such as a family.
            ignored = [column for column in ignored if table.is_numeric(column)]
        if ignored:
            self.account.note(f"ignored {listed(map(table.name, ignored), BRIEFLY)}")


def _look_like_order_numbers(table: Table, others: list[int]) -> bool:
    numbers = table.body.numbers[table.body.numeric[:, 0], 0]
    if len(numbers) < 2 or (numbers != np.rint(numbers)).any():
        return False
    if len(numbers) > 5 and (np.diff(numbers) > 0).all():
        return True
    usual_time = np.nan_to_num(table.body.numbers[:, others]).mean() if others else 0
    alike = numbers.max() < 2 * numbers.min()
    return bool(alike and numbers.min() >= max(100, OUTLIER * usual_time))
