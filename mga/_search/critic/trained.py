"""The critics that bench/train_critic.py has trained, on generated shops only."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from mga._core import Model
from mga._search.beam.line_statistics import LineStatistics
from mga._search.critic.critic import Critic

#: How many children each critic judges, for one that survives. The poorer the guide, the more.
SHORTLISTS = {
    "flowtime": 3,
    "duals": 6,
    "both-ends": 6,
    "plain-makespan": 3,
    "blocking-makespan": 3,
    "blocking-flowtime": 3,
    "changeovers-makespan": 3,
    "changeovers-flowtime": 3,
}
FOLDER = Path(__file__).with_name("parameters")
#: Read now, so that no time limit pays for it.
PARAMETERS = {name: np.load(FOLDER / f"{name}.npy") for name in SHORTLISTS}
#: A critic is not trusted far beyond the numbers of machines that it was trained on.
MACHINES = range(3, 81)


def critic_named(name: str, model: Model, line: LineStatistics) -> Critic | None:
    """A critic for one pass, or None for a line that is too short or too long."""
    if model.n_machines not in MACHINES:
        return None
    return Critic(model, line, PARAMETERS[name], SHORTLISTS[name])
