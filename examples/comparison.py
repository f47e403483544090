"""The table that the salesman, assignment and knapsack examples print."""

import statistics


def compare(search, seeds=range(5)):
    """Print what `search(method, seed)` reaches with the MGA and with the plain GA."""
    for method in ("mga", "ga"):
        values = [search(method, seed) for seed in seeds]
        each = ", ".join(f"{value:.6g}" for value in values)
        print(f"{method.upper():3} mean {statistics.mean(values):.6g}   ({each})")
