"""The constants of the beam searches' guides, as bench/tune_guide.py set them on generated shops.

Each is its value at 10 machines, and its change per unit of the logarithm of their number.
docs/algorithms.md says what they mean.
"""

import math
from collections.abc import Mapping

from mga._core import Model

Table = Mapping[str, tuple[float, float]]

FORWARD: Table = {
    "idle": (1.038, 0.1),
    "idle_late": (0.044, 0.0),
    "idle_early": (0.096, 0.0),
    "idle_load": (0.323, -0.19),
    "idle_load_late": (0.613, 0.0),
    "idle_linear": (-0.199, 0.212),
    "idle_linear_late": (1.566, 0.0),
    "idle_linear_early": (-2.083, 0.0),
    "idle_quadratic": (1.054, 0.0),
    "last_machine": (0.058, 0.0),
    "pairs": (0.313, 0.115),
    "size_discount": (0.14, 0.0),
    "size_load": (0.521, 0.0),
    "size_linear": (-0.75, -0.64),
    "size_spread": (-0.48, -0.404),
    "size_quadratic": (0.142, 0.0),
    "slack": (0.046, 0.018),
    "slack_late": (2.527, 0.0),
    "slack_early": (0.947, 0.0),
    "slack_gap": (1.988, 0.823),
    "slack_gap_load": (0.168, 0.0),
    "slack_gap_linear": (-1.206, 0.0),
    "work": (0.021, 0.0),
    "work_load": (0.026, 0.0),
    "work_linear": (0.219, 0.0),
    "work_linear_late": (-1.438, 0.0),
    "work_linear_early": (-0.404, 0.0),
}

#: For a long order, where a small bias has many levels in which to add up.
FORWARD_LONG: Table = {
    "idle": (0.993, 0.246),
    "idle_late": (-0.156, -0.183),
    "idle_early": (0.706, -0.071),
    "idle_load": (0.418, -0.114),
    "idle_load_late": (0.69, -0.296),
    "idle_linear": (-0.223, 0.226),
    "idle_linear_late": (1.179, -0.005),
    "idle_linear_early": (-1.633, -0.641),
    "idle_quadratic": (0.068, -0.387),
    "last_machine": (0.078, -0.02),
    "pairs": (0.35, 0.11),
    "size_discount": (0.081, -0.172),
    "size_load": (0.479, 0.093),
    "size_linear": (-0.941, -0.984),
    "size_spread": (-0.441, -0.422),
    "size_quadratic": (-0.439, -0.165),
    "slack": (0.018, 0.041),
    "slack_late": (3.19, 0.281),
    "slack_early": (1.886, -0.472),
    "slack_gap": (2.104, 0.763),
    "slack_gap_load": (0.093, -0.03),
    "slack_gap_linear": (-1.621, -0.414),
    "work": (0.052, -0.029),
    "work_load": (0.025, -0.012),
    "work_linear": (0.133, 0.092),
    "work_linear_late": (-0.969, -0.17),
    "work_linear_early": (-0.538, -0.394),
}
#: Between these numbers of jobs, the one table gives way to the other.
_SHORT_JOBS, _LONG_JOBS = 220, 450

BIDIRECTIONAL: Table = {
    "softness": (0.329, 1.048),
    "softness_power": (0.261, 0.282),
    "softness_early": (-1.605, 2.343),
    "load": (0.372, 0.058),
    "quadratic": (2.209, 2.481),
    "work": (-0.498, 0.152),
    "work_early": (-0.387, -0.432),
    "work_late": (2.275, -0.815),
    "unevenness": (-0.107, 0.01),
    "unevenness_late": (2.107, -1.326),
    "slack": (0.484, 0.084),
    "slack_early": (-1.045, 4.652),
    "slack_late": (-0.331, 0.983),
    "slack_gap": (4.103, 0.028),
    "bound": (2.252, -0.756),
    "bound_late": (0.227, 0.662),
}

#: These are prices and lengths, which mean nothing below zero.
_NOT_NEGATIVE = ("idle", "pairs", "slack", "slack_gap", "last_machine")


def constants_for(n_machines: int, table: Table) -> dict[str, float]:
    # The constants were tuned on 5 to 20 machines, and are not stretched far beyond.
    distance = math.log(min(max(n_machines, 4), 30) / 10)
    constants = {name: value + distance * slope for name, (value, slope) in table.items()}
    return {name: max(c, 0.0) if name in _NOT_NEGATIVE else c for name, c in constants.items()}


def constants_by_length(model: Model) -> dict[str, float]:
    """The forward guide's, for flowtime."""
    short, long = (constants_for(model.n_machines, table) for table in (FORWARD, FORWARD_LONG))
    share = math.log(model.n_jobs / _SHORT_JOBS) / math.log(_LONG_JOBS / _SHORT_JOBS)
    share = min(max(share, 0), 1)
    return {name: value + share * (long[name] - value) for name, value in short.items()}
