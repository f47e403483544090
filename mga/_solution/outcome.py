"""What a `Summary` reads from a `Result`, which shows itself through one and so lies above it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Protocol

from mga._solution.changes import Changes


class Outcome(Protocol):
    @property
    def method(self) -> str: ...

    @property
    def lower_bound(self) -> float: ...

    @property
    def gap(self) -> float: ...

    @property
    def optimal(self) -> bool: ...

    @property
    def stop_reason(self) -> str: ...

    @property
    def seconds(self) -> float: ...

    @property
    def work(self) -> int: ...

    @property
    def history(self) -> Sequence[Any]: ...

    @property
    def changes(self) -> Changes | None: ...
