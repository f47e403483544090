from mga._search.exact.line_bound import LineBound
from mga._search.exact.tree import TreeSearch
from mga._search.runtime.incumbent import Incumbent

class LineBranchAndBound(TreeSearch):
    def __new__(
        cls, incumbent: Incumbent, bound: LineBound, memory: float
    ) -> LineBranchAndBound: ...
