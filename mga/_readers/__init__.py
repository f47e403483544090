"""Reading shops from files, with the layout found from the content.

1. `formats` turns a source into benchmark `text`, or into `grids` of cells.
2. `layouts` reads a table of times into a `Draft`, and `plant` does so for several sheets. With the
   help of `headers`, they only state what they find, and enter each column that they use in the
   `ledger`.
3. `resolving` merges the statements with those of the flags, and builds the `Instance`.
4. `audit` goes through every sheet and column, and warns of what is left and may matter.
"""

from mga._readers.actuals import read_actuals
from mga._readers.api import check, load, load_built_in, load_cells, read, read_all
from mga._readers.errors import ReadError, ReadWarning
from mga._readers.options import Options
from mga._readers.plan import read_result
from mga._readers.reading import Reading
from mga._readers.resolving.resolve import Overrides

__all__ = [
    "Options",
    "Overrides",
    "ReadError",
    "ReadWarning",
    "Reading",
    "check",
    "load",
    "load_built_in",
    "load_cells",
    "read",
    "read_actuals",
    "read_all",
    "read_result",
]
