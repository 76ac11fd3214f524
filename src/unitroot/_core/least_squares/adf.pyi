from enum import IntEnum

from ..replicates.statistic import LagRule, Statistic
from ..types import Floats

class Form(IntEnum):
    T_RATIO = 0
    COEFFICIENT = 1
    MZ_ALPHA = 2
    PHILLIPS_PERRON = 3
    T_AND_PRECISION = 4
    MZ_T = 5
    MSB = 6
    MPT = 7

class ADFStatistic(Statistic):
    def __init__(
        self,
        form: Form,
        projector: Floats,
        ols_projector: Floats,
        trend_terms: int,
        n_terms: int,
        rule: LagRule,
        max_lags: int,
        weights: Floats | None = None,
        bandwidth: int = 0,
        null_phi: float = 0.0,
    ) -> None: ...
