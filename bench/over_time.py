"""What more time buys: the default solver's mean gap from a hundredth of a budget to thirty.

    python bench/over_time.py --plot docs/over-time.png      # about 12 minutes

Each marker is the end of a run with that budget. The line that leads to it is the same run's best
so far, which is what Ctrl-C would have returned.
"""

import argparse
import statistics

from matplotlib import pyplot
from tables import print_table

from mga import bench
from mga.bench._references import score

BUDGETS = ("0.01x", "0.1x", "1x", "10x", "30x")
#: The first instances of Taillard's classes.
PANELS = {
    ("flowtime", "50×10"): ("ta041", "ta042", "ta043"),
    ("makespan", "50×20"): ("ta051", "ta052", "ta053"),
    ("makespan", "100×20"): ("ta081", "ta082"),
}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--plot", help="where to write the plot")
    parser.add_argument("--record", help="a campaign's record, to go on from")
    options, rows = parser.parse_args(), []
    figure, panels = pyplot.subplots(1, len(PANELS), figsize=(11, 3.6), layout="constrained")
    for ((objective, size), names), panel in zip(PANELS.items(), panels, strict=True):
        runs = bench.run(
            "auto", names, objective=objective, budgets=BUDGETS, workers=0, record=options.record
        )
        gaps = [(own.run.budget, 100 * own.gap(own.run.value)) for own in score(runs, None)]
        means = (statistics.mean(gap for at, gap in gaps if at == budget) for budget in BUDGETS)
        rows.append([f"{objective}, {size}", *means])
        bench.plot(runs, ax=panel).set_title(size)
        panel.set_ylim(-0.1, 5)
        panel.get_legend().remove()
    print_table(["Mean gap %", *BUDGETS], rows)
    if options.plot:
        figure.savefig(options.plot, dpi=110)


if __name__ == "__main__":
    main()
