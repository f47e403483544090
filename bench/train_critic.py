"""Train a beam search's critic, and store it in mga/_search/critic/parameters/. It needs PyTorch.

In turns, the beam runs with the critic on freshly generated shops, and the critic learns which of
the nodes had descendants. No published instance is ever seen. Nothing goes by the clock, so a
command gives the same parameters again with the same PyTorch on the same kind of processor. The
command and the critic's score go into manifest.json beside them.

    python bench/train_critic.py blocking-makespan --rounds 40 --seed 0
"""

import argparse
from collections import deque

import numpy as np
import torch
from critic import manifest
from critic.episodes import COURSES, Pupil
from critic.lessons import Notebook
from critic.score import score
from critic.student import Chapter, Student, fresh_parameters

from mga._search.critic.trained import FOLDER, PARAMETERS, USES

#: Of each round.
LESSONS, STEPS = 1500, 150
ROUNDS_REMEMBERED = 25
FIRST_RATE, LAST_RATE = 3e-3, 4e-4
WIDTH = 128


def gather(name: str, student: Student, rng: np.random.Generator) -> list[Chapter]:
    course, notebook = COURSES[name], Notebook(rng, WIDTH)
    pupil = Pupil(student.parameters, USES[name].shortlist, WIDTH, rng, notebook)
    while sum(map(len, notebook.lessons.values())) < LESSONS:
        course.episode(pupil, course.fresh_shop(rng))
    return [student.chapter(lessons) for lessons in notebook.lessons.values()]


def train(name: str, n_rounds: int, seed: int) -> np.ndarray:
    torch.set_num_threads(1)
    torch.manual_seed(seed)
    student = Student(fresh_parameters())
    rng, rounds = np.random.default_rng(seed), deque(maxlen=ROUNDS_REMEMBERED)
    for rate in np.linspace(FIRST_RATE, LAST_RATE, n_rounds).tolist():
        rounds.append(gather(name, student, rng))
        chapters = [chapter for of_round in rounds for chapter in of_round]
        for _ in range(STEPS):
            student.step(chapters, rate)
    return student.parameters


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("name", choices=COURSES)
    parser.add_argument("--rounds", type=int, default=40)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    name = options.name
    PARAMETERS[name] = train(name, options.rounds, options.seed)
    np.save(FOLDER / f"{name}.npy", PARAMETERS[name])
    command = f"python bench/train_critic.py {name} --rounds {options.rounds} --seed {options.seed}"
    manifest.note(name, command=command, seed=options.seed, torch=torch.__version__, **score(name))


if __name__ == "__main__":
    main()
