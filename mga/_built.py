"""Make `import mga` work, or explain itself, in a checkout that has not been compiled in place.

From the checkout's root, Python finds these sources before an installed copy. If there is such a
copy, the package's search path is pointed at it, so every other module comes from there.
"""

from __future__ import annotations

import sys
from importlib.machinery import PathFinder
from pathlib import Path


def _is_compiled(package: Path) -> bool:
    return PathFinder.find_spec("mga._core", [str(package)]) is not None


def _use_installed_copy() -> None:
    for entry in sys.path:
        if _is_compiled(Path(entry, "mga")):
            sys.modules["mga"].__path__[:] = [str(Path(entry, "mga"))]
            return
    checkout = Path(__file__).parent.parent
    raise ImportError(
        f"mga's compiled modules are missing from {checkout}. Run `pip install .` there, or "
        "`pip install -e .` to work on the sources."
    )


if not _is_compiled(Path(__file__).parent):
    _use_installed_copy()
