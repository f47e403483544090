"""What the readers have to say: refusals, and the account of how a file was read."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple

from mga._base.checks import check_size, show
from mga._base.text import counted, printable
from mga._problem.fields import Field, Kind
from mga._readers.headers import matching, meanings, terms
from mga._readers.headers.meanings import Meanings
from mga._readers.headers.names import Home
from mga._readers.ledger import LABEL, NOT_USED, USED, Ledger, Use
from mga._readers.options import Key, Options

if TYPE_CHECKING:
    from mga._readers.grids.table import Table
    from mga._readers.resolving.draft import Draft

_MOST_LISTED = 12
#: How many items a list within a sentence shows.
BRIEFLY = 4
_LONGEST_HEADER = 60
_MIX = re.compile(r"(\w+) cannot be combined with (\w+)(?: \(.*\))?")
_IN_SHEETS = {
    "max_waits": "maximum waits",
    "no_idle": "machines that never stand still",
    "breaks": "time off (shifts, breaks, holidays and downtime)",
    "machines_per_stage": "several machines at a stage",
    "buffers": "limited buffers",
}


class ReadError(ValueError):
    """A file cannot be read as a flowshop. The message names the cause and the place.

    Examples
    --------
    >>> import mga
    >>> try:
    ...     mga.read(b"job,Cut,Sew\\nA,3,-2\\nB,1,4\\n")
    ... except mga.ReadError as error:
    ...     print(error)
    row 2 ('A'), column 'Sew' is '-2', which is negative
    """

    __module__ = "mga"

    #: For `mga check`: gives the account of the columns up to the refusal.
    _so_far: Callable[[], Sequence[Any]] = tuple

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self.args


class NoTimesError(ReadError):
    """A table is about something else, so that a workbook's times are on another sheet."""


class ReadWarning(UserWarning):
    """A file was read on an assumption. The message names it, and the option that settles it.

    Examples
    --------
    Refuse every file whose content leaves room for doubt:

    >>> import warnings
    >>> import mga
    >>> with warnings.catch_warnings(action="error", category=mga.ReadWarning):
    ...     mga.read(b"job,Cut,Sew\\nA,3,2\\nB,1,4\\n")
    <Instance: 2 jobs × 2 machines>
    """

    __module__ = "mga"


@dataclass(frozen=True)
class Account:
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
    def of(cls, options: Options, *, flags: bool = False) -> Account:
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

    def fork(self) -> Account:
        """A copy for one of the file's instances, or for a trial."""
        lists = {name: [*getattr(self, name)] for name in ("notes", "doubts", "effects")}
        return replace(self, ledger=self.ledger.copy(), **lists)  # type: ignore[arg-type]

    def with_unit(self, unit: str | None) -> Account:
        return replace(self, unit=unit or self.unit)

    def with_defaults(self, **known: Any) -> Account:
        """The same account, with what the format itself says in place of options left open."""
        unset = {name: v for name, v in known.items() if getattr(self.options, name) is None}
        return self.settled(**unset)

    def settled(self, **options: Any) -> Account:
        """The same account, with some options changed."""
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


class Entry(NamedTuple):
    """One of a file's instances, which is read only when it is asked for."""

    name: str | None
    read: Callable[[Account], Draft]


def _quoted(text: str) -> str:
    """So that neither a shell nor Python takes anything in it for more than text."""
    return f'"{text}"' if _is_plain(text, " =()[]{}/%#?&+*:;,.-_°'<>") else repr(text)


def _is_plain(text: str, marks: str) -> bool:
    return bool(text) and all(letter.isalnum() or letter in marks for letter in text)


def listed(items: Iterable[object], most: int = _MOST_LISTED) -> str:
    """Items for a message, with the middle of a long list left out."""
    words = [str(item) for item in items]
    if len(words) > most:
        words[min(3, most - 2) : -1] = ["..."]
    return ", ".join(words)


def position(key: Key) -> int | None:
    """The number that a key stands for, if any: a command line gives numbers as text."""
    if isinstance(key, str):
        return int(key) if key.strip().isdecimal() and len(key) < 19 else None
    return int(key)


def matches(key: Key, names: Sequence[str | None]) -> list[int]:
    """Where a name stands, in any letter case unless it is there to the letter."""
    if not isinstance(key, str):
        return []
    exact = [index for index, name in enumerate(names) if name == key]
    folded = key.strip().casefold()
    return exact or [i for i, name in enumerate(names) if name and name.casefold() == folded]


def pick(noun: str, key: Key, names: Sequence[str | None]) -> int:
    """The index of a sheet or an instance. Numbers count from 1, whatever the names are."""
    number = position(key)
    if number is not None and 1 <= number <= len(names):
        return number - 1
    if found := matches(key, names):
        return found[0]
    known = listed(show(name) for name in names if name)
    raise ReadError(
        f"there is no {noun} {show(key)}: the file holds {counted(len(names), noun)}"
        + (f" ({known})" if known else "")
    )


def check_shop_size(n_jobs: int, n_machines: int, place: str) -> None:
    try:
        check_size(n_jobs, n_machines)
    except ValueError as error:
        raise ReadError(f"{place}: {error}") from None


@contextlib.contextmanager
def as_read_errors(place: str = "") -> Iterator[None]:
    """Have an Instance's own refusals (size, overflow, a mix of rules) become the file's."""
    try:
        yield
    except (ValueError, TypeError) as error:
        kind = type(error) if isinstance(error, ReadError) else ReadError
        raise kind(printable(f"{place}: " * bool(place) + _explained(str(error)))) from None


def _explained(message: str) -> str:
    """A refused mix of rules is in `Instance`'s words, which nobody has typed in a sheet."""
    mix = _MIX.fullmatch(message)
    if mix is None or not _IN_SHEETS.keys() >= set(mix.groups()):
        return message
    rule, other = (_IN_SHEETS[name] for name in mix.groups())
    return f"{message}: a plan can allow for {rule} or for {other}, so leave one of them out"
