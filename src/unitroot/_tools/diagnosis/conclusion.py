"""One conclusion from a page's test and its odds, with the reason and the advice.

    stationary   the test rejects with no doubt; or there is no trend, and the odds are high
    unit root    it does not reject, the odds are low, and no structural break explains the series
    unclear      otherwise

With a trend, even odds count as low, since a line makes most real series look stationary; but not
if the likeliest model is mere noise about that line.
"""

from dataclasses import dataclass, replace

from ..._data.problems import NoteKind
from ..._models.description.odds import CONVINCING_LOG_ODDS
from ..._reporting.question import AROUND
from ..._reporting.result import UnitRootResult
from .findings import Facts

STATIONARY, TREND_STATIONARY = "stationary", "trend-stationary"
UNIT_ROOT, UNCLEAR = "unit root", "unclear"

_EITHER_WAY = (
    "For forecasts, try both levels and differences on held-out data. In a regression, "
    "differences are safer."
)
_AS_A_UNIT_ROOT = "Treat it as having a unit root"
_SEE_FINDING = "See the finding below."
# Why a rejection may be false, the most pressing first; and what to do then.
_DOUBTS = {
    NoteKind.SPIKES: ("only because of a few spikes", _SEE_FINDING),
    NoteKind.SEASON: ("but a season that is left in can cause that", _SEE_FINDING),
    NoteKind.INTERPOLATED: (
        "but the data look interpolated, which can cause that",
        "Keep only the dates that were really observed.",
    ),
    NoteKind.DRIFT: ("but only if it allows for a trend, which is itself in doubt", _EITHER_WAY),
    NoteKind.FAINT_WALK: (
        "but a random walk hidden under noise fits about as well",
        "For forecasts use exponential smoothing, which suits both. Only a longer series can tell.",
    ),
}


@dataclass(frozen=True)
class Conclusion:
    name: str
    why: str
    advice: str

    @property
    def is_stationary(self) -> bool:
        return self.name in (STATIONARY, TREND_STATIONARY)


def conclude(facts: Facts) -> Conclusion:
    """Before any search for a break."""
    result, odds, trend = facts.result, facts.odds, facts.trend
    if result.reject and not result.mean_reverting:
        why = "It looks explosive: neither a random walk nor stationary."
        return Conclusion(UNCLEAR, why, "Take logs if it grows, or try BubbleADF.")
    doubt = next((kind for kind in _DOUBTS if kind in facts.doubts), None)
    log_odds = odds.by_trend[trend]
    odds_decide = trend == "c" and odds.favour_a_constant_mean(result.alpha)
    if odds_decide or (result.reject and doubt is None):
        return _stationary(result, log_odds, trend)
    if result.reject and doubt is not None:
        cause, advice = _DOUBTS[doubt]
        return Conclusion(UNCLEAR, f"The test rejects a unit root, {cause}.", advice)
    even_is_low = trend == "ct" and facts.persistence.half_life[0] >= 1
    if log_odds < CONVINCING_LOG_ODDS * (1 if even_is_low else -1):
        why = "Shocks seem to last: the test does not reject a unit root, and the odds "
        why += "favour one." if log_odds < -CONVINCING_LOG_ODDS else "are about even."
        return Conclusion(UNIT_ROOT, why, f"{_AS_A_UNIT_ROOT}: model its differences.")
    return Conclusion(UNCLEAR, _why_undecided(result, log_odds, trend), _EITHER_WAY)


def with_differences(conclusion: Conclusion, order: int, *, seasonal: bool) -> Conclusion:
    """With advice that agrees with the differences on the page."""
    advice = conclusion.advice
    if conclusion.is_stationary and seasonal:
        advice += " Or take the seasonal difference, which lets the season change."
    elif conclusion.name == UNIT_ROOT:
        reason = "Its growth persists too, so treat it as I(2)" if order > 1 else _AS_A_UNIT_ROOT
        which = ("", "differences", "second differences")[order]
        if seasonal:
            which = f"{which}, after a seasonal difference" if order else "seasonal differences"
        advice = f"{reason}: model its {which}."
    return replace(conclusion, advice=advice)


EXPLAINED_BY_A_BREAK = Conclusion(
    UNCLEAR,
    "Its shifts may be those of a unit root, but one structural break would explain them.",
    _SEE_FINDING,
)


def _stationary(result: UnitRootResult, log_odds: float, trend: str) -> Conclusion:
    why = f"Shocks fade: it returns to {AROUND[trend]}."
    if not result.reject:
        why += (
            " The odds decide this. The test does not reject a unit root, but it often cannot "
            "where the data are few or noisy."
        )
    elif log_odds < -CONVINCING_LOG_ODDS:
        why += " But the evidence is mixed: the test says so, and the odds do not."
    elif log_odds < CONVINCING_LOG_ODDS:
        why += " The test decides this: the odds are about even."
    terms = ["a trend"] * (trend == "ct") + ["seasonal dummies"] * bool(result.period)
    advice = f"Model its level{', with ' if terms else ''}{' and '.join(terms)}."
    return Conclusion(TREND_STATIONARY if trend == "ct" else STATIONARY, why, advice)


def _why_undecided(result: UnitRootResult, log_odds: float, trend: str) -> str:
    why = "The test does not reject a unit root, "
    if log_odds < CONVINCING_LOG_ODDS:
        return f"{why}and the odds are about even: these data cannot tell."
    if trend == "ct":
        return f"{why}but the odds favour a trend. They often do for a drifting random walk too."
    return f"{why}and the odds are not high enough for alpha={result.alpha:g}."
