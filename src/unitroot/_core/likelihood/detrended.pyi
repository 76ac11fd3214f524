from ..replicates.statistic import Statistic
from ..types import Floats

HUBER_BEND: float

class DetrendedScoreStatistic(Statistic):
    def __init__(self, projector: Floats, rho: str) -> None: ...
