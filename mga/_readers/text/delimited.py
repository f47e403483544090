"""Text tables: CSV with any delimiter, and columns separated by spaces."""

from __future__ import annotations

import csv
import io
import itertools
import re
from collections.abc import Iterator

from mga._readers.errors import ReadError
from mga._readers.grids import cells
from mga._readers.grids.building import grid_of
from mga._readers.grids.grid import Grid
from mga._readers.log import ReadLog
from mga._readers.options import DELIMITER_NAMES

_SAMPLE_LINES = 60
_SAMPLE_WIDTH = 2000
#: A last line to add: a quote that is never closed swallows it with the rest of the file.
_END = "\uffff"
_EXCEL_HINT = re.compile(r'"?sep=([^"\n\0])"?(?=\n)', re.IGNORECASE)
_COMMENT = re.compile(r"\s*(?:#(?!\d)|//|%)")
_WORD_AFTER_COMMA = re.compile(r',(?:[^\W\d]|"|,|\s*$)')
_ROW_LABEL = re.compile(r"\s*([^\W\d][^:]{0,60}):(?=\s)")
_WORD = re.compile(r'"([^"]*)"|((?:job|machine|stage|order) \d+(?!\S)|\S+)', re.IGNORECASE)


def read_grid(text: str, log: ReadLog) -> Grid:
    delimiter = log.options.delimiter
    if hint := _EXCEL_HINT.match(text):
        text, delimiter = text[hint.end() :], delimiter or hint[1]
    delimiter = DELIMITER_NAMES.get(delimiter, delimiter) if delimiter else _find_delimiter(text)
    rows = _spaced_rows(text) if delimiter == " " else _csv_rows(text, delimiter)
    # Where semicolons or tabs part the cells, 1.234 may well be over a thousand.
    return grid_of(rows, log, points_are_decimal=delimiter in ", ")


def _find_delimiter(text: str) -> str:
    """The one that sets the most numbers free. A comma comes last, as it may be a decimal mark."""
    lines = (line[:_SAMPLE_WIDTH] for line in io.StringIO(text) if not _COMMENT.match(line))
    sample = list(itertools.islice(filter(str.strip, lines), _SAMPLE_LINES))

    def score(delimiter: str) -> tuple[int, int]:
        rows = [next(csv.reader([line], delimiter=delimiter)) for line in sample]
        split = [row for row in rows if len(row) > 1]
        return sum(_is_value(cell) for row in split for cell in row), len(split)

    best = max("\t;|,", key=score)
    values, split_lines = score(best)
    words = [word for line in sample for word in line.split()]
    commas_are_marks = all(
        cells.is_number(word) and word[-1] != "," for word in words if re.search(r"\d,|,\d", word)
    )
    # "Stage,Machine" above "Fill,Line 1" has no number, though spaces would set one free.
    are_names = split_lines == len(sample) and all(_WORD_AFTER_COMMA.search(t) for t in sample)
    if (
        best == ","
        and commas_are_marks
        and not (are_names and not values)
        and sum(map(_is_value, words)) > values
    ):
        return " "
    return best if values or split_lines > len(sample) / 2 else " "


def _is_value(text: str) -> bool:
    return cells.parse(text.strip(), ".")[0] in (cells.NUMBER, cells.DURATION)


def _csv_rows(text: str, delimiter: str) -> Iterator[list[str]]:
    lines = io.StringIO(text.removesuffix("\n") + "\n" + _END)
    number = 1
    try:
        for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True):
            if row and row[-1].endswith("\n" + _END):
                raise ReadError(f"row {number} opens a quote that is never closed")
            if row != [_END]:
                yield row
            number += 1
    except csv.Error as error:
        raise ReadError(f"row {number} is not valid CSV: {error}") from None


def _spaced_rows(text: str) -> Iterator[list[str]]:
    rows = map(_words, io.StringIO(text))
    top = list(itertools.islice(rows, _SAMPLE_LINES))
    # Spaces cannot show the empty corner above the row labels.
    for above, below in itertools.pairwise(filter(None, top)):
        if any(map(_is_value, below)):
            if len(above) == len(below) - 1 and not any(map(_is_value, above)):
                above.insert(0, "")
            break
    return itertools.chain(top, rows)


def _words(line: str) -> list[str]:
    if _COMMENT.match(line):
        return []
    if label := _ROW_LABEL.match(line):
        return [label[1], *line[label.end() :].split()]
    if line.lstrip()[:1].isdigit():
        return line.split()
    return [quoted or bare for quoted, bare in _WORD.findall(line)]
