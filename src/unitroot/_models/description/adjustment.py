"""What a series loses before it is modelled: its season, and the drift across absent dates.

Closing up a gap in a trending series would leave a jump there, and a season must follow the dates
and not the rows. An `Adjustment` removes both, and can add them back to a forecast.
"""

from dataclasses import dataclass

import numpy as np

from ..._core.types import Floats, Integers
from ..._data.arranging.series import Series
from .seasons import fit_pattern


@dataclass(frozen=True)
class Adjustment:
    """A seasonal pattern and a drift. Without them, a line in the dates is a line in the rows."""

    drift: float = 0.0  # for each date that was passed over
    n_skipped: int = 0
    pattern: Floats | None = None  # each season's level, from that of the first row

    @classmethod
    def of(cls, series: Series, period: int | None, *, trending: bool) -> "Adjustment":
        if period is None and series.gapped_ticks is None:
            return NO_ADJUSTMENT
        values, ticks = series.values, series.ticks
        pattern = None if period is None else fit_pattern(values, ticks, period)
        rise = values[-1] - values[0]
        if pattern is not None:
            rise -= pattern[ticks[-1] % len(pattern)] - pattern[0]
        skipped = int(ticks[-1]) + 1 - len(ticks)
        return cls(float(rise / ticks[-1]) if trending and skipped else 0.0, skipped, pattern)

    @property
    def period(self) -> int | None:
        return None if self.pattern is None else len(self.pattern)

    def first_row(self, ticks: Integers) -> int:
        """The row, among those closed up, at which a stretch with these dates is taken to begin."""
        return int(ticks[0]) - (self.n_skipped if ticks[0] > 0 else 0)

    def offsets(self, ticks: Integers, start: int = 0) -> Floats:
        offsets = self.drift * (ticks - start - np.arange(len(ticks))).astype(np.float64)
        return (
            offsets if self.pattern is None else offsets + self.pattern[ticks % len(self.pattern)]
        )

    def apply(self, series: Series) -> Floats:
        if self.pattern is None and not self.drift:
            return series.values
        return series.values - self.offsets(series.ticks)

    def to_plain(self) -> tuple[float, int, Floats | None]:
        return self.drift, self.n_skipped, self.pattern


NO_ADJUSTMENT = Adjustment()
