"""The tuned numbers of the solver for lines, set on generated shops only. See also ../tuning.py."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class RacePlan:
    """How a race spends its budget."""

    #: How many orders are improved in each phase. The rest only serve as peers.
    sizes: tuple[int, ...]
    #: The parts of a race that make the first population, and that each later step takes.
    creation: float
    step: float
    #: A population needs at least so many steps for each member.
    steps_per_member: int = 12
    #: The first population takes long, so this fraction first finds an order for an early stop.
    quick_start: float = 0.01


class Surrogate:
    """A simpler shop is solved first, with a fraction of what is left."""

    FRACTION = 0.25
    #: If it ranks orders alike, which so many random ones tell.
    EXACT_FRACTION = 0.85
    TRIALS = 4
    #: If it finds the families' runs, or leaves out only buffers and waits, on a loose line.
    CLOSE_FRACTION = 0.45
    #: A line with less tightness than this is loose.
    LOOSE = 0.2
    #: If a beam on the line itself follows.
    BEFORE_BEAMS = 0.1
    #: With no longer a wait than this, in mean times, a line is taken for a no-wait one.
    NO_WAIT = 0.5


class LineProof:
    SURE_JOBS = 12
    TRIAL_JOBS = 18
    ANNEAL_WORK_PER_PAIR = 4000  # of jobs
    ANNEAL_FRACTION = 0.03
    SURE_FRACTION = 0.85
    TRIAL_FRACTION = 0.15


class Racing:
    ANNEALING = RacePlan((16, 8, 4, 2, 1), creation=0.1, step=1 / 250)
    #: A beam gains from width, the more so in a long order and for a sum.
    BEAMS = RacePlan((8, 4, 2, 1), creation=0.4, step=1 / 100, steps_per_member=4)
    WIDE_BEAMS = RacePlan((4, 2, 1), creation=0.6, step=1 / 50)
    WIDE_FROM_JOBS = 300
    WIDE_FROM_JOBS_FOR_SUM = 70
    #: With few members, creation gets at least this over their number.
    CREATION_ALONE = 0.5
    #: With less than this share of the work that a first order needs, the incumbent is improved.
    RUSHED = 0.01
    #: A step needs at least the work of evaluating this many orders, and setting it up takes this.
    LEAST_ORDERS = 900
    TURN_WORK = 1e5
    #: A race gains little beyond this work × jobs³ × the work of a job, so small shops get several.
    SATURATION = 1500
    #: After at least so many races, this part of the budget goes to a final. It has so many of
    #: their best orders, which are this share of their mean distance apart.
    HEATS = 2
    FINAL = 0.25
    FINALISTS = 12
    GAP = 0.25
    #: A kind of step is drawn by its recent rate of success, plus this.
    LEAST_CHANCE = 0.04
    MEMORY = 0.9


@dataclass(frozen=True)
class WindowPasses:
    """How the beam's passes differ with due dates."""

    #: A short order needs variety most. The noise in the guide's constants, in their steps, and the
    #: part of a step that then anneals, are both this over the number of jobs.
    loose_jobs: int
    least_noise: float
    #: A first order needs this many times the work of the narrowest pass.
    creation_work: float
    #: A pass that runs out of time ends with no order, so it gets this many times its least work.
    headroom: float
    #: The same for a span of more than Window.JOBS.
    long_headroom: float
    #: The most jobs in a window that moves.
    moving_jobs: int
    #: Annealing makes the first orders if that window would have fewer jobs than this.
    least_creating: int


class Window:
    """A step of the beam."""

    USUAL = WindowPasses(
        loose_jobs=6,
        least_noise=0.05,
        creation_work=3,
        headroom=1,
        long_headroom=1.1,
        moving_jobs=1024,
        least_creating=0,
    )
    #: Its length as a share of the order's, which counts for at most this many jobs.
    SHARE = (0.3, 0.9)
    JOBS = 200
    LEAST_JOBS = 8
    #: The chance that it reaches the end of the order that the beam runs towards.
    TO_THE_END = 0.4
    #: With many machines, `loose_jobs` is at least this for each. Its share is at most LOOSEST.
    LOOSE_JOBS_PER_MACHINE = 0.35
    LOOSEST = 0.3
    #: Annealing reaches this far past the window.
    MARGIN = 10
    #: The part of the beam's work that learns prices.
    LEARNING = 0.2
    #: The part of a first order's work that chooses its last jobs, and how many those are for each
    #: machine.
    OTHER_END = 0.3
    LAST_JOBS = 0.5
    SWEEPS = (12, 400)
    #: Each pass runs through the whole order once.
    WORK_PER_OPERATION = 8
    #: No guide is tuned for lags alone, and with fewer jobs annealing makes better first orders.
    LEAST_WITH_LAGS = 50
    #: A moving window stops once it has done this many times the work that it was given.
    OVERRUN = 1.5
    #: A window's tables have a cell for each two of its jobs, and so many fit the memory limit.
    CELLS_PER_BYTE = 1 / 40
    LEAST_WIDTH = 12
    #: A critic pays in a pass that would be this wide without it.
    CRITIC_WIDTH = 100
    HEAT = 2
    #: Two jobs that are new neighbours count as a delay of up to this many spreads, and down to
    #: so many times less. They are not new at all once this share of the population has them.
    NOVELTY = 0.25
    NOVELTY_RANGE = 5
    FAMILIAR = 0.5
    LEAST_PEERS = 4


class DatedWindow:
    PASSES = WindowPasses(
        loose_jobs=15,
        least_noise=0.1,
        creation_work=12,
        headroom=3,
        long_headroom=3,
        moving_jobs=200,
        least_creating=40,
    )
    #: The noise in the jobs' sizes, in spreads of times.
    SIZE_NOISE = (0.02, 0.14)
    #: The parts of a first order's work for narrow passes.
    SCOUTS = (0.05, 0.12)
    #: One is run only if this many times its part is left.
    LEFT_PER_SCOUT = 3
    PLAN = RacePlan((2, 1), creation=0.62, step=1 / 20, steps_per_member=3)


class BothEnds:
    """A step of the beam from both ends."""

    #: Its window's share of the order.
    SHARE = (0.35, 0.9)
    #: Its start is drawn from this much beyond either end, so that more windows lie at the ends.
    BEYOND = 1 / 3


class Heat:
    """A step of annealing, in the units of `AnnealSettings`."""

    HOTTEST = 3
    #: With fewer jobs than this, it is that much hotter. It cools to this share.
    SHORT_JOBS = 60
    COOLING = 0.3
    #: A step anneals a window if it could not give each job this many times its work.
    WORK_PER_JOB = 6000
    SUM_WINDOW = (0.2, 1.0)
    LEAST_WINDOW = 24


class Dated:
    """A tardiness. Temperatures are in mean times."""

    HOT, COLD = 7, 0.9
    REACH = 100
    #: A first order needs this work × jobs³ × the work of a job.
    CREATION_WORK = 20
    PLAN = RacePlan((16, 8, 4, 2, 1), creation=0.6, step=1 / 60, steps_per_member=3)


class Listing:
    """Annealing by list scheduling. Its temperatures are in ../timetables/tuning.py."""

    #: A first order needs so many sweeps for each job.
    CREATION_SWEEPS = 10
    #: A later step begins between these points of the cooling.
    REHEAT = (0.15, 0.8)
    #: A whole cooling has up to so many guides. Each takes this work to make, and needs this much.
    GUIDES = 8
    GUIDE_WORK = 2e5
    WORK_PER_GUIDE = 3e6
    PLAN = RacePlan((16, 8, 4, 2, 1), creation=0.55, step=1 / 60, steps_per_member=3)


class Insertions:
    """Annealing by insertions. Temperatures are in mean times."""

    HOT = 0.3
    COLD = 0.012
    #: A later step starts up to this logarithm cooler.
    HEAT_RANGE = 2.7
    #: For a sum, a move delays about this share of the jobs.
    DELAYED, DELAYED_WITH_DATES = 1, 0.35
    #: A first order needs so many insertions of each job. A makespan gains most from variety.
    CREATION_SCANS, CREATION_SCANS_FOR_SUM = 100, 250
    #: With due dates and fewer machines than this, swaps matter more than far insertions.
    DATED_MACHINES = 10
    PLAN_FOR_SUM = RacePlan((16, 8, 4, 2, 1), creation=0.35, step=1 / 100, steps_per_member=6)
    PLAN = RacePlan((32, 16, 8, 4, 2, 1), creation=0.25, step=1 / 300, steps_per_member=6)


@dataclass(frozen=True)
class RunMoves:
    """How an annealing of runs differs by objective. Its later part is for the jobs within them."""

    #: The share of moves that are of runs, and that share later.
    share: float
    later_share: float
    #: The first part cools down to this share of its heat.
    cold: float
    #: Later, a job moves up to this over the number of jobs, or as far as usual.
    later_reach: int


class Runs:
    """Annealing with families. Temperatures are in mean changeovers."""

    JOBS_PER_FAMILY = 2.5
    HOT = 1.2
    #: For a sum, a changeover delays about this share of the jobs.
    DELAYED = 1 / 7
    #: A later step starts up to this logarithm cooler.
    HEAT_RANGE = 2.5
    FOR_SUM = RunMoves(share=0.22, later_share=0.3, cold=0.07, later_reach=6000)
    FOR_MAKESPAN = RunMoves(share=0.8, later_share=0.2, cold=0.04, later_reach=0)
    JOB_HEAT = 1.5
    #: The part of a step that moves runs. The rest is for the jobs within them.
    PART = 0.7
    #: A single job moves up to this many positions.
    REACH = 100
    PLAN = RacePlan((16, 8, 4, 2, 1), creation=0.7, step=1 / 60)
    #: A first order needs this work × jobs³ × the work of a job. A few long anneals beat many.
    CREATION_WORK = 4


class Tour:
    """One machine. Temperatures are in the spread of near arcs, times the weight they delay."""

    MAX_JOBS = 2000
    WORK_PER_ARC = 100
    BYTES_PER_ARC = 48
    ASSIGNMENT_FRACTION = 0.15
    HOT = 0.25
    COLD = 0.03
    HEAT_RANGE = 1.2
    #: The share of the jobs that a move delays.
    DELAYED = 0.5
    #: With due dates, it is the late jobs and this many that are nearly late.
    NEARLY_LATE = 4
    #: Their weight counts this many times.
    LATE_FACTOR = 3.3
    #: The population that a budget pays for, from the work of a member per job.
    MEMBER_WORK = 18000
    MEMBERS_PER_JOB = 1.5
    POPULATION = (4, 600)
    POPULATIONS = 4


class Parallel:
    """Temperatures are in mean times."""

    #: The search over timetables follows this one, from that progress of its annealing on. It gets
    #: what is beyond this work × jobs × operations, and at least this much if rules were left out.
    AFTERWARDS = 0.45
    SATURATION = 6e4
    INEXACT_FRACTION = 0.5
    #: Its part for annealing the order of entry, if the line can be turned round and if not.
    FIRST = 0.4
    FIRST_ALONE = 0.75
    FIRST_HEAT = (0.12, 0.024)
    SUM_HEAT = 20
    #: The rest goes into rounds, which cool between these, and each within itself to this share.
    ROUNDS = 300
    LATER_HEAT = (0.04, 0.01)
    COOLING = 0.6
    #: The chance that a round anneals a later stage, and how much it may lose, in temperatures.
    LATER_STAGE = 0.5
    SLACK = 3
    #: With fewer steps than this for each job, all is cooler. A step's work is per operation.
    STEPS_PER_JOB = 300
    STEP_WORK = 12
    LEAST_STEPS = 40
    ROUND_WORK = 6e4
    ROUND_WORK_PER_OPERATION = 60
    BYTES_PER_OPERATION = 200


class Textbook:
    """The textbook shop's makespan, where a race follows the bidirectional beam."""

    LEAST_JOBS = 18
    LEAST_MACHINES = 8
    #: That beam's part of the budget: at most this, from this many jobs for each machine. With
    #: more machines than this it gets none.
    BEAM = 0.85
    BEAM_JOBS_PER_MACHINE = 2.5
    BEAM_MACHINES = 30
    #: It gains little beyond this work × jobs⁴ × machines, but keeps at least this part.
    BEAM_SATURATION = 12
    LEAST_BEAM = 0.15
    PLAN = replace(Racing.BEAMS, quick_start=0)
