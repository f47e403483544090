"""One statement's value, in the shop's unit and along its field's axes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from mga._base.checks import show
from mga._base.text import counted
from mga._problem.fields import Field, Kind, Per
from mga._problem.line.shapes import depth
from mga._readers.errors import ReadError, listed
from mga._readers.grids.converter import Cell, Converter, typed
from mga._readers.grids.table import LARGEST_FACTOR, LARGEST_PERCENTAGE
from mga._readers.headers import matching, terms
from mga._readers.headers.names import Stages
from mga._readers.log import ReadLog
from mga._readers.resolving.draft import ByJob, ByStage, Given

_MAX_DEPTH = 8
_PIN_KEYS = ("job", "stage", "machine", "start")

Machines = Sequence[Sequence[str]]


class Listed(list[list[str]]):
    """The names that a sheet lists for each stage, however many machines that has."""


def neutral(field: Field) -> Any:
    return np.inf if field.neutral is None else field.neutral


def by_stage(statement: ByStage, n_stages: int, converter: Converter) -> Any:
    """An array by stage or gap with NaN for blanks, lists by machine, or one answer."""
    field = statement.field
    if statement.stages is None:
        value = _value(statement, statement.cells[0], converter)
        size = n_stages - (Per.GAP in field.axes)
        return np.full(size, float(value)) if field.axes else value == 1
    own = _cells_by_stage(statement, n_stages)
    if field.kind is Kind.NAME:
        texts = (",".join(cell.text for cell in cells).replace(";", ",") for cells in own)
        return Listed([name.strip() for name in text.split(",")] for text in texts)
    if Per.MACHINE in field.axes and any(len(cells) > 1 for cells in own):
        return by_machine(statement, n_stages, converter)
    row = [_agreed(cells, statement.place) for cells in own]
    if Per.GAP in field.axes:
        numbers = [0 if cell.is_unlimited else cell.number for cell in (row[0], row[-1])]
        before = _lies_before(statement, row[0].is_blank and numbers[1] != 0, converter.log)
        if field.kind is Kind.SPAN and numbers[not before] > 0:
            _tell_spare(row[0 if before else -1].place, converter.log)
        row = row[1:] if before else row[:-1]
    return np.array([_value(statement, cell, converter) for cell in row], float)


def _cells_by_stage(statement: ByStage, n_stages: int) -> list[list[Cell]]:
    own: list[list[Cell]] = [[] for _ in range(n_stages)]
    for stage, cell in zip(statement.stages or (), statement.cells, strict=False):
        own[stage].append(cell)
    return own


def differs_by_machine(statement: ByStage) -> bool:
    """Whether it gives the machines of one stage different setups between families."""
    if statement.field.name != "setup_times" or matching.setups_per(statement.header) == "job":
        return False
    own = _cells_by_stage(statement, max(statement.stages or [0]) + 1)
    return any(len({cell.text for cell in cells} - {""}) > 1 for cells in own)


def by_machine(statement: ByStage, n_stages: int, converter: Converter) -> list[list[float]]:
    own = _cells_by_stage(statement, n_stages)
    values = ([_value(statement, cell, converter) for cell in cells] or [np.nan] for cells in own)
    return [np.nan_to_num(each, nan=neutral(statement.field)).tolist() for each in values]


def by_job(statement: ByJob, n_stages: int, log: ReadLog) -> Any:
    """An array by job, by job and stage, or by job and gap, with NaN for blanks."""
    if statement.stages is None:
        return statement.numbers
    numbers = np.full((len(statement.numbers), n_stages), np.nan)
    numbers[:, statement.stages] = statement.numbers
    if Per.GAP not in statement.field.axes:
        return numbers
    first, last = (bool(np.nan_to_num(numbers[:, end]).any()) for end in (0, -1))
    before = statement.is_before
    before = _lies_before(statement, last and not first, log) if before is None else before
    if first if before else last:
        end = "before the first" if before else "after the last"
        _tell_spare(f"{statement.place} {end} stage", log)
    return numbers[:, 1:] if before else numbers[:, :-1]


def _lies_before(statement: ByStage | ByJob, is_shifted: bool, log: ReadLog) -> bool:
    """A value is for the gap after its stage, unless the header or a blank first one says not."""
    header = statement.header
    if matching.lies_before(header):
        return True
    if is_shifted:
        remedy = "the first stage has none; otherwise clear the last stage's"
        log.assume(f"{show(header)} is for the way into each stage", remedy)
    return is_shifted


def _tell_spare(place: str, log: ReadLog) -> None:
    log.assume(f"{place} can be left out", "waits lie between two stages")


def _agreed(cells: list[Cell], place: str) -> Cell:
    given = [cell for cell in cells if not cell.is_blank]
    for cell in given:
        if cell.text != given[0].text:
            raise cell.fault(f"differs from {show(given[0].text)} for the same stage")
    return given[0] if given else typed("", place)


def _value(statement: ByStage, cell: Cell, converter: Converter) -> float:
    """For a count with no limit, "None" is 0, unless the header asks for the limit."""
    field, header = statement.field, statement.header
    if field.kind is Kind.COUNT and field.neutral is None and terms.ABSENT.is_all_of(cell.text):
        is_limit = terms.LIMIT.is_in(header) or terms.MOST.is_in(header)
        converter.log.assume(
            f"{show(cell.text)} for a {field.header.lower()} means "
            f"{'no limit' if is_limit else 'no place'}",
            "write 0 for no place, and 'unlimited' for no limit",
        )
        return np.inf if is_limit else 0
    value = converter.value(field, cell, statement.unit)
    if field.name != "machine_speeds" or not value > LARGEST_FACTOR:
        return value
    if value > LARGEST_PERCENTAGE:
        raise cell.fault("is no relative speed: write it like 1.2 or 120%")
    return value / 100


def is_yes(statement: Given) -> bool:
    return typed(statement.value, statement.place).answer()


def given(statement: Given, stages: Sequence[str], machines: Machines, converter: Converter) -> Any:
    """With numbers in the shop's unit for its texts, and the stages' own names for its keys."""
    field, value, unit = statement.field, statement.value, statement.unit
    if field.name == "pins" and type(value) is list:
        return [_pin(own, statement.place, stages, converter) for own in value]
    if field.kind is not Kind.NAME:
        place = f"a value of {statement.place}" if statement.is_typed else statement.place
        is_time = field.kind in (Kind.SPAN, Kind.MOMENT, Kind.PERIODS)
        is_as_given = not is_time or (unit or converter.log.unit) in (None, converter.unit)

        def read(item: Any) -> Any:
            number = converter.value(field, typed(item, place), unit)
            return neutral(field) if np.isnan(number) else number

        value = _converted(value, read, is_as_given)
    if statement.is_typed:
        return _typed(statement, value, stages, machines)
    is_by_family = field.name == "setup_times" and depth(value) == 2
    if type(value) is dict and not field.is_per_job and not is_by_family:
        known = Stages(stages)
        return {n if (at := known.find(n)) is None else stages[at]: v for n, v in value.items()}
    return value


def _pin(pin: Any, place: str, stages: Sequence[str], converter: Converter) -> Any:
    """It may be an object, and its start may be a date or a duration."""
    if type(pin) is dict:
        if not {"job", "stage"} <= pin.keys() <= set(_PIN_KEYS):
            raise ReadError(f"{place} has {show(pin)}; the keys of a pin are {listed(_PIN_KEYS)}")
        pin = list(map(pin.get, _PIN_KEYS))
    if type(pin) is not list or len(pin) != len(_PIN_KEYS):
        return pin
    job, stage, machine, start = pin
    if type(stage) is str and (at := Stages(stages).find(stage)) is not None:
        stage = at
    if type(start) is str or (
        start is not None and converter.log.unit not in (None, converter.unit)
    ):
        start = converter.moment(typed(start, place))
    return job, stage, machine, start


def _converted(value: Any, read: Callable[[Any], Any], is_as_given: bool, level: int = 0) -> Any:
    if level > _MAX_DEPTH:
        raise ReadError("the JSON is nested too deeply")
    if type(value) is dict:
        return {key: _converted(v, read, is_as_given, level + 1) for key, v in value.items()}
    if type(value) is list:
        if is_as_given and set(map(type, value)) <= {int, float}:
            return value
        return [_converted(item, read, is_as_given, level + 1) for item in value]
    is_number = type(value) in (int, float) and not is_as_given
    return read(value) if type(value) is str or is_number else value


def _typed(statement: Given, value: Any, stages: Sequence[str], machines: Machines) -> Any:
    """A flag has one value for all, one for each, or some by name."""
    flag, is_gap = statement.place, Per.GAP in statement.field.axes
    units = [name for own in machines for name in own]
    if type(value) is dict:
        known = Stages([*stages, *units])
        for name in value:
            if (at := known.find(name)) is None:
                names = listed(map(show, dict.fromkeys(known.names)))
                raise ReadError(f"{flag} names {show(name)}, which is no stage: they are {names}")
            if is_gap and at == len(stages) - 1:
                raise ReadError(f"{flag} names {show(stages[-1])}, the last stage")
        return {known.names[known.find(name) or 0]: own for name, own in value.items()}
    needed = len(stages) - is_gap
    if depth(value) == 1 and len(value) not in (needed, len(units)):
        raise ReadError(
            f"{flag} has {counted(len(value), 'value')}; give one for all, or {needed}: "
            f"one for each {'gap between two stages' if is_gap else 'stage'}"
        )
    return value


def on_top_of(
    known: Any, named: dict[str, Any], statement: Given, stages: Sequence[str], machines: Machines
) -> dict[str, Any]:
    """The stages that a flag does not name keep what the file gives them."""
    if getattr(known, "ndim", None) != 1:
        raise ReadError(
            f"{statement.place} must give every stage a value, to replace the file's table"
        )
    homes = {stage for stage, own in zip(stages, machines, strict=False) if named.keys() & own}
    kept = zip(stages, known.tolist(), strict=False)
    return {stage: old for stage, old in kept if stage not in homes} | named
