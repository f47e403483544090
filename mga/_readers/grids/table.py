"""`Table`: a grid's body, and what its headers say about each column."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mga._base.checks import show
from mga._problem.fields import Field, Kind
from mga._readers.errors import ReadError, listed, matches, position
from mga._readers.grids import cells
from mga._readers.grids.grid import Grid, Index
from mga._readers.headers import matching, names, terms, words
from mga._readers.headers.meanings import Told
from mga._readers.headers.words import Label, Role
from mga._readers.options import Key

_ROWS_SAMPLED = 60
#: Under a header such as "Capacity", a larger number counts something else.
_MOST_MACHINES = 2 * words.MOST_PARALLEL
#: A machine's speed is a factor up to the first, and a percentage up to the second.
LARGEST_FACTOR, LARGEST_PERCENTAGE = 10, 300
#: In seconds. Working days begin about then, and few operations take this long.
_EARLIEST_HOUR, _DAY = 5 * 3600, 24 * 3600


@dataclass(frozen=True)
class Table:
    body: Grid
    #: What each column is read as, which is empty where it has no header.
    headers: list[str]
    #: The file's own headers, and what the user says that they mean.
    written: list[str]
    told: list[Told | None]
    #: The header's row and then the body, if there is a header.
    with_header: Grid | None = None
    #: The texts above the header, other than `groups`.
    titles: tuple[str, ...] = ()
    #: For a two-row header, the upper text over each column, such as "Time (min)".
    groups: tuple[str, ...] = ()
    #: As in `ReadLog`: these are stages, whatever their names may mean.
    stages: frozenset[str] = frozenset()
    #: The columns that the user has had left out, by their numbers in the file.
    ignored: tuple[tuple[int, str], ...] = ()

    @cached_property
    def labels(self) -> list[Label]:
        labels = [words.label(header) for header in self.headers]
        for column, label in enumerate(labels):
            is_told = self.is_told(column, "time", "rate") and label.role is not Role.RATE
            if is_told or self.is_listed_stage(column):
                roles = frozenset(
                    {Role.PROCESS, *({Role.TIME} if is_told else label.roles & {Role.TIME})}
                )
                labels[column] = label._replace(role=Role.PROCESS, sure=True, roles=roles)
        if self.groups:
            labels = list(map(_within, labels, map(words.label, self.groups)))
        if labels and words.corner_parts(self.headers[0]) and self.told[0] is None:
            labels[0] = words.label("#")
        # Among machines called A, B, C and D, the last is no due date.
        letters = [label for h, label in zip(self.headers, labels, strict=True) if is_letter(h)]
        if any(label.role is None for label in letters):
            unknown = words.label("")
            return [unknown if is_letter(h) else labels[c] for c, h in enumerate(self.headers)]
        return labels

    def is_told(self, column: int, *meanings: str) -> bool:
        return (told := self.told[column]) is not None and told.meaning in meanings

    def shared_stage(self, column: int) -> str | None:
        return _shared_stage(self.told, column)

    def is_listed_stage(self, column: int) -> bool:
        return (
            bool(self.stages) and names.key(names.stage_name(self.headers[column])) in self.stages
        )

    def field(self, column: int, *, of_stages: bool = False) -> Field | None:
        """The rule for each stage that the column's header names."""
        if self.is_told(column, "time", "rate", "machine"):
            return None
        field = matching.stage_field(self.headers[column], of_stages=of_stages)
        return field if field and self.admits(column, field) else None

    def admits(self, column: int, field: Field) -> bool:
        """Values veto a header that only suggests a field: percentages, or 200 machines."""
        header, body = self.headers[column], self.body
        is_hinted = matching.is_hinted(field, header)
        if self.told[column] or field.kind is Kind.FLAG or not body.filled[:, column].any():
            return True
        if field.name == "machine_speeds":
            return self._are_speeds(column, is_hinted)
        if matching.is_whole(field, header) and not is_hinted:
            return True
        numbers = body.numbers[body.kinds[:, column] == cells.NUMBER, column]
        if not len(numbers):
            return bool((body.kinds[:, column] > cells.TEXT).any()) or (
                field.kind is Kind.COUNT and not is_hinted
            )
        if field.kind is Kind.COUNT:
            return not is_hinted or bool(
                (numbers <= _MOST_MACHINES).all() and not (numbers % 1).any()
            )
        are_shares = any(top / 2 <= numbers.min() and numbers.max() <= top for top in (1, 100))
        return not (
            are_shares and terms.AVAILABLE.is_in(header) and not self.labels[column].is_timed
        )

    def _are_speeds(self, column: int, is_hinted: bool) -> bool:
        """A bare "Speed" of 80 may as well be in metres a minute."""
        numbers, unit = self.body.numbers[:, column], self.labels[column].stated.name
        is_share = "%" in self.headers[column] or not is_hinted
        are_shares = self.has_only(column, lambda text: text.endswith("%"))
        top = LARGEST_PERCENTAGE if is_share else LARGEST_FACTOR
        is_relative = is_share or not unit or unit.casefold() in ("factor", "relative")
        fits = self.is_numeric(column) and bool(np.nanmax(numbers) <= top)
        return are_shares or (is_relative and fits)

    def with_role(self, *roles: Role | None) -> list[int]:
        """The columns whose headers have one of these roles, the surest first."""
        found = [column for column, label in enumerate(self.labels) if label.role in roles]
        return sorted(found, key=lambda c: (self.told[c] is None, not self.labels[c].sure))

    def is_numeric(self, column: int) -> bool:
        return self._are_numeric[column]

    @cached_property
    def _are_numeric(self) -> list[bool]:
        counts = self.body.numeric.sum(axis=0)
        return list(((counts > 0) & (2 * counts >= self.body.filled.sum(axis=0))).tolist())

    def has_dates(self, column: int) -> bool:
        return bool((self.body.kinds[:, column] == cells.DATE).any())

    @cached_property
    def times_of_day(self) -> set[int]:
        """The columns whose cells, such as 14:30, are no processing times whatever their header."""
        roles = (None, Role.TIME, Role.PROCESS, Role.MACHINE)
        timed = [c for c in self.with_role(*roles) if self.is_numeric(c)]
        sample = self.body.take(slice(_ROWS_SAMPLED))
        texts = {
            c: list(filter(None, sample.column_texts(c)))
            for c in timed
            if (sample.kinds[:, c] == cells.DURATION).any()
        }
        clocks = {
            c: sample.numbers[sample.filled[:, c], c]
            for c in texts
            if all(map(cells.is_clock, texts[c]))
        }
        open_ = [c for c in clocks if not self.labels[c].unit and self.told[c] is None]
        late = {
            c for c in open_ if np.median(clocks[c]) >= _EARLIEST_HOUR and clocks[c].max() <= _DAY
        }
        late = {
            c
            for c in late
            if self.labels[c].role is not Role.PROCESS and not self.labels[c].numbered
        }
        others = [column for column in timed if column not in late]
        are_alike = any(clocks[c].max() >= _EARLIEST_HOUR / 2 for c in others if c in clocks)
        is_apart = not are_alike if others else bool(self.with_role(Role.QUANTITY))
        return {c for c in open_ if (c in late and is_apart) or cells.is_of_day(texts[c][0])}

    def repeats(self, column: int) -> bool:
        codes = np.sort(self.body.codes[:, column])
        return bool((codes[1:] == codes[:-1]).any())

    def distinct_texts(self, column: int) -> list[str]:
        """The column's filled cells, each once."""
        if column not in self._distinct:
            self._distinct[column] = self.body.texts_of(self.body.distinct_codes(column))
        return self._distinct[column]

    def has_only(self, column: int, test: Callable[[str], bool]) -> bool:
        """Whether it has cells, and all pass. Mostly the first fails, and no other is looked at."""
        codes, known = self.body.distinct_codes(column), self.body.distinct
        return bool(len(codes)) and all(test(cells.text_of(known[code])) for code in codes)

    def numbered(self, column: int) -> tuple[NDArray[np.intp], list[str]]:
        """Each row's index among the column's names. A blank repeats the name above it."""
        if column not in self._numbered:
            self._numbered[column] = _numbered(self.body, column)
        return self._numbered[column]

    @cached_property
    def _numbered(self) -> dict[int, tuple[NDArray[np.intp], list[str]]]:
        return {}

    @cached_property
    def _distinct(self) -> dict[int, list[str]]:
        return {}

    def name(self, column: int) -> str:
        """A column for a message: its header, or else its number."""
        header = self.written[column]
        return show(header) if header else str(self.body.columns[column])

    def caption(self, column: int) -> str:
        """A column's title among a job's labels. Changeovers and batches look for theirs there."""
        is_sought = self.is_told(column, "family", "product", "batch size")
        return self.headers[column] if is_sought else self.written[column]

    @property
    def is_turned(self) -> bool:
        return self.body.column_word == "row"

    def identity(self, column: int) -> tuple[object, ...]:
        return self.body.origin, self.is_turned, int(self.body.columns[column])

    @cached_property
    def extent(self) -> tuple[float, float]:
        """The file's numbers of its first and last row."""
        rows = (self.with_header or self.body).rows
        return (rows.min(), rows.max()) if len(rows) else (0, np.inf)

    def overlaps(self, other: Table) -> bool:
        return self.extent[0] <= other.extent[1] and other.extent[0] <= self.extent[1]

    def title(self, column: int) -> str:
        return f"{self.body.column_word} {self.name(column)}"

    def column(self, key: Key, option: str) -> int:
        """The column that an option names."""
        found = matches(key, self.written) or matches(key, self.headers)
        found = found or np.flatnonzero(self.body.columns == position(key)).tolist()
        if len(found) == 1:
            return found[0]
        word = self.body.column_word
        if found:
            raise ReadError(f"{option}: several {word}s are called {show(key)}; give a number")
        known = listed(map(self.name, range(len(self.headers))))
        raise ReadError(f"{option}: there is no {word} {show(key)}, only {known}")

    def take_rows(self, rows: Index) -> Table:
        return replace(self, body=self.body.take(rows), with_header=None)


def table_of(
    body: Grid,
    written: list[str],
    with_header: Grid | None = None,
    titles: tuple[str, ...] = (),
    groups: Sequence[str] = (),
) -> Table:
    """With the headers read as the user has said. "#3" is the third column, if it has none."""
    origin, numbers = body.origin, body.columns.tolist()
    told = [
        _as_cells_allow(origin.meanings.of(text or f"#{number}", origin.name), body, column)
        for column, (text, number) in enumerate(zip(written, numbers, strict=True))
    ]
    kept = [c for c, own in enumerate(told) if own is None or own.meaning != "ignore"]
    ignored = tuple((numbers[c], written[c]) for c in sorted({*range(len(told))} - {*kept}))
    if ignored:
        body, with_header = body.take(columns=kept), with_header and with_header.take(columns=kept)
        written, told, groups = ([own[c] for c in kept if own] for own in (written, told, groups))  # type: ignore[assignment]
    # Columns that are told one stage are its machines, and keep their own names.
    meant = [
        own._replace(rest="") if own and _shared_stage(told, c) else own
        for c, own in enumerate(told)
    ]
    headers = [own.header_for(t) if own else t for t, own in zip(written, meant, strict=True)]
    return Table(body, headers, written, told, with_header, titles, tuple(groups), ignored=ignored)


def _numbered(body: Grid, column: int) -> tuple[NDArray[np.intp], list[str]]:
    codes, first, inverse = np.unique(body.codes[:, column], return_index=True, return_inverse=True)
    texts, order = body.texts_of(codes), np.argsort(first).tolist()
    names = list(dict.fromkeys(texts[at] for at in order if texts[at] or not first[at]))
    index = {name: at for at, name in enumerate(names)}
    found = np.array([index[text] if text else -1 for text in texts], np.intp)[inverse]
    above = np.maximum.accumulate(np.where(found < 0, 0, np.arange(len(found))))
    return np.maximum(found[above], 0), names


def _shared_stage(told: list[Told | None], column: int) -> str | None:
    if (own := told[column]) is None or own.meaning not in ("time", "rate") or not own.rest:
        return None
    alike = [o for o in told if o and o.meaning in ("time", "rate") and o.rest == own.rest]
    return own.rest if len(alike) > 1 else None


def _as_cells_allow(told: Told | None, body: Grid, column: int) -> Told | None:
    """Who calls a column of times a stage means its times. Stages' own numbers run 1, 2, 3."""
    if told is None or told.meaning not in ("stage", "machine"):
        return told
    numbers = body.numbers[body.filled[:, column], column]
    are_times = len(numbers) and not np.isnan(numbers).any() and not is_count(np.unique(numbers))
    return told._replace(meaning="time") if are_times else told


def _within(label: Label, group: Label) -> Label:
    """Under "Energy (kWh)", the column "Cut" is energy too; under "Time (h)", it is in hours."""
    if label.role not in (None, Role.PROCESS, Role.MACHINE) or label.stated.name:
        return label
    if group.role in (Role.SETUP, Role.RULE, Role.RATE, Role.MEASURE):
        return group
    return label._replace(stated=group.stated) if group.is_timed else label


def is_letter(text: str) -> bool:
    return len(text) == 1 and text.isascii() and text.isalpha()


def is_count(numbers: NDArray[Any]) -> bool:
    """Whether the numbers run 0, 1, 2, ... or 1, 2, 3, ..."""
    return len(numbers) > 1 and numbers[0] in (0, 1) and bool((np.diff(numbers) == 1).all())
