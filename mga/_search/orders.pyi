from mga._search.incumbent import Incumbent
from mga._search.permutations import Permutations
from mga._settings import GeneticSettings

class Orders(Permutations):
    def __init__(self, incumbent: Incumbent, settings: GeneticSettings) -> None: ...
