"""`Changes`: what a replanning has moved."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from mga._solution.snapshot import Snapshot


@dataclass(frozen=True, kw_only=True)
class Changes:
    """How a plan from `replan` differs from the plan before it. Jobs are given by name.

    Each job of the new plan is in exactly one of `new`, `kept`, `earlier` and `later`.

    Attributes
    ----------
    now : number
        The time of the replanning.
    started : tuple of str
        The jobs that had begun by then.
    new : tuple of str
    cancelled, finished : tuple of str
        The jobs that the shop no longer has. Those in `finished` had ended by `now`.
    kept : tuple of str
        The jobs that end when they did before.
    earlier, later : dict
        By how much each other job's end has moved, the largest move first.
    newly_late : tuple of str
        The jobs that were on time, and now end after their due date.

    Examples
    --------
    >>> import mga
    >>> plan = mga.solve(mga.Instance([[3, 2], [4, 4]], job_names=["A", "B"]))
    >>> rush = mga.Instance([[3, 2], [4, 4], [1, 1]], job_names=["A", "B", "Rush"])
    >>> changes = mga.replan(rush, plan, now=2).changes
    >>> changes.new, changes.kept, changes.later
    (('Rush',), ('A',), {'B': 1})
    """

    now: float
    started: tuple[str, ...]
    new: tuple[str, ...]
    cancelled: tuple[str, ...]
    finished: tuple[str, ...]
    kept: tuple[str, ...]
    earlier: dict[str, float] = field(hash=False)
    later: dict[str, float] = field(hash=False)
    newly_late: tuple[str, ...]

    @property
    def _previous(self) -> Snapshot | None:
        """The plan before, for charts and summaries. Results of earlier releases lack it."""
        return vars(self).get("_snapshot")

    def _since(self, previous: Snapshot | None) -> Changes:
        vars(self)["_snapshot"] = previous
        return self

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_snapshot": self._previous and self._previous.as_plain()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        saved = state.get("_snapshot")
        vars(self).update(state, _snapshot=saved and Snapshot.from_plain(saved))
