from ..replicates.statistic import LagRule, Statistic
from ..types import Floats

class BreakStatistic(Statistic):
    def __init__(
        self,
        n: int,
        first_date: int,
        root: float,
        inverses: Floats,
        rule: LagRule,
        max_lags: int,
        weights: Floats | None = None,
    ) -> None: ...
