"""Train a beam search's critic, and store it in mga/_search/critic/parameters/. It needs PyTorch.

In turns, the beam runs with the critic on freshly generated shops, and the critic learns which of
the nodes had descendants. No published instance is ever seen.

    python bench/train_critic.py blocking-makespan --minutes 5
    python bench/train_critic.py duals --fresh --minutes 15      # after a change to the inputs
"""

import argparse
import time
from collections import deque

import numpy as np
import torch
from critic.episodes import COURSES, Pupil
from critic.lessons import Notebook
from critic.student import Chapter, Student, fresh_parameters

from mga._search.critic.trained import FOLDER, PARAMETERS, USES

#: Of each round.
SECONDS_OF_PASSES, SECONDS_OF_LEARNING = 4, 2
ROUNDS_REMEMBERED = 25
FIRST_RATE, LAST_RATE = 3e-3, 4e-4


def gather(name: str, student: Student, width: int, rng: np.random.Generator) -> list[Chapter]:
    course, notebook = COURSES[name], Notebook(rng, width)
    pupil = Pupil(student.parameters, USES[name].shortlist, width, rng, notebook)
    end = time.monotonic() + SECONDS_OF_PASSES
    while time.monotonic() < end:
        course.episode(pupil, course.fresh_shop(rng))
    return [student.chapter(lessons) for lessons in notebook.lessons.values()]


def train(name: str, minutes: float, width: int, seed: int, fresh: bool) -> np.ndarray:
    torch.set_num_threads(1)
    torch.manual_seed(seed)
    student = Student(fresh_parameters() if fresh else PARAMETERS[name])
    rng, rounds = np.random.default_rng(seed), deque(maxlen=ROUNDS_REMEMBERED)
    n_rounds = max(round(60 * minutes / (SECONDS_OF_PASSES + SECONDS_OF_LEARNING)), 1)
    for rate in np.linspace(FIRST_RATE, LAST_RATE, n_rounds).tolist():
        rounds.append(gather(name, student, width, rng))
        chapters = [chapter for of_round in rounds for chapter in of_round]
        end = time.monotonic() + SECONDS_OF_LEARNING
        while time.monotonic() < end:
            student.step(chapters, rate)
    return student.parameters


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("name", choices=COURSES)
    parser.add_argument("--minutes", type=float, default=5)
    parser.add_argument("--width", type=int, default=128)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--fresh", action="store_true", help="do not start from the stored critic")
    options = parser.parse_args()
    np.save(FOLDER / f"{options.name}.npy", train(**vars(options)))


if __name__ == "__main__":
    main()
