"""`ReadLog`: the options of one reading, and what has been decided and doubted in it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from mga._problem.fields import Field, Kind
from mga._readers.grids.table import Table
from mga._readers.headers import matching, meanings, terms
from mga._readers.headers.meanings import Meanings
from mga._readers.headers.names import Home
from mga._readers.ledger import LABEL, NOT_USED, USED, Ledger, Use
from mga._readers.options import Key, Options

_LONGEST_HEADER = 60


@dataclass(frozen=True)
class ReadLog:
    """The options of one reading, and what has been decided in it so far."""

    options: Options
    #: Whether the options were typed as command-line flags.
    flags: bool = False
    #: What the content settled, beyond the use of each column.
    notes: list[str] = field(default_factory=list)
    #: What it did not settle, each with the option that does.
    doubts: list[str] = field(default_factory=list)
    #: What the command says unasked, such as what an option has done to what the file says.
    effects: list[str] = field(default_factory=list)
    ledger: Ledger = field(default_factory=Ledger)
    meanings: Meanings = field(default_factory=lambda: Meanings({}))
    #: The unit of time that is stated outside the table, as by a title or a JSON key.
    unit: str | None = None
    #: Whether the table is one of a plant's several, so that refusals also give cells as in B7.
    in_plant: bool = False
    #: Whether its rows are products, whose quantities another sheet gives.
    per_product: bool = False
    #: The stages that another sheet lists, as `names.key` spells them.
    stages: frozenset[str] = frozenset()
    #: The machines that it lists for them, as `names.letters` spells them.
    homes: Mapping[str, Home] = field(default_factory=dict)
    #: The cells of orders that are done or cancelled, whose names other sheets may still have.
    #: Each says whether its order is done.
    closed: dict[str, bool] = field(default_factory=dict)
    #: The names of such orders that are wanted all the same.
    kept: frozenset[str] = frozenset()

    @classmethod
    def of(cls, options: Options, *, flags: bool = False) -> ReadLog:
        return cls(options, flags, meanings=Meanings(meanings.checked(options.columns or {})))

    def note(self, fact: str) -> None:
        self.notes.append(fact)

    def assume(self, assumption: str, remedy: str) -> None:
        self.doubts.append(f"{assumption} ({remedy})")

    def doubt(
        self, table: Table, column: int, assumption: str, instead: str = "MEANING", why: str = ""
    ) -> None:
        """A guess about a column, unless the user has said what it means."""
        if table.told[column] is None:
            otherwise = f"otherwise {self.spell_column(table, column, instead)}"
            self.assume(assumption, f"{why}; {otherwise}" if why else otherwise)

    def assume_skips(self, noun: str, example: str) -> None:
        remedy = f"{self.spell('blanks_as_zero', True)} makes it a visit of no length"
        self.assume(f"a {noun} skips a stage where it has no time, as {example}", remedy)

    def use(self, table: Table, column: int | None, meaning: str, unit: str | None = None) -> None:
        if column is not None:
            self.ledger.enter(table, column, Use(USED, meaning, unit))

    def use_as(
        self,
        table: Table,
        column: int,
        own: Field,
        stages: Iterable[str] = (),
        unit: str | None = None,
    ) -> None:
        """The same for a field. A guess from part of the header is said aloud."""
        is_time = own.kind in (Kind.SPAN, Kind.MOMENT) and not table.has_dates(column)
        meaning = own.header.lower()
        self.use(table, column, meaning, (table.labels[column].unit or unit) if is_time else None)
        texts = (table.headers[column], *table.groups[column : column + 1])
        is_shown = table.has_dates(column) and terms.AVAILABLE.is_all_of(texts[0])
        if not is_shown and not any(
            text and matching.is_whole(own, text, stages) for text in texts
        ):
            self.doubt(table, column, f"{table.title(column)} gives the {meaning}")

    def carry(self, table: Table, column: int) -> None:
        if (known := self.ledger.find(table, column) or Use()).status != USED:
            self.ledger.enter(table, column, known._replace(status=LABEL))

    def leave(self, table: Table, column: int, why: str, *, is_settled: bool = False) -> None:
        """Give the reason why a column is not used. The audit warns of it."""
        self.ledger.enter(table, column, Use(NOT_USED, why, None, is_settled))

    def fork(self) -> ReadLog:
        """A copy for one of the file's instances, or for a trial."""
        lists = {name: [*getattr(self, name)] for name in ("notes", "doubts", "effects")}
        return replace(self, ledger=self.ledger.copy(), **lists)  # type: ignore[arg-type]

    def with_unit(self, unit: str | None) -> ReadLog:
        return replace(self, unit=unit or self.unit)

    def with_defaults(self, **known: Any) -> ReadLog:
        """The same log, with what the format itself says in place of options left open."""
        unset = {name: v for name, v in known.items() if getattr(self.options, name) is None}
        return self.settled(**unset)

    def settled(self, **options: Any) -> ReadLog:
        """The same log, with some options changed."""
        return replace(self, options=replace(self.options, **options))

    def spell_column(self, table: Table, column: int, meaning: str = "MEANING") -> str:
        return self.spell_meaning(
            table.written[column] or f"#{table.body.columns[column]}", meaning
        )

    def spell_meaning(self, header: str, meaning: str = "MEANING") -> str:
        """`--column` as the caller would type it."""
        header = header if len(header) <= _LONGEST_HEADER else "HEADER"
        if self.flags:
            return f"--column {_quoted(f'{header}={meaning}')}"
        return f"columns={{{_quoted(header)}: {_quoted(meaning)}}}"

    def spell(self, name: str, value: Key | None = None) -> str:
        """An option as the caller would type it."""
        if not self.flags:
            if isinstance(value, str):
                return f'{name}="{value}"' if _is_plain(value, " :-,.;") else f"{name}={value!r}"
            return f"{name}={'...' if value is None else value}"
        flag = name.replace("_", "-")
        if value is None or isinstance(value, bool):
            return f"--no-{flag}" if value is False else f"--{flag}"
        return f"--{flag} {value if _is_plain(str(value), '-,.:') else repr(value)}"


def _quoted(text: str) -> str:
    """So that neither a shell nor Python takes anything in it for more than text."""
    return f'"{text}"' if _is_plain(text, " =()[]{}/%#?&+*:;,.-_°'<>") else repr(text)


def _is_plain(text: str, marks: str) -> bool:
    return bool(text) and all(letter.isalnum() or letter in marks for letter in text)
