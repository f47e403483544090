"""Draw docs/gantt.png, docs/week.png and docs/plant.png."""

from pathlib import Path

import numpy as np

import mga

DOCS = Path(__file__).parents[1]
EXAMPLES = DOCS.parent / "examples"
WORK = 2e8
SHIFTS = "Mon-Fri 06:00-14:00; break 10:00-10:30"


def coating_line() -> mga.Instance:
    """A shop with most of what a chart can show."""
    rng, n_jobs = np.random.default_rng(4), 12
    shop = mga.Instance(
        5 * rng.integers([4, 12, 18, 3], [10, 26, 24, 8], (n_jobs, 4)),
        name="Coating line",
        job_names=[f"WO-{101 + job}" for job in range(n_jobs)],
        machine_names=["Wash", "Spray", "Oven", "Pack"],
        machines_per_stage=[1, 2, 1, 1],
        machine_speeds={"Spray #2": 1.25},
        families=["Gloss", "Matt", "Satin"] * (n_jobs // 3),
        setup_times=[0, 25, 0, 0],
        buffers=[1, None, None],
        batch_capacities={"Oven": 2},
        max_pauses={"Oven": 30},
        due_dates=rng.choice([480, 1680, 1920, 3120], n_jobs),
        deadlines={"WO-104": 420},
        pins=[("WO-107", "Spray", "Spray #1", 1500)],
        time_unit="min",
    )
    return mga.with_shifts(shop, SHIFTS, start="2030-03-04 06:00")


if __name__ == "__main__":
    for name, file in (("gantt.png", "orders.csv"), ("week.png", "plant.xlsx")):
        shop = mga.read(EXAMPLES / file)
        first = "tardiness" if shop.weights is None else "weighted-tardiness"
        mga.write_gantt(mga.solve(shop, (first, "flowtime"), work_limit=WORK), DOCS / name)
    line = coating_line()
    plan = mga.solve(line, ("tardiness", "flowtime"), work_limit=WORK)
    stopped = mga.with_shifts(line, downtime="Spray #2: 2030-03-04 11:30..13:30")
    mga.write_gantt(
        mga.replan(stopped, plan, "2030-03-04 11:30", work_limit=WORK), DOCS / "plant.png"
    )
