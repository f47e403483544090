"""The names of jobs, stages and families, and input that goes by them: a dict or a Series."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sized
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

from mga._base.checks import is_list, show, whole

#: For `Axis.arrange`: labelled input must have every label.
REQUIRED: Any = object()


@dataclass(frozen=True)
class Axis:
    """The jobs, machines or families along which values are listed."""

    noun: str
    count: int
    #: None if the user gave none. They are then `prefix` and a number.
    given_names: tuple[str, ...] | None = None
    prefix: str = ""
    #: The index of the DataFrame or Series that the axis came with, as text.
    source_index: tuple[str, ...] | None = None
    first_number: int = 1

    @cached_property
    def names(self) -> tuple[str, ...]:
        if self.given_names is not None:
            return self.given_names
        return tuple(f"{self.prefix}{index + self.first_number}" for index in range(self.count))

    def of(self, index: int) -> str:
        """Words for one of them, such as "job 3 ('A17')"."""
        name = "" if self.given_names is None else f" ({show(self.given_names[index])})"
        return f"{self.noun} {index}{name}"

    def index_of(self, field: str, item: object) -> int:
        """For an index or a name."""
        if not isinstance(item, str):
            return whole(f"the {self.noun} of {field}", item, 0, self.count - 1)
        if item not in self._indices:
            raise ValueError(
                f"{field} names {show(item)}, which is no {self.noun}: they are {show(self.names)}"
            )
        return self._indices[item]

    @cached_property
    def _indices(self) -> dict[str, int]:
        return {name: index for index, name in enumerate(self.names)}

    def arrange(self, field: str, values: Any, default: Any = REQUIRED) -> Any:
        """One item for each position. Labelled values are matched by label, and others counted."""
        if isinstance(values, Mapping):
            return self._from_mapping(field, values, default)
        if not is_list(values):
            raise TypeError(f"{field} must list a value per {self.noun}, not {show(values)}")
        if hasattr(values, "iloc") and (names := self._names_in(values.index)) is not None:
            rows = self._rows(field, [str(label) for label in values.index], names, default)
            if None not in rows:
                return values.iloc[rows]
            return [default if row is None else values.iloc[row] for row in rows]
        if len(values) != self.count:
            plural = "families" if self.noun == "family" else f"{self.noun}s"
            raise ValueError(f"{field} has {len(values)} values for {self.count} {plural}")
        return values

    def _from_mapping(self, field: str, values: Mapping[Any, Any], default: Any) -> list[Any]:
        labels, names = [str(key) for key in values], self.names
        if all(map(_is_integer, values)) and not set(labels) <= set(names):
            names = tuple(map(str, range(self.count)))
        items = list(values.values())
        rows = self._rows(field, labels, names, default)
        return [default if row is None else items[row] for row in rows]

    def _names_in(self, index: Any) -> tuple[str, ...] | None:
        """What a pandas index names, or None if it only numbers the rows."""
        labels = tuple(map(str, index))
        if labels == self.source_index:
            return None
        for names in (self.names, self.source_index):
            if names is not None and set(labels) == set(names):
                return names
        overlaps = not set(labels).isdisjoint(self.names)
        if all(map(_is_integer, index)):
            # Rows of a table that was filtered or sorted, unless it is indexed by a named key.
            return self.names if overlaps and index.name is not None else None
        return self.names if overlaps or self.given_names is not None else None

    def _rows(
        self, field: str, labels: list[str], names: tuple[str, ...], default: Any
    ) -> list[int | None]:
        row_of: dict[str, int] = {}
        known = set(names)
        for row, label in enumerate(labels):
            if label not in known:
                raise ValueError(
                    f"{field} names {show(label)}, which is no {self.noun}: they are {show(names)}"
                )
            if row_of.setdefault(label, row) != row:
                raise ValueError(f"{field} names the {self.noun} {show(label)} twice")
        if default is REQUIRED and len(row_of) < len(names):
            missing = next(index for index, name in enumerate(names) if name not in row_of)
            raise ValueError(f"{field} has no value for {self.of(missing)}")
        return [row_of.get(name) for name in names]


def named_axis(noun: str, prefix: str, count: int, names: Any, frame_axis: Any) -> Axis:
    """The axis of `job_names` or `machine_names`, and of the DataFrame of times if there is one."""
    source = names.index if frame_axis is None and hasattr(names, "iloc") else frame_axis
    # A DataFrame makes up the labels 0, 1, 2, ... by itself.
    if names is None and frame_axis is not None and list(frame_axis) != list(range(count)):
        names = list(frame_axis)
    given = None if names is None else distinct_names(f"{noun}_names", names, count, noun)
    return Axis(noun, count, given, prefix, None if source is None else tuple(map(str, source)))


def distinct_names(field: str, names: Iterable[object], count: int, noun: str) -> tuple[str, ...]:
    if isinstance(names, str | bytes | set | frozenset) or not isinstance(names, Iterable):
        raise TypeError(f"{field} must be a list of names, not {show(names)}")
    # One name too many is enough to refuse, and an endless iterator has that too.
    labels = tuple(map(str, islice(names, count + 1)))
    if len(labels) != count:
        given = len(names) if isinstance(names, Sized) else "another number of"
        raise ValueError(f"{field} has {given} names for {count} {noun}s")
    first: dict[str, int] = {}
    for index, label in enumerate(labels if len(set(labels)) < count else ()):
        if first.setdefault(label, index) != index:
            raise ValueError(
                f"{field} repeats {show(label)}, at positions {first[label]} and {index}"
            )
    return labels


def _is_integer(value: object) -> bool:
    return hasattr(value, "__index__") and not isinstance(value, bool)
