"""The time axis shows, whatever the calendar and the zoom."""

import itertools
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pytest

import mga

UNITS = {"s": 3600, "min": 60, "h": 1, "d": 1 / 24}
#: Draws each view, and gives the texts that were painted above the lanes, with their places.
PAINT = """views => views.map(([from, span]) => {
  const [context, painted] = [byId("chart").getContext("2d"), []];
  context.fillText = (text, x, y) => y > 0 && y < AXIS && text && painted.push([text, x, y]);
  show(ORIGIN + from * WHOLE, span * WHOLE);
  const bottom = painted.filter(([, , y]) => y > 20);
  return bottom.map(([text, x]) => [text, x, timeOf(placeAt(x - 12)), timeOf(placeAt(x + 12))]);
})"""


def random_plan(seed):
    rng = np.random.default_rng(seed)
    unit, begin, length = rng.choice(list(UNITS)), rng.integers(20), rng.integers(2, 15)
    shifts = f"{rng.choice(['Mon-Fri', 'Mon-Sun', 'Tue', 'Sat-Sun'])} {begin:02}:10-"
    shifts += f"{(begin + length) % 24:02}:00; break {begin + 1:02}:00-{begin + 1:02}:30"
    if seed < 4:  # This one folds every sixth hour away.
        shifts = "Mon-Fri 07:00-17:00; break 12:00-12:30"
    hours = rng.integers(1, 9, (rng.choice([2, 9, 30]), 2)) * rng.choice([0.25, 1, 4])
    shop = mga.Instance(hours * UNITS[unit], start="2030-03-04 07:00", time_unit=str(unit))
    return mga.Schedule(mga.with_shifts(shop, shifts), range(len(hours)))


def random_views(seed, count):
    """Each is a start and a length, as shares of the whole."""
    rng = np.random.default_rng(seed)
    spans = [1, *10 ** rng.uniform(-3.2, 0, count)]
    return [(rng.uniform(0, 1 - span), span) for span in spans]


@pytest.mark.slow
def test_the_page_always_has_an_axis(tab):
    for seed in range(24):
        plan = random_plan(seed)
        mga.write_gantt(plan, "plan.html")
        tab.set_viewport_size({"width": (420, 800, 1200, 1900)[seed % 4], "height": 800})
        tab.goto(Path("plan.html").resolve().as_uri())
        hour, zero = UNITS[plan.instance.time_unit], datetime(2030, 3, 4, 7)
        for labels in tab.evaluate(PAINT, random_views(seed, 40)):
            assert len(labels) >= 2, seed
            assert all(b[1] - a[1] > 40 for a, b in itertools.pairwise(labels)), seed
            text, _, *around = labels[0]
            first, last = (zero + timedelta(hours=time / hour) for time in around)
            if ":" in text and first.date() == last.date():
                assert f"{first:%H:%M}" <= text[:5] <= f"{last + timedelta(seconds=1):%H:%M}"


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_a_picture_always_has_an_axis(seed):
    pytest.importorskip("matplotlib")
    from matplotlib.figure import Figure

    ax = mga.plot.gantt(random_plan(seed), Figure(figsize=(9, 3)).add_subplot())
    scale = ax.xaxis.get_transform()
    left, right = scale.transform(np.array(ax.get_xlim()))
    for begin, span in random_views(seed, 15):
        view = scale.inverted().transform(left + (right - left) * np.array([begin, begin + span]))
        ax.set_xlim(*view)
        ticks = ax.xaxis.get_majorticklocs()
        assert len(ticks) >= 2
        assert view[0] <= ticks[0] < ticks[-1] <= view[1]
        assert all(ax.xaxis.get_major_formatter().format_ticks(ticks))
