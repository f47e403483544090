"""The beams' critics, against NumPy and the plain recurrence, and the passes that use them."""

import hashlib
import itertools
import json
import math

import numpy as np
import pytest

import mga
from mga._problem.compiled import compiled
from mga._problem.line_statistics import line_statistics
from mga._problem.models import as_pairwise
from mga._search.beam.bidirectional import BidirectionalBeam
from mga._search.beam.constants import BIDIRECTIONAL, FORWARD, constants_for
from mga._search.beam.duals import AssignmentDuals
from mga._search.beam.forward import ForwardBeam
from mga._search.beam.forward_guide import ForwardGuide
from mga._search.beam.pairwise import PairwiseBeam
from mga._search.beam.pairwise_constants import constants_for_line, guide_name
from mga._search.critic import trained as trained_critics
from mga._search.critic.critic import Critic
from mga._search.critic.network import SHAPES
from mga._search.critic.trained import PARAMETERS, critic_named
from mga._search.runtime.budget import Budget
from mga._search.runtime.incumbent import Incumbent

UNLIMITED = (math.inf, math.inf)
RULES = ("changeovers", "blocking")


def line(rule, n_jobs, n_machines, seed=0):
    shop, shape = mga.generate(n_jobs, n_machines, seed=seed), (n_machines, n_jobs, n_jobs)
    if rule == "changeovers":
        return shop.replace(setup_times=np.random.default_rng(seed).integers(1, 100, shape))
    return shop.replace(buffers=0) if rule == "blocking" else shop


def model_of(shop, objective):
    model = compiled(shop, objective).model
    return model.inner or model


def trained(name, model):
    return critic_named(name, model, line_statistics(model))


def pairwise_pass(model, critic, width, span=None, allowance=UNLIMITED, watch=None):
    model = as_pairwise(model.data) if model.traits.has_plain_fronts else model
    order, statistics = np.arange(model.n_jobs, dtype=np.int32), line_statistics(model)
    constants = constants_for_line(model, statistics)
    beam = PairwiseBeam(model, Budget(), constants, allowance, width)
    beam.consult(critic)
    beam.watcher = watch and (lambda: watch(beam))
    sweeps = 20 * bool(constants["price"])
    beam.run(order, span or (0, model.n_jobs), statistics, None, sweeps, 1, 1e8)
    return order


def dual_pass(model, critic, width, span=None, watch=None):
    order, constants = (
        np.argsort(model.due).astype(np.int32),
        constants_for(model.n_machines, FORWARD),
    )
    duals = AssignmentDuals(Incumbent(model, Budget(), -1))
    duals.learn(order, ForwardGuide(model, constants).sizes(True), UNLIMITED)
    guide = ForwardGuide(model, constants | {"pairs": 1.2}, duals)
    beam = ForwardBeam(guide, Budget(), UNLIMITED, width)
    beam.consult(critic)
    beam.watcher = watch and (lambda: watch(beam))
    beam.run(order, 1e8, 0, span)
    return order


def two_ended_pass(model, critic, width, ceiling=None, watch=None):
    constants = constants_for(model.n_machines, BIDIRECTIONAL)
    beam = BidirectionalBeam(model, Budget(), constants, UNLIMITED, width)
    beam.consult(critic)
    beam.watcher = watch and (lambda: watch(beam))
    return beam.run(1e8, ceiling or model.horizon + 1)


#: For each kind of beam: a shop, its objective, and a pass.
BEAMS = {
    "pairwise": (line("changeovers", 13, 6), "makespan", pairwise_pass),
    "forward": (mga.generate(13, 6, due_dates="tight"), "tardiness", dual_pass),
    "two-ended": (mga.generate(13, 6), "makespan", two_ended_pass),
}


def first_level(kind, parameters):
    """Each job's guide as the first, and what the critic was told, by job."""
    shop, objective, run = BEAMS[kind]
    model, seen = model_of(shop, objective), []
    critic = Critic(model, line_statistics(model), parameters, 3, 0.5)

    def watch(beam):
        guides, _, jobs = beam.survivor_table()
        by_job, padded = np.argsort(jobs), np.arange(16, dtype=np.int32) % shop.n_jobs
        if not seen:
            nodes, jobs = beam.survivor_inputs(0)[by_job], critic.job_inputs(padded)[: len(jobs)]
            seen.append((guides[by_job], nodes, jobs, critic.level_context(), critic.gain))

    run(model, critic, 50, watch=watch)
    return seen[0]


def network(parameters, inputs, context):
    sizes = np.cumsum([math.prod(shape) for shape in SHAPES])
    weights, to_units, to_gates = map(np.reshape, np.split(parameters, sizes[:-1]), SHAPES)
    units = np.maximum(context @ to_units[:-1] + to_units[-1], 0)
    biases, outputs = np.split(units @ to_gates[:-1] + to_gates[-1], 2, axis=1)
    return (np.maximum(inputs @ weights + biases, 0) * outputs).sum((1, 2)) / len(context) ** 0.5


@pytest.mark.parametrize("kind", BEAMS)
def test_a_guide_is_corrected_by_what_the_two_networks_say(backend, kind):
    parameters = np.random.default_rng(0).normal(0, 0.2, PARAMETERS["duals"].shape).astype("f4")
    before = first_level(kind, 0 * parameters)[0]
    after, nodes, jobs, context, gain = first_level(kind, parameters)
    # A child has every job open but its own, and only differences between children count.
    expected = network(parameters[0], nodes, context) - 0.5 * network(parameters[1], jobs, context)
    assert np.ptp(expected) > 0.5
    assert np.ptp((after - before) / gain - expected) < 0.02


@pytest.mark.parametrize("kind", ["pairwise", "forward"])
def test_a_critic_is_told_the_true_gaps_loads_and_times(backend, kind):
    shop, objective, _ = BEAMS[kind]
    times, spread = np.asarray(shop.times, float), line_statistics(model_of(shop, objective)).spread
    _, nodes, jobs, _, _ = first_level(kind, PARAMETERS["duals"])
    gaps = np.diff(times.cumsum(axis=1), axis=1)
    assert nodes[:, 1:, 1] == pytest.approx(0.7 * (gaps - times.mean()) / spread, abs=1e-4)
    assert nodes[:, :-1, 2] == pytest.approx(nodes[:, 1:, 1])
    assert jobs[:, :, 2] == pytest.approx((times - times.mean(axis=0)) / spread, abs=1e-4)
    less_work = times.mean(axis=1, keepdims=True) - times
    loads = (less_work - less_work[0]) / spread / math.sqrt(shop.n_jobs)
    assert nodes[:, :, 6] - nodes[0, :, 6] == pytest.approx(loads, abs=1e-4)


def best_within(model, order, span):
    orders = np.tile(order, (math.factorial(span[1] - span[0]), 1))
    orders[:, slice(*span)] = list(itertools.permutations(order[slice(*span)]))
    return min(model.evaluate(orders))


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize(
    ("objective", "span"), [("makespan", (2, 9)), ("makespan", (5, 12)), ("flowtime", (5, 12))]
)
def test_the_best_of_many_last_survivors_is_found_by_its_cost_and_not_its_guide(
    rule, objective, span
):
    for seed in range(4):
        model = model_of(line(rule, 12, 5, seed), objective)
        order = pairwise_pass(model, None, 6000, span)
        assert model.evaluate(order) == best_within(model, np.arange(12), span)


def test_a_forward_pass_over_a_span_keeps_the_rest_and_is_judged_with_it():
    for seed in range(4):
        model = model_of(mga.generate(14, 5, seed=seed, due_dates="tight"), "tardiness")
        given, order = np.argsort(model.due), dual_pass(model, trained("duals", model), 500, (4, 7))
        assert [*order[:4], *order[7:]] == [*given[:4], *given[7:]]
        assert model.evaluate(order) == best_within(model, given, (4, 7))


@pytest.mark.parametrize("has_critic", [False, True])
def test_a_pass_keeps_its_width_to_the_last_level(has_critic):
    model, widths = model_of(line("changeovers", 40, 10), "makespan"), []
    critic = trained("changeovers-makespan", model) if has_critic else None
    pairwise_pass(
        model,
        critic,
        0,
        None,
        (math.inf, 1e7),
        lambda beam: widths.append(beam.survivor_table().shape[1]),
    )
    assert min(widths[3:]) > 0.5 * np.median(widths) > 50


@pytest.mark.parametrize(
    ("rule", "objective"),
    [*((rule, "makespan") for rule in (*RULES, "")), ("changeovers", "flowtime")],
)
def test_each_trained_critic_of_the_pairwise_beam_improves_on_its_guide(rule, objective):
    gain = 0
    for seed in range(12):
        model = model_of(line(rule, 40, 15, seed), objective)
        model = as_pairwise(model.data)
        gain += model.evaluate(pairwise_pass(model, None, 48))
        gain -= model.evaluate(pairwise_pass(model, trained(guide_name(model), model), 48))
    assert gain > 0


def test_the_critic_for_due_dates_improves_on_its_guide():
    shops = [mga.generate(50, 15, seed=seed, due_dates="loose") for seed in range(8)]
    models = [model_of(shop, "tardiness") for shop in shops]
    alone = sum(model.evaluate(dual_pass(model, None, 48)) for model in models)
    assert (
        sum(model.evaluate(dual_pass(model, trained("duals", model), 48)) for model in models)
        < alone
    )


def test_the_critic_for_both_ends_gets_under_a_ceiling_that_the_guide_alone_only_reaches():
    wins = 0
    for seed in range(8):
        model = model_of(mga.generate(40, 20, seed=seed), "makespan")
        ceiling = model.horizon + 1
        while (order := two_ended_pass(model, None, 32, ceiling)) is not None:
            ceiling = model.evaluate(order)
        wins += two_ended_pass(model, trained("both-ends", model), 32, ceiling) is not None
    assert wins >= 7


@pytest.mark.parametrize(
    "times",
    [
        np.zeros((24, 8), int),
        np.full((24, 8), 7),
        np.asarray(mga.generate(24, 8).times) * 10**11,
        np.asarray(mga.generate(24, 8).times) * np.array([1, 10**6, 0, 1, 1, 1, 1, 1]),
        np.eye(24, 8, dtype=int),
    ],
    ids=["zeros", "equal", "huge", "lopsided", "sparse"],
)
def test_a_critic_keeps_its_guides_finite_on_shops_unlike_any_in_its_training(backend, times):
    shop = mga.Instance(times, due_dates=times.sum(axis=1) * 2)
    blocking, dated = model_of(shop.replace(buffers=0), "flowtime"), model_of(shop, "tardiness")
    plain = model_of(shop, "makespan")
    guides = []

    def watch(beam):
        guides.append(beam.survivor_table()[0])

    pairwise_pass(blocking, trained("changeovers-flowtime", blocking), 40, watch=watch)
    dual_pass(dated, trained("duals", dated), 40, watch=watch)
    two_ended_pass(plain, trained("both-ends", plain), 40, 2 * plain.horizon + 1, watch)
    assert len(guides) == 3 * 24
    assert all(len(level) and np.isfinite(level).all() for level in guides)


@pytest.mark.parametrize(
    ("shop", "objective", "name"),
    [
        (mga.generate(45, 8, due_dates="tight"), "tardiness", "duals"),
        (mga.generate(45, 8, weights=True), "weighted-flowtime", "duals"),
        (mga.generate(45, 15), "makespan", "both-ends"),
        (line("changeovers", 45, 8), "flowtime", "changeovers-flowtime"),
        (line("changeovers", 45, 8), "makespan", "changeovers-makespan"),
    ],
)
def test_a_wide_pass_of_the_solver_follows_its_critic(monkeypatch, shop, objective, name):
    def value():
        return mga.solve(shop, objective, "beam", work_limit=5e7, seed=1).value

    advised = value()
    noise = np.random.default_rng(0).normal(0, 1, PARAMETERS[name].shape).astype("f4")
    monkeypatch.setitem(PARAMETERS, name, noise)
    assert value() > advised


def test_many_threads_can_merge_children_that_differ_only_in_their_fronts():
    shop, settings = line("blocking", 14, 20, seed=16), mga.BeamSettings(width=3800)
    one, many = (
        mga.solve(
            shop, "flowtime", "beam", work_limit=1e10, seed=1, threads=threads, settings=settings
        )
        for threads in (1, 8)
    )
    assert list(one.sequence) == list(many.sequence)


@pytest.mark.parametrize("kind", BEAMS)
def test_threads_do_not_change_what_a_search_with_a_critic_finds(kind):
    shop = {
        "pairwise": line("blocking", 45, 8),
        "forward": mga.generate(45, 8, due_dates="loose"),
        "two-ended": mga.generate(45, 15),
    }[kind]
    one, two = (
        mga.solve(shop, BEAMS[kind][1], "beam", work_limit=1e8, seed=1, threads=threads)
        for threads in (1, 2)
    )
    assert list(one.sequence) == list(two.sequence)


@pytest.mark.parametrize(
    ("shop", "objective"),
    [
        (mga.generate(45, 8, due_dates="tight"), "tardiness"),
        (mga.generate(45, 15), "makespan"),
        (line("blocking", 45, 8), "makespan"),
        (line("blocking", 45, 8).replace(min_waits=1), "makespan"),
    ],
)
def test_switched_off_no_critic_is_asked(monkeypatch, shop, objective):
    asked = []
    monkeypatch.setattr(trained_critics, "Critic", lambda *given: asked.append(1) or Critic(*given))
    for critics in (False, True):
        mga.solve(shop, objective, work_limit=4e8, settings=mga.AutoSettings(critics=critics))
        assert bool(asked) == critics


def test_the_manifest_is_of_the_stored_critics():
    manifest = json.loads((trained_critics.FOLDER / "manifest.json").read_text())["critics"]
    assert manifest.keys() == PARAMETERS.keys()
    for name, facts in manifest.items():
        stored = (trained_critics.FOLDER / f"{name}.npy").read_bytes()
        assert facts["sha256"] == hashlib.sha256(stored).hexdigest()
        assert facts["score"] > 0
