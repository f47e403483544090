"""The plant of `mga template`: a week of a paint factory, and the words that explain it."""

from __future__ import annotations

from datetime import date, datetime, time
from typing import Any, NamedTuple

from mga._problem.fields import FIELDS, Kind
from mga._readers.headers import matching, words


class Table(NamedTuple):
    name: str
    #: What the sheet is for.
    about: str
    #: Each header, with what its column means.
    columns: dict[str, str]
    #: A row may end early, which leaves its last cells blank.
    rows: list[list[Any]]


def _at(day: int, hour: int, minute: int = 0) -> datetime:
    return datetime(2030, 3, day, hour, minute)


def _sentence(name: str, more: str = "") -> str:
    field = FIELDS[name]
    is_limit = field.is_per_stage and field.neutral is None and field.kind is not Kind.NUMBER
    text = field.help + ". A blank is no limit" * is_limit
    return f"{text[0].upper()}{text[1:]}. {more}".strip()


def _explained(*headers: str) -> dict[str, str]:
    """The headers of fields, each with the help of the field that it is read as."""
    found = {h: matching.job_field(h, words.label(h)) or matching.line_field(h) for h in headers}
    return {header: _sentence(field.name) for header, field in found.items() if field}


_STAGE_HEADERS = ", ".join(f"'{f.header}'" for f in FIELDS.values() if f.is_per_stage and f.header)
_PER_PIECE = (
    "Minutes for one piece. A header such as 'Mixing (min per batch)' is for a whole batch."
)
_PER_HOUR = "Pieces an hour. A stage may be given as a rate or as a time."
_FAMILIES = ("White", "Pastel", "Deep", "Primer")

TABLES = (
    Table(
        "Orders",
        "What is to be made, with a row for each job. Their sequence here is today's.",
        {
            "Order": "The job's name in the plan.",
            "Customer": "Columns like this one are carried into the plan. Add any that you need.",
            "Product": "As it is spelled on the sheet Products.",
            "Quantity": "In pieces. It multiplies the product's times.",
            "Due date": _sentence("due_dates", "A date alone is at 00:00, or at the 'Due time'."),
            **_explained("Priority weight", "Release date", "Hard deadline", "Fixed start"),
            "Fixed machine": _sentence("fixed_machines"),
            **_explained("Job size"),
            "Status": "An order that is 'done' or 'cancelled' is left out.",
        },
        [
            ["SO-1041", "Builders' depot", "Wall white 10 l", 400, _at(5, 14), 2, None],
            ["SO-1042", "Hardware chain", "Brick red 2.5 l", 600, _at(7, 14), 1, None],
            ["SO-1043", "Housing estate", "Sky blue 5 l", 360, _at(5, 22), 3, None],
            ["SO-1044", "Builders' depot", "Wood primer 1 l", 900, _at(8, 14), 1, None],
            ["SO-1045", "Web shop", "Ceiling white 5 l", 480, _at(6, 14), 1, None],
            ["SO-1046", "Shipyard", "Forest green 2.5 l", 720, _at(8, 14), 2, _at(5, 10)],
            ["SO-1047", "Hardware chain", "Cream 5 l", 420, _at(6, 14), 1, None],
            ["SO-1048", "Shipyard", "Metal primer 2.5 l", 480, _at(11, 14), 1, None],
            ["SO-1049", "Housing estate", "Wall white 10 l", 300, _at(4, 22), 3, None],
            ["SO-1050", "Web shop", "Brick red 2.5 l", 240, _at(8, 22), 1, None],
            ["SO-1051", "Hardware chain", "Sky blue 5 l", 540, _at(7, 14), 2, None],
            ["SO-1052", "Web shop", "Wood primer 1 l", 600, _at(12, 14), 1, _at(6, 8)],
            ["SO-1053", "Builders' depot", "Cream 5 l", 300, _at(5, 22), 2, None],
            ["SO-1054", "Hardware chain", "Ceiling white 5 l", 660, _at(11, 14), 1, None],
        ],
    ),
    Table(
        "Products",
        "How long each product takes, with a column for each stage in the order of the line.",
        {
            "Product": "Each product once.",
            "Family": _sentence("families"),
            "Mixing (min per piece)": _PER_PIECE,
            "Tinting (min per piece)": "A 0 means that the product skips the stage: see Settings.",
            "Filling (pieces per hour)": _PER_HOUR,
            "Packing (pieces per hour)": _PER_HOUR,
            "Allowed machines": _sentence(
                "allowed_machines",
                "Where their times differ, replace the stage's column by one for each machine, "
                "such as 'Mixer A (min per piece)', with a blank where it cannot run.",
            ),
        },
        [
            ["Wall white 10 l", "White", 0.9, 0, 120, 200],
            ["Ceiling white 5 l", "White", 0.5, 0, 180, 240],
            ["Cream 5 l", "Pastel", 0.55, 0.2, 180, 240],
            ["Sky blue 5 l", "Pastel", 0.55, 0.25, 180, 240],
            ["Brick red 2.5 l", "Deep", 0.4, 0.3, 240, 360],
            ["Forest green 2.5 l", "Deep", 0.4, 0.35, 240, 360],
            ["Wood primer 1 l", "Primer", 0.2, 0, 360, 600],
            ["Metal primer 2.5 l", "Primer", 0.45, 0.1, 240, 360],
        ],
    ),
    Table(
        "Stages",
        f"The line. It may have any of the columns {_STAGE_HEADERS}.",
        {
            "Stage": "As in the headers of the sheet Products. To give its machines a 'Speed' "
            "each, repeat it in a row for each machine.",
            **_explained("Machines"),
            "Machine names": _sentence("unit_names", "This may be left blank."),
            **_explained("Buffer after", "Wait after (min)", "Busy until"),
            **_explained("Within shift", "Max pause (min)", "Batch capacity"),
        },
        [
            ["Mixing", 2, "Mixer A, Mixer B", 2, 0, None],
            ["Tinting", 1, None, 2, 20, None],
            ["Filling", 1, None, None, 0, _at(4, 8, 30)],
            ["Packing", 1, None, None, None, None],
        ],
    ),
    Table(
        "Changeovers",
        "Changeovers as a matrix: the row is the family before, and the column the family after.",
        {
            "Stage": "A stage, or one of its machines. Without this column, it is for all stages.",
            "From \\ To (min)": "The family that the machine has just made.",
        }
        | dict.fromkeys(_FAMILIES, "The family that comes next."),
        [
            ["Mixing", "White", 0, 10, 15, 40],
            ["Mixing", "Pastel", 35, 0, 15, 40],
            ["Mixing", "Deep", 75, 50, 0, 45],
            ["Mixing", "Primer", 60, 55, 40, 0],
            ["Filling", "White", 0, 15, 20, 35],
            ["Filling", "Pastel", 40, 0, 20, 35],
            ["Filling", "Deep", 90, 60, 0, 45],
            ["Filling", "Primer", 70, 60, 45, 0],
        ],
    ),
    Table(
        "Changeover list",
        "Changeovers as a list. Use either form, or both as here.",
        {
            "Stage": "A stage, or one of its machines. A blank is for all stages.",
            "From": "The family before. 'Any' is for those with no row of their own.",
            "To": "The family after, or 'Any'.",
            "Time (min)": "How long the changeover takes.",
        },
        [
            ["Tinting", "Any", "Any", 15],
            ["Tinting", "Deep", "Pastel", 45],
            ["Packing", "Any", "Any", 10],
        ],
    ),
    Table(
        "Shifts",
        "Working hours. Work that is under way at their end resumes with the next shift.",
        {
            "Shift": "Any name. A row called 'Break' takes its hours out.",
            "Days": "Such as 'Mon-Fri' or 'Mon, Wed'. A date has only the hours of its own rows.",
            "From": "The time of day.",
            "To": "If it is earlier than From, the shift runs over midnight.",
            "Machine": "A stage or machine that has rows of its own works only those. "
            "A blank is for all the others.",
        },
        [
            ["Early", "Mon-Fri", time(6), time(14), None],
            ["Late", "Mon-Thu", time(14), time(22), None],
            ["Day", "Mon-Fri", time(7), time(19), "Packing"],
        ],
    ),
    Table(
        "Holidays",
        "Days on which nothing works, from 00:00 to 24:00.",
        {"From": "The first day.", "To": "The last day, if there are several.", "Reason": "Any."},
        [
            [date(2030, 4, 19), date(2030, 4, 22), "Easter"],
            [date(2030, 5, 1), None, "May Day"],
        ],
    ),
    Table(
        "Downtime",
        "Times at which one stage or machine stands still.",
        {
            "Machine": "A stage, or one of its machines.",
            "From": "The date and time.",
            "To": "The date and time.",
            "Reason": "Any.",
        },
        [
            ["Mixer B", _at(5, 6), _at(5, 10), "New seals"],
            ["Filling", _at(6, 12), _at(6, 13, 30), "Calibration"],
        ],
    ),
    Table(
        "Settings",
        "What holds for the whole plan.",
        {"Setting": "Its name.", "Value": "Its value.", "Meaning": "Only a remark."},
        [
            ["Start", _at(4, 6), "When the plan begins."],
            ["Time unit", "min", "Of the results, and of numbers that state none."],
            ["Skip zeros", "yes", _sentence("skip_zeros")],
            ["Changeovers in advance", "yes", _sentence("anticipatory")],
        ],
    ),
)

#: It goes by the priorities, which plain tardiness would not.
OBJECTIVE = "weighted-tardiness,weighted-flowtime"
INTRODUCTION = (
    "This is a week in a small paint factory. Replace its rows with your own, and then run:",
    f"    mga solve plant.xlsx --objective {OBJECTIVE} -o plan.xlsx --gantt plan.html",
    "To see how every column is read, run: mga check plant.xlsx",
    "Only Orders and Products are needed. Delete any sheet or column that you have no use for.",
    "Sheets are known by their content, so they may be renamed, moved, or saved as separate files.",
    "Times are the plant's wall clock. A change of daylight saving neither adds nor takes an hour.",
)
