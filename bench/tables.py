"""What the benchmark scripts share: Markdown tables, and timing."""

import time
from collections.abc import Callable, Iterable, Sequence


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]], digits: int = 3) -> None:
    def line(cells: Iterable[object]) -> str:
        texts = (f"{cell:.{digits}f}" if isinstance(cell, float) else str(cell) for cell in cells)
        return f"| {' | '.join(texts)} |"

    print(line(header), "|---" * len(header) + "|", *map(line, rows), "", sep="\n", flush=True)


def best_seconds(*calls: Callable[[], object], repeats: int = 1, rounds: int = 15) -> list[float]:
    """The least time of each call. They take turns, so that a slow spell hits them all alike."""
    best = [float("inf")] * len(calls)
    for _ in range(rounds):
        for index, call in enumerate(calls):
            started = time.perf_counter()
            for _ in range(repeats):
                call()
            best[index] = min(best[index], (time.perf_counter() - started) / repeats)
    return best
