from ..replicates.statistic import Statistic
from ..types import Floats

class LADStatistic(Statistic):
    def __init__(self, length: int, psi: Floats, terms: Floats) -> None: ...
