from xml.etree import ElementTree

import mga


def rows_of(plan):
    root = ElementTree.fromstring(plan._repr_html_().replace("<br>", "<br/>"))
    return [[cell.text for cell in row] for row in root.iter("tr")]


def test_a_schedule_shows_its_measures_and_late_jobs(plan):
    rows = rows_of(plan)
    assert ["Total flowtime", "12.5", "15", "-16.7%"] in rows
    assert rows[-1] == ["2", "A", "1", "7.5", "7.5", "6", "1.5", "late"]


def test_a_result_says_how_good_it_is(plan):
    assert "this plan is optimal" in mga.solve(plan.instance)._repr_html_()


def test_names_stay_text(awkward):
    assert tuple(row[1] for row in rows_of(awkward)[-6:]) == awkward.job_names


def test_thousands_of_jobs_take_a_few_rows():
    rows = rows_of(mga.Schedule(mga.generate(5000, 2), range(5000)))
    assert len(rows) < 30
    assert ["…", "4,980 more"] in rows
    assert rows[-1][:2] == ["5,000", "J5000"]
