"""Each method's own settings."""

from __future__ import annotations

from dataclasses import dataclass, field, fields

from mga._base import checks
from mga._search.genetic.settings import GeneticSettings as GeneticSettings

#: Marks a setting that the first campaign records lack. A record names it only if it is changed,
#: so that those runs are still found.
LATER = "later"


@dataclass(frozen=True, kw_only=True)
class AutoSettings:
    """Settings of the default method: switches that leave a part out, to see what it earns.

    Parameters
    ----------
    beam : bool
        Beam search, for the first population and for wide passes.
    crossover : bool
        Crossover and filtering over a population. Without it, only the best order is annealed.
    annealing : bool
        Annealing and local search, of each child and of the best order.
    exact : bool
        Branch and bound on small shops.
    critics : bool
        The small trained networks that correct the beams' guides.

    Examples
    --------
    >>> import mga
    >>> settings = mga.AutoSettings(exact=False)
    >>> mga.solve(mga.taillard("ta031"), work_limit=1e7, settings=settings).stop_reason
    'work-limit'
    """

    beam: bool = True
    crossover: bool = True
    annealing: bool = True
    exact: bool = True
    critics: bool = field(default=True, metadata={LATER: True})

    def __post_init__(self) -> None:
        for switch in fields(self):
            checks.flag(switch.name, getattr(self, switch.name))


@dataclass(frozen=True, kw_only=True)
class BeamSettings:
    """Settings of the method "beam".

    Parameters
    ----------
    width : int, optional
        Partial orders kept at each level, as far as the limits on time, work and memory allow. By
        default as many as the budget pays for.

    Examples
    --------
    >>> import mga
    >>> settings = mga.BeamSettings(width=64)
    >>> mga.solve(mga.taillard("ta081"), method="beam", settings=settings).stop_reason
    'completed'
    """

    width: int | None = None

    def __post_init__(self) -> None:
        if self.width is not None:
            checks.whole("width", self.width, 1, 2**24)


@dataclass(frozen=True, kw_only=True)
class AnnealSettings:
    """Settings of the method "anneal".

    Parameters
    ----------
    hot, cold : float
        The first and last temperature, in mean operation times. They are scaled for the objective.
    reach : int
        The most positions that a job moves at once.

    Examples
    --------
    >>> import mga
    >>> settings = mga.AnnealSettings(hot=2.0)
    >>> result = mga.solve(mga.taillard(31), method="anneal", time_limit=0.05, settings=settings)
    """

    hot: float = 0.8
    cold: float = 0.08
    reach: int = 20

    def __post_init__(self) -> None:
        checks.real("hot", self.hot, 1e-9, 1e9)
        checks.real("cold", self.cold, 1e-9, float(self.hot))
        checks.whole("reach", self.reach, 1, checks.MAX_JOBS)


@dataclass(frozen=True, kw_only=True)
class GreedySettings:
    """Settings of the method "ig". The defaults are Ruiz and Stützle's, for makespan.

    Parameters
    ----------
    removed : int
        The jobs that each iteration takes out and inserts again.
    temperature : float
        In tenths of the mean operation time. For a sum, it is scaled by the jobs' total weight / 5.

    Examples
    --------
    >>> import mga
    >>> settings = mga.GreedySettings(removed=2)
    >>> mga.solve(mga.taillard(1), "makespan", "ig", work_limit=1e8, settings=settings).value
    1278
    """

    removed: int = 4
    temperature: float = 0.4

    def __post_init__(self) -> None:
        checks.whole("removed", self.removed, 1, checks.MAX_JOBS)
        checks.real("temperature", self.temperature, 0, 1e9)


Settings = GeneticSettings | AutoSettings | BeamSettings | AnnealSettings | GreedySettings
