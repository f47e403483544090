"""The grammar of shifts. Random weeks are spelled in many ways, and checked minute by minute."""

import pickle
import random
from dataclasses import dataclass
from datetime import date, datetime, timedelta

import numpy as np
import pytest

import mga

START = datetime(2030, 3, 4)  # A Monday.
DAY, N_DAYS = 1440, 21
NAMES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
SHOP = mga.Instance([[N_DAYS * DAY, 1]], machine_names=["Cut", "Oven"], time_unit="min")


def worked(shop, stage=0):
    minutes = np.ones(N_DAYS * DAY, bool)
    for begin, end in shop.breaks[stage] if shop.breaks else ():
        minutes[int(begin) : int(end)] = False
    return minutes


def laid_out(shifts, stage=0, **options):
    return worked(mga.with_shifts(SHOP, shifts, start=START, **options), stage)


def by_hand(hours_on):
    """`hours_on(date)` lists the (from, to) that begin on it, in hours since its midnight."""
    minutes = np.zeros(N_DAYS * DAY, bool)
    for day in range(-1, N_DAYS):
        for begin, end in hours_on(START.date() + timedelta(days=day)):
            for minute in range(day * DAY + round(begin * 60), day * DAY + round(end * 60)):
                if 0 <= minute < len(minutes):
                    minutes[minute] = True
    return minutes


def week(**hours):
    """Such as week(d01234=[(6, 14)]), with Monday as 0."""
    return by_hand(lambda d: [h for k, own in hours.items() if str(d.weekday()) in k for h in own])


EARLY, NIGHT = [(6, 14)], [(22, 30)]
TWO_BREAKS = [(6, 10), (10.5, 12), (12.5, 14)]
TWO_SHIFTS = [(6, 10), (10.5, 22)]
BROKEN_NIGHT = [(22, 26), (26.5, 30)]
MEANINGS = [
    ({"d01234": TWO_BREAKS}, [
        "Mon-Fri 06:00-14:00; break 10:00-10:30, 12:00-12:30",
        "Mon-Fri 6-14, breaks 10-10:30 and 12-12:30",
        "Mon-Fri 6-14, 10-10:30, 12-12:30 break",
        "Mon-Fri 6-14; 10-10:30 + 12-12:30 off",
        "break 10-10:30, 12-12:30; Mon-Fri 6-14",
        "Mon-Fri 6-14 (break 10-10:30, lunch break 12-12:30)",
        "Mon-Fri 6-14 except 10-10:30 12-12:30",
        "Mon-Fri 6-14; break Mon-Fri 10-10:30, 12-12:30",
    ]),
    ({"d01234": EARLY}, [
        "Sat off, Mon-Fri 06:00-14:00",
        "Sat, Sun closed Mon-Fri 6-14",
        "closed Sat; Mon-Fri from 6 to 14",
        "daily except Sat, Sun 6-14",
        "6-14 except weekends",
        "Mon-Sat 6-2pm, Sat off",
        "lundi à vendredi 6h-14h",
        "1,2,3,4,5 06.00-14.00",
    ]),
    ({"d01234": TWO_SHIFTS}, [
        "Mon-Fri 06:00-14:00, 10:00-10:30 break, 14:00-22:00",
        "Mon-Fri 6-14, break 10-10:30, 14-22",
        "Mon-Fri 6-14 break 10-10:30 14-22",
        "Mon-Fri 14-22, 6-14, 10-10:30 pause",
        "Mon-Fri break 10-10:30, 6-22",
    ]),
    ({"d0123": NIGHT}, [
        "Mon-Fri 22:00-06:00; Fri off",
        "Fri closed, Mon-Fri 10pm-6",
        "Mon-Fri 22-6 except Fri",
        "Mon-Thu 22-6; Fri-Sun off",
    ]),
    ({"d01234": BROKEN_NIGHT}, [
        "Mon-Fri 22:00-06:00, break 02:00-02:30",
        "Mon-Fri 22:00-06:00; break 02:00-02:30",
        "Mon-Fri 22-6; Mon-Fri break 2-2:30",
        "Mon-Fri 22-6; Tue-Sat break 2-2:30",
        "Mon-Wed 22-6; Thu,Fri 22-6; Mon-Fri 2-2:30 break",
    ]),
    ({"d012": NIGHT, "d3": [(22, 24)], "d4": [(24, 30)]}, ["Mon-Fri 22-6; Fri 00:00-24:00 off"]),
    ({"d01234": [(9, 29)]}, ["Mon-Fri 09:00-05:00", "Mon-Fri 9am-5am"]),
    ({"d01234": [(9, 17)]}, ["Mon-Fri 9-5pm", "Mon-Fri 9 a.m. to 5 p.m."]),
    ({"d01234": EARLY, "d0123": [(14, 22)]}, ["Mon-Fri 6-14; Mon-Fri 14-22 except Fri"]),
    ({"d01234": [(0, 24)]}, ["Mon-Fri 24h", "24/7; Sat-Sun off", "weekend off", "Mon-Fri 0-24h"]),
]  # fmt: skip


@pytest.mark.parametrize(("hours", "text"), [(h, t) for h, texts in MEANINGS for t in texts])
def test_text_means_what_a_planner_means(hours, text):
    assert np.array_equal(laid_out(text), week(**hours))


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("Mon-Fri 9-5", "write 09:00-17:00 for 8 hours, or 09:00-05:00 for 20"),
        ("Mon-Fri 2-10pm", "write 14:00-22:00 for 8 hours, or 02:00-22:00 for 20"),
        ("Mon-Fri 8:30-4:30", "08:30-16:30"),
        ("Mon-Fri 9am-5", "09:00-17:00"),
        ("Mon-Fri 10-6am", "22:00-06:00"),
        ("Mon-Fri 7-7", "07:00-19:00"),
        ("Mon-Fri 8-12, 1-5", "13:00-17:00"),
        ("Mon-Fri 8-17; lunch 12:30-1", "12:30-13:00"),
        ("Mon-Fri 8-17; lunch 1-2", "13:00-14:00"),
        ("Mon-Fri 6-14; 14-22", "'Mon-Fri 14:00-22:00' or 'daily 14:00-22:00'"),
        ("Mon-Fri 6-14; break 10-10:30, 14-22", "daily 14:00-22:00"),
        ("Mon-Fri 6-14, break 10-10:30, 13:45-14:15", "break 13:45-14:15"),
        ("Mon-Fri 6-14; Fri 6-12", "Mon-Thu 06:00-14:00; Fri 06:00-12:00"),
        ("Mon-Fri 6-14, except Fri 6-12", "Mon-Thu 06:00-14:00; Fri 06:00-12:00"),
        ("closed Sun, Mon-Fri 6-14", "Sun off"),
        ("Mon-Fri 6-14, Sat 6-12, break 10-11", "; Sat break 10:00-11:00"),
        ("Mon-Fri 6-14; break Mon-Thu 10-10:30, Fri 9-9:30", "break 09:00-09:30"),
        ("Mon-Fri 6-14 10-10:30 break 14-22", "put a comma"),
        ("Mon-Fri 22-6; Fri break 2-3", "'Fri 22:00-06:00, break 02:00-03:00'"),
        ("Mon-Fri 22-2, 02:30-06:00", "'22:00-06:00, break 02:00-02:30'"),
        ("Mon-Fri 6-14, break 14:30-14:00", "ends before it begins"),
        ("Sun off, 6-14", "daily 06:00-14:00"),
        ("Sat off; Sat 6-12", "also off"),
        ("6-14 Mon-Fri, Sat 8-12", "before their days"),
        ("1-5 06:00-14:00", "days by name"),
        ("Sat, 2030-03-10 6-14", "an entry of its own"),
        ("Mon 2030-03-09 6-14", "no such weekday"),
        ("2030-02-30 6-14", "not in the calendar"),
        ("Mon-Fri 6-14, break", "lacks hours or days"),
    ],
)
def test_what_reads_two_ways_is_refused_with_the_way_to_write_it(text, advice):
    with pytest.raises(ValueError, match="shifts has") as caught:
        laid_out(text)
    assert advice in str(caught.value)


@dataclass
class Group:
    """Some weekdays or one date, with shifts and the breaks in them, in hours."""

    days: list[int] | date
    shifts: list[tuple[float, float]]
    breaks: list[tuple[float, float]]

    def hours(self):
        edges = sorted(edge for span in self.shifts + self.breaks for edge in span)
        return zip(edges[::2], edges[1::2], strict=True)


def random_group(rng, days, first_hour):
    """Its shifts end within 24 hours of `first_hour`, so no two days overlap."""
    shifts, breaks, at = [], [], first_hour + rng.randrange(8) / 2
    while at < 24 and at + 8 <= first_hour + 24 and (not shifts or rng.random() < 0.5):
        shifts.append((at, at + rng.randrange(10, 17) / 2))
        offsets = sorted(rng.sample([1, 2.25, 3.5], rng.randrange(3)))
        breaks += [(at + by, at + by + rng.choice([0.25, 0.5, 1])) for by in offsets]
        at = shifts[-1][1] + rng.choice([0, 0, 1])
    return Group(days, shifts, breaks)


def spell_hours(rng, span):
    ends = [divmod(round(hour * 60) % DAY, 60) for hour in span]
    if rng.random() < 0.3:
        return " to ".join(f"{(h - 1) % 12 + 1}:{m:02}{'ap'[h >= 12]}m" for h, m in ends)
    mark = rng.choice(":.h")
    return rng.choice(["-", " - ", "–", ".."]).join(f"{h:02}{mark}{m:02}" for h, m in ends)


def spell_days(rng, days):
    if isinstance(days, date):
        return str(days)
    if len(days) == days[-1] - days[0] + 1 > 1 and rng.random() < 0.7:
        return NAMES[days[0]] + rng.choice(["-", " to "]) + NAMES[days[-1]]
    return rng.choice([",", ", ", " and "]).join(NAMES[day] for day in days)


def spell_group(rng, group):
    days = spell_days(rng, group.days)
    shifts, breaks = ([spell_hours(rng, s) for s in own] for own in (group.shifts, group.breaks))
    mark = rng.choice(["break", "Pause", "lunch", "off"])
    marked = [rng.choice([f"{mark} {own}", f"{own} {mark}"]) for own in breaks]
    if not breaks or rng.random() < 0.4:
        return [f"{days} {', '.join(rng.sample(shifts + marked, len(shifts + marked)))}"]
    listed = rng.choice([f"{mark} {', '.join(breaks)}", f"{', '.join(breaks)} {mark}"])
    work = f"{days} {', '.join(shifts)}"
    return rng.choice([[f"{work}, {listed}"], [work, f"{days} {listed}"]])


def random_week(rng):
    """Its text, and the hours that begin on any date."""
    first_hour, order = rng.choice([0, 5, 12, 20]), rng.sample(range(7), 7)
    cut = rng.randint(2, 5)
    groups = [random_group(rng, sorted(own), first_hour) for own in (order[:cut], order[cut:6])]
    entries = [entry for group in groups for entry in spell_group(rng, group)]
    off = rng.choice([None, order[0], order[6], START.date() + timedelta(rng.randrange(N_DAYS))])
    if off is not None:
        name = off if isinstance(off, date) else NAMES[off]
        entries.append(rng.choice([f"{name} off", f"closed {name}"]))
    if rng.random() < 0.5:
        free = START.date() + timedelta(7 + order[6])
        groups.insert(0, random_group(rng, free, first_hour))
        entries += spell_group(rng, groups[0]) if free != off else []
    rng.shuffle(entries)

    def hours_on(day):
        own = [g for g in groups if g.days == day or day.weekday() in weekdays(g)]
        is_off = off == day or (off == day.weekday() and own and own[0].days != day)
        return own[0].hours() if own and not is_off else []

    return entries, hours_on


def weekdays(group):
    return [] if isinstance(group.days, date) else group.days


@pytest.mark.parametrize("seed", range(150))
def test_any_spelling_of_a_random_week_gives_its_minutes(seed):
    rng = random.Random(seed)
    (entries, usual), (own_entries, own) = random_week(rng), random_week(rng)
    text = "; ".join(entries + [f"Oven: {entry}" for entry in own_entries])
    shop = pickle.loads(pickle.dumps(mga.with_shifts(SHOP, text, start=START)))
    assert np.array_equal(worked(shop, 0), by_hand(usual)), text
    assert np.array_equal(worked(shop, 1), by_hand(own)), text


def test_any_string_of_its_words_is_read_or_refused():
    rng, n_read = random.Random(0), 0
    words = "Mon Mon-Fri Sat 2030-03-09 6-14 22-6 10-10:30 24/7 off break except , , ; Oven: ("
    for _ in range(1500):
        text = " ".join(rng.choices(words.split(), k=rng.randint(1, 6)))
        try:
            mga.with_shifts(SHOP.replace(times=[[1, 1]]), text, start=START)
            n_read += 1
        except ValueError as error:
            assert str(error).startswith("shifts "), text  # noqa: PT017
    assert n_read > 100


@pytest.mark.parametrize(
    ("text", "hours_on"),
    [
        ("2030-03-04..9999-12-31 06:00-14:00", lambda d: EARLY),
        ("2030-03-12..9999-12-31 Mon-Fri 6-14", lambda d: EARLY * (d.day > 11 and d.weekday() < 5)),
        ("daily 8-9; 0001-01-01..9999-12-31 6-14", lambda d: EARLY),
        ("daily 6-14; 2030-03-05 off; 9999-12-31 8-9", lambda d: EARLY * (d.day != 5)),
        ("daily 6-14; 2035-01-01..9999-12-31 off", lambda d: EARLY),
        ("2030-03-09 6-14, break 10-10:30, 12-12:30", lambda d: TWO_BREAKS * (d.weekday() == 5)),
    ],
)
def test_dates_are_laid_out_only_as_far_as_the_work_reaches(text, hours_on):
    shop = pickle.loads(pickle.dumps(mga.with_shifts(SHOP, text, start=START)))
    assert np.array_equal(worked(shop), by_hand(hours_on))
    assert mga.evaluate(shop, [0], "makespan") < shop.breaks[0][-1][1] < 2 * 365 * DAY


def test_shifts_reach_through_a_period_of_short_hours():
    shop = mga.with_shifts(SHOP, "24/7; 2030-03-04..2030-12-31 06:00-07:00", start=START)
    days = (date(2031, 1, 1) - START.date()).days
    assert mga.evaluate(shop, [0], "makespan") == days * DAY + N_DAYS * DAY - days * 60 + 1


@pytest.mark.parametrize(
    ("added", "changes"),
    [
        ("2030-03-09 06:00-12:00", {9: [(6, 10), (10.5, 12)]}),
        ("Sat 6-9", dict.fromkeys((9, 16, 23), ((6, 9),))),
        ("2030-03-05 14-22", {5: TWO_SHIFTS}),
        ("2030-03-05 off", {5: []}),
        ("2030-03-05 break 12-12:30", {5: TWO_BREAKS}),
        ("Oven: Sat 6-9", {}),
    ],
)
def test_added_shifts_keep_the_week(added, changes):
    shop = mga.with_shifts(SHOP, "Mon-Sat 6-14; break 10-10:30; Sat off", start=START)
    shop = pickle.loads(pickle.dumps(mga.with_shifts(shop, add_shifts=added)))
    usual = [(6, 10), (10.5, 14)]
    expected = by_hand(lambda day: changes.get(day.day, usual * (day.weekday() < 5)))
    assert np.array_equal(worked(shop), expected)


def test_added_shifts_are_also_for_machines_with_their_own():
    oven = laid_out("Mon-Fri 6-14; Oven: Mon-Fri 22-6", 1, add_shifts="Sun 6-14")
    assert np.array_equal(oven, week(d01234=NIGHT, d6=EARLY))
    with pytest.raises(ValueError, match="no shifts to add to"):
        laid_out(None, add_shifts="Sat 6-14")


def test_a_date_in_place_of_a_week_warns():
    shop = mga.with_shifts(SHOP, "Mon-Fri 6-14", start=START)
    with pytest.warns(UserWarning, match="replace all weekly shifts.*add_shifts"):
        assert np.array_equal(worked(mga.with_shifts(shop, "2030-03-09 6-14")), week(d5=EARLY))


@pytest.mark.parametrize(
    ("shifts", "hours"),
    [
        ([([0, 1, 2, 3, 4], 22, 30, False), ([4], 0, 24, True)],
         {"d012": NIGHT, "d3": [(22, 24)], "d4": [(24, 30)]}),
        ([([0, 1], 22, 30, False), ([0, 1], 2, 2.5, True)], {"d0": BROKEN_NIGHT, "d1": NIGHT}),
        ([("2030-03-16", 6, 14, False)], {"d5": EARLY}),
    ],
)  # fmt: skip
def test_a_calendar_that_was_saved_with_no_version_keeps_its_meaning(shifts, hours):
    rows = [
        {"days": days, "begin": begin * 3600, "end": end * 3600, "machine": None, "is_pause": pause}
        for days, begin, end, pause in shifts
    ]
    saved = {"saved_calendar": {"shifts": rows, "closures": [], "now": 0}}
    shop = object.__new__(mga.Instance)
    shop.__setstate__(SHOP.replace(start=START).__getstate__() | saved)
    assert np.array_equal(worked(pickle.loads(pickle.dumps(shop))), week(**hours))


def read(sheet, **options):
    times = f"Job,Cut (min),Oven (min)\nA,{N_DAYS * DAY},1\nB,1,1".encode()
    return mga.read(times, sheet.encode(), start=START, **options)


@pytest.mark.parametrize(
    ("sheet", "hours"),
    [
        ("Days,From,To\nMon-Fri,22:00,06:00\nFri,off,", {"d0123": NIGHT}),
        ("Days,Working hours\nMon-Fri,22:00-06:00\nFri,closed", {"d0123": NIGHT}),
        ("Shift,Days,From,To\nEarly,Mon-Fri,06:00,14:00\nLate,Fri,off,", {"d01234": EARLY}),
        ("Shift,Days,From,To\nNight,Mon-Fri,22:00,06:00\nBreak,Mon-Fri,02:00,02:30",
         {"d01234": BROKEN_NIGHT}),
        ("Days,From,To,Break\nMon-Fri,22:00,06:00,02:00-02:30", {"d01234": BROKEN_NIGHT}),
        ("Days,From,To,Break from,Break to\nMon-Fri,22:00,06:00,02:00,02:30",
         {"d01234": BROKEN_NIGHT}),
        ("Shift,Mon,Tue,Break\nA,22:00-06:00,22:00-06:00,02:00-02:30", {"d01": BROKEN_NIGHT}),
        ("Working hours\nMon-Fri 22:00-06:00\nMon-Fri break 02:00-02:30", {"d01234": BROKEN_NIGHT}),
        ("Working hours\nMon-Fri 22:00-06:00\nFri off", {"d0123": NIGHT}),
        ("Shift,From date,To date,Start,End\nA,2030-03-04,9999-12-31,06:00,14:00",
         {"d0123456": EARLY}),
    ],
)  # fmt: skip
def test_a_sheet_means_the_same_as_text(sheet, hours):
    assert np.array_equal(worked(read(sheet)), week(**hours))


@pytest.mark.parametrize("hours", ["9,5", "9:00,5:00", "8.5,4.5", "2:00,10pm"])
def test_a_sheet_refuses_hours_that_read_two_ways(hours):
    with pytest.raises(mga.ReadError, match=r"cell C2.*reads two ways"):
        read(f"Days,From,To\nMon-Fri,{hours}")


def test_a_saturday_is_added_to_a_sheet_or_replaces_it_with_a_warning():
    sheet = "Days,From,To\nMon-Fri,06:00,14:00"
    assert np.array_equal(worked(read(sheet, add_shifts="Sat 6-14")), week(d012345=EARLY))
    with pytest.warns(mga.ReadWarning, match="replace all weekly shifts"):
        read(sheet, shifts="2030-03-09 6-14")
