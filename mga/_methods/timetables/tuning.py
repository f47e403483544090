"""The tuned numbers of the search over timetables, set on generated plants only.

Times are in *paces*: a stage's mean time over its number of machines. The chances of the moves'
details are in _search/timetable/moves.pxi.
"""

from dataclasses import dataclass, replace

#: A number at the beginning of an annealing, and at its end. Between them it changes geometrically.
Span = tuple[float, float]


@dataclass(frozen=True)
class Course:
    """How the annealing goes for one kind of objective."""

    #: The first temperature for each job, and the last temperature.
    hot: float
    cold: float
    #: The weight of flowtime, and for each job the price of changeover time, beside the objective.
    flowtime: Span
    setup_price: Span
    #: A job this near to the worst one counts as late, and one this late as lost.
    margin: Span = (11, 1)
    #: The progress from which the closed time begins to count, and from which it counts in full.
    nights: Span = (0.6, 0.93)
    #: About what a tick's delay of everything costs, for each job.
    pull: float = 0.1


class Cooling:
    FLOWTIME = Course(0.7, 0.12, flowtime=(1e-9, 1e-9), setup_price=(0.002, 3e-4), pull=0.3)
    TARDINESS = Course(0.15, 0.07, flowtime=(0.025, 0.004), setup_price=(0.003, 4e-4))
    LATE_JOBS = replace(TARDINESS, hot=0.04, cold=0.1, margin=(12, 0.3))
    WORST = Course(0.06, 0.04, flowtime=(0.06, 0.003), setup_price=(0.015, 1.5e-3))
    CHANGEOVERS = Course(0.005, 0.02, flowtime=(1e-3, 1e-4), setup_price=(1e-9, 1e-9))
    REPAIR = replace(TARDINESS, hot=0.08, cold=0.05)
    #: A tiny shop begins as hot as one of so many jobs.
    LEAST_JOBS = 20
    #: Prices are the mean over a delay and an advance of this length.
    SOFTNESS = 1.7
    #: With two objectives, how much colder the first is kept than its own search has left it.
    FIRST_OBJECTIVE = 2


class ListCooling(Cooling):
    """A list ends warmer, as the timetable's own moves see to the details."""

    FLOWTIME = Course(0.33, 0.7, (1e-9, 1e-9), (0.002, 2e-4), nights=(0.68, 0.95), pull=0.3)
    TARDINESS = Course(0.12, 0.4, flowtime=(0.025, 0.003), setup_price=(0.003, 4e-4))
    LATE_JOBS = replace(TARDINESS, hot=0.04, cold=0.15, margin=(12, 0.3))
    WORST = Course(0.07, 0.1, flowtime=(0.06, 0.003), setup_price=(0.01, 1e-3))
    REPAIR = replace(TARDINESS, hot=0.08, cold=0.2)


class LineCooling(Cooling):
    """With one machine a stage, the list is the whole plan."""

    FLOWTIME = Course(0.035, 0.15, (1e-9, 1e-9), (1e-9, 1e-9), nights=(0.3, 0.7), pull=0.3)
    TARDINESS = Course(0.05, 0.5, (0.03, 0.002), (1e-9, 1e-9), nights=(0.3, 0.7))
    LATE_JOBS = replace(TARDINESS, cold=0.1, margin=(6, 0.1))
    WORST = Course(0.005, 0.02, (1e-3, 1e-4), (1e-9, 1e-9), margin=(1, 0.3), nights=(0.3, 0.7))


class Lists:
    #: Their part of an annealing. The timetables go on from this progress.
    FRACTION = 0.7
    AFTERWARDS = 0.5
    #: For each job, a list needs at least so many sweeps, and gains little beyond so many.
    LEAST_SWEEPS = 0.3
    SATURATION = 12
    #: With fewer than this, the lists of a large plant had better be of lots.
    SWEEPS_BESIDE_LOTS = 3
    #: They need so many times the work that it takes to begin.
    LEAST_WORK = 5
    #: A changeover counts for so many times its length more when a machine is chosen. Each list has
    #: its own weight, within this factor of that.
    SETUP_WEIGHT = 1.8
    WEIGHT_RANGE = 6


class Caution:
    """The larger the plant, the more a move that shifts one machine costs beyond its prices."""

    FROM_JOBS = 11
    JOBS = 150
    POWER = 0.4
    MOST = 2.5


class Late:
    #: Each job's term rises from these shares of the margin before the worst value, by so much.
    WORST = ((1, 0.5), (0.25, 1))
    #: What a late job costs, and what each further tick does.
    JOB = 4
    BEYOND = 0.005
    #: A tick by which a rule is broken, in delays of everything.
    EXCESS_PRICE = (0.5, 15)


class Moves:
    """How often each kind is tried, in the order of `MoveKind`."""

    HOT = (0.7, 0.5, 5, 1, 1, 0.7, 1.2, 0.15, 2, 0.3)
    COLD = (0.8, 0.25, 4, 0.6, 1.2, 0.3, 0.9, 0.1, 2, 0.3)

    REGROUP = 1.5


class Dispatching:
    """First plans: the jobs are sorted, cut into groups, and each group sorted by family."""

    #: The jobs of a group, for each family.
    RUN_LENGTHS = (4, 12, 1, 36)
    #: A changeover counts for so many times its length more when a machine is chosen.
    SETUP_WEIGHTS = (2, 8, 0)
    FRACTION = 0.05


class Phases:
    #: A long run first anneals with this fraction for an early answer, if that has enough work.
    QUICK_FRACTION = 0.03
    LEAST_QUICK_WORK = 1e3
    #: In the end the best timetable is annealed once more, from this progress on.
    POLISH_FRACTION = 0.04
    POLISH_FROM = 0.85
    #: With finite buffers and no lists, one order for all stages is searched first with this
    #: fraction, unless the shop has fewer jobs. The annealing then begins at this progress.
    ORDER_FRACTION = 0.6
    ORDER_FROM_JOBS = 14
    AFTER_ORDER = 0.55
    #: With maximum waits, an order only has to give a start that keeps them.
    ORDER_FRACTION_WITH_WAITS = 0.1
    #: In a small plant much hangs on which jobs meet a night, which a search of orders sees from
    #: its start. So a plant with breaks and this many jobs gets one too, and is annealed from hot.
    SMALL_JOBS = range(9, 41)
    SMALL_ORDER_FRACTION = 0.2
    #: A plan that breaks a rule is first repaired, by ever longer annealings. They begin with this
    #: fraction, each is so many times the one before, and they may take so much in all.
    FIRST_REPAIR = 0.03
    REPAIR_GROWTH = 4
    REPAIRS = 0.65
    #: With so many jobs, a repaired plan is too dear to be melted again, and goes on from here.
    REPAIRED_JOBS = 40
    AFTER_REPAIR = 0.4
    #: Where rules can be broken, the last annealing has to make up for one that ended so.
    STRICT_POLISH_FRACTION = 0.2
    STRICT_POLISH_FROM = 0.65
    #: A search that must stay close to its plan begins with such an annealing too.
    STEADY_FRACTION = 0.3


class Levels:
    #: A plant of so many jobs is first annealed in lots, of which there should be about so many.
    FROM_JOBS = 70
    FEWEST_LOTS = 45
    #: A lot has at most so many jobs, or lots of the level below. They must save so much.
    LARGEST_LOT = 4
    LEAST_SAVING = 0.3
    #: The lots' part of an annealing, and the part of that for lots of lots.
    FRACTION = 0.4
    LATER_FRACTION = 0.4
    #: The lots are annealed up to this progress, and what they are made of from this one.
    END = 0.7
    AFTER_LOTS = 0.3


class Runners:
    #: One timetable gains little beyond this work. Like others here, it is for each pair of an
    #: operation and a job.
    SATURATION = 7e3
    LEAST_SATURATION = 2.5e6
    #: Under a work limit there are at least so many timetables, for the threads to share.
    LEAST = 2
    MOST = 48
    ROUNDS = 30
    #: A round is cut into steps of at most this work, after which the best plan is offered. A step
    #: does at least so many times the work that it takes to begin one.
    STEP_WORK = 5e7
    LEAST_STEP = 10
    #: After each round, this share of the timetables gives way to copies of the best.
    TURNOVER = 0.2
    #: From this progress on, or with so few jobs, every timetable that is passed is looked at.
    WATCHFUL = 0.75
    WATCHFUL_JOBS = 20
    #: With less work than this, an annealing that takes over from another is cooler, by this power.
    FULL_HEAT_WORK = 2e3
    HEAT_POWER = 0.5


class Work:
    """Of the steps in Python, and for each of the plant's operations."""

    OPENING_PER_OPERATION = 1500
    DISPATCH, DISPATCH_PER_OPERATION = 5e4, 60
    LISTS, LISTS_PER_OPERATION, LISTS_PER_SETUP, LISTS_PER_CLOCK = 1.5e6, 200, 20, 3e6
    #: A sweep through a list takes at least this for each pair of a job and an operation,
    #: and with buffers or maximum waits up to this.
    SWEEP, TIED_SWEEP = 1.5, 30
    LOTS_PER_OPERATION = 500
    TIMETABLE, TIMETABLE_PER_OPERATION = 1.5e5, 150
    ROUND, ROUND_PER_OPERATION = 3e4, 30
    OFFER, OFFER_PER_OPERATION = 1.5e5, 400


class Footprint:
    #: A timetable's bytes for each operation, and for each pair of a job and a machine.
    PER_OPERATION = 300
    PER_PLACE = 16
    #: Beside those that are annealed: the best, the start, and the lots'.
    OTHER_TIMETABLES = 4
    #: While the tables for lists are made.
    LISTS, LISTS_PER_SETUP, CLOCK = 3e6, 32, 4e5
