"""The stored critics, which learned on generated shops only. bench/train_critic.py trains them."""

from __future__ import annotations

import contextlib
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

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
    "changeovers-makespan": Use(3),
    "changeovers-flowtime": Use(3),
}
FOLDER = Path(__file__).with_name("parameters")
#: A critic is not trusted far beyond the numbers of machines that it was trained on.
MACHINES = range(3, 81)


def _stored() -> dict[str, NDArray[np.float32]]:
    """Those that can be read. A frozen application may have been packed without the files."""
    found = {}
    for name in USES:
        with contextlib.suppress(OSError, ValueError, EOFError):
            found[name] = np.load(FOLDER / f"{name}.npy")
    return found


#: Read now, so that no time limit pays for it.
PARAMETERS = _stored()


def critic_named(name: str, model: Model, line: LineStatistics) -> Critic | None:
    """A critic for one pass, if the guide has one and it was trained on such lines."""
    if name not in USES or model.n_machines not in MACHINES or model.traits.has_tied_fronts:
        return None
    if name not in PARAMETERS:
        message = f"the critics in {FOLDER} cannot be read, so plans may be a little worse"
        warnings.warn(message, RuntimeWarning, stacklevel=1)
        return None
    return Critic(model, line, PARAMETERS[name], *USES[name])
