"""A critic's two networks in PyTorch, and how they learn from lessons."""

import math

import numpy as np
import torch

from critic.lessons import N_GOOD, Lesson
from mga._search.critic.network import SHAPES

BATCH, BATCHES_PER_STEP = 48, 2
WEIGHT_DECAY = 0.02
#: The beams use a running mean of the parameters, which moves by this much with each step.
AVERAGING = 0.01
#: A correction of one standard deviation of the guides is taken to be worth these log odds.
ODDS_PER_DEVIATION = 1.2
#: In the context: how near the order's start and the window's end are.
PROGRESS = [0, 4]

#: Lessons stacked field by field, and last what the critic that ran them made of their nodes.
Chapter = list[torch.Tensor]


def fresh_parameters() -> np.ndarray:
    """Random ones, with outputs of zero."""
    tables = [0.7 * torch.randn(2, *shape) / math.sqrt(shape[0]) for shape in SHAPES]
    tables[-1].chunk(2, dim=-1)[1].zero_()
    return torch.cat([table.flatten(1) for table in tables], dim=1).numpy()


def network(parameters: torch.Tensor, inputs: torch.Tensor, context: torch.Tensor) -> torch.Tensor:
    """As mga/_search/critic/network.pyx computes it, for [lesson][lane][machine][input]."""
    parts = parameters.split([math.prod(shape) for shape in SHAPES])
    weights, to_units, to_gates = (part.view(s) for part, s in zip(parts, SHAPES, strict=True))
    units = torch.relu(context @ to_units[:-1] + to_units[-1])
    biases, outputs = (units @ to_gates[:-1] + to_gates[-1])[:, None].chunk(2, dim=-1)
    total = (torch.relu(inputs @ weights + biases) * outputs).sum((-1, -2))
    return total / math.sqrt(inputs.shape[2])


def corrections(parameters: torch.Tensor, lessons: Lesson) -> torch.Tensor:
    worth = network(parameters[1], lessons.jobs, lessons.context)
    for_jobs = (lessons.is_open * worth[:, None]).sum(-1)
    return network(parameters[0], lessons.nodes, lessons.context) + for_jobs


class Student:
    def __init__(self, parameters: np.ndarray) -> None:
        self._average = torch.tensor(parameters)
        self._parameters = self._average.clone().requires_grad_()
        # A node that leads has more descendants whatever it is worth. This learns by how much, so
        # that the critic learns only what the guide has missed.
        self._head_start = torch.nn.Sequential(
            torch.nn.Linear(1 + len(PROGRESS), 12), torch.nn.Softplus(), torch.nn.Linear(12, 1)
        )
        self._optimiser = torch.optim.AdamW(
            [self._parameters, *self._head_start.parameters()], weight_decay=WEIGHT_DECAY
        )

    @property
    def parameters(self) -> np.ndarray:
        return self._average.numpy().copy()

    def chapter(self, lessons: list[Lesson]) -> Chapter:
        """Of lessons from passes with today's `parameters`."""
        fields = [
            torch.from_numpy(np.stack(field, dtype=np.float32))
            for field in zip(*lessons, strict=True)
        ]
        return [*fields, corrections(self._average, Lesson(*fields))]

    def step(self, chapters: list[Chapter], rate: float) -> None:
        sizes = torch.tensor([float(len(chapter[0])) for chapter in chapters])
        self._optimiser.param_groups[0]["lr"] = rate
        self._optimiser.zero_grad()
        for index in torch.multinomial(sizes, BATCHES_PER_STEP, replacement=True):
            rows = torch.randint(int(sizes[index]), (BATCH,))
            *fields, before = (field[rows] for field in chapters[index])
            self._loss(Lesson(*fields), before).backward()
        self._optimiser.step()
        self._average += AVERAGING * (self._parameters.detach() - self._average)

    def _loss(self, lessons: Lesson, before: torch.Tensor) -> torch.Tensor:
        """How badly each good node is told from the others."""
        lead = lessons.lead[..., None]
        progress = lessons.context[:, :1, PROGRESS].expand(-1, lead.shape[1], -1)
        odds = (lead + 2 * self._head_start(torch.cat([lead.sqrt(), progress], dim=-1)))[..., 0]
        change = (corrections(self._parameters, lessons) - before) * lessons.unit[:, None]
        odds = odds - ODDS_PER_DEVIATION * change
        good, others = odds[:, :N_GOOD], odds[:, N_GOOD:].logsumexp(1, keepdim=True)
        return (torch.logaddexp(good, others) - good).mean()
