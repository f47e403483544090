"""`Draft`: a shop's times, and what has been stated about it so far."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mga._problem.fields import Field
from mga._problem.shifts.calendar import Calendar
from mga._readers.errors import ReadError
from mga._readers.grids import cells
from mga._readers.grids.converter import Cell, TimeAxis
from mga._readers.log import ReadLog


@dataclass(frozen=True)
class ByStage:
    """Cells that state a field. Several for one stage are for its machines, or else must agree."""

    field: Field
    place: str
    cells: Sequence[Cell]
    #: The stage of each cell, or None if one cell is for all.
    stages: Sequence[int] | None
    #: As it says which gap is meant, and the unit that is stated for the cells.
    header: str = ""
    unit: str | None = None


@dataclass(frozen=True)
class ByJob:
    """Whole columns that state a field, in the shop's unit and with NaN for blanks."""

    field: Field
    place: str
    #: [job], or with `stages` [job][one of those].
    numbers: NDArray[Any]
    stages: Sequence[int] | None = None
    #: Whether the gaps are those before their stages. If this is None, the header says.
    is_before: bool | None = False
    header: str = ""
    #: For setups, a number for each cell. Two jobs in a row share a setup where it is the same.
    shared: NDArray[np.intp] | None = None


@dataclass(frozen=True)
class ByMachine:
    """The times on each machine of one stage."""

    place: str
    stage: int
    machines: Sequence[str]
    #: For each, the header that says which quantity its times are for.
    headers: Sequence[str]
    #: [job][machine], with 0 where it cannot run.
    times: NDArray[Any]


def shortest(times: NDArray[Any]) -> NDArray[Any]:
    """A job's nominal time at a stage is that on its fastest machine."""
    return np.where(times.any(axis=1), np.where(times > 0, times, np.inf).min(axis=1), 0)


@dataclass(frozen=True)
class Given:
    """A value in any shape that `Instance` takes, which replaces what was stated before.

    Its times may be text, such as "30 min". Stages that a dict does not name keep what they had.
    """

    field: Field
    place: str
    value: Any
    unit: str | None = None
    #: Whether it is a flag's, and so has one value for all stages or one for each.
    is_typed: bool = False


class Change(NamedTuple):
    #: None stands for every stage, and for whatever came before.
    stage: int | None
    before: Cell | None
    after: Cell
    time: Cell
    unit: str | None
    #: One of the stage's machines, if it does not hold for all.
    machine: str | None = None


@dataclass(frozen=True)
class Changeovers:
    """A table of changeovers, between the names in whichever of the jobs' columns they match."""

    changes: list[Change]
    #: Finds the cell in which a job or a product is given a family.
    locate: Callable[[str], Cell | None]


@dataclass(frozen=True)
class TimeOff:
    """Time off in the shop's own unit: the stage or machine (None for all), from and to."""

    stops: list[tuple[str | None, float, float]]


Statement = ByStage | ByJob | ByMachine | Given | Changeovers | TimeOff


@dataclass
class Draft:
    times: NDArray[Any]
    jobs: Sequence[str] | None = None
    stages: Sequence[str] | None = None
    time_axis: TimeAxis = field(default_factory=TimeAxis)
    #: The columns that are carried into the plan.
    labels: dict[str, Any] = field(default_factory=dict)
    #: Each with the log of its table, which knows the unit of bare numbers there.
    statements: list[tuple[Statement, ReadLog]] = field(default_factory=list)
    calendar: Calendar | None = None
    #: If the jobs are orders: a draft with a job for each product, and each order's row in it.
    products: Draft | None = None
    product_of: Sequence[int] = ()

    @property
    def job_names(self) -> Sequence[str]:
        return self.jobs or [f"J{job + 1}" for job in range(len(self.times))]

    @property
    def stage_names(self) -> Sequence[str]:
        return self.stages or [f"M{stage + 1}" for stage in range(self.n_stages)]

    @property
    def n_stages(self) -> int:
        return int(self.times.shape[1])

    @property
    def all_statements(self) -> list[tuple[Statement, ReadLog]]:
        return (self.products.statements if self.products else []) + self.statements

    @property
    def by_machine(self) -> list[tuple[ByMachine, ReadLog]]:
        return [(own, log) for own, log in self.statements if isinstance(own, ByMachine)]

    def header_of(self, name: str) -> str:
        """That of the column which states a field, if one does."""
        stated = (own for own, _ in self.all_statements if isinstance(own, ByStage | ByJob))
        return next((own.header for own in stated if own.field.name == name), "")

    def state(self, log: ReadLog, *statements: Statement) -> Draft:
        self.statements += [(statement, log) for statement in statements]
        return self

    def attribute(self, title: str) -> list[str]:
        """What the jobs are known by: one of their labels, or for "" their names."""
        if not title:
            return list(self.job_names)
        return ["" if cell is None else cells.text_of(cell) for cell in self.labels[title]]

    @property
    def titles(self) -> list[str]:
        return ["", *(title for title, own in self.labels.items() if isinstance(own, list))]

    def reorder(self, order: Sequence[int], place: str) -> None:
        """Put the stages in another order. What is stated of a stage goes with it."""
        new = np.argsort(order)
        for at, (statement, log) in enumerate(self.statements):
            if isinstance(statement, ByStage | ByJob) and statement.stages is not None:
                self.statements[at] = (
                    replace(statement, stages=new[list(statement.stages)].tolist()),
                    log,
                )
            elif isinstance(statement, ByMachine):
                self.statements[at] = replace(statement, stage=int(new[statement.stage])), log
            elif isinstance(statement, Given) and statement.field.is_per_stage:
                raise ReadError(f"{place} has the stages in another order than the times have")
        self.stages = [self.stage_names[stage] for stage in order]
        self.times = self.times[:, order]


class Entry(NamedTuple):
    """One of a file's instances, which is read only when it is asked for."""

    name: str | None
    read: Callable[[ReadLog], Draft]
