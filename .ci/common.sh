# Sourced by the scripts here. It moves to a scratch copy of the tracked files, so that no check
# sees or leaves a build product in the checkout.
set -euo pipefail

checkout=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir "$scratch/mga"
git -C "$checkout" ls-files -z | tar -C "$checkout" --null -T - -cf - | tar -C "$scratch/mga" -xf -
cd "$scratch/mga"
unset PYTHONPATH
export PIP_DISABLE_PIP_VERSION_CHECK=1 PIP_QUIET=1

# The tests that hold the compiled code to plain Python, and need only pytest and NumPy.
kernel_tests=(tests/test_evaluate.py tests/embedding/test_operators.py tests/search/test_exact.py
              tests/search/test_heuristics.py)

step() { printf '\n== %s\n' "$*"; }
