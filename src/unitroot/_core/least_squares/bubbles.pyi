from ..replicates.statistic import Statistic
from ..types import Integers

class BubbleStatistic(Statistic):
    def __init__(
        self, n: int, min_rows: int, lags: int, fixed_start: bool, marks: Integers, first: int = 0
    ) -> None: ...
