from ..replicates.statistic import Statistic
from ..types import Floats, Integers

class BubbleStatistic(Statistic):
    def __init__(
        self, n: int, min_rows: int, lags: int, fixed_start: bool, observed: Floats | None = None
    ) -> None: ...
    @property
    def path(self) -> Floats: ...
    @property
    def reached(self) -> Integers: ...
