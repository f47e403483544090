"""The stored critics, which learned on generated shops only. bench/train_critic.py trains them."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

import numpy as np

from mga._core import Model
from mga._problem.line_statistics import LineStatistics
from mga._search.critic.critic import Critic


class Use(NamedTuple):
    #: How many children it judges for each one that survives. The poorer the guide, the more.
    shortlist: int
    #: The share of its advice on jobs that is taken. Training looks only some levels ahead, so it
    #: can overrate what is gained by using a good job up now.
    trust: float = 1


USES = {
    "duals": Use(6),
    "both-ends": Use(6, trust=0.6),
    "plain-makespan": Use(3),
    "blocking-makespan": Use(3, trust=0.6),
    "blocking-flowtime": Use(3),
    "changeovers-makespan": Use(3),
    "changeovers-flowtime": Use(3),
}
FOLDER = Path(__file__).with_name("parameters")
#: Read now, so that no time limit pays for it.
PARAMETERS = {name: np.load(FOLDER / f"{name}.npy") for name in USES}
#: A critic is not trusted far beyond the numbers of machines that it was trained on.
MACHINES = range(3, 81)


def critic_named(name: str, model: Model, line: LineStatistics) -> Critic | None:
    """A critic for one pass, or None for a line that is too short or too long."""
    if model.n_machines not in MACHINES:
        return None
    return Critic(model, line, PARAMETERS[name], *USES[name])
