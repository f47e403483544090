from mga._search.exact.lower_bound import LowerBound
from mga._search.exact.tree import TreeSearch
from mga._search.runtime.incumbent import Incumbent

class BranchAndBound(TreeSearch):
    def __new__(cls, incumbent: Incumbent, bounds: LowerBound, memory: float) -> BranchAndBound: ...
