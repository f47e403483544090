"""Order the jobs of a permutation flowshop."""

from mga._instance import Instance
from mga._version import __version__

__all__ = ["Instance", "__version__"]
