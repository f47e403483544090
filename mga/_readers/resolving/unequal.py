"""The arguments for machines that differ, and for operations that end within their shift."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mga._base.checks import show
from mga._base.text import counted
from mga._problem.instance import Instance
from mga._problem.line.machines import default_unit_names
from mga._readers.errors import ReadError, listed
from mga._readers.headers import names
from mga._readers.log import ReadLog
from mga._readers.options import SECONDS
from mga._readers.resolving.draft import ByMachine

#: In seconds. A longer stop lies between two shifts, and a shorter one is a break within one.
_LONGEST_BREAK = 2 * 3600


def with_machine_times(stated: list[tuple[ByMachine, ReadLog]], line: Instance) -> dict[str, Any]:
    """`line` has the machines that a list of stages gives."""
    machines = [list(own) for own in line.machines]
    unnamed = default_unit_names(line.machine_names, list(map(len, machines)))
    tables: list[Any] = [None] * len(machines)
    for own, log in stated:
        stage, title = own.stage, show(line.machine_names[own.stage])
        if line.machines[stage] == unnamed[stage]:
            if 1 < len(machines[stage]) != len(own.machines):
                raise ReadError(
                    f"{title} has {counted(len(machines[stage]), 'machine')}, and {own.place} "
                    f"gives times for {listed(map(show, own.machines))}"
                )
            machines[stage] = list(own.machines)
        if (times := _by_name(own, machines[stage], title, log)).shape[1] > 1:
            is_idle = (times == 0) & times.any(axis=1, keepdims=True)
            tables[stage] = np.where(is_idle, np.inf, times)
    return {
        "machines_per_stage": list(map(len, machines)),
        "unit_names": machines,
        "machine_times": tables if any(own is not None for own in tables) else None,
    }


def _by_name(own: ByMachine, machines: list[str], stage: str, log: ReadLog) -> NDArray[Any]:
    position = {names.letters(name): at for at, name in enumerate(machines)}
    times = np.zeros((len(own.times), len(machines)))
    for name, column in zip(own.machines, own.times.T, strict=True):
        if (at := position.pop(names.letters(name), None)) is None:
            raise ReadError(
                f"{own.place} gives times for {show(name)} twice, or it is no machine of {stage}: "
                f"they are {listed(map(show, machines))}"
            )
        times[:, at] = column
    if position:
        idle = listed(show(machines[at]) for at in position.values())
        log.assume(f"no job can run on {idle}", f"{own.place} gives no times there")
    return times


def with_longer_setups(
    known: dict[str, Any], extra: Sequence[Sequence[float]], line: Instance
) -> list[list[Any]]:
    """`machine_setup_times`, with what single machines need beyond their stage's setup."""
    of_stages = known.get("setup_times")
    tables = known.get("machine_setup_times") or [[None] * len(own) for own in line.machines]
    for stage, (own, more) in enumerate(zip(tables, extra, strict=True)):
        for at in np.flatnonzero(more[: len(own)]).tolist():
            usual: Any = 0 if of_stages is None else of_stages[stage]
            usual = usual if own[at] is None else own[at]
            own[at] = usual + more[at] * (1 - np.eye(len(usual)) if np.ndim(usual) else 1)
    return tables


def within_shifts(shop: Instance, stages: NDArray[np.bool_], log: ReadLog) -> Instance:
    """An operation there may stop for the breaks within a shift, and for nothing longer."""
    if not (shop.breaks or shop.downtime):
        log.assume("no operation needs to finish within a shift", "there are no shifts")
        return shop
    longest = _LONGEST_BREAK / SECONDS[shop.time_unit] if shop.time_unit else 0
    pauses: list[Any] = (
        [None] * shop.n_machines if shop.max_pauses is None else shop.max_pauses.tolist()
    )
    for stage in np.flatnonzero(stages).tolist():
        stops = [*(shop.breaks or [()] * len(stages))[stage]]
        stops += [stop for own in (shop.downtime[stage] if shop.downtime else ()) for stop in own]
        # The first stop may be the end of a night, cut short by the plan's start.
        lengths = [end - begin for begin, end in stops if begin > 0 and end - begin <= longest]
        pause = max(lengths, default=0)
        pauses[stage] = pause if pauses[stage] is None else min(pause, pauses[stage])
    return shop.replace(max_pauses=pauses)
