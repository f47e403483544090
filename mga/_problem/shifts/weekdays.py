"""Days of the week as planners write them: "Mon-Fri", "Mo, Mi, Fr", "lundi à vendredi"."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable

EVERY_DAY = frozenset(range(7))

#: From Monday. The first letters of a name stand for it, and "/" parts other spellings.
_NAMES = (
    "monday/mondays tuesday/tuesdays wednesday/weds/wednesdays thursday/thursdays friday/fridays "
    "saturday/saturdays sunday/sundays",
    "montags dienstags mittwochs donnerstags freitags samstags/sonnabend sonntags/so/son",
    "lundi mardi mercredi jeudi vendredi samedi dimanche",
    "lunes/l martes/m miercoles/x jueves/j viernes/v sabado/s domingo/d",
    "lunedi martedi mercoledi giovedi venerdi sabato domenica",
    "segunda terca quarta quinta sexta sabado domingo",
    "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag",
    "poniedzialek/pn wtorek sroda czwartek piatek/pt sobota/sb niedziela/nd",
    "pondeli utery streda/st ctvrtek patek sobota nedele",
    "mandag tisdag/tirsdag onsdag torsdag fredag lordag sondag",
    "pazartesi/pzt sali carsamba persembe cuma/cum cumartesi/cmt pazar/paz",
    "senin selasa rabu kamis jumat sabtu minggu",
    "понедельник/пн вторник среда четверг/чт пятница/пт суббота/сб воскресенье/вс",
    "周一/星期一 周二/星期二 周三/星期三 周四/星期四 周五/星期五 周六/星期六 周日/星期日/星期天",
    "月/月曜日 火/火曜日 水/水曜日 木/木曜日 金/金曜日 土/土曜日 日/日曜日",
    "1 2 3 4 5 6 7",
)
_GROUPS = {
    word: frozenset(days)
    for days, words in (
        (range(7), "daily everyday all taglich alle quotidien diario todos dagelijks 每天 毎日"),
        (range(5), "weekday weekdays workdays werktags wochentags laborables feriali 工作日 平日"),
        ((5, 6), "weekend weekends wochenende 周末 週末"),
    )
    for word in words.split()
}
_THROUGH = frozenset({"-", "to", "through", "thru", "bis", "a", "au", "al", "tot", "ate", "till"})
_FILLERS = re.compile(r"\b(?:and|und|et|y|e|en|from|von|du|de|on|days?)\b|-feira")
_TOKEN = re.compile(r"[^\W_]+|-")
_NO_DECOMPOSITION = str.maketrans("łıø–—~至", "lio----")
_SHORTEST_ABBREVIATION = 2

Language = dict[str, int]


def _language(names: str) -> Language:
    spellings = {name: day for day, own in enumerate(names.split()) for name in own.split("/")}
    starts: dict[str, set[int]] = {}
    for name, day in spellings.items():
        for length in range(_SHORTEST_ABBREVIATION, len(name)):
            starts.setdefault(name[:length], set()).add(day)
    return {start: min(days) for start, days in starts.items() if len(days) == 1} | spellings


_LANGUAGES = [_language(names) for names in _NAMES]


def language_of(texts: Iterable[str]) -> Language:
    """The one that knows most of the words. Alone, "Ma" may be a Monday or a Tuesday."""
    tokens = {token for text in texts for token in _tokens(text)}
    return max(_LANGUAGES, key=lambda language: len(tokens & language.keys()))


def days_in(text: str, language: Language) -> frozenset[int] | None:
    """The days, with Monday as 0, or None if the text says anything else."""
    days: set[int] = set()
    last, is_range = None, False
    for token in _tokens(text):
        if token in _THROUGH and last is not None and not is_range:
            is_range = True
        elif token in language:
            day = language[token]
            first = last if is_range and last is not None else day
            days |= {(first + step) % 7 for step in range((day - first) % 7 + 1)}
            last, is_range = day, False
        elif token in _GROUPS and not is_range:
            days |= _GROUPS[token]
        else:
            return None
    return frozenset(days) if days and not is_range else None


def says_nothing(text: str) -> bool:
    """Whether it has only words such as "from" and "on"."""
    return not _tokens(text)


def _tokens(text: str) -> list[str]:
    letters = unicodedata.normalize("NFKD", text.casefold()).translate(_NO_DECOMPOSITION)
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    bare = bare.replace("every day", "daily").replace("t/m", "-").replace("..", "-")
    return _TOKEN.findall(_FILLERS.sub(" ", bare))
