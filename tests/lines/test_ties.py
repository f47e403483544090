"""The pairwise beam on lines with waits, buffers or attached changeovers."""

import math

import line_reference as lines
import numpy as np
import pytest
from shops import TIES, line_and_reference, random_line

import mga
from mga._problem.compiled import compiled
from mga._problem.line_statistics import line_statistics
from mga._problem.models import has_mirror_image, mirrored, model_of
from mga._search.beam.pairwise import PairwiseBeam
from mga._search.beam.pairwise_constants import STEPS
from mga._search.runtime.budget import Budget


def beam(shop, objective, width=128):
    settings = mga.BeamSettings(width=width)
    return mga.solve(shop, objective, "beam", work_limit=3e7, settings=settings)


def time_lost(line, order):
    """By the machines to the last job, beside its own times."""
    return sum(lines.earliest(line, order)[2][order[-1]]) - sum(line.times[order[-1]])


@pytest.mark.parametrize("mix", TIES)
def test_the_kernel_foresees_what_each_job_would_lose(backend, mix):
    """With a bare guide, a beam of one node takes the job that loses the least time."""
    arguments = random_line(1, 19, 4, mix)
    arguments.pop("ready_times", None)  # The kernel takes a front for rising.
    line, model = (
        lines.line_of(**arguments),
        compiled(mga.Instance(**arguments), "makespan").model,
    )
    assert model.traits.has_tied_fronts
    order = np.arange(19, dtype=np.int32)
    bare = PairwiseBeam(model, Budget(), dict.fromkeys(STEPS, 0), (math.inf, math.inf), 1)
    assert bare.run(order, (0, 19), line_statistics(model), None, 0, 0, 1e8)
    jobs = order.tolist()
    for place in range(19):
        losses = [time_lost(line, [*jobs[:place], job]) for job in jobs[place:]]
        assert losses[0] == min(losses)


@pytest.mark.parametrize("mix", [*TIES[:2], "setups buffers max-waits", *TIES[3:5]])
def test_a_reversed_order_has_the_same_makespan_on_a_mirror_image(mix):
    shop, line = line_and_reference(1, 12, 5, mix.replace("initial", ""))
    data = compiled(shop, "makespan").model.data
    backwards = model_of(mirrored(data))
    order = np.random.default_rng(0).permutation(12)
    expected = lines.values_of(line, order.tolist())["makespan"]
    is_same = backwards.evaluate(order[::-1].copy()) == expected
    assert is_same == has_mirror_image(data.rules)


@pytest.mark.parametrize(
    "shop",
    [
        mga.generate(5, 65).replace(max_waits=30),
        mga.generate(200, 3).replace(buffers=100),
        mga.generate(9, 3, "zero-times").replace(max_waits=30, skip_zeros=True),
    ],
    ids=["many machines", "large buffers", "skipped stages"],
)
def test_a_line_that_the_beam_does_not_serve_is_still_solved(shop):
    with pytest.raises(ValueError, match="beam"):
        beam(shop, "flowtime")
    assert mga.solve(shop, work_limit=1e7).value < mga.evaluate(shop, range(shop.n_jobs))


@pytest.mark.parametrize("rule", [{"max_waits": 60}, {"buffers": 1}])
@pytest.mark.parametrize("objective", ["flowtime", "makespan"])
def test_the_beam_earns_its_place(rule, objective):
    shop = mga.generate(80, 10).replace(**rule)
    without, default = (
        mga.solve(shop, objective, work_limit=6e7, settings=mga.AutoSettings(beam=has_beam)).value
        for has_beam in (False, True)
    )
    assert default < 0.99 * without


def test_a_long_wait_that_all_jobs_share_does_not_blur_the_guide():
    shop = mga.generate(40, 6)

    def makespan_beside(lag):
        lags = np.array([0, 0, lag, 0, 0])
        return beam(shop.replace(min_waits=lags, max_waits=lags + 60), "makespan", 64).value - lag

    assert makespan_beside(10**6) < 1.02 * makespan_beside(100)


@pytest.mark.parametrize("objective", ["flowtime", "tardiness"])
@pytest.mark.parametrize("method", ["auto", "beam"])
def test_a_long_line_keeps_a_short_work_limit(objective, method):
    shop = mga.generate(4000, 10, due_dates="tight").replace(max_waits=60)
    assert mga.solve(shop, objective, method, work_limit=3e7).work < 2 * 3e7
