"""The step of the textbook shop's race that rebuilds a window with the beam from both ends."""

from __future__ import annotations

from mga._methods.beams.base import Resources
from mga._methods.beams.bidirectional import BidirectionalBeams
from mga._methods.context import SearchContext
from mga._methods.lines.race import Step, Turn
from mga._methods.lines.tuning import BothEnds
from mga._problem.orders import Order


class BothEndsWindows(Step):
    """With the jobs on both sides fixed, its bounds are tight."""

    is_parallel = True

    def __init__(self, context: SearchContext) -> None:
        self._beams = BidirectionalBeams(context)

    def create(self, order: Order, turn: Turn) -> float:
        return self._shorten(order, turn, (0, len(order)))

    def improve(self, order: Order, turn: Turn) -> float:
        length = int(len(order) * turn.random.uniform(*BothEnds.SHARE))
        spare = len(order) - length
        beyond = int(BothEnds.BEYOND * spare)
        start = min(max(turn.random.randint(-beyond, spare + beyond), 0), spare)
        return self._shorten(order, turn, (start, start + length))

    def _shorten(self, order: Order, turn: Turn, span: tuple[int, int]) -> float:
        resources = Resources(turn.allowance, turn.memory, threads=turn.threads)
        return self._beams.shorten(order, span, resources, turn.random)
