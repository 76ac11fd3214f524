from ..replicates.statistic import Statistic
from ..types import Floats

class KPSSStatistic(Statistic):
    def __init__(self, projector: Floats, n_terms: int, bandwidth: int) -> None: ...
