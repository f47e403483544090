"""Write the tables of headers, flags and unplanned matters in docs/files.md from the fields."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from mga._cli import rules
from mga._problem.fields import FIELDS, NOT_PLANNED, Field, Per
from mga._readers.headers.meanings import OF_LAYOUTS

PAGE = Path(__file__).parents[1] / "files.md"
WORDS_SHOWN = 3


def table(titles: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in (titles, ["---"] * len(titles), *rows))


def sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}."


def home(field: Field) -> str:
    if not field.axes:
        return "Settings"
    if field.name.startswith("fixed_"):
        return "Orders"
    homes = ["Orders or products" if field.is_per_job else "beside the times"] * (
        Per.JOB in field.axes
    )
    return ", ".join(homes + ["stages"] * (not field.is_per_job)).capitalize()


def tables() -> dict[str, str]:
    fields = [
        (f"`{field.header}`", home(field), field.kind.value.capitalize(), sentence(field.help))
        for field in FIELDS.values()
        if field.header
    ]
    layouts = [(f"`{meaning}`", sentence(text)[:-1]) for meaning, text in OF_LAYOUTS.items()]
    flags = [
        (f"`{flag} {value}".strip() + "`", sentence(text))
        for flag, value, text in rules.described()
    ]
    topics = [
        (
            topic.capitalize(),
            ", ".join(f"`{w.replace('_', ' ')}`" for w in words.split()[:WORDS_SHOWN]),
        )
        for topic, words in NOT_PLANNED.items()
    ]
    return {
        "fields": table(("Header", "In", "Holds", "Means"), fields),
        "meanings": table(("Meaning", "The column holds"), layouts),
        "flags": table(("Flag", "Rule"), flags),
        "topics": table(("Matter", "Some words that show it"), topics),
    }


def page() -> str:
    """Each table stands below a comment that names it."""
    text = PAGE.read_text(encoding="utf-8")
    for name, rows in tables().items():
        mark = f"<!-- The {name} are written by docs/tools/headers.py. -->\n\n"
        text = re.sub(rf"{re.escape(mark)}(?:\|.*\n)*", (mark + rows).replace("\\", r"\\"), text)
    return text


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
