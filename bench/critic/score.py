"""What a critic earns: the default solver with it and without, on shops that it has not seen."""

import math

import numpy as np

import mga
from critic.episodes import COURSES

N_SHOPS = 24
#: Training draws its shops from the seed of its command, which is smaller.
FIRST_SEED = 10**6
#: A quarter of the standard budget, as work, so that the score repeats.
WORK_PER_OPERATION = 5e5


def score(name: str) -> dict[str, float]:
    """The mean percentage by which it lowers the cost, and the standard error of that."""
    course, gains = COURSES[name], []
    for seed in range(FIRST_SEED, FIRST_SEED + N_SHOPS):
        rng = np.random.default_rng(seed)
        shop = course.dress(mga.generate(*course.exam, seed=rng), rng)
        with_it, without = (
            mga.solve(
                shop,
                course.objective,
                work_limit=WORK_PER_OPERATION * shop.times.size,
                seed=seed,
                settings=mga.AutoSettings(critics=critics),
            ).value
            for critics in (True, False)
        )
        # A tardiness may be near zero, so a gain is of no less than a mean operation for each job.
        gains.append(100 * (without - with_it) / max(without, shop.times.mean() * shop.n_jobs))
    error = np.std(gains, ddof=1) / math.sqrt(N_SHOPS)
    return {"score": round(float(np.mean(gains)), 3), "standard_error": round(float(error), 3)}
