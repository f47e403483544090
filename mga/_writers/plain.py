"""Plain text: CSV, and the benchmarks' matrix."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterator
from datetime import datetime
from typing import Any, BinaryIO

import numpy as np

from mga._base.text import guarded
from mga._problem.instance import Instance
from mga._solution.summary import Summary
from mga._writers import document, tables

#: The `csv` module would not quote what other locales split on.
_NEEDS_QUOTES = re.compile(r'[,;\t"\r\n]')
#: With fewer jobs or stages, the layouts with rules could be taken for others.
_LEAST_JOBS, _LEAST_STAGES = 3, 2


def write_timetable(summary: Summary, file: BinaryIO) -> None:
    _write_csv(tables.timetable_rows(summary), summary.shop, file)


def write_shop(shop: Instance, file: BinaryIO) -> None:
    _write_csv(tables.shop_rows(shop), shop, file)


def write_matrix(shop: Instance, file: BinaryIO) -> None:
    file.writelines(f"{line}\n".encode() for line in _matrix_lines(shop))


def check_matrix(shop: Instance) -> None:
    if _fits_matrix(shop):
        return
    if not shop._line():
        raise ValueError("a .txt file holds only times; use .csv, .xlsx or .json for the rest")
    fields = [*tables.per_job(shop), *shop._line()]
    raise ValueError(f"a .txt file cannot hold this shop's {', '.join(fields)}; use .json")


def check_table(shop: Instance) -> None:
    if shop._line():
        raise ValueError(f"a table of jobs cannot hold {', '.join(shop._line())}; use .json")


def shop_lines(shop: Instance) -> Iterator[str]:
    """A generated shop for standard output, as the first of .txt, CSV and JSON that holds it."""
    if _fits_matrix(shop):
        return _matrix_lines(shop)
    if shop._line():
        return iter(document.shop_text(shop).splitlines())
    return (",".join(_cell(value, {}) for value in row) for row in tables.shop_rows(shop))


def _fits_matrix(shop: Instance) -> bool:
    """The benchmarks have a layout for parallel machines, and one for changeovers between jobs."""
    rules = [*shop._line()]
    is_tiny = shop.n_jobs < _LEAST_JOBS or shop.n_machines < _LEAST_STAGES
    if tables.per_job(shop) or (rules and is_tiny):
        return False
    has_matrices = shop.setup_times is not None and shop.setup_times.ndim == 3
    return rules in ([], ["machines_per_stage"]) or (rules == ["setup_times"] and has_matrices)


def _matrix_lines(shop: Instance) -> Iterator[str]:
    rows: list[Any] = [[shop.n_jobs], [shop.n_machines]]
    if shop.machines_per_stage is not None:
        rows += [shop.machines_per_stage, *shop.times]
    elif shop.setup_times is not None:
        rows += [*shop.times, *shop.setup_times.reshape(-1, shop.n_jobs)]
    else:
        rows = [shop.times.shape, *shop.times.T]
    return (" ".join(map(str, np.asarray(row).tolist())) for row in rows)


def _write_csv(rows: tables.Rows, shop: Instance, file: BinaryIO) -> None:
    words = tables.users_words(shop)
    # Excel needs the mark to see UTF-8, and other programs trip over it: so only where it matters.
    if not all(map(str.isascii, words)):
        file.write(codecs.BOM_UTF8)
    # Names recur in every row, and are worked out once.
    texts = {word: _text(word) for word in words}
    file.writelines(
        f"{','.join(_cell(value, texts) for value in row)}\r\n".encode() for row in rows
    )


def _cell(value: tables.Cell, texts: dict[str, str]) -> str:
    if isinstance(value, str):
        return texts.get(value) or _text(value)
    if isinstance(value, bool):
        return tables.yes_or_no(value)
    if isinstance(value, datetime):
        return value.isoformat()
    return "" if value is None else str(value)


def _text(name: str) -> str:
    text = guarded(name)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
