from ..replicates.statistic import LagRule, Statistic
from ..types import Floats

class HEGYStatistic(Statistic):
    def __init__(
        self,
        n: int,
        filters: Floats,
        trending: bool,
        rule: LagRule,
        max_lags: int,
        weights: Floats | None = None,
    ) -> None: ...
