"""mga beside pymoo, DEAP and OR-Tools CP-SAT, at equal time on the same instances, on one core."""

import argparse

import rivals

from mga import bench

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("classes", nargs="*", default=["20x5", "50x10", "100x20"])
    parser.add_argument("--budget", default="1x")
    parser.add_argument("--per-class", type=int, default=3)
    parser.add_argument("--cp-sat-workers", type=int, default=8, help="its docs advise at least 8")
    parser.add_argument("--record")
    options = parser.parse_args()
    cp_sat = bench.Method(
        rivals.cp_sat, label="cp-sat", settings={"workers": options.cp_sat_workers}
    )
    runs = bench.run(
        ["auto", "mga", rivals.pymoo_ga, rivals.deap_ga, cp_sat],
        options.classes,
        budgets=options.budget,
        per_class=options.per_class,
        record=options.record,
        workers=0,
    )
    print(bench.report(runs))
