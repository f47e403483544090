"""Every tuned number of the default solver, set on generated shops only.

A *fraction* is of the whole budget, and *work* is in the units of `work_limit`. The beams' guides
have their own constants, in _search/beam/constants.py.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from mga._evaluators.objectives import CostKind

#: With two objectives, the first gets this fraction unless it is proved sooner.
FIRST_OBJECTIVE_FRACTION = 0.6


class Memory:
    """Fractions of the memory limit."""

    BEAM = 0.75
    #: Of that, for each pass that runs beside others, however many threads there are.
    NARROW_BEAM = 1 / 8
    ANNEALING = 0.125
    EXACT = 1 / 8


class Bound:
    WORK = 1e8
    FRACTION = 0.02
    #: A huge shop gets this many relaxations even so, within this fraction.
    LEAST_STEPS = 3.5
    LEAST_STEPS_FRACTION = 0.15
    #: The bound for lines with rules cannot be cut short, so it runs only if it fits this fraction.
    LINE_WORK_PER_OPERATION = 250
    LINE_FRACTION = 0.25


class Neh:
    #: Its work, in scans of the whole order.
    SCANS_PER_JOB = 0.35
    #: It may take this fraction, or this one if it is less work than this.
    FRACTION = 0.08
    SHORT_FRACTION = 0.5
    SHORT_WORK = 6e7


class QuickStart:
    ANNEAL_WORK_PER_PAIR = 300  # of jobs
    ANNEAL_FRACTION = 0.03
    BEAM_WIDTH = 16
    BEAM_PASSES = 2  # times the work of the narrowest pass
    BEAM_FRACTION = 0.25
    #: In a long run further passes follow, each with so many times the work of the one before.
    GROWTH = 6


class Proof:
    #: Up to these numbers of jobs, the exact search gets most of the budget, and a trial.
    SURE_JOBS = 13
    TRIAL_JOBS = 40
    ANNEAL_WORK_PER_PAIR = 2000
    ANNEAL_FRACTION = 0.02
    #: For a beam that can prove too.
    SURE_BEAM_FRACTION = 0.6
    TRIAL_BEAM_WORK = 2e8
    TRIAL_BEAM_FRACTION = 0.08
    SURE_FRACTION = 0.85  # of what is left
    TRIAL_FRACTION = 0.04
    #: The trial is resumed with the last fraction if that pays for a tenth of a hard proof, which
    #: takes this work per machine at this many jobs, and grows by this factor with each job.
    LAST_FRACTION = 1 / 3
    HOPEFUL_WORK = 1e7
    HOPEFUL_JOBS = 16
    GROWTH = 3.0


class WidePass:
    MOST = 0.93  # of what is left
    LEAST = 0.1
    ALONE = 0.97  # when no other part is on
    #: Width pays for longer in a large shop: with n jobs, the pass gets at most n over this.
    JOBS_FOR_ALL = 70
    #: A short order gains more from a population, and its pass gets at most this.
    SHORT = 0.5
    #: A short order with due dates has many deep optima, and needs variety more than width.
    SHORT_DATED = 0.17
    #: It is expected to gain PROMISE / room**PROMISE_DECAY, where room is the scouting pass's work
    #: over that of the narrowest one.
    PROMISE = 0.004
    PROMISE_DECAY = 0.45
    LEAST_ROOM = 0.5
    #: Factors on that, where a pass goes by duals.
    PROMISE_WITH_DUALS = 4
    PROMISE_WITH_DUE_DATES = 20
    #: A pass under a ceiling finds nothing until it is wide enough to win, so its part is fixed.
    CEILING_SHORT = 0.8
    CEILING_JOBS_FOR_ALL = 80
    CEILING_MOST = 0.85


class DescentPhase(NamedTuple):
    share: float  # of what is left for the descent
    passes: int
    #: The first ceiling lies this far below the best makespan, in the spread of times.
    aim: float


class Descent:
    """Passes under ceilings below the best makespan."""

    PHASES = (
        DescentPhase(0.02, 8, 2),
        DescentPhase(0.1, 6, 0.6),
        DescentPhase(0.3, 4, 0.3),
        DescentPhase(1, 3, 0.15),
    )
    #: No pass is begun with less than this share of its due.
    LEAST = 0.2
    #: A pass over a window aims up to this many spreads lower, or accepts an equal makespan.
    WINDOW_AIM = 0.2


class Deadlines:
    """Passes that ask an order's late jobs to end sooner. Times are in mean times."""

    #: With more late jobs than this, they can seldom all gain at once.
    MOST_LATE = 16
    PASSES = 24
    #: They are asked to gain up to this on average, which drifts by up to this from job to job.
    GAIN = 0.12
    DRIFT = 0.2
    PASS_WORK = 2e5  # of setting one up


class WithoutPopulation:
    #: There is none beyond this many jobs, or if this fraction does not pay for one narrow pass.
    LONG_JOBS = 1000
    PASS_FRACTION = 0.007
    WINDOW_TRIAL = 0.25
    SCOUT = 0.08
    ANNEAL_FRACTION = 0.04
    ANNEAL_HEAT = 0.4
    #: If more than this fraction is left at the end, this part of it reheats windows.
    REHEAT_FROM = 0.3
    REHEAT_PART = 0.8
    REHEAT_HEAT = 1


class Breeding(NamedTuple):
    size: int
    #: A generation takes the work of this many narrowest passes, so small shops get many.
    passes: float
    #: The limits on the share of children that are rebuilt.
    rebuilt: tuple[float, float]


class Population:
    USUAL = Breeding(8, 150, (0.06, 0.8))
    SHORT = USUAL._replace(rebuilt=(0.3, 0.9))
    #: A pass with duals of its own is slow and often loses, but it is what leaves a deep optimum.
    WITH_DUALS = Breeding(8, 375, (0.6, 0.9))
    SHORT_WITH_DUALS = WITH_DUALS._replace(size=4)
    #: Its size is at least this times the root of the number of children that the budget pays for.
    GROWTH = 0.6
    LARGEST = 64
    #: A generation takes this work for each member, beside what improves them.
    WORK_PER_MEMBER = 2e4
    #: At first, survivors must be this share of the first population's mean distance apart.
    GAP = 0.5
    FIRST_SCOUT = 0.01
    SCOUT = 0.025
    GENERATION_FRACTION = 0.06  # at most
    #: Parts of a generation.
    INITIAL_BEAMS = 0.25
    INITIAL_ANNEALING = 0.4
    CULTIVATION = 0.4
    #: On top of it, for the best child if few of its jobs are late.
    TIGHTENING = 1.2
    #: Parts of a rebuilt child's turn.
    REBUILD = 0.8
    AFTER_REBUILD = 0.2
    #: How far a rebuilding pass leans towards the child, from 0 to 1.
    LEAN = 0.6
    HEAT = 2
    HEAT_AFTER_REBUILD = 1
    #: The share of children that are rebuilt: at first, and its step.
    REBUILT = 0.5
    REBUILT_STEP = 0.25
    #: Without crossover, this fraction cultivates the best order before the wide pass.
    ALONE_FRACTION = 0.04
    #: The run ends with cultivation: of this fraction from this many jobs on, and less below.
    FINISH = 0.3
    FINISH_JOBS = 200
    FINISH_STEP = 0.03


class Second:
    """The second beam of a population."""

    JOBS = range(16, 65)
    LEAST_MACHINES = 8
    #: The chance that it takes a generation's passes, and how many times their work it gets.
    CHANCE = 0.35
    WORK = 2
    #: Of rebuilding only a window of a child.
    WINDOW_CHANCE = 0.7


class Passes:
    """Of a beam search."""

    #: The narrowest pass that still has every job to choose from costs about this many nodes.
    LEAST_WIDTH = 44
    #: A critic pays in a pass that would be this wide without it.
    CRITIC_WIDTH = 120
    #: Up to this many jobs an order is short, and its beams need variety most.
    SHORT_JOBS = 64
    SHORT_JOBS_UNDER_CEILING = 32
    SHORT_WINDOW = 400
    BYTES_PER_OPERATION = 12
    BYTES_PER_MACHINE = 1024
    REBUILD_FRACTION = 0.15
    #: The spread of the logarithm of a perturbed constant. Only these keep their meaning so.
    PERTURBATION = 0.15
    PERTURBED = ("idle", "idle_load", "pairs", "size_load", "slack", "slack_gap", "load", "bound")
    #: Noise in the jobs' ranks, in their standard deviations. In a longer order than NOISE_JOBS the
    #: same noise would move a job further, so it fades.
    NOISE = 0.55
    NOISE_JOBS = 50
    #: In a short order, each pass has up to so many times less.
    NOISE_RANGE = 4
    #: With duals it is in the jobs' sizes, and between these shares of the spread of times.
    NOISE_WITH_DUALS = (0.02, 0.14)
    MERGING_CHANCE = 0.5
    #: Of being made to open with another likely job, and that job's mean rank.
    OPENER_CHANCE = 0.5
    OPENER_RANK = 6
    #: Of rebuilding only a span of a child, and the span's share of it.
    SPAN_CHANCE = 0.7
    SPAN = (0.35, 0.8)
    #: Learning duals may take this part of a pass.
    LEARNING = 0.5
    #: Soft duals need this many times their work, and this many bytes for each two jobs.
    SOFT_BUDGET = 3
    SOFT_BYTES = 40
    #: Of soft duals, where few jobs are late.
    SOFT_CHANCE = 0.5
    #: With duals, this replaces the guide's `pairs`.
    TRUST_IN_DUALS = 1.2
    #: The method "beam": fractions for a narrow pass, and for a second if passes need a good order.
    ALONE_FIRST = 0.05
    ALONE_SECOND = 0.1


class Greedy:
    """The method "ig"."""

    TEMPERATURE_UNIT = 0.1  # mean times
    #: For a sum, a move delays about this share of the jobs.
    DELAYED = 0.2


class Reheat:
    #: A random first temperature lies up to this logarithm below the hottest.
    HEAT_RANGE = 1.8
    COLD = 0.06
    #: A random reach lies between this and this many times as much.
    REACH = 14
    REACH_RANGE = 3
    WARM_UP_HEAT = 0.8
    CULTIVATION_HEAT = 3
    #: The insertion pass runs on one thread and seldom gains, so it has only every so many turns.
    POLISH_EVERY = 4
    WINDOW_JOBS = 35
    MAX_WINDOWS = 8
    #: Beyond this many operations there are two, as each costs several passes over the order.
    HUGE = 10**6


@dataclass(frozen=True)
class CoolingScale:
    """Factors on annealing's first and last temperature, and on its reach."""

    hot: float
    cold: float
    reach: int


def cooling_scale(kind: CostKind) -> CoolingScale:
    if kind.is_count:  # Its unit is one job, and a late one is best moved to the end.
        return CoolingScale(hot=0.2, cold=1, reach=4)
    if not kind.is_sum:  # A delay is paid for once, not by every later job.
        return CoolingScale(hot=0.05, cold=0.22, reach=1)
    if kind.weighs_jobs:  # A job that is late anyway may as well move far.
        return CoolingScale(hot=1.5, cold=1, reach=2)
    return CoolingScale(hot=1, cold=1, reach=1)
