"""Which writer a path's extension stands for, and what must hold before it is worth starting."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import BinaryIO, Generic, NamedTuple, TypeVar

from mga._problem.instance import Instance
from mga._solution.comparison import Comparison
from mga._solution.summary import Summary
from mga._writers import comparison, document, plain, target, workbook
from mga._writers.gantt import page, style

Content = TypeVar("Content")


class Format(NamedTuple, Generic[Content]):
    write: Callable[[Content, BinaryIO], None]
    #: Roughly how long it takes, beside CSV.
    cost: int = 1
    #: Each raises if the format cannot be written for this shop.
    checks: tuple[Callable[[Instance], None], ...] = ()


@dataclass(frozen=True)
class Output(Generic[Content]):
    """A file that is to be written, by calling this with its content."""

    path: Path
    format: Format[Content]

    def __call__(self, content: Content) -> None:
        with target.replacing(self.path) as file:
            self.format.write(content, file)


@dataclass(frozen=True)
class Kind(Generic[Content]):
    """A kind of file, with its formats by extension."""

    noun: str
    formats: dict[str, Format[Content]]

    def prepare(
        self, where: str | os.PathLike[str], shop: Instance | None = None
    ) -> Output[Content]:
        """Check all that can be known in advance."""
        path = Path(where)
        chosen = self.formats.get(path.suffix.lower())
        if chosen is None:
            *most, last = self.formats
            raise ValueError(
                f"cannot write {path}: the name of {self.noun} ends in {', '.join(most)} or {last}"
            )
        for check in chosen.checks:
            assert shop is not None
            check(shop)
        target.check_writable(path)
        return Output(path, chosen)


def _write_picture(extension: str, summary: Summary, file: BinaryIO) -> None:
    from mga._writers.gantt import figure  # It imports Matplotlib, which is optional.

    figure.save(summary, file, extension)


def _picture(extension: str) -> Format[Summary]:
    checks = (style.check_size, lambda _: style.require_matplotlib())
    return Format(partial(_write_picture, extension), cost=10, checks=checks)


TIMETABLE = Kind[Summary](
    "a timetable",
    {
        ".csv": Format(plain.write_timetable),
        ".xlsx": Format(workbook.write_timetable, cost=4, checks=(workbook.check_timetable,)),
        ".json": Format(document.write_timetable),
    },
)
GANTT = Kind[Summary](
    "a chart",
    {
        ".html": Format(
            page.write, cost=2, checks=(style.check_size, lambda _: page.check_parts())
        ),
        **{f".{extension}": _picture(extension) for extension in ("png", "svg", "pdf")},
    },
)
COMPARISON = Kind[Comparison](
    "a comparison", {".html": Format(comparison.write_page), ".json": Format(comparison.write_json)}
)
SHOP = Kind[Instance](
    "a shop",
    {
        ".txt": Format(plain.write_matrix, checks=(plain.check_matrix,)),
        ".csv": Format(plain.write_shop, checks=(plain.check_table,)),
        ".xlsx": Format(workbook.write_shop, checks=(plain.check_table,)),
        ".json": Format(document.write_shop),
    },
)
