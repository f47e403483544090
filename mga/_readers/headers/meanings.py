"""What the user says that headers mean. Each is then read as if it were one that we know."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from mga._base.checks import is_list, show
from mga._problem.fields import FIELDS
from mga._readers.headers import matching, units, words
from mga._readers.headers.names import key, stage_name

#: The meanings that are no field, as they say how a table is laid out.
OF_LAYOUTS = {
    "job": "the name of the job or order",
    "product": "what is made; it joins an order to its times",
    "quantity": "how much is made; it multiplies the product's times",
    "batch size": "how many pieces make one batch of the product",
    "time": "processing times, at the stage that the header names",
    "status": "an order that is done or cancelled is left out",
    "rate": "how much a stage makes in an hour, in place of a time",
    "stage": "the name of a stage",
    "machine": "the name of a stage, or of one of its machines",
    "step": "a stage's place in the line",
    "unit": "the unit of the times in its row",
    "from": "the family before a changeover, or when a shift or a stop begins",
    "to": "the family after a changeover, or when a shift or a stop ends",
    "days": "weekdays such as Mon-Fri",
    "working hours": "a stage's shifts, such as Mon-Fri 06:00-14:00",
    "start": "among the settings, when the plan begins",
    "label": "something to carry into the plan, with no bearing on it",
    "ignore": "nothing to read",
}
OF_SHEETS = (
    "orders",
    "products",
    "stages",
    "changeovers",
    "shifts",
    "holidays",
    "downtime",
    "settings",
)
MEANINGS = {key(field.header): field.help for field in FIELDS.values() if field.header} | OF_LAYOUTS
_SPELLINGS = (
    {
        key(name): key(f.header)
        for f in FIELDS.values()
        if f.header
        for name in (f.name, f.name[:-1])
    }
    | {meaning: meaning for meaning in (*MEANINGS, *OF_SHEETS)}
    | dict.fromkeys(("times", "processing time", "processing times", "duration"), "time")
    | dict.fromkeys(("ignored", "unused", "not used", "none", "skip"), "ignore")
    | {"hours": "working hours", "machines": "number of machines", "note": "label"}
    | {"efficiency": "speed", "size": "job size", "pin": "fixed machine"}
)
_ASIDE = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]")


class Told(NamedTuple):
    """A meaning such as "setup Press (h)"."""

    meaning: str
    #: What follows it, such as a stage, and what stands in brackets.
    rest: str = ""
    unit: str = ""

    def header_for(self, written: str) -> str:
        """A header that says this. It keeps the written one's unit, unless another is given."""
        stated = words.label(written).stated
        own = [text for text in _ASIDE.findall(written) if units.named(text) == stated]
        is_known = stated.kind not in (units.Kind.NONE, units.Kind.UNKNOWN)
        is_known = is_known or self.meaning == "batch capacity"  # It may count racks or trays.
        unit = self.unit or (next(iter(own), stated.name) if is_known else "")
        name = f"{self.meaning.capitalize()} {self.rest}".strip()
        if self.meaning == "label":
            return "Note"
        if self.meaning in ("time", "rate"):
            name = self.rest or (_ASIDE.sub("", stage_name(written)) if unit else written)
        if self.meaning == "time" and not self.unit and not self.rest:
            return name if is_known and stated.kind is not units.Kind.TIME else written
        if self.meaning == "rate" and units.named(unit).kind is not units.Kind.RATE:
            unit = "pieces per hour"
        return f"{name} ({unit})" if unit else name


def parsed(text: str) -> Told | None:
    """Any other header that we know in full will do for a meaning too."""
    parts, unit = _ASIDE.sub("", text).replace("_", " ").split(), "".join(_ASIDE.findall(text)[:1])
    bare = " ".join(parts)
    for length in range(len(parts), 0, -1):
        if meaning := _SPELLINGS.get(key(" ".join(parts[:length]))):
            rest = " ".join(parts[length:])
            if rest and words.label(bare).sure and meaning not in ("time", "rate"):
                return Told(bare, "", unit)
            return Told(meaning, rest.removeprefix("of ").removeprefix("at "), unit)
    is_known = words.label(bare).sure or matching.line_field(bare, of_stages=True)
    return Told(bare, "", unit) if is_known else None


def checked(given: Any) -> dict[str, Told]:
    """From a dict, or from texts such as "HEADER=MEANING"."""
    items = [given] if isinstance(given, str) else given
    if isinstance(items, Mapping):
        pairs = list(items.items())
    elif is_list(items) and all(isinstance(item, str) for item in items):
        pairs = [item.rpartition("=")[::2] if "=" in item else ("", item) for item in items]
    else:
        raise TypeError(f"columns must be a dict of headers and meanings, not {show(given)}")
    found = {}
    for header, text in pairs:
        if not str(header).strip():
            raise ValueError(f"columns must be like 'HEADER=MEANING', not {show(text)}")
        if not isinstance(text, str) or (told := parsed(text)) is None:
            raise ValueError(
                f"columns must give {show(header)} a known meaning, not {show(text)}: "
                f"they are {', '.join(MEANINGS)}"
            )
        found[str(header).strip()] = told
    return found


class Meanings:
    """Those of one reading. "Orders!Due" is a header in that sheet only."""

    def __init__(self, given: Mapping[str, Told]) -> None:
        self._told = {key(header): told for header, told in given.items()}
        #: As they were typed, the headers that no table has had so far.
        self.unseen = {key(header): header for header in given}

    def add(self, header: str, told: Told) -> None:
        """Options come first. A sheet of meanings may outlive some of its columns."""
        self._told.setdefault(key(header), told)

    def of(self, header: str, sheet: str = "") -> Told | None:
        """A header matches with or without its unit."""
        for text in (header, _ASIDE.sub("", header)) if self._told and header else ():
            for name in (key(f"{sheet}!{text}"), key(text)):
                if name in self._told:
                    self.unseen.pop(name, None)
                    return self._told[name]
        return None

    def read(self, text: str, sheet: str = "") -> str:
        """The name of a row, a setting or a key, as it is meant."""
        told = self.of(text, sheet)
        return text if told is None else told.header_for(text)
