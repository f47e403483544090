import csv
from pathlib import Path

import pytest

AWKWARD = [
    *("=1+1", "'=1+1", "-5", "@x", "<script>", "[red]", "$x$", "<r>&</r>", "job", "007", "7"),
    *('a "b", c; d', "two\nlines", "\x1b[31m", "Größe 订单", "_x0041_", "1:30", "http://a.b"),
]


def order_of(command, order):
    return command.json("evaluate", "shop.csv", "--order", order)["job_names"]


def test_the_files_own_order(command):
    answer = command.json("evaluate", "shop.csv")
    assert (answer["sequence"], answer["value"], answer["makespan"]) == ([0, 1, 2], 25, 11)
    assert "optimal" not in answer
    assert "Given order" not in command("evaluate", "shop.csv").out


def test_a_saved_plan_is_a_shop_too(command):
    command("solve", "dated.csv", "--output", "plan.json")
    assert command.json("evaluate", "plan.json") | {"name": "dated"} == command.json(
        "evaluate", "dated.csv"
    )


def test_another_order_and_objective(command):
    answer = command.json("evaluate", "dated.csv", "--order", "B, A,C", "--objective", "tardiness")
    assert (answer["sequence"], answer["value"], answer["n_late_jobs"]) == ([1, 0, 2], 4, 2)


@pytest.mark.parametrize(
    ("flags", "gain"),
    [
        (
            "--order C,A,B --objective weighted-flowtime",
            "none: 11.1% worse than the given sequence",
        ),
        ("--order C,A,B --objective makespan", "none: the given sequence is as good"),
    ],
)
def test_no_gain_is_claimed_where_there_is_none(command, flags, gain):
    Path("dated.csv").write_text("job,Cut,Sew,weight\nA,3,2,5\nB,1,4,1\nC,2,2,1\n")
    out = command("evaluate", "dated.csv", *flags.split()).out
    assert f"Gain        {gain}\n" in out


@pytest.mark.parametrize(
    ("shop", "order", "gain"),
    [
        (
            "A,8\nB,1",
            "B,A",
            "41.2% better than the given sequence in total flowtime; equal in makespan",
        ),
        (
            "A,1\nB,8",
            "B,A",
            "none: 70.0% worse than the given sequence in total flowtime; equal in",
        ),
        ("A,4\nB,4", "B,A", "none: the given sequence is as good"),
    ],
)
def test_the_second_objective_decides_the_gain_where_the_first_is_equal(command, shop, order, gain):
    Path("two.csv").write_text(f"job,Cut\n{shop}\n")
    out = command("evaluate", "two.csv", "--order", order, "--objective", "makespan,flowtime").out
    assert f"Gain        {gain}" in out


def test_a_loss_against_zero_has_no_percentage(command):
    Path("due.csv").write_text("job,Cut,Sew,due\nA,3,2,5\nB,1,4,9\n")
    words = ("evaluate", "due.csv", "--objective", "tardiness", "--order", "B,A")
    assert command.json(*words)["gain"] is None
    assert "worse than the given sequence, which has 0" in command(*words).out


@pytest.mark.parametrize("extension", ["csv", "xlsx", "json"])
def test_a_timetable_gives_its_order_back_whatever_the_names(command, extension):
    with open("names.csv", "w", newline="", encoding="utf-8") as file:
        rows = ([name, 30 - job, job % 5] for job, name in enumerate(AWKWARD))
        csv.writer(file).writerows([["job", "M1", "M2"], *rows])
    plan = f"plan.{extension}"
    solved = command.json("solve", "names.csv", "--method", "neh", "--output", plan)
    assert sorted(solved["job_names"]) == sorted(AWKWARD)
    assert command.json("evaluate", "names.csv", "--order", plan)["sequence"] == solved["sequence"]
    resumed = command.json("solve", "names.csv", "--initial", plan, "--target", solved["value"])
    assert resumed["sequence"] == solved["sequence"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_printed_json_gives_its_order_back(command, encoding):
    printed = command("evaluate", "shop.csv", "--order", "C,A,B", "--json").out
    Path("printed").write_text(printed, encoding=encoding)
    assert order_of(command, "printed") == ["C", "A", "B"]


@pytest.mark.parametrize(
    "content",
    [
        "C,A,B\n",
        "C A B",
        "C\nA\nB\n",
        "Sequence\nC\nA\nB\n",
        "Place;Order\n1;C\n2;A\n3;B\n",
        "job,Cut,Sew\nC,2,2\nA,3,2\nB,1,4\n",
        '["C", "A", "B"]',
    ],
)
def test_lists_of_names(command, content):
    Path("order.txt").write_text(content)
    assert order_of(command, "order.txt") == ["C", "A", "B"]


def test_names_with_spaces_and_commas(command):
    Path("shop.csv").write_text('job,Cut,Sew\nOak table,3,2\n"Chair,  red",1,4\nBench 2,2,2\n')
    expected = ["Bench 2", "Chair,  red", "Oak table"]
    assert order_of(command, 'Bench 2,"Chair,  red",Oak table') == expected
    Path("order.txt").write_text("\n".join(expected))
    assert order_of(command, "order.txt") == expected


def test_a_sorted_timetable_goes_by_its_times(command):
    command("evaluate", "shop.csv", "--order", "C,A,B", "--output", "plan.csv")
    header, *rows = Path("plan.csv").read_text().replace(",", ";").splitlines()
    Path("plan.csv").write_text("\n".join([header, *sorted(rows)]))
    outcome = command("evaluate", "shop.csv", "--order", "plan.csv")
    assert "Sequence    C, A, B" in outcome.out
    assert "going by the times" in outcome.err


@pytest.mark.parametrize(
    ("order", "message"),
    [
        ("A,B,X", "there is no job named 'X'; the jobs are 'A', 'B', 'C'"),
        ("A,B,A", "each job must be named once; repeated: 'A'; missing: 'C'"),
        ("", "each job must be named once; missing: 'A', 'B', 'C'"),
        ("gone.xlsx", "gone.xlsx: cannot be read"),
    ],
)
def test_bad_orders(command, order, message):
    assert command.refusal("evaluate", "shop.csv", "--order", order).startswith(
        f"--order: {message}"
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("{", "not valid JSON"),
        ('{"version": 1, "job_names": 3}', "not a list"),
        ('{"version": 4, "job_names": []}', "version 4"),
        ("job,machine,start,end\nA,Cut,x,3\n", "the start or end of 'A' is no number"),
        ("job,machine,start,end\nA,Cut,0,3\nA,Sew,3,5\nB,Cut,3,4\n", "more rows for some jobs"),
    ],
)
def test_bad_order_files(command, content, message):
    Path("order.txt").write_text(content)
    assert message in command.refusal("evaluate", "shop.csv", "--order", "order.txt")
