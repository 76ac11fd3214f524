"""Whether a series' memory is short, and the lag rule that suits it.

MAIC protects a test's size by taking the lags that make a series look most like a unit root. Where
shocks plainly fade at once, those lags are needless and cost the test its power, so BIC stands in.
Every test that makes that exchange asks this module, be it of a series, a spread or a panel.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from ..._core.least_squares.gram_schmidt import least_squares
from ..._core.types import Floats
from ..regression.lags import RESCALED
from .detrending import detrend, working_scaling
from .odds import CONVINCING_LOG_ODDS, Odds, stationarity_odds
from .volatility import slow_weights

WEAK_PHI = -0.05  # a series that reverts more slowly than this has no short memory
LOCAL_TO_UNITY = 8.0  # a root above 1 - this / n can hardly be told from 1

# A fitted break or relation can leave a random walk looking stationary, but hardly like noise.
FITTED_LOG_ODDS = 1.5  # that are then asked for each fitted term
NOISE_ROOT = 0.25
SHORT_PANEL_SHARE = 0.75  # of the units, which must each have a short memory


@dataclass
class Memory:
    """That of values which have lost the seasonal means of `period`, if any."""

    values: Floats
    trend: str
    period: int | None = None
    calendar_periods: Sequence[int] = ()
    n_fitted: int = 0  # the terms of a break or a relation, if the values are what that left
    _odds: Odds | None = field(default=None, init=False)

    @property
    def odds(self) -> Odds:
        if self._odds is None:
            self._odds = stationarity_odds(
                self.values, self.trend, self.period, self.calendar_periods
            )
        return self._odds

    def borrow_odds(self, other: "Memory") -> None:
        """Save their cost, if the `other` has already found them for these same values."""
        if other._odds is None or self.trend not in other._odds.by_trend:
            return
        has_same_seasons = (self.period, self.calendar_periods) == (
            other.period,
            other.calendar_periods,
        )
        if has_same_seasons and np.array_equal(self.values, other.values):
            self._odds = other._odds.under(self.trend)

    def is_short(self, log_odds: float = CONVINCING_LOG_ODDS) -> bool:
        """Whether the odds of stationarity pass these, or those that fitted terms call for."""
        if not self._is_mean_reverting():
            return False
        may_be_overfitted = self.n_fitted and self.odds.root > NOISE_ROOT
        needed = self.n_fitted * FITTED_LOG_ODDS if may_be_overfitted else log_odds
        return max(self.odds.by_trend.values()) > needed

    def _is_mean_reverting(self) -> bool:
        """A quick look that spares most random walks the cost of the odds."""
        trend = "ct" if self.trend == "auto" else self.trend
        levels = detrend(working_scaling(self.values, trend).apply(self.values), trend, "ols")[0]
        diffs = levels[1:] - levels[:-1]
        weights = slow_weights(diffs)
        phi = least_squares(np.array([weights, levels[:-1] * weights]), diffs * weights)[0][1]
        return bool(phi < min(WEAK_PHI, -LOCAL_TO_UNITY / len(levels)))


@dataclass
class PanelMemory:
    """The memory of a panel's units together.

    One short random walk under noise often looks like noise alone, but most of a panel's do not.
    """

    units: Sequence[Memory]
    _is_short: bool | None = field(default=None, init=False)

    def is_short(self) -> bool:
        if self._is_short is None:
            n_allowed = int((1 - SHORT_PANEL_SHARE) * len(self.units))
            # The search stops at the first unit too many, which spares the others their odds.
            persistent = (unit for unit in self.units if not unit.is_short())
            self._is_short = next(islice(persistent, n_allowed, None), None) is None
        return self._is_short


def lags_in_force(asked: int | str, memory: Memory | PanelMemory | None) -> int | str:
    """The `lags` to use in place of those asked for. `memory` is None for differences.

    Their memory is taken to be short: few series are I(2), and MAIC would seldom show that.
    """
    is_maic = isinstance(asked, str) and asked in ("maic", RESCALED)
    is_exchanged = is_maic and (memory is None or memory.is_short())
    return "bic" if is_exchanged else asked
