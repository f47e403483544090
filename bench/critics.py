"""What each critic earns: the percentage by which the default solver's cost is lower with it.

python bench/critics.py [--note] [NAME ...]
"""

import argparse

from critic import manifest
from critic.episodes import COURSES
from critic.score import score


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", metavar="NAME", default=list(COURSES))
    parser.add_argument("--note", action="store_true", help="write the scores into the manifest")
    options = parser.parse_args()
    print("| Critic | Shops | Gain % | Standard error |\n|---|---|---|---|")
    for name in options.names:
        found, size = score(name), "×".join(map(str, COURSES[name].exam))
        print(f"| {name} | {size} | {found['score']} | {found['standard_error']} |", flush=True)
        if options.note:
            manifest.note(name, **found)


if __name__ == "__main__":
    main()
