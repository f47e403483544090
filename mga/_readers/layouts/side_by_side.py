"""Which columns, or names in a column, are machines that stand side by side at one stage."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mga._base.checks import show
from mga._readers.errors import listed
from mga._readers.grids.table import Table
from mga._readers.headers import names, words
from mga._readers.headers.names import Home
from mga._readers.headers.words import Role
from mga._readers.log import ReadLog
from mga._readers.resolving.draft import ByMachine, shortest


class Stage(NamedTuple):
    name: str
    #: The positions of its times among all the titles, and the machines' names if it has several.
    members: list[int]
    machines: list[str]


def listed_homes(titles: Sequence[str], log: ReadLog) -> dict[int, Home]:
    """By a list of stages. A stage that has times of its own takes none from its machines."""
    plain = [names.letters(names.stage_name(title)) for title in titles]
    found = {at: log.homes[name] for at, name in enumerate(plain) if name in log.homes}
    others = {name for at, name in enumerate(plain) if at not in found}
    found = {at: home for at, home in found.items() if names.letters(home.stage) not in others}
    is_shown = any(names.letters(home.stage) in others for home in log.homes.values())
    return {at: home for at, home in found.items() if home.is_sure or is_shown}


def homes_of_columns(table: Table, columns: list[int], log: ReadLog) -> dict[int, Home]:
    """By position. What the user says comes first, then a list of stages, and then the blanks."""
    headers = [table.headers[column] for column in columns]
    above = [table.groups[column] if table.groups else "" for column in columns]
    found = listed_homes(list(map(_joined, above, headers)), log)
    found |= listed_homes(headers, log)
    for at, column in enumerate(columns):
        if stage := table.shared_stage(column):
            found[at] = Home(stage, names.stage_name(headers[at]))
    if log.options.blanks_as_zero and not log.per_product:
        return found
    has_time = np.nan_to_num(table.body.numbers[:, columns]) > 0
    for stage, own in (_under_one_title(above) | names.namesakes(headers)).items():
        is_open = not any(
            at in found or table.told[columns[at]] or table.is_listed_stage(columns[at])
            for at in own
        )
        has_blanks = not table.body.filled[:, [columns[at] for at in own]].all()
        if is_open and has_blanks and are_alternatives(has_time[:, own], own):
            found |= {at: Home(stage, names.stage_name(headers[at])) for at in own}
            log.assume(
                f"{listed(table.name(columns[at]) for at in own)} stand side by side at "
                f"{show(stage)}, and a blank means that a job cannot run there",
                f"{log.spell_column(table, columns[own[0]], f'time {stage}')} for each "
                "confirms it, and 'time' alone puts them in series",
            )
    return found


def _joined(above: str, header: str) -> str:
    return f"{names.stage_name(above)} {header}" if above else ""


def _under_one_title(above: list[str]) -> dict[str, list[int]]:
    """In a header of two rows, "Filling" may span "Line A" and "Line B". "Minutes" is no stage."""
    found = defaultdict(list)
    for at, title in enumerate(map(names.stage_name, above)):
        if title and words.label(title).role in (None, Role.PROCESS):
            found[title].append(at)
    return {title: own for title, own in found.items() if 1 < len(own) < len(above)}


def are_alternatives(has_time: NDArray[np.bool_], positions: Sequence[int]) -> bool:
    """A second coat never comes without the first, but a second filler does."""
    are_neighbours = max(positions) - min(positions) < len(positions)
    return are_neighbours and bool((~has_time[:, 0] & has_time[:, 1:].any(axis=1)).any())


def stages_of(titles: Sequence[str], homes: dict[int, Home]) -> list[Stage]:
    found: dict[object, Stage] = {}
    for at, title in enumerate(titles):
        if home := homes.get(at):
            stage = found.setdefault(names.key(home.stage), Stage(home.stage, [], []))
            stage.machines.append(home.machine)
        else:
            stage = found[at] = Stage(title, [], [])
        stage.members.append(at)
    return list(found.values())


def folded(
    times: NDArray[Any], titles: Sequence[str], stages: list[Stage], place: str
) -> tuple[NDArray[Any], list[ByMachine]]:
    """A column of times for each stage, and the times of its machines."""
    stated = [
        ByMachine(place, at, own.machines, [titles[k] for k in own.members], times[:, own.members])
        for at, own in enumerate(stages)
        if own.machines
    ]
    nominal = times[:, [own.members[0] for own in stages]] if stated else times
    for own in stated:
        nominal[:, own.stage] = shortest(own.times)
    return nominal, stated
