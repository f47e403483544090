"""Benchmark text whose counts have names: "jobs = 5" and "Number of machines: 2"."""

from __future__ import annotations

import re

from mga._readers.grids import cells
from mga._readers.grids.grid import Grid
from mga._readers.headers import words
from mga._readers.headers.words import Role

_TOP_LINES, _LONGEST_LINE = 20, 200
_NAMED = re.compile(r"([^\W\d][^\d=:,;\n]*?)(?:\s*[=:,;]\s*|\s+)(\d{1,9})(?![\w.])[\s,;]*")
_COUNTED = re.compile(r"(\d{1,9}) ([^\W\d]+)[\s,;x×]*")
_SYMBOLS = {"n": Role.JOB, "m": Role.MACHINE, "njobs": Role.JOB, "nmachines": Role.MACHINE}
_NUMBERS = re.compile(r"[\d\s.eE+-]+")
_LISTED_NUMBERS = re.compile(r"[\d\s.,;]+")


def made_bare(text: str) -> str | None:
    """The text with a line of "jobs machines" in place of each pair of named counts."""
    lines = text.split("\n", _TOP_LINES)
    if not any(map(_counts_in, lines[:_TOP_LINES])):
        return None
    lines, n_headers = text.split("\n"), 0
    counts: dict[Role, str] = {}
    for at, line in enumerate(lines):
        if found := _counts_in(line):
            counts |= found
            lines[at] = ""
        elif _LISTED_NUMBERS.fullmatch(line) and n_headers:
            lines[at] = (
                line.replace(",", ".").replace(";", " ") if ";" in line else line.replace(",", " ")
            )
        elif not n_headers and _NUMBERS.fullmatch(line) and line.strip():
            return None
        if len(counts) == 2:
            lines[at], counts = f"{counts[Role.JOB]} {counts[Role.MACHINE]}", {}
            n_headers += 1
    # Rows with labels or delimiters make a table, above which the counts are only a title.
    n_bare = sum(bool(_NUMBERS.fullmatch(line)) and bool(line.strip()) for line in lines)
    return "\n".join(lines) if 0 < n_headers < n_bare else None


def made_bare_in(grid: Grid) -> str | None:
    """The same for a sheet, with a line for each row."""
    top = range(min(len(grid.rows), _TOP_LINES))
    if not any(_counts_in(" ".join(grid.row_texts(row)).strip()) for row in top):
        return None
    lines = [""] * int(grid.rows[-1])
    for row, number in enumerate(grid.rows):
        values = zip(grid.row_texts(row), grid.kinds[row], grid.numbers[row].tolist(), strict=True)
        texts = [cells.text_of(n) if kind == cells.NUMBER else text for text, kind, n in values]
        lines[number - 1] = " ".join(" ".join(texts).split())
    return made_bare("\n".join(lines))


def machines_come_first(first: str, second: str) -> bool:
    """Of the headings above two counts."""
    return [_role(text.strip(" \t\n:="), ":") for text in (first, second)] == [
        Role.MACHINE,
        Role.JOB,
    ]


def _counts_in(line: str) -> dict[Role, str]:
    """The counts, if the line holds nothing else."""
    line = line.strip().lstrip("#% ")
    if not line or len(line) > _LONGEST_LINE or not any(map(str.isalpha, line)):
        return {}
    for pattern, name, number in ((_NAMED, 1, 2), (_COUNTED, 2, 1)):
        found = list(pattern.finditer(line))
        roles = {_role(part[name], part[0]): part[number] for part in found}
        if found and None not in roles and sum(len(part[0]) for part in found) == len(line):
            return {role: count for role, count in roles.items() if role}
    return {}


def _role(name: str, whole: str) -> Role | None:
    label = words.label(name)
    # "Job 3" and "Machine 2" are headings.
    if (
        whole.startswith(name)
        and label.sure
        and name.isalpha()
        and name[-1] not in "sSn"
        and not re.search("[=:]", whole)
    ):
        return _SYMBOLS.get(name)
    if label.role is Role.PARALLEL and not re.search("(?i)stage|parallel|server", name):
        return Role.MACHINE
    roles = label.roles - {Role.ID, Role.QUANTITY, Role.TOTAL}
    if roles in ({Role.JOB}, {Role.MACHINE}):
        return next(iter(roles))
    return _SYMBOLS.get(name.casefold())
