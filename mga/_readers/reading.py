"""`Reading`: a shop, and the account of how its source was read."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby, zip_longest
from typing import Any, NamedTuple

from mga._base.text import counted, printable
from mga._problem.fields import FIELDS, Per
from mga._problem.instance import PER_JOB, Instance

#: In letters: the widest that the table's columns and its sentences get.
_WIDTHS, _LINE = (20, 34, 42), 100
_MOST_NAMES = 12


class Column(NamedTuple):
    sheet: str
    column: str
    status: str
    meaning: str
    unit: str | None


@dataclass(frozen=True)
class Reading:
    """A shop, and how its source was read. Printing it gives the table of `mga check`.

    Attributes
    ----------
    instance : Instance
    columns : tuple
        For each column, setting or key, a named tuple of `sheet`, `column`, `status`, `meaning` and
        `unit`. The status is "used", "label" or "not used". The meaning is what it is used as, or
        why it is not.
    notes : tuple of str
        What else the content settled.
    doubts : tuple of str
        What was assumed, each with the option that settles it.
    effects : tuple of str
        What the command says unasked, such as what the options did to the file's shifts.

    Examples
    --------
    >>> import mga
    >>> mga.check(b"Job,Cut (h),Client\\nA,3,Lee\\nB,1,Roy\\n").columns[1]
    Column(sheet='', column='Cut (h)', status='used', meaning='time', unit='h')
    """

    __module__ = "mga"

    instance: Instance
    columns: tuple[Column, ...] = ()
    notes: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    effects: tuple[str, ...] = ()
    #: As `ReadLog.closed`.
    _closed: dict[str, bool] = field(default_factory=dict, init=False, repr=False, compare=False)

    @property
    def summary(self) -> str:
        """The shop in one short line."""
        shop = self.instance
        noun = "stage" if "machines_per_stage" in shop._rule_names else "machine"
        parts = [f"{counted(shop.n_jobs, 'job')} × {counted(shop.n_machines, noun)}"]
        parts += [f"in {shop.time_unit}"] * bool(shop.time_unit)
        own = [f for f in FIELDS.values() if f.name in PER_JOB or f.name in shop._rule_names]
        given = [
            f.title
            for f in own
            if getattr(shop, f.name) is not None
            and (f.is_lasting or Per.JOB in f.axes)
            and f.name != "families"
        ]
        given += ["time off"] * bool(shop.breaks or shop.downtime)
        return ", ".join(parts) + f", with {', '.join(given)}" * bool(given)

    def as_dict(self) -> dict[str, Any]:
        """What `mga check --json` prints."""
        shop = self.instance
        return {
            "n_jobs": shop.n_jobs,
            "n_machines": shop.n_machines,
            "machine_names": list(shop.machine_names),
            "time_unit": shop.time_unit,
            "start": shop.start and shop.start.isoformat(),
            "columns": [column._asdict() for column in self.columns],
            "notes": [*self.notes, *self.effects],
            "doubts": list(self.doubts),
        }

    def __str__(self) -> str:
        lines = [
            *textwrap.wrap(self.summary, _LINE, subsequent_indent="  "),
            "",
            *table_of(self.columns, self.doubts),
        ]
        doubts = [f"assumed {doubt}" for doubt in self.doubts]
        for title, texts in (("Notes", [*self.notes, *self.effects]), ("Doubts", doubts)):
            lines += ["", f"{title}:"] * bool(texts) + [f"- {text}" for text in texts]
        return "\n".join(map(printable, lines + ["", "No doubts."] * (not doubts)))


def table_of(columns: Sequence[Column], doubts: Sequence[str] = ()) -> list[str]:
    """Neighbours that are read in the same way share a row."""
    rows, above = [["Sheet", "Column", "Read as"]], None
    for (sheet, status, meaning, unit), own in groupby(columns, lambda c: (c[0], *c[2:])):
        use = meaning if status == "used" else status
        if unit or (meaning and status != "used"):
            is_doubted = any(meaning in doubt for doubt in doubts)
            use += f" ({unit or ('see the doubts' if is_doubted else meaning)})"
        names = [column.column or "(all)" for column in own]
        names[_MOST_NAMES:-1] = ["..."] * (len(names) > _MOST_NAMES + 1)
        rows.append([sheet * (sheet != above), ", ".join(names), use])
        above = sheet
    cells = [
        [textwrap.wrap(printable(t), w) for t, w in zip(row, _WIDTHS, strict=True)] for row in rows
    ]
    lines = [line for row in cells for line in zip_longest(*row, fillvalue="")]
    shown = range(0 if any(column.sheet for column in columns) else 1, len(_WIDTHS))
    widths = {at: max(len(line[at]) for line in lines) for at in shown}
    return ["  ".join(line[at].ljust(widths[at]) for at in shown).rstrip() for line in lines]
