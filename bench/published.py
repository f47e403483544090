"""Methods on the public benchmark sets, class by class, beside the best published values.

    python bench/published.py taillard-flowtime            # at the standard budget: 8 minutes
    python bench/published.py DATA_FOLDER vrf tardiness --per-class 2 --max-jobs 200 --seeds 3
    python bench/published.py blocking --budget 10x --record long.jsonl --keep

DATA_FOLDER holds your copy of the files, in the subfolders setups, tardiness, vrf and hybrid, and
for lines-flowtime the table taillard-lines-flowtime.csv (name, blocking, no_wait, setups_50), and
for no-idle the table no-idle.csv (name, makespan).
The sets made from Taillard's instances alone need no folder.
"""

import argparse
import sys
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from statistics import fmean, median, stdev

import best_orders
from public_sets import SETS, TAILLARD_SETS, Part, parts_of
from tables import print_table

from mga import bench
from mga._cli.bench import method_of
from mga._problem.taillard import taillard_classes
from mga.bench._references import Scored, score

# Mean % above the best published values, for Taillard's twelve classes in order. The beam search
# is that of Libralesso et al., in fontanf/treesearchsolver at 4795f54, at the standard budget on
# one core of an AMD EPYC. Its makespans were scored against dogs-pfsp's list, and their class means
# are rescaled to today's references.
BESIDE = {
    "taillard-flowtime": {
        "Published beam": [
            0.029, 0.007, 0, 0.295, 0.25, 0.296, 0.169, 0.32, 0.666, 0.411, 0.742, 0.788
        ],
    },
    "taillard-makespan": {
        "Published beam": [0, 0.01, 0.78, 0.1, 1.2, 1.12, 0.15, 1.2, 1.77, 1.16, 1.83, 1.19],
    },
}  # fmt: skip
GROUPINGS: dict[str, Callable[[bench.Run], str]] = {
    "size": lambda run: run.instance_class,
    "jobs": lambda run: f"{run.n_jobs} jobs",
    "instance": lambda run: run.instance,
}
FIGURES = ("Instances", "Mean %", "± seeds", "Median %", "Worst %", "Below", "Equal", "Above")


def chosen(part: Part, options: argparse.Namespace) -> dict[str, list[str | Path]]:
    classes = {}
    for (n_jobs, n_machines), sources in part.classes.items():
        size, count = f"{n_jobs}x{n_machines}", min(options.per_class or len(sources), len(sources))
        if n_jobs <= (options.max_jobs or n_jobs) and size in (options.size or [size]):
            # Files of one size are sorted by their other parameters, so take them from all over.
            step = len(sources) / count if part.folder else 1
            classes[size] = [sources[int(index * step)] for index in range(count)]
    return classes


def figures(scores: list[Scored]) -> list[object]:
    """A reference of zero gives no percentage, but counts as equalled or not."""
    by_seed = defaultdict(list)
    for scored in scores:
        if (gap := scored.gap(scored.run.value)) is not None:
            by_seed[scored.run.seed].append(100 * gap)
    gaps = [gap for of_seed in by_seed.values() for gap in of_seed]
    spread = stdev(map(fmean, by_seed.values())) if len(by_seed) > 1 else "-"
    excess = [scored.run.value - scored.reference for scored in scores]
    return [
        len({scored.run.digest for scored in scores}),
        *([fmean(gaps), spread, median(gaps), max(gaps)] if gaps else ["-"] * 4),
        sum(amount < 0 for amount in excess),
        excess.count(0),
        sum(amount > 0 for amount in excess),
    ]


def print_method(part: Part, scores: list[Scored], by: str) -> None:
    groups = defaultdict(list)
    for scored in scores:
        groups[GROUPINGS[by](scored.run)].append(scored)
    beside = BESIDE.get(part.title, {}) if by == "size" else {}
    others = [dict(zip(taillard_classes(), column, strict=True)) for column in beside.values()]
    rows = [
        [name, *figures(group), *(column.get(name, "") for column in others)]
        for name, group in (groups | {"All": scores}).items()
    ]
    first, latest = scores[0], 1000 * max(scored.run.overrun for scored in scores)
    print(f"### {part.title}: {part.objective}, {first.method}, {first.run.budget}\n")
    print_table(["Class", *FIGURES, *beside], rows)
    print(f"The counts are of runs. The longest overrun is {latest:.1f} ms.\n")


def usable(scores: list[Scored]) -> list[Scored]:
    kept = []
    for scored in scores:
        if scored.run.error is None and scored.against != "best in record":
            kept.append(scored)
        else:
            cause = scored.run.error or "no reference belongs to this instance"
            print(f"Left out: {scored.run.instance}, {scored.method}: {cause}", file=sys.stderr)
    return kept


def measure(part: Part, options: argparse.Namespace) -> None:
    if not (classes := chosen(part, options)):
        print(f"{part.title} has no instance of the sizes asked for.", file=sys.stderr)
        return
    runs = bench.run(
        [method_of(text, threads=1) for text in options.method or ["auto"]],
        classes,
        objective=part.objective,
        budgets=f"{options.budget}x" if options.budget[-1:].isdigit() else options.budget,
        seeds=options.seeds,
        workers=options.workers,
        record=options.record,
    )
    scores = usable(score(runs, part.unpublished))
    for method in dict.fromkeys(scored.method for scored in scores):
        print_method(part, [scored for scored in scores if scored.method == method], options.by)
    if options.keep and not part.unpublished:
        winners = [scored.run for scored in scores if scored.run.value < scored.reference]
        count = best_orders.keep(winners, part.folder, options.orders)
        print(f"{options.orders}: {count} new or better orders.", file=sys.stderr)


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError(f"it must be at least 1, not {text}")
    return int(text)


def shop_size(text: str) -> tuple[int, int]:
    n_jobs, n_machines = map(positive, text.split("x"))
    return n_jobs, n_machines


def new_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("words", nargs="+", metavar="[DATA_FOLDER] SET", help=", ".join(SETS))
    add("--method", action="append", help="as for mga bench; repeat for more (default: auto)")
    add("--budget", default="1x", help="a multiple of 2*n*m ms, or any budget of mga bench")
    add("--seeds", type=positive, default=1, metavar="N")
    add("--per-class", type=positive, metavar="N", help="at most N instances of each size")
    add("--max-jobs", type=positive, metavar="N", help="only instances of at most N jobs")
    add("--size", action="append", help="only this size, such as 100x20; repeat for more")
    add("--by", choices=GROUPINGS, default="size", help="what a row covers")
    add("--workers", type=int, default=1, metavar="N")
    add("--record", metavar="FILE", help="so that a stopped campaign resumes")
    add("--keep", action="store_true", help="store the orders that beat a published value")
    add("--orders", type=Path, default=best_orders.PATH, metavar="FILE", help="where --keep stores")
    return parser


def main() -> None:
    parser = new_parser()
    options = parser.parse_args()
    first, *rest = options.words
    data, names = (None, options.words) if first in SETS or not rest else (first, rest)
    for name in names:
        if name not in SETS:
            parser.error(f"unknown set {name!r}; choose from {', '.join(SETS)}")
        if data is None and name not in TAILLARD_SETS:
            parser.error(f"the set {name} needs DATA_FOLDER")
    try:
        # All are found first, so that a missing folder does not come to light hours later.
        for part in [part for name in names for part in parts_of(name, Path(data or ""))]:
            measure(part, options)
    except (OSError, ValueError) as error:
        parser.exit(2, f"{error}\n")


if __name__ == "__main__":
    main()
