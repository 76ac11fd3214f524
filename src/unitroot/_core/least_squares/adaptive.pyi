from ..replicates.statistic import LagRule, Statistic
from ..types import Floats

class AdaptiveStatistic(Statistic):
    def __init__(
        self,
        scales: Floats,
        df: float,
        projector: Floats,
        ols_projector: Floats,
        n_terms: int,
        rule: LagRule,
        max_lags: int,
    ) -> None: ...
