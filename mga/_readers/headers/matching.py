"""Which field a header names, and whether all of it does or only a part."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache

from mga._problem.fields import FIELDS, NOT_PLANNED, Field, Kind
from mga._readers.headers import names, terms, units, vocabulary, words
from mga._readers.headers.terms import Term
from mga._readers.headers.words import Label, Role

_term = cache(Term)
_TOPICS = Term(" ".join(NOT_PLANNED.values()))
#: Where these are not used, even a column of words is named in a warning.
_NOTICED = (
    *("machine_speeds", "within_shift", "overnight", "unbroken", "interruptible"),
    "max_pauses",
    *("batch_capacities", "job_sizes", "deadlines", "allowed_machines", "fixed_starts"),
    "fixed_machines",
)
_SUBJECTS = NOT_PLANNED | {FIELDS[name].header: FIELDS[name].words for name in _NOTICED}
_NOT = Term("no not non never cannot nicht kein keine pas sin senza")
_HARD = Term("".join((FIELDS["deadlines"].narrows or ())[1:]))
#: Longer headers are sentences, which may mention anything.
_MOST_WORDS = 6
_ROLES: dict[Role | None, str] = {
    Role.WEIGHT: "weights",
    Role.PRIORITY: "weights",
    Role.DUE: "due_dates",
    Role.RELEASE: "release_dates",
}
#: Beside a field's own words, these add nothing to a header. The second are for rules of the line.
_PLAIN_ROLES = {Role.DATE, Role.TIME, Role.JOB, Role.ID, Role.UNIT}
_PLAIN = Term(" ".join([*(role.value for role in _PLAIN_ROLES), vocabulary.FILLER]))
_PLAIN_OF_LINE = (
    Term(f"{vocabulary.MACHINE} {vocabulary.STEP} {vocabulary.QUANTITY} {vocabulary.PER}"),
    Term("min minimum minimal mínima mínimo mindest least size capacity"),
    Term("between each every line jusqu"),
    *(terms.BEFORE, terms.TO, terms.FROM, terms.LIMIT, terms.FAMILY, terms.PIECE, terms.BATCH),
)


@units.remembered
def line_field(header: str, *, of_stages: bool = False) -> Field | None:
    """The rule of the line that a header names. Hints count only in a list `of_stages`."""
    label, text = words.label(header), _TOPICS.rest_of(header)
    for kind in Kind:
        for is_hint in (False, True)[: 1 + of_stages]:
            for field in FIELDS.values():
                is_candidate = field.kind is kind and not field.is_per_job
                if is_candidate and _names(field, header, text, is_hint) and _fits(field, label):
                    return None if _names_a_family(header) else _narrowed(field, header)
    return None


def stage_field(header: str, *, of_stages: bool = False) -> Field | None:
    """The same, if a cell for each stage can state it."""
    field = line_field(header, of_stages=of_stages)
    return field if field and field.is_per_stage else None


@units.remembered
def job_field(header: str, label: Label) -> Field | None:
    """The field with a number for each job that a header names."""
    if terms.START.is_in(header) and _term(FIELDS["fixed_starts"].hints).is_in(header):
        return FIELDS["fixed_starts"]
    for own in FIELDS.values():
        is_other = own.is_per_job and own.name not in _ROLES.values()
        if is_other and own.kind is not Kind.NAME and mentions(own, header):
            return own
    return _narrowed(FIELDS[_ROLES[label.role]], header) if label.role in _ROLES else None


def mentions(field: Field, header: str) -> bool:
    return _term(field.words).is_in(header)


def says_hard(text: str) -> bool:
    return _HARD.is_in(text)


def rest_of(field: Field, text: str) -> str:
    """The words that are neither the field's nor fillers."""
    return _term(vocabulary.FILLER).rest_of(_term(f"{field.words} {field.hints}").rest_of(text))


def is_only(field: Field, header: str) -> bool:
    return _term(field.hints).is_in(header) and is_whole(field, header)


def is_about_machines(header: str, stages: Iterable[str]) -> bool:
    """As "Line", "Fixed machine" and "Allowed ovens" are, and "Preferred line" is not."""
    rest = units.fold(words.spaced(header))
    for stage in stages:
        rest = _term(units.fold(names.stage_name(stage)).replace(" ", "_")).rest_of(rest)
    own = (FIELDS["allowed_machines"].words, FIELDS["fixed_machines"].words)
    known = f"{vocabulary.MACHINE} {vocabulary.FACTORY} {vocabulary.PROCESS} ovens equipment to"
    return not _PLAIN.rest_of(_term(" ".join((*own, known))).rest_of(rest))


def is_whole(field: Field, header: str, stages: Iterable[str] = ()) -> bool:
    """Whether nothing in the header speaks of something else, as "Material" in "Material due"."""
    label = words.label(header)
    if field.kind is Kind.MOMENT and terms.AVAILABLE.is_in(header):
        says_when = terms.FROM.is_in(header) or Role.DATE in label.roles or " at" in header
        if not says_when and not (field.is_per_job and label.is_timed):
            return False
    if field.is_per_job and label.sure and label.roles - _PLAIN_ROLES <= {*_ROLES}:
        return True
    if field.kind is Kind.COUNT and is_hinted(field, header) and label.role is Role.MEASURE:
        return False  # A capacity may count anything.
    rest = units.split(words.spaced(header))[0]
    for stage in stages:
        rest = f" {rest} ".replace(f" {units.fold(names.stage_name(stage))} ", " ")
    if field.kind is Kind.FLAG and field.name in _NOTICED and mentions(field, header):
        return not _NOT.is_in(_term(field.words).rest_of(header))  # A question is a sentence.
    if field.name == "fixed_starts":
        rest = terms.START.rest_of(rest)
    wider = [FIELDS[field.narrows[0]]] if field.narrows else []
    own = [
        _term(f"{f.words} {f.hints} {f.narrows[1] if f.narrows else ''}") for f in (field, *wider)
    ]
    for term in (*own, _PLAIN, *(() if field.is_per_job else _PLAIN_OF_LINE)):
        rest = term.rest_of(rest)
    return all(len(word) == 1 or units.of_time(word) for word in rest.split())


def is_hinted(field: Field, header: str) -> bool:
    """Whether the header only suggests the field, as "Capacity" does a number of machines."""
    return not field.is_per_job and line_field(header) is not field


def lies_before(header: str, *, names_a_stage: bool = False) -> bool:
    """Whether a gap is the one before its stage: "Wait to Oven" is, and "Wait to next" is not."""
    if names_a_stage:
        is_into = terms.BEFORE.is_in(header) or terms.TO.is_in(header)
        return is_into and not terms.AFTER.is_in(header)
    return terms.BEFORE.is_in(header) and not terms.TO.is_in(header)


@units.remembered
def topic_of(header: str) -> str | None:
    """What the header speaks of, if that would change the plan."""
    if len(header.split()) > _MOST_WORDS:
        return None
    return next((topic for topic, own in _SUBJECTS.items() if _term(own).is_in(header)), None)


def not_planned(topic: str) -> str:
    if topic in NOT_PLANNED:
        return f"it gives {topic}, which no plan allows for"
    return f"it is like {topic!r}, but not in a place or a form in which that can be read"


def is_only_a_topic(header: str) -> bool:
    topic = topic_of(header)
    return topic is not None and not _PLAIN.rest_of(_term(_SUBJECTS[topic]).rest_of(header))


def setups_per(*texts: str) -> str | None:
    """ "job", "product" or "family", from a header such as "Setup Press (min per order)"."""
    for word in terms.PER.findall(" ".join(texts).replace("_", " ")):
        if terms.FAMILY.is_in(word):
            return "family"
        if terms.PRODUCT.is_in(word) or words.label(word).role is Role.JOB:
            return "product" if terms.PRODUCT.is_in(word) else "job"
    return None


def _names(field: Field, header: str, text: str, is_hint: bool) -> bool:
    if field.name == "batch_capacities" and is_hint:  # "Capacity (racks)", but not "(litres)".
        unit = words.label(header).stated.name
        is_room = _term(FIELDS["job_sizes"].hints).is_all_of(unit) or terms.ORDER.is_all_of(
            unit.rstrip("s")
        )
        return is_room and _term(FIELDS["machines_per_stage"].hints).is_in(text)
    if field.name != "machines_per_stage":
        return _term(field.hints if is_hint else field.words).is_in(text)
    label = words.of_machines(header)
    if not is_hint:
        return label.role is Role.PARALLEL
    is_quantity = label.role is Role.QUANTITY and label.sure and not terms.BATCH.is_in(header)
    return is_quantity or (_term(field.hints).is_in(text) and not label.stated.name)


def _fits(field: Field, label: Label) -> bool:
    """A "Buffer time" is no count of places, and a "Setup cost" no time."""
    if field.kind in (Kind.COUNT, Kind.NUMBER):
        is_rate = field.kind is Kind.NUMBER and label.stated.kind is units.Kind.RATE
        return not label.is_timed and not is_rate
    is_measure = bool({label.role, *label.roles} & {Role.MEASURE, Role.RATE})
    return field.kind is Kind.FLAG or not is_measure


def _names_a_family(header: str) -> bool:
    """As "Setup family" does, and "Setup per family" does not."""
    return terms.SETUP.is_in(header) and terms.FAMILY.is_in(terms.PER.sub("", header))


def _narrowed(field: Field, header: str) -> Field:
    for other in FIELDS.values():
        if (
            other.narrows
            and other.narrows[0] == field.name
            and _term(other.narrows[1]).is_in(header)
        ):
            return other
    return field
