"""What a pass teaches: which of a level's nodes turned out to have descendants."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mga._search.beam.base import Beam

#: A lesson has this many nodes, and this many jobs in which they differ. It is the kernels' block.
SIZE = 16
#: The first so many nodes are drawn by their descendants, and the rest evenly.
N_GOOD = 4
#: Near levels teach much the same, so a pass gives about this many lessons, or this share.
LESSONS_PER_PASS, MOST_LEVELS = 20, 0.4
#: A descendant counts for this much less with each level. At 1, only the last level would count,
#: which is the true aim but far noisier.
DECAY = 0.92
#: The spread of a level's guides is at least this many of the critic's units.
LEAST_SPREAD = 0.02


class Lesson(NamedTuple):
    nodes: np.ndarray  # [node][machine][input]
    jobs: np.ndarray  # [job][machine][input]
    is_open: np.ndarray  # [node][job], less the mean of the nodes
    context: np.ndarray  # [machine][input]
    lead: np.ndarray  # [node]: over the worst survivor, in standard deviations of the guides
    unit: np.ndarray  # how many of those an output of 1 is


@dataclass
class Level:
    parents: np.ndarray
    jobs: np.ndarray
    #: With all the survivors as its nodes.
    lesson: Lesson | None


class Notebook:
    """Watches passes, and keeps their lessons by the number of machines."""

    def __init__(self, rng: np.random.Generator, width: int) -> None:
        self.lessons: dict[int, list[Lesson]] = defaultdict(list)
        self._rng, self._width = rng, width

    def watch(self, beam: Beam, jobs: np.ndarray, n_jobs: int) -> None:
        """Before a pass that places these of the shop's jobs."""
        self._beam, self._levels = beam, []
        self._is_open = np.isin(np.arange(n_jobs), jobs)[None]
        self._chance = min(LESSONS_PER_PASS / len(jobs), MOST_LEVELS)
        beam.watcher = self._note_level

    def paths(self) -> np.ndarray:
        """The jobs that lead to each of the last survivors."""
        nodes, jobs = np.arange(len(self._levels[-1].jobs)), []
        for level in reversed(self._levels):
            jobs.append(level.jobs[nodes])
            nodes = level.parents[nodes]
        return np.column_stack(jobs[::-1])

    def conclude(self, merits: np.ndarray | None = None) -> None:
        """After the pass. `merits` are those of its last survivors, if they differ."""
        self._beam.watcher = None
        if not self._levels:
            return
        merits = np.ones(len(self._levels[-1].jobs)) if merits is None else merits
        merits = merits / merits.sum()
        for later, level in zip(self._levels[::-1], self._levels[-2::-1], strict=False):
            merits = np.bincount(later.parents, merits, len(level.jobs))
            if level.lesson is not None:
                self._keep(level.lesson, merits)
            merits = DECAY * merits + (1 - DECAY) / len(merits)

    def _note_level(self) -> None:
        guides, *numbers = self._beam.survivor_table()
        parents, jobs = np.array(numbers, int)
        if not len(jobs):
            return
        self._is_open = self._is_open[parents]
        self._is_open[np.arange(len(jobs)), jobs] = False
        has_choice = len(jobs) > self._width / 3 and self._is_open.any()
        is_kept = has_choice and self._rng.random() < self._chance
        self._levels.append(Level(parents, jobs, self._lesson(guides) if is_kept else None))

    def _lesson(self, guides: np.ndarray) -> Lesson:
        beam, critic = self._beam, self._beam.critic
        jobs = np.argsort(-self._is_open.var(axis=0))[:SIZE].astype(np.int32)
        spread = guides.std() + LEAST_SPREAD * critic.gain
        return Lesson(
            np.concatenate([beam.survivor_inputs(first) for first in range(0, len(guides), SIZE)]),
            critic.job_inputs(jobs),
            self._is_open[:, jobs],
            critic.level_context(),
            (guides.max() - guides) / spread,
            np.array(critic.gain / spread),
        )

    def _keep(self, lesson: Lesson, merits: np.ndarray) -> None:
        quantiles = (self._rng.random() + np.arange(N_GOOD)) / N_GOOD
        good = np.searchsorted(merits.cumsum()[:-1], quantiles)
        nodes = np.concatenate([good, self._rng.integers(len(merits), size=SIZE - N_GOOD)])
        is_open = lesson.is_open[nodes]
        self.lessons[len(lesson.context)].append(
            lesson._replace(
                nodes=lesson.nodes[nodes],
                is_open=is_open - is_open.mean(axis=0),
                lead=lesson.lead[nodes],
            )
        )
