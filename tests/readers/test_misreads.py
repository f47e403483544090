"""Files that invite a wrong reading: each is read rightly, or the cause is told."""

import io
import json
import warnings

import pandas as pd
import pytest

import mga

pytestmark = pytest.mark.filterwarnings("error::mga.ReadWarning")

TIMES = [[14, 31, 6], [9, 42, 11], [23, 17, 8], [12, 26, 19]]
JOBS, STAGES, DUE = ["Gate", "Rail", "Frame", "Shelf"], ["Cut", "Weld", "Paint"], [90, 80, 120, 110]
PLAIN, MINUTES = "Job,Cut,Weld,Paint", "Job,Cut (min),Weld (min),Paint (min)"
PAIRED = "Job,Machine 1,Time 1,Machine 2,Time 2,Machine 3,Time 3"
START = {"start": "2030-03-04 08:00"}
BY_JOB = "14 31 6\n9 42 11\n23 17 8\n12 26 19\n"
BY_MACHINE = "14 9 23 12\n31 42 17 26\n6 11 8 19\n"


def wide(header, *more, jobs=JOBS):
    columns = zip(jobs, TIMES, *more, strict=True)
    return "\n".join([header, *(",".join(map(str, [j, *t, *rest])) for j, t, *rest in columns)])


def turned(text):
    return "\n".join(map(",".join, zip(*(row.split(",") for row in text.split("\n")), strict=True)))


def long(header, pattern):
    rows = [
        pattern.format(job=JOBS[j], j=j + 1, stage=STAGES[k], k=k + 1, time=time, x=time % 7 + 1)
        for j, row in enumerate(TIMES)
        for k, time in enumerate(row)
    ]
    return "\n".join([header, *rows])


def pairs(header, machines):
    rows = [
        [job, *sum(zip(machines, row, strict=True), ())]
        for job, row in zip(JOBS, TIMES, strict=True)
    ]
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)])


def operations(make):
    return [[make(stage, time) for stage, time in zip(STAGES, row, strict=True)] for row in TIMES]


def by_name(values):
    return dict(zip(JOBS, values, strict=True))


def shop(**keys):
    return json.dumps({"n_jobs": 4, "times": TIMES} | keys)


def read(text, **options):
    return mga.read(text.encode(), **options)


NAMED = operations(lambda stage, time: {"machine": stage, "time": time})


@pytest.mark.parametrize(
    "text",
    [
        *(
            wide(f"{corner},M1,M2,M3", jobs=ids)
            for corner in (
                "Job/Machine",
                "Jobs \\ Machines",
                "Machine/Job",
                "Job-Machine",
                "J/M",
                "Auftrag / Maschine",
                "工件/机器",
                "Foo\\Bar",
            )
            for ids in ([1, 2, 3, 4], [17, 4, 30, 8])
        ),
        wide("Job/Machine,1,2,3", jobs=[1, 2, 3, 4]),
        turned(wide("Machine/Job,M1,M2,M3", jobs=["J1", "J2", "J3", "J4"])),
        wide(f"{PLAIN},Qty unit,Size", ["kg", "pcs", "kg", "kg"], "SMSL"),
        wide(f"{PLAIN},Line", "AAAA"),
        wide("Job,M1 (Saw),M2 (Kaynak),M3 (Boya)"),
        wide("Job,Wash,Test,Final assembly"),
        wide("Job,Cutting time,Welding time,Painting time"),
        wide("Job,Vágás (perc),Hegesztés (perc),Festés (perc)"),
        "Production plan\nWeek 12\n" + wide(PLAIN),
        wide(PLAIN) + "\nMachines,1,1,1",
        pairs(PAIRED, [1, 2, 3]),
        pairs("Job,Machine,Time,Machine,Time,Machine,Time", STAGES),
        pairs("Auftrag,Maschine 1,Dauer 1,Maschine 2,Dauer 2,Maschine 3,Dauer 3", [10, 20, 30]),
        pairs(PAIRED, [1, 2, 3]).replace(",", ", "),
        pairs(PAIRED, [1, 2, 3]).replace("Gate,1", "Gate,1.0E+00") + "\nTotal,,58,,116,,44",
        pairs("Job,m1,p1,m2,p2,m3,p3", [0, 1, 2]),
        long("Job_Type,Sequence_Order,Machine_ID,Process_Time_Per_Unit", "J{j},{k},M{k},{time}"),
        long("Row ID,Product family,Work center,Machining time", "r{j}{k},{job},{stage},{time}"),
        long("job,machine,time", "{job},{stage},PT{time}M"),
        json.dumps(by_name(NAMED)),
        json.dumps(NAMED),
        json.dumps({"jobs": by_name(NAMED)}),
        json.dumps({"name": "x", "jobs": NAMED}),
        json.dumps(by_name(operations(lambda stage, time: [stage, time]))),
        json.dumps({"jobs": operations(lambda stage, time: [STAGES.index(stage), time])}),
        json.dumps(
            by_name(operations(lambda stage, time: {"name": stage, "duration": f"PT{time}M"}))
        ),
        json.dumps(
            [
                {"id": job, "steps": ops}
                for job, ops in by_name(
                    operations(lambda _, time: {"duration": f"P0DT0H{time}M"})
                ).items()
            ]
        ),
        shop(n_machines=3, machines_per_stage=[1, 1, 1], seed=5, best=[1, 0, 2, 3]),
        shop(machines=[[0, 1, 2]] * 4),
        f"4 3\n{BY_MACHINE}\n149 136",
        f"4 3\n{BY_JOB}149",
        f"4 3\n{BY_JOB}Upper bound: 149",
        f"4 3\n{BY_JOB}Machines\n" + "1 2 3\n" * 4,
        f"jobs = 4\nmachines = 3\n\ntimes =\n{BY_JOB}",
        f"Number of machines: 3\nNumber of jobs: 4\n{BY_MACHINE}",
        f"machines\n3\njobs\n4\n{BY_MACHINE}",
        wide("Job,Press (200 t),Oven (180°C),Paint (manual)"),
        wide(PLAIN, jobs=["Power unit", "Frame", "D", "R"]),
        json.dumps(
            {"orders": [{"id": job, "arbeten": ops} for job, ops in by_name(NAMED).items()]}
        ),
        json.dumps(
            by_name(operations(lambda s, t: {"op": s, "time": {"value": t, "unit": "min"}}))
        ),
        f"m=3 n=4\n{BY_JOB}",
        f"4 jobs, 3 machines\n{BY_JOB}",
        f"Aufträge: 4\nMaschinen: 3\n{BY_JOB}",
        "jobs,4\nmachines,3\n" + BY_JOB.replace(" ", ","),
        "Jobs: 4\nMachines: 3\n" + wide(PLAIN),
    ],
)
def test_is_read_without_a_warning(text):
    assert read(text).times.tolist() == TIMES


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        *(
            (wide(f"{MINUTES},{name}", [4, 6, 5, 7]), f"'{name}' can be left out")
            for name in ("Dolgozók", "Weld operators test", "Machine")
        ),
        (wide("Job,Cut time,Weld time,Paint time,Zeta", DUE), "'Zeta' can be left out"),
        (wide("Job,Gép A1,Gép A2,Gép A3,Zeta", DUE), "'Zeta' can be left out"),
        *(
            (wide(f"{PLAIN},{name}", [4, 6, 5, 7]), "holds between all stages")
            for name in ("Transport (min)", "Max wait", "Wartezeit", "Shelf life (h)")
        ),
        (wide(f"{PLAIN},Setup", [4, 6, 5, 7]), "holds at every stage"),
        (wide(f"{PLAIN},Transfer moulding", [4, 6, 5, 7]), "can be left out"),
        (wide(f"{PLAIN},Plant", "ABAB"), "several factories"),
        (wide(f"{PLAIN},Predecessor", ["", "Gate", "", "Rail"]), "precedence"),
        (wide(f"{PLAIN},Due", ["Mon", "Tue", "Tue", "Fri"]), "write due dates as numbers"),
        (wide(f"{MINUTES},Filler (bottles per hour)", DUE), "rates"),
        (wide(f"{MINUTES},Due (dekad)", DUE), "'dekad' is no unit"),
        (wide(f"{MINUTES},Due", [300305, 300304, 300307, 300306]), "look like calendar dates"),
        (wide(f"{MINUTES},Due", [20300305, 20300304, 20300307, 20300306]), "calendar dates"),
        (wide(f"{MINUTES},Due", ["08:45", "09:30", "09:40", "10:00"]), "start="),
        (wide("Job,Cut (zog),Weld (zog),Paint (zog)"), "'zog' is no unit"),
        ("Speeds (pcs/h)\n" + wide(PLAIN), "rates"),
        (long("Job,Machine,Time,Zeta", "{job},{stage},{time},{x}"), "'Zeta' can be left out"),
        (long("Tétel,Sorszám,Berendezés,Hossz", "{job},{k},{stage},{time}"), "'Hossz' times"),
        (long("Job,Stage,Machine,Time", "{job},{stage},{x},{time}"), "must run on the machine"),
        (long("Order,Operation,Minutes,Cost", "{job},{stage},{time},{x}"), "'Cost' can be"),
        *((wide(f"{MINUTES},{name}", DUE), "shared staff") for name in ("Workers", "Mitarbeiter")),
        (wide(PLAIN) + "\nWorkers,1,3,2", "staff"),
        (wide(f"{MINUTES},Lead time (days)", DUE), "can be left out"),
        (shop(zeta=DUE), "'zeta' can be left out"),
        (shop(stages=[{"name": stage, "machines": 2} for stage in STAGES]), "in the times' order"),
        (f"4 3\n{BY_JOB}90 80 120 110", "line 6 holds due dates"),
        (f"4 3 2\n{BY_MACHINE}", "factories"),
    ],
)
def test_what_is_left_out_or_assumed_is_told(text, cause):
    with pytest.warns(mga.ReadWarning, match=cause):
        assert read(text).times.tolist() == TIMES


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (wide("Job,Foo,Bar,Baz,Zeta", DUE), "'Zeta' holds a machine's times"),
        (wide("Job,Foo,Bar,Baz,Zeta", [1, 2, 1, 1]), "'Zeta' holds a machine's times"),
        (wide(PLAIN) + "\nGépek száma,1,3,2", "counts parallel machines"),
        *(
            (wide(f"{MINUTES},{extra}", [4, 6, 5, 7]), "can be left out")
            for extra in ("Energy (kWh)", "Paint cost", "power_kw")
        ),
        (turned(wide(f"{MINUTES},Energy (kWh)", [4, 6, 5, 7])).replace("Job", "Stage"), "Energy"),
        (
            ",Time (min),,,Energy (kWh),\n" + wide(f"{PLAIN},Cut,Weld", [1, 2, 3, 5], [9, 7, 8, 4]),
            "'Cut', 'Weld' can be left out",
        ),
        (wide("Job,Cut,Weld,Machine no"), "'Machine no' holds"),
        (wide(PLAIN) + "\nBuffer,20,30,10", "is a job"),
        (wide("Job,Cut,Weld,Weld"), "parallel machines"),
        (wide("Job,Cut (min),Weld (min),Paint"), "in min too"),
        ("Job,O1,O2,O3\nA,1,2,3\nB,2,1,3\nC,3,2,1", "look like routes"),
        ("0,4,5\n6,0,7\n8,9,0", "changeover matrix"),
    ],
)
def test_what_is_kept_in_doubt_is_told(text, cause):
    with pytest.warns(mga.ReadWarning, match=cause):
        read(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Product,White,Red,Black\nWhite,0,10,15\nRed,35,0,12\nBlack,60,45,0", "changeover"),
        ("Von/Nach;A;B;C\nA;-;10;15\nB;35;-;12\nC;60;45;-", "changeover"),
        ("Machine,Product,P1,P2\nM1,P1,0,4\nM1,P2,3,0\nM2,P1,0,5\nM2,P2,6,0", "changeover"),
        ("Von,Nach,Zeit\nRot,Blau,4\nBlau,Rot,5\nRot,Rot,0\nBlau,Blau,0", "changeover"),
        *(
            (f"Job,Fill {unit},Label {unit}\nA,50,20\nB,25,40", "rates")
            for unit in (
                "(units/hour)",
                "[Stk/h]",
                "pcs/min",
                "per hour",
                "speed",
                "(个/小时)",
                "(1/h)",
            )
        ),
        ("Job,Fill,Label\n,pcs/h,pcs/h\nA,50,20\nB,25,40", "rates"),
        ("Job,Cut (kWh),Weld (kWh)\nA,50,20\nB,25,40", "energy"),
        (long("Job,Machine,Rate (pcs/h)", "{job},{stage},{time}"), "rates"),
        (long("Job,Machine,Time,Unit", "{job},{stage},{time},pcs/h"), "a rate"),
        (long("Job,Machine,Start,End", "{job},{stage},{x},{time}"), "no column holds processing"),
        ("Job,Machine,Time,Unit\nA,Cut,3,min\nA,Dry,2,shifts\nB,Cut,2,min\nB,Dry,1,h", "'shifts'"),
        (wide(f"{MINUTES},Due (months)", DUE), "no fixed length"),
        ("Job,Machine 1,Time 1,Machine 2,Time 2\nA,1,14,2,31\nB,2,9,1,42", "job shop"),
        (wide(f"{PLAIN},Route", ["Cut-Weld-Paint", "Weld-Cut-Paint"] * 2), "job shop"),
        ("job,machine,time\nA,M1,1\nA,M2,2\nB,M2,3\nB,M1,4\nB,M3,4", "job shop"),
        ("Factory,job,machine,time\n1,A,X,1\n1,A,Y,2\n2,A,X,3\n2,A,Y,4", "several factories"),
        ("job,machine,time\nA,X,1\nA,Y,2\nB,X,3\nB,Z,4", "parallel machines"),
        ("job,step,machine,time\nA,1,X,1\nA,1,Y,2\nB,1,X,3\nB,2,Y,4", "parallel machines"),
        (shop(n_factories=2), "several factories"),
        (json.dumps({"factories": 2, "shop": {"times": TIMES}}), "several factories"),
        (shop(unit="pcs/h"), "not times"),
        (json.dumps({"setup_times": TIMES}), "setup times"),
        (json.dumps([[[0, 3], [1, 2]], [[1, 4], [0, 5]]]), "job shop"),
        (
            json.dumps(
                [
                    {"job": job, "machines": route, "times": [3, 4]}
                    for job, route in (("A", [0, 1]), ("B", [1, 0]))
                ]
            ),
            "job shop",
        ),
        (f"4 3\n2\n{BY_JOB}", "factories"),
        (f"jobs = 4\nmachines = 3\nfactories = 2\n{BY_JOB}", "factories"),
        (f"4 3\n{BY_JOB}" + "0 5 6 7\n" * 4, "setup"),
        (f"4 3\n{BY_JOB}Machines\n" + "1 2 3\n2 1 3\n" * 2, "job shop"),
        (f"4 3\n{BY_JOB}20 30 40", "beyond the 4 × 3 times"),
        ("2 3\n2 1 1 5 2 2 4 3 6\n1 2 1 3 2 7", "flexible job shop"),
    ],
)
def test_a_refusal_names_the_cause_and_no_option(text, cause):
    with pytest.raises(mga.ReadError, match=cause) as refusal:
        read(text)
    assert "=" not in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "options", "due"),
    [
        (wide(f"{MINUTES},Due", ["08:45", "09:30", "09:40", "10:00"]), START, [45, 90, 100, 120]),
        (wide(f"{MINUTES},Due", ["8:45 AM", "9h30", "12:00 pm", "2pm"]), START, [45, 90, 240, 360]),
        (wide(f"{MINUTES},Due (h)", ["1:30", "2", "3", "4"]), START, [90, 120, 180, 240]),
        (
            wide(f"{MINUTES},Due", [203003040845, 203003040900, 203003041000, 203003050800]),
            START,
            [45, 60, 120, 1440],
        ),
        (wide(f"{MINUTES},Due", [20300305] * 4), START | {"due_time": "00:00"}, [960] * 4),
        (
            wide(MINUTES.replace("min", "Tage") + ",Termin (Wochen)", [1, 2, 3, 4]),
            {},
            [7, 14, 21, 28],
        ),
        (wide("Job,cut_ms,weld_ms,paint_ms,due_s", [1, 2, 3, 0.11]), {}, [1000, 2000, 3000, 110]),
        (
            wide(f"{MINUTES},Due,Due unit", [1, 2, 90, 1], ["h", "h", "min", "d"]),
            {},
            [60, 120, 90, 1440],
        ),
        ("Times in minutes\n" + wide(f"{PLAIN},Due (h)", [1, 2, 3, 4]), {}, [60, 120, 180, 240]),
        (wide("İş,Kesim,Dikim,Ütü,Teslim Süresi", DUE), {}, DUE),
        (shop(time_unit="minutes", due_hours=[1, 2, 3, 4]), {}, [60, 120, 180, 240]),
        (shop(jobs=JOBS, due=dict(reversed(by_name(DUE).items()))), {}, DUE),
        (f"4\n3\n90 80 120 110\n{BY_JOB}", {}, DUE),
        (f"4\n3\n90 80 120 110\n{BY_MACHINE}", {}, DUE),
        (f"4 3\n{BY_JOB}Due dates:\n90 80\n120 110", {}, DUE),
        (f"n = 4\nm = 3\ndue = 90 80 120 110\ntimes:\n{BY_JOB}", {}, DUE),
    ],
)
def test_due_dates(text, options, due):
    found = read(text, **options)
    assert (found.times.tolist(), found.due_dates.tolist()) == (TIMES, due)


def test_times_of_day_in_a_night_shift():
    text = wide(f"{MINUTES},Release,Due", ["21:00", "22:30", "", "0:10"], ["23:00", "1:30"] * 2)
    with pytest.warns(mga.ReadWarning, match="next day"):
        found = read(text, start="2030-03-04 22:00")
    assert (found.release_dates.tolist(), found.due_dates.tolist()) == (
        [0, 30, 0, 130],
        [60, 210] * 2,
    )


@pytest.mark.parametrize(
    "text",
    [
        "Job,Machine,Time,Unit\nA,Cut,30,min\nA,Dry,2,h\nB,Cut,20,min\nB,Dry,1,h",
        "Job,Machine,Time,Mértékegység\nA,Cut,30,perc\nA,Dry,2,óra\nB,Cut,20,perc\nB,Dry,1,óra",
        "Job,Machine,Time\nA,Cut (min),30\nA,Dry (h),2\nB,Cut (min),20\nB,Dry (h),1",
        "Unit,Time,Machine,Job\nmin,30,Cut,A\nh,2,Dry,A\nmin,20,Cut,B\nh,1,Dry,B",
        "Unit,Machine,A,B\nmin,Cut,30,20\nh,Dry,2,1",
        "Job,Cut,Dry,Unit\nA,0.5,2,hours\nB,20,60,minutes",
        "Job,Cut,Unit,Dry,Unit\nA,30,min,2,h\nB,20,min,1,h",
        "Machine,Unit,A,B\nCut,min,30,20\nDry,h,2,1",
        "Machine,Job 1 (h),Job 2 (min)\nCut,0.5,20\nDry,2,60",
        "Job,Cut,Dry\nUnit,min,h\nA,30,2\nB,20,1",
        "Job,Cut min/pc,Hours drying\nA,30,2\nB,20,1",
        "Job,Cut,Dry\nA,PT0.5H,1h 60m\nB,1200000 ms,0 days 01:00:00",
        json.dumps(
            {
                job: [
                    {"machine": "Cut", "time": cut, "unit": "min"},
                    {"machine": "Dry", "time": dry, "unit": "h"},
                ]
                for job, cut, dry in (("A", 30, 2), ("B", 20, 1))
            }
        ),
    ],
)
def test_units_wherever_they_are_stated(text):
    assert read(text).times.tolist() == [[30, 120], [20, 60]]


def test_a_data_frame_with_units_in_a_level_of_its_header():
    columns = pd.MultiIndex.from_tuples([("Cut", "min"), ("Dry", "h"), ("Energy", "Cut")])
    frame = pd.DataFrame([[30, 2, 7], [20, 1.1, 8]], columns=columns).astype("Float32")
    with pytest.warns(mga.ReadWarning, match="'Cut Energy' can be left out"):
        assert mga.read(frame).times.tolist() == [[30, 120], [20, 66]]


def test_a_data_frame_is_read_like_its_csv():
    frame = pd.read_csv(io.StringIO(wide(f"{MINUTES},Transport (min)", DUE)))
    with warnings.catch_warnings(record=True, action="always") as told:
        assert mga.read(frame).times.tolist() == TIMES
    assert "between all stages" in str(told[0].message)


def test_bounds_between_instances():
    shops = mga.read_all(f"4 3\n{BY_MACHINE}149 136\n".encode() * 2)
    assert [each.times.tolist() for each in shops] == [TIMES] * 2
