from enum import IntEnum

from ..types import Floats, Key

class WeightLaw(IntEnum):
    RADEMACHER = 0
    MAMMEN = 1
    EXPONENTIAL = 2
    LOGNORMAL = 3
    MIXTURE = 4

def replicate_weights(key: Key, replicate: int, law: WeightLaw, n: int) -> Floats: ...
