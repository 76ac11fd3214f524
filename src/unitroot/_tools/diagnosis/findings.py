"""What the data show, in plain words. Each check gives a finding with the call to make next."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.stats import rankdata

from ..._constants import tuning
from ..._core.least_squares.gram_schmidt import least_squares
from ..._core.types import Floats
from ..._data.problems import NoteKind, Notes, has_kind
from ..._data.series import Series
from ..._models.autoregression import regression_arrays
from ..._models.broken_trend import best_date
from ..._models.detrending import detrend, working_scaling
from ..._models.seasons import clear_period
from ..._models.spikes import without_spikes
from ..._models.volatility import slow_weights
from ..._reporting.cautions import is_heteroskedastic
from ..._reporting.result import UnitRootResult

_TEXTS = {
    "spikes": (
        "Spikes return at once ({places}){effect}. If they are errors or codes such as -999, set "
        "them to NaN. Next: diagnose(y)"
    ),
    "few rows": (
        "Too few rows to tell: {n} rows seldom reject a unit root even where there is none. "
        "Next, with related series as columns: PanelADF().test(X)"
    ),
    "logs": "{cause} for logs: the steps are larger where the level is. Next: diagnose(np.log(y))",
    "season": "A season of period {period} {rest}",
    "break": (
        "A break is likely after {place}, and the series reverts once it is allowed for. "
        "Next: BreakADF({options}).test(y)"
    ),
    "heavy tails": (
        "Heavy tails: the steps are like Student's t with {df:g} degrees of freedom, which the "
        "verdict allows for. Next, for a second opinion: HybridLAD(trend={trend!r}).test(y)"
    ),
    "volatility": (
        "Shifting volatility, which the verdict allows for and a table's p-value would not. "
        "Next, to see it: AdaptiveADF().fit(y).volatility_"
    ),
    "cancelling steps": "{note} Next: BootstrapKPSS(trend={trend!r}).test(y)",
}
_SEASON_TAKEN_OUT = (
    "was found and taken out. Next, to ask whether it wanders: "
    "BootstrapHEGY(period={period}).test(y)"
)
_SEASON_LEFT_IN = "is left in, and can mislead the verdict. Next: diagnose(y, period={period})"


@dataclass(frozen=True)
class Facts:
    """What the checks look at."""

    series: Series
    adjusted: Floats  # without the season, if one was taken out
    df: float  # of the Student-t law that fits the innovations best
    scales: Floats  # of the innovations
    result: UnitRootResult
    notes: Notes

    @property
    def levels(self) -> Floats:
        return working_scaling(self.adjusted, "c").apply(self.adjusted)

    @property
    def trend(self) -> str:
        """Whether the figures beside the verdict should allow for a line."""
        detrended = (detrend(self.levels, trend, "ols")[0] for trend in ("c", "ct"))
        about_mean, about_line = (rest @ rest for rest in detrended)
        return (
            "ct" if about_line < (0.7 if self.result.mean_reverting else 0.3) * about_mean else "c"
        )

    @property
    def break_kind(self) -> str:
        return "level" if self.trend == "c" else "both"


def may_have_break(facts: Facts) -> bool:
    """Whether a broken trend improves an autoregression by more than the best of many by chance."""
    levels, n = facts.levels, len(facts.adjusted)
    if n < 20:
        return False
    regressors, diffs = regression_arrays(levels, 1, facts.trend)
    since = np.arange(2, n) - best_date(levels, int(0.15 * n), facts.break_kind)
    terms = np.array([since > 0, np.maximum(since, 0)], dtype=float)[: 1 + (facts.trend == "ct")]
    plain, broken = (
        least_squares(rows, diffs)[2][-1] for rows in (regressors, np.vstack([regressors, terms]))
    )
    return bool(plain > broken * math.exp(tuning.BREAK_DEVIANCE / (2 * n)))


def _calls_for_logs(values: Floats) -> bool:
    if not 0 < 2.5 * values.min() < values.max():
        return False
    sizes, heights = (
        rankdata(x) - len(values) / 2 for x in (np.abs(np.diff(values)), values[1:] + values[:-1])
    )
    correlation = sizes @ heights / (np.linalg.norm(sizes) * np.linalg.norm(heights) or 1.0)
    return bool(correlation > max(0.2, 3 / math.sqrt(len(values))))


def _has_heavy_tails(facts: Facts) -> bool:
    diffs = np.diff(facts.levels)
    diffs -= np.median(diffs)
    squares = (diffs * slow_weights(diffs)) ** 2
    kurtosis = np.mean((squares / squares.mean()) ** 2)
    return bool(facts.df <= 5 and kurtosis > tuning.HEAVY_KURTOSIS)


def _volatility_moves(facts: Facts) -> bool:
    low, high = np.quantile(facts.scales, [0.1, 0.9])
    return bool(high > 2 * low) or is_heteroskedastic(detrend(facts.levels, "ct", "ols")[0])


def findings(facts: Facts, break_place: str | None) -> Iterator[tuple[str, str]]:
    """Each with its kind. Those that may change the verdict come first."""
    series, result, trend = facts.series, facts.result, facts.trend
    decisive = has_kind(facts.notes, NoteKind.SPIKES)
    period = result.period or clear_period(series)
    spikes = without_spikes(series, facts.adjusted, glaring=not decisive)
    if spikes is not None and (result.period or not period):
        effect = ", and the verdict hangs on them" if decisive else ""
        yield _finding("spikes", places=spikes[1], effect=effect)
    if len(series.values) < tuning.FEW_OBSERVATIONS and not result.reject:
        yield _finding("few rows", n=len(series.values))
    logs = _calls_for_logs(series.values)
    if logs:
        yield _finding("logs", cause="Growth calls" if trend == "ct" else "Its swings call")
    if period:
        remedy = _SEASON_TAKEN_OUT if result.period else _SEASON_LEFT_IN
        yield _finding("season", period=period, rest=remedy.format(period=period))
    if break_place is not None:
        seasons = f", period={result.period}" if result.period else ""
        yield _finding("break", place=break_place, options=f"kind={facts.break_kind!r}{seasons}")
    if spikes is None and _has_heavy_tails(facts):
        yield _finding("heavy tails", df=facts.df, trend=trend)
    if not logs and _volatility_moves(facts):
        yield _finding("volatility")
    for note in facts.notes:
        if note.kind is NoteKind.MOVING_AVERAGE:
            yield _finding("cancelling steps", note=note.text, trend=trend)


def _finding(kind: str, **blanks: object) -> tuple[str, str]:
    return kind, _TEXTS[kind].format(**blanks)
