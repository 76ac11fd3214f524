"""Weighing a page's tests into one conclusion, with its reason and its advice.

docs/methods.md states what makes a page consistent, and tests/consistency.py checks it.
"""

import math
from dataclasses import dataclass

from ..._constants import tuning
from ..._data.problems import NoteKind
from ..._reporting.question import AROUND
from ..._reporting.result import UnitRootResult

_EITHER_WAY = (
    "For forecasts, compare a model in levels with one in differences on held-out data. In a "
    "regression, differences are the safer choice."
)
_SMOOTH = "For forecasts use exponential smoothing, with any season, which suits both."
_SEE_FINDING = "See the finding below."
_DIFFERENCE = "Treat it as having a unit root: model its differences."
_DIFFERENCE_TWICE = "Its growth persists too, so treat it as I(2): model its second differences."

# The doubts that undo a rejection, the most pressing first.
_DOUBTS = {
    NoteKind.SPIKES: ("The unit root is rejected only because of a few spikes.", _SEE_FINDING),
    NoteKind.SEASON: (
        "The unit root is rejected, but a season that is left in can make a random walk look "
        "stationary.",
        _SEE_FINDING,
    ),
    NoteKind.INTERPOLATED: (
        "The unit root is rejected, but the data look interpolated, which misleads the test.",
        "Keep only the dates that were really observed.",
    ),
    NoteKind.FAINT_WALK: (
        "The unit root is rejected, but a random walk under noise, or a seasonal one, fits about "
        "as well. Only a longer series can tell.",
        _SMOOTH,
    ),
}


@dataclass(frozen=True)
class Conclusion:
    name: str  # "stationary", "trend-stationary", "unit root" or "unclear"
    why: str
    advice: str


@dataclass(frozen=True, kw_only=True)
class Signs:
    """All that a conclusion rests on."""

    result: UnitRootResult
    stationarity: UnitRootResult
    half_life: tuple[float, float, float]
    trend: str
    order: int  # these two are `AutoDifferencer`'s
    seasonal_order: int
    doubts: frozenset[NoteKind]
    has_break: bool
    grows_geometrically: bool = False

    def conclude(self) -> Conclusion:
        if self.result.mean_reverting:
            return self._after_rejection()
        if self.result.reject:
            why = "It looks explosive: neither a random walk nor stationary."
            return _unclear(why, "Take logs if it grows, or look for a bubble with BubbleADF.")
        return self._without_rejection()

    def _after_rejection(self) -> Conclusion:
        for kind, (why, advice) in _DOUBTS.items():
            if kind in self.doubts:
                return _unclear(why, advice)
        if self.stationarity.nobs < tuning.FEWEST_TO_CONCLUDE:
            return _unclear("The unit root is rejected, but on too few observations.", _EITHER_WAY)
        if self.grows_geometrically:
            why = "The unit root is rejected about a line, but the series grows by a percentage."
            return _unclear(why, _SEE_FINDING)
        if self.stationarity.reject:
            why = (
                "The unit root is rejected, but so is stationarity. A structural break, long "
                "memory or a small random walk under noise can do that."
            )
            return _unclear(why, _SEE_FINDING if self.has_break else _EITHER_WAY)
        if math.isinf(self.half_life[0]):
            why = (
                "The unit root is rejected, but in the likeliest model a part of each shock lasts."
            )
            return _unclear(why, _SMOOTH)
        why = f"Shocks fade: it returns to {AROUND[self.trend]}."
        if math.isinf(self.half_life[2]):
            why += " The evidence is weak, and does not bound how slowly."
        season = ""
        if self.result.period:
            season = " Give it seasonal dummies"
            season += ", or take the seasonal difference." if self.seasonal_order else "."
        if self.trend == "ct":
            return Conclusion("trend-stationary", why, f"Model its level, with a trend.{season}")
        if self.order:
            why = "The unit root is rejected, but not by the test that chooses the differences."
            return _unclear(why, _EITHER_WAY)
        return Conclusion("stationary", why, f"Model its level.{season}")

    def _without_rejection(self) -> Conclusion:
        if self.has_break:
            why = "It looks like a unit root, but one structural break would explain that."
            return _unclear(why, _SEE_FINDING)
        if NoteKind.FAINT_WALK in self.doubts and not self.stationarity.reject:
            why = (
                "A stationary series fits about as well as a random walk under noise, or a "
                "seasonal one. Only a longer series can tell."
            )
            return _unclear(why, _SMOOTH)
        if math.isfinite(self.half_life[2]) and NoteKind.SEASON in self.doubts:
            why = "The unit root is not rejected, but a season that is left in may be the reason."
            return _unclear(why, _SEE_FINDING)
        if math.isfinite(self.half_life[2]):
            why = "The unit root is not rejected, but the half-life's interval leaves it out."
            return _unclear(why, _EITHER_WAY)
        if not (self.order or self.seasonal_order):
            why = "The unit root is not rejected, except by the test that chooses the differences."
            return _unclear(why, _EITHER_WAY)
        if self.stationarity.reject:
            why = "Shocks seem to last: a unit root is not rejected, and stationarity is."
        else:
            why = (
                "The evidence is weak. Neither test rejects: shocks may last, or fade too slowly "
                "for these data to show."
            )
        return Conclusion("unit root", why, _DIFFERENCE_TWICE if self.order > 1 else _DIFFERENCE)


def _unclear(why: str, advice: str) -> Conclusion:
    return Conclusion("unclear", why, advice)
