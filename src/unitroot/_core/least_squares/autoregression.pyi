from enum import IntEnum

from ..types import Floats

class LagRule(IntEnum):
    MAIC = 0
    AIC = 1
    BIC = 2

def choose_lags(series: Floats, rule: LagRule, max_lags: int) -> int: ...
