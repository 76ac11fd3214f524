from enum import IntEnum

from ..replicates.null_model import RebuildingKernel, _NullModel
from ..types import Floats
from .autoregression import LagRule

class Statistic(IntEnum):
    T_RATIO = 0
    COEFFICIENT = 1
    MZ_ALPHA = 2

class RebuiltADFKernel(RebuildingKernel):
    def __init__(
        self,
        null_model: _NullModel,
        statistic: Statistic,
        projector: Floats,
        ols_projector: Floats,
        rule: LagRule | None,
        lags: int,
        n_terms: int,
    ) -> None: ...
