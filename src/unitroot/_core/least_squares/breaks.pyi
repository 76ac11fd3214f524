import numpy as np
from numpy.typing import NDArray

from ..replicates.statistic import LagRule, Statistic
from ..types import Floats

class BreakStatistic(Statistic):
    def __init__(
        self,
        n: int,
        candidates: NDArray[np.intc],
        root: float,
        inverses: Floats,
        rule: LagRule,
        max_lags: int,
        weights: Floats | None = None,
    ) -> None: ...
