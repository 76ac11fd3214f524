from enum import IntEnum

from ..types import Floats, OnProgress

N_LANES: int

class LagRule(IntEnum):
    FIXED = 0
    MAIC = 1
    AIC = 2
    BIC = 3
    T_SIG = 4

class Statistic:
    @property
    def length(self) -> int: ...
    @property
    def width(self) -> int: ...
    def lags_of(self, series: Floats) -> int: ...
    def of(self, series: Floats, lags: int, on_progress: OnProgress | None = None) -> Floats: ...
