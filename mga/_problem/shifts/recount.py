"""What belongs to single machines when a stage gets more or fewer of them.

The first machines stay, with their names, times, speeds, downtime and shifts. A new one has only
what holds for its whole stage.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from itertools import count, islice
from typing import Any

import numpy as np

from mga._problem.line.machines import checked_machines, default_unit_names
from mga._problem.shifts.calendar import Calendar, ShopOnCalendar
from mga._problem.shifts.shop import Shop

_BY_MACHINE = ("unit_names", "ready_times", "downtime")


def arguments_for(shop: Shop, changes: Mapping[str, Any]) -> dict[str, Any]:
    """The changes, with the shop's arguments by machine fitted to any new `machines_per_stage`."""
    if "machines_per_stage" not in changes or "machine_names" in changes:
        return dict(changes)
    given = dict.fromkeys((*_BY_MACHINE, "breaks"), None) | {
        "machines_per_stage": changes["machines_per_stage"]
    }
    counts = checked_machines(given, shop._machines)["machines_per_stage"]
    sizes = [1] * shop.n_machines if counts is None else [int(size) for size in counts]
    fitted: dict[str, Any] = {}
    if shop.unit_names is not None:
        fitted["unit_names"] = list(map(_names, shop.machine_names, shop.unit_names, sizes))
    if isinstance(shop.ready_times, tuple):
        fitted["ready_times"] = [
            [*own, *[min(own)] * size][:size]
            for own, size in zip(shop.ready_times, sizes, strict=True)
        ]
    if shop.downtime is not None:
        fitted["downtime"] = [
            [*own, *[_shared(own)] * size][:size]
            for own, size in zip(shop.downtime, sizes, strict=True)
        ]
    for field, usual in (("machine_speeds", 1), ("machine_setup_times", None)):
        if (rows := getattr(shop, field)) is not None:
            both = zip(rows, sizes, strict=True)
            fitted[field] = [[*own, *[usual] * size][:size] for own, size in both]
    if shop.machine_times is not None:
        fitted["machine_times"] = list(map(_times, shop.machine_times, shop.times.T, sizes))
    return fitted | dict(changes)


def _times(table: Any, usual: Any, size: int) -> Any:
    return None if table is None else np.column_stack([table, *[usual] * size])[:, :size]


def calendar_for(shop: ShopOnCalendar, changed: Shop, calendar: Calendar | None = None) -> Calendar:
    """The shop's calendar, for a copy whose stages may have other numbers of machines."""
    calendar = calendar or shop._calendar or Calendar()
    is_alike = list(map(len, shop.machines)) == list(map(len, changed.machines))
    if is_alike or shop.machine_names != changed.machine_names:
        return calendar
    becomes: dict[str | None, str | None] = {None: None}
    for old, new in zip(shop.machines, changed.machines, strict=True):
        kept = {name: name for name in old if name in new}
        in_turn = zip(*([n for n in own if n not in kept] for own in (old, new)), strict=False)
        becomes.update([*kept.items(), *in_turn])
    becomes.update((stage, stage) for stage in shop.machine_names)
    shifts, closures = calendar.with_names_of(shop)
    # A last machine takes its stage's name, and its own week must still hold alone.
    overruled = {
        becomes.get(s.machine)
        for s in shifts
        if s.machine not in (None, *shop.machine_names)
        and not (s.is_pause or s.is_dated or s.is_added)
    } & set(shop.machine_names)
    return replace(
        calendar,
        shifts=tuple(
            s._replace(machine=becomes[s.machine])
            for s in shifts
            if s.machine in becomes and (s.is_added or s.machine not in overruled)
        ),
        closures=tuple(
            c._replace(machine=becomes[c.machine]) for c in closures if c.machine in becomes
        ),
    )


def _names(stage: str, old: tuple[str, ...], size: int) -> list[str] | None:
    if old == default_unit_names([stage], [len(old)])[0]:
        return None
    numbered = (f"{stage} #{number}" for number in count(len(old) + 1))
    return [*old, *islice((name for name in numbered if name not in old), size)][:size]


def _shared(downtime: tuple[tuple[tuple[float, float], ...], ...]) -> list[tuple[float, float]]:
    """The stops that all of a stage's machines have."""
    return sorted(set(downtime[0]).intersection(*downtime[1:]))
