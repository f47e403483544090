"""The constants of the pairwise beam's guide, as bench/tune_guide.py set them on generated shops.

The temperatures are about a quarter lower than it finds, which suits wider passes than it can try.
With due dates it is `fit` that is lower, and the temperatures are higher, for longer orders.
Each is its value at 10 machines, then its change per unit of the logarithm of their number, and
then its changes with the changeovers' share in the spread of times and with the line's tightness.
What is left out is 0.
"""

from __future__ import annotations

import math
from collections.abc import Mapping

from mga._core import Model
from mga._problem.line_statistics import LineStatistics
from mga._problem.models import is_dated

Table = Mapping[str, tuple[float, ...]]

#: A change of this size makes about the same difference in every constant.
STEPS = {
    "load": 0.25,
    "load_late": 0.4,
    "bound": 0.25,
    "bound_late": 0.4,
    "tail_slope": 0.4,
    "linear": 0.5,
    "linear_late": 1,
    "linear_early": 1,
    "quadratic": 1.5,
    "slack": 0.04,
    "slack_late": 0.8,
    "slack_early": 0.8,
    "slack_linear": 0.8,
    "slack_gap": 0.3,
    "slack_gap_linear": 0.5,
    "slack_gap_load": 0.2,
    "slack_gap_late": 0.5,
    "surplus": 0.25,
    "price": 0.2,
    "price_late": 0.4,
    "follow": 0.25,
    "follow_late": 0.4,
    "temperature": 0.025,
    "work": 0.15,
    "work_late": 0.4,
    "work_linear": 0.3,
    "work_linear_late": 0.8,
    "work_linear_early": 0.8,
    "unevenness": 0.12,
    "future": 0.25,
    "future_late": 0.5,
    "pairs": 0.15,
    "size_price": 0.4,
    "size_load": 0.25,
    "size_linear": 0.6,
    "size_spread": 0.25,
    "urgency": 0.25,
    "urgency_late": 0.6,
    "fit": 0.35,
    "least_stake": 0.6,
    "blur": 0.6,
}

CHANGEOVERS_MAKESPAN: Table = {
    "load": (0.572, -0.342, -0.059),
    "load_late": (0.622,),
    "bound": (0.681, -0.317, -0.14),
    "bound_late": (0.553,),
    "tail_slope": (0.629, 0.274, 0.381),
    "linear": (0.068, 0.116, -1.539),
    "linear_late": (-3.363,),
    "linear_early": (-2.058,),
    "quadratic": (0.121, 1.037, 3.877),
    "slack": (0.092, -0.063, 0.008),
    "slack_late": (0.069,),
    "slack_early": (0.384,),
    "slack_linear": (1.591,),
    "slack_gap": (1.697, -0.018, 1.047),
    "slack_gap_linear": (0.346,),
    "slack_gap_load": (0.232,),
    "slack_gap_late": (-0.598,),
    "price": (0.733, -0.067, -0.219),
    "price_late": (-0.876,),
    "follow": (0.528, 0.269, 0.343),
    "follow_late": (-0.059,),
    "temperature": (0.045, 0.012, -0.011),
    "work": (0.008, 0.15, -0.456),
    "work_late": (0.465,),
    "work_linear": (0.288, 0.414, -0.208),
    "work_linear_late": (1.235,),
    "work_linear_early": (3.128,),
    "unevenness": (0.059, -0.232, 0.148),
}

CHANGEOVERS_SUM: Table = {
    "load": (0.364, -0.35, -0.532),
    "load_late": (0.288,),
    "bound": (1.251, -0.616, -0.149),
    "bound_late": (0.309,),
    "tail_slope": (1.013, -0.304, 0.236),
    "linear": (-0.271, -1.119, -0.504),
    "linear_late": (-4.393,),
    "linear_early": (-0.497,),
    "quadratic": (-0.534, 0.986, 7.275),
    "slack": (0.018, -0.034, 0.084),
    "slack_late": (1.717,),
    "slack_early": (1.345,),
    "slack_linear": (0.39,),
    "slack_gap": (2.197, -0.244, 0.857),
    "slack_gap_linear": (0.129,),
    "slack_gap_load": (0.179,),
    "slack_gap_late": (0.12,),
    "price": (0.429, -0.06, 0.448),
    "price_late": (-1.001,),
    "follow": (0.481, 0.152, 0.462),
    "follow_late": (-0.619,),
    "temperature": (0.056, 0.003, 0.028),
    "work": (-0.307, 0.052, -0.191),
    "work_late": (0.555,),
    "work_linear": (0.158, 0.641, -0.048),
    "work_linear_late": (1.584,),
    "work_linear_early": (0.12,),
    "unevenness": (0.151, -0.052, 0.312),
    "future": (-0.184, 0.242, -0.284),
    "future_late": (-0.049,),
    "pairs": (0.215, 0.077, -0.098),
    "size_price": (0.693,),
    "size_load": (0.688,),
    "size_linear": (-0.274, -0.72, -1.714),
    "size_spread": (0.594, 0.074, 0.345),
}

BLOCKING_MAKESPAN: Table = {
    "load": (0.375, -0.484),
    "load_late": (0.219,),
    "bound": (0.213, 0.104),
    "bound_late": (-0.464,),
    "tail_slope": (1.449, 0.585),
    "linear": (-0.37, -0.396),
    "linear_late": (1.2,),
    "linear_early": (1.166,),
    "quadratic": (-1.533, -1.456),
    "slack": (0.067, 0.018),
    "slack_late": (-0.529,),
    "slack_early": (-0.371,),
    "slack_linear": (0.7,),
    "slack_gap": (0.893, -0.13),
    "slack_gap_linear": (1.09,),
    "slack_gap_load": (-0.132,),
    "slack_gap_late": (-0.672,),
    "price": (0.791, -0.03),
    "price_late": (0.322,),
    "follow": (1.157, 0.245),
    "follow_late": (-0.781,),
    "temperature": (0.047, -0.02),
    "work": (-0.024, -0.086),
    "work_late": (0.959,),
    "work_linear": (0.428, 0.304),
    "work_linear_late": (1.527,),
    "work_linear_early": (-0.871,),
    "unevenness": (0.054, -0.024),
}

BLOCKING_SUM: Table = {
    "load": (0.319, -0.146),
    "load_late": (-0.015,),
    "bound": (0.291, -0.082),
    "bound_late": (-0.385,),
    "tail_slope": (1.987, 0.367),
    "linear": (-0.604, -0.64),
    "linear_late": (0.306,),
    "linear_early": (1.151,),
    "quadratic": (-0.659, -0.147),
    "slack": (0.068, 0.018),
    "slack_late": (-1.58,),
    "slack_early": (-2.762,),
    "slack_linear": (-0.348,),
    "slack_gap": (0.731, 0.411),
    "slack_gap_linear": (1.162,),
    "slack_gap_load": (0.226,),
    "slack_gap_late": (0.784,),
    "price": (0.494, -0.029),
    "price_late": (0.589,),
    "follow": (0.756, -0.066),
    "follow_late": (-0.962,),
    "temperature": (0.04, -0.012),
    "work": (-0.254, -0.035),
    "work_late": (0.875,),
    "work_linear": (0.268, 0.471),
    "work_linear_late": (2.26,),
    "work_linear_early": (-1.195,),
    "unevenness": (-0.03, -0.004),
    "future": (-0.497, -0.11),
    "future_late": (0.855,),
    "pairs": (0.467, 0.148),
    "size_price": (0.34,),
    "size_load": (0.258,),
    "size_linear": (-0.345, 0.276),
    "size_spread": (0.051, -0.085),
}

#: With neither changeovers nor blocking, a job hardly feels which one is before it: no prices.
PLAIN_MAKESPAN: Table = {
    "load": (1.261, 0.234),
    "load_late": (-0.669, -0.355),
    "bound": (1.388, -0.042),
    "bound_late": (-0.426, -0.103),
    "tail_slope": (0.699, 0.374),
    "linear": (-0.891, -0.065),
    "linear_late": (0.224, -0.015),
    "linear_early": (-1.776, -0.397),
    "quadratic": (3.614, -1.29),
    "slack": (0.192, 0.018),
    "slack_late": (0.629, -1.088),
    "slack_early": (-1.675, 1.04),
    "slack_linear": (-0.899, -0.365),
    "slack_gap": (2.019, 0.232),
    "slack_gap_linear": (0.4, -0.018),
    "slack_gap_load": (0.233, -0.001),
    "slack_gap_late": (1.159, 0.115),
    "work": (0.124, -0.262),
    "work_late": (0.552, 0.563),
    "work_linear": (-0.601, 0.039),
    "work_linear_late": (2.836, 0.486),
    "work_linear_early": (3.319, -1.439),
    "unevenness": (0.35, -0.128),
}

ONE_MACHINE: Table = {
    "price": (0.776,),
    "price_late": (-0.008,),
    "follow": (0.981,),
    "follow_late": (0.296,),
    "temperature": (0.042,),
    "work": (-0.237,),
    "work_late": (0.064,),
    "future": (0.064,),
    "future_late": (0.475,),
    "pairs": (0.432,),
    "size_price": (1.338,),
}

CHANGEOVERS_DATED: Table = {
    "load": (0.388, -0.081, -0.25),
    "load_late": (0.226,),
    "bound": (1.467, -0.588, 0.033),
    "bound_late": (-0.305,),
    "tail_slope": (1.005, -0.573, 0.714),
    "linear": (-0.973, -0.888, -0.913),
    "linear_late": (-4.299,),
    "linear_early": (-1.822,),
    "quadratic": (-0.437, -0.481, 6.476),
    "slack": (0.026, -0.047, 0.129),
    "slack_late": (2.621,),
    "slack_early": (-1.84,),
    "slack_linear": (0.726,),
    "slack_gap": (2.344, -0.535, 0.529),
    "slack_gap_linear": (-0.224,),
    "slack_gap_load": (0.17,),
    "slack_gap_late": (0.19,),
    "price": (0.462, -0.149, 0.562),
    "price_late": (0.187,),
    "follow": (0.488, -0.176, 0.363),
    "follow_late": (0.008,),
    "temperature": (0.047, 0.01, 0.038),
    "work": (0.03, -0.01, -0.141),
    "work_late": (0.488,),
    "work_linear": (0.313, 0.66, -0.693),
    "work_linear_late": (0.945,),
    "work_linear_early": (0.753,),
    "unevenness": (0.06, -0.027, 0.313),
    "future": (-0.233, 0.051, 0.102),
    "future_late": (-0.382,),
    "size_price": (1.012,),
    "size_load": (0.349,),
    "size_linear": (0.154, 0.579, -1.608),
    "size_spread": (0.239, 0.176, 0.759),
    "urgency": (0.198, 0.293),
    "urgency_late": (-0.79,),
    "fit": (-2.817, -0.568),
    "least_stake": (0.95,),
    "blur": (1.011,),
}

PLAIN_DATED: Table = {
    "load": (0.584, 0.037),
    "load_late": (0.086,),
    "bound": (1.261, -0.634),
    "bound_late": (0.219,),
    "tail_slope": (0.88, -0.171),
    "linear": (-0.114, -2.245),
    "linear_late": (-2.264,),
    "linear_early": (-0.858,),
    "quadratic": (-3.048, -1.613),
    "slack": (0.079, -0.048),
    "slack_late": (2.554,),
    "slack_early": (1.202,),
    "slack_linear": (-1.438,),
    "slack_gap": (1.84, -0.124),
    "slack_gap_linear": (0.09,),
    "slack_gap_load": (0.262,),
    "slack_gap_late": (-0.71,),
    "work": (0.208, 0.054),
    "work_late": (0.606,),
    "work_linear": (0.281, 1.049),
    "work_linear_late": (-0.342,),
    "work_linear_early": (-0.025,),
    "unevenness": (0.254, 0.03),
    "future": (-0.112, 0.465),
    "future_late": (-0.865,),
    "size_load": (0.413,),
    "size_linear": (-0.362, 0.154),
    "size_spread": (0.156, -0.077),
    "urgency": (0.509, 0.15),
    "urgency_late": (-0.812,),
    "fit": (-3.503, -0.558),
    "least_stake": (1.143,),
    "blur": (0.876,),
}

ONE_MACHINE_DATED: Table = {
    "price": (1.054,),
    "price_late": (-0.669,),
    "follow": (1.005,),
    "follow_late": (1.222,),
    "temperature": (0.09,),
    "work": (0.105,),
    "work_late": (1.05,),
    "future": (-0.247,),
    "future_late": (1.063,),
    "size_price": (0.712,),
    "urgency": (0.033,),
    "urgency_late": (-0.032,),
    "fit": (-2.751,),
    "least_stake": (-0.62,),
    "blur": (0.842,),
}


TIED_MAKESPAN: Table = {
    "load": (0.179, -0.421, -0.942, -0.644),
    "load_late": (0.644,),
    "bound": (0.739, -0.012, 0.055, -0.233),
    "bound_late": (0.148,),
    "tail_slope": (0.969, 0.489, 0.597, -0.046),
    "linear": (-0.608, -0.482, -1.506, 0.073),
    "linear_late": (-0.215,),
    "linear_early": (-0.869,),
    "quadratic": (-0.57, -0.243, -1.383, -2.326),
    "slack": (0.024, -0.06, -0.03, 0.001),
    "slack_late": (0.809,),
    "slack_early": (0.4,),
    "slack_linear": (0.278,),
    "slack_gap": (1.345, 0.258, 0.704, -0.784),
    "slack_gap_linear": (0.857,),
    "slack_gap_load": (-0.126,),
    "surplus": (0.808, 0.231, -0.442, 1.497),
    "slack_gap_late": (-0.135,),
    "price": (0.456, 0.08, 0.156, 1.294),
    "price_late": (0.44,),
    "follow": (1.033, 0.202, -0.014, -0.075),
    "follow_late": (-0.805,),
    "temperature": (0.059, -0.01, -0.018, 0.033),
    "work": (-0.082, 0.053, -0.141, -0.113),
    "work_late": (0.923,),
    "work_linear": (-0.111, 0.362, -0.206, -1.279),
    "work_linear_late": (3.236,),
    "work_linear_early": (0.51,),
    "unevenness": (0.108, -0.006, 0.093, -0.162),
}

TIED_SUM: Table = {
    "load": (0.074, -0.074, -0.629, -0.379),
    "load_late": (0.143,),
    "bound": (0.213, -0.058, -0.369, -1.091),
    "bound_late": (0.352,),
    "tail_slope": (1.125, -0.219, -0.008, 0.644),
    "linear": (-0.393, -0.889, 0.392, 1.423),
    "linear_late": (-0.069,),
    "linear_early": (0.097,),
    "quadratic": (1.25, 0.711, 4.759, -1.331),
    "slack": (0.038, -0.018, -0.037, 0.118),
    "slack_late": (-0.837,),
    "slack_early": (-1.115,),
    "slack_linear": (0.181,),
    "slack_gap": (1.548, 0.151, 0.834, -1.365),
    "slack_gap_linear": (1.264,),
    "slack_gap_load": (0.079,),
    "surplus": (0.276, -0.077, -0.581, 0.463),
    "slack_gap_late": (-0.433,),
    "price": (0.542, 0.031, 0.171, 0.423),
    "price_late": (-0.283,),
    "follow": (0.524, 0.05, 0.367, 1.733),
    "follow_late": (-0.453,),
    "temperature": (0.065, 0.033, 0.09, 0.043),
    "work": (-0.366, 0.146, -0.328, 0.119),
    "work_late": (0.668,),
    "work_linear": (0.044, 0.291, -0.255, 0.784),
    "work_linear_late": (1.444,),
    "work_linear_early": (-0.206,),
    "unevenness": (0.293, 0.073, 0.407, -0.175),
    "future": (-0.141, -0.155, 0.2, -1.193),
    "future_late": (0.477,),
    "pairs": (0.523, -0.019, 0.415, -0.589),
    "size_price": (1.107,),
    "size_load": (0.623,),
    "size_linear": (-0.589, -0.15, -2.326, -2.405),
    "size_spread": (0.102, 0.407, 1.177, -0.591),
}


#: A tardiness is too noisy to tune every constant on, so these two guides are their flowtimes'.
_DATES: Table = {
    "work": (0.03,),
    "size_price": (1,),
    "future": (-0.2,),
    "future_late": (0,),
    "urgency": (0.2, 0.2),
    "urgency_late": (-0.7,),
    "fit": (-2.85, -0.5),
    "least_stake": (0.9,),
    "blur": (1,),
}
BLOCKING_DATED: Table = {**BLOCKING_SUM, **_DATES, "price": (0.7,)}
TIED_DATED: Table = {**TIED_SUM, **_DATES, "price": (0.7, 0, 0.2, 0.4)}

#: A critic for one of these guides has the same name.
TABLES = {
    "changeovers-makespan": CHANGEOVERS_MAKESPAN,
    "changeovers-flowtime": CHANGEOVERS_SUM,
    "blocking-makespan": BLOCKING_MAKESPAN,
    "blocking-flowtime": BLOCKING_SUM,
    "plain-makespan": PLAIN_MAKESPAN,
    "tied-makespan": TIED_MAKESPAN,
    "tied-flowtime": TIED_SUM,
    "tied-tardiness": TIED_DATED,
    "one-machine": ONE_MACHINE,
    "changeovers-tardiness": CHANGEOVERS_DATED,
    "blocking-tardiness": BLOCKING_DATED,
    "plain-tardiness": PLAIN_DATED,
    "one-machine-tardiness": ONE_MACHINE_DATED,
}


def guide_name(model: Model) -> str:
    rules, goal = model.data.all_rules(), "makespan"
    if model.cost_kind.is_sum:
        goal = "tardiness" if is_dated(model) else "flowtime"
    if model.n_machines == 1:
        return "one-machine-tardiness" if is_dated(model) else "one-machine"
    if model.traits.has_tied_fronts and rules.uses("buffers", "max_waits"):
        return f"tied-{goal}"
    if rules.is_blocking:
        return f"blocking-{goal}"
    return f"changeovers-{goal}" if rules.setups.any() or goal == "flowtime" else f"plain-{goal}"


def constants_for_line(
    model: Model, line: LineStatistics, table: Table | None = None
) -> dict[str, float]:
    table = table or TABLES[guide_name(model)]
    # The constants are not stretched far beyond the machines that they were tuned on.
    most = 30 if "price" in table else 80
    machines = math.log(min(max(model.n_machines, 4), most) / 10)
    features = 1, machines, line.setup_share - 0.5, line.tightness - 0.4
    return dict.fromkeys(STEPS, 0.0) | {
        name: sum(term * feature for term, feature in zip(terms, features, strict=False))
        for name, terms in table.items()
    }
