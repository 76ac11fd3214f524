"""What the data show, in plain words. Each check gives a finding with the call to make next."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._constants import limits, tuning
from ..._core.description.ranks import centred_ranks
from ..._core.least_squares.gram_schmidt import least_squares
from ..._core.types import Floats
from ..._data.problems import NoteKind, Notes, has_kind
from ..._data.series import Series
from ..._data.table import plain
from ..._models.autoregression import regression_arrays
from ..._models.broken_trend import BreakSearch
from ..._models.cycles import DAYS_A_YEAR, clear_cycle, yearly_wave
from ..._models.detrending import detrend, working_scaling
from ..._models.seasons import clear_period
from ..._models.spikes import without_spikes
from ..._models.volatility import is_heteroskedastic, slow_weights
from ..._reporting.result import UnitRootResult
from .durations import days_of, duration_in_words

_LONGEST_HEGY_PERIOD = 52  # beyond it that test is too slow to suggest


@dataclass(frozen=True)
class Facts:
    """What the checks look at."""

    series: Series
    adjusted: Floats  # without the season, if one was taken out
    df: float  # of the Student-t law that fits the innovations best
    scales: Floats  # of the innovations
    result: UnitRootResult
    notes: Notes
    period_asked: int | str | None
    yearly: Floats | None  # a yearly pattern that is still in the adjusted values
    trend: str

    @cached_property
    def reason_for_logs(self) -> str | None:
        return _reason_for_logs(self.series.values)

    @cached_property
    def levels(self) -> Floats:
        return working_scaling(self.adjusted, "c").apply(self.adjusted)

    @property
    def deseasonalized(self) -> Floats:
        return self.adjusted if self.yearly is None else self.adjusted - self.yearly

    @property
    def break_kind(self) -> str:
        return "level" if self.trend == "c" else "both"

    def call(self, test: str, **options: object) -> str:
        """The text that makes a test which reads the series as the page did."""
        if self.result.period or (test == "AdaptiveADF" and self.period_asked != "auto"):
            options["period"] = self.result.period
        if self.series.notes:
            options["missing"] = "drop"
        return f"{test}({', '.join(f'{name}={value!r}' for name, value in options.items())})"

    def call_again(self, data: str = "y", period: int | None = None) -> str:
        """The text that diagnoses these data with the same settings, or with another period."""
        asked = period or self.period_asked
        return (
            f"diagnose({data}{'' if asked == 'auto' else f', period={plain(asked)}'}{self.level})"
        )

    @property
    def level(self) -> str:
        return "" if self.result.alpha == 0.05 else f", alpha={self.result.alpha:g}"


def find_yearly_pattern(series: Series, adjusted: Floats, period: int | None) -> Floats | None:
    """That of daily or hourly data, which `period="auto"` leaves in."""
    days = days_of(series)
    if days is None or not series.periods or days[-1] < 2.1 * DAYS_A_YEAR:
        return None
    year = _observations_a_year(series, days)
    if not 200 < year <= limits.MAX_PERIOD or (period or 0) > year / 2 or len(days) < 2.05 * year:
        return None
    return yearly_wave(adjusted, days)


def _observations_a_year(series: Series, days: Floats) -> float:
    return float(series.ticks[-1] / days[-1] * DAYS_A_YEAR)


def possible_break(facts: Facts) -> int | None:
    """The best date for a break, if it improves an autoregression by more than chance would."""
    levels, n = facts.levels, len(facts.adjusted)
    if n < 20:
        return None
    regressors, diffs = regression_arrays(levels, 1, facts.trend)
    (date,) = BreakSearch(n, facts.break_kind, int(0.15 * n)).best_dates(levels)
    since = np.arange(2, n) - date
    terms = np.array([since > 0, np.maximum(since, 0)], dtype=float)[: 1 + (facts.trend == "ct")]
    unbroken, broken = (
        least_squares(rows, diffs)[2][-1] for rows in (regressors, np.vstack([regressors, terms]))
    )
    return date if unbroken > broken * math.exp(tuning.BREAK_DEVIANCE / (2 * n)) else None


def _correlation(x: Floats, y: Floats) -> float:
    return float(x @ y) / (math.sqrt((x @ x) * (y @ y)) or 1.0)


def _level_effect(values: Floats) -> float:
    """The rank correlation of the differences' size with the level."""
    sizes, levels = np.abs(values[1:] - values[:-1]), values[1:] + values[:-1]
    return _correlation(centred_ranks(sizes), centred_ranks(levels))


def _grows(values: Floats) -> bool:
    time: Floats = np.arange(len(values), dtype=float) - (len(values) - 1) / 2
    return _correlation(centred_ranks(values), time) > tuning.GROWTH_CORRELATION


def _reason_for_logs(values: Floats) -> str | None:
    """Whether the differences grow with the level. A rate's do too, but less plainly."""
    if not 0 < 2.5 * values.min() < values.max():
        return None
    grows, effect = _grows(values), _level_effect(values)
    needed = max(tuning.LOGS_CORRELATION[0 if grows else 1], 3 / math.sqrt(len(values)))
    if effect <= needed or effect <= _level_effect(np.log(values)):
        return None
    return "growth" if grows else "swings"


def _has_heavy_tails(facts: Facts) -> bool:
    diffs = np.diff(facts.levels)
    diffs -= np.median(diffs)
    squares = (diffs * slow_weights(diffs)) ** 2
    kurtosis = np.mean((squares / squares.mean()) ** 2)
    return bool(facts.df <= 5 and kurtosis > tuning.HEAVY_KURTOSIS)


def _volatility_moves(facts: Facts) -> bool:
    ordered = np.sort(facts.scales)
    low, high = np.interp(
        np.array([0.1, 0.9]) * (len(ordered) - 1), np.arange(len(ordered)), ordered
    )
    return bool(high > 2 * low) or is_heteroskedastic(detrend(facts.levels, "ct", "ols")[0])


def _season(facts: Facts, period: int) -> str:
    series, name = facts.series, f"A season of period {period}"
    if period in series.periods[1:]:
        name = f"A weekly season (period {period})"
    if not facts.result.period:
        return (
            f"{name} is left in, and can mislead the test. Next: {facts.call_again(period=period)}"
        )
    name += " was found and taken out." if facts.period_asked == "auto" else " was taken out."
    n = len(series.values)
    is_full = n >= (1 - limits.MAX_SHARE_FILLED) * (series.ticks[-1] + 1)
    if period <= _LONGEST_HEGY_PERIOD and n >= 3 * period + 4 and is_full:
        return (
            f"{name} Next, to test for seasonal unit roots: {facts.call('BootstrapHEGY')}.test(y)"
        )
    return f"{name} Next, to see it: {facts.call_again()}.plot()"


def _yearly_season(facts: Facts) -> str:
    days, shorter = days_of(facts.series), facts.result.period or 1
    assert days is not None
    # Whole weeks, if there is a weekly pattern, so that one period takes out both.
    period = shorter * round(_observations_a_year(facts.series, days) / shorter)
    return (
        "A yearly season is left in, and can mislead the test; the half-life allows for it. "
        f"Next: {facts.call_again(period=period)}"
    )


def findings(facts: Facts, break_place: str | None) -> Iterator[tuple[str, str]]:
    """Each finding's kind and text. Those that may change the conclusion come first."""
    series, result, n = facts.series, facts.result, len(facts.series.values)
    decisive, fitted = (
        has_kind(facts.notes, NoteKind.SPIKES),
        facts.call("AdaptiveADF", trend="auto"),
    )
    period = result.period or clear_period(series)
    spikes = without_spikes(series, facts.adjusted, glaring=not decisive)
    if spikes is not None and (result.period or not period):
        effect = ", and the verdict hangs on them" if decisive else ""
        yield (
            "spikes",
            (
                f"Spikes return at once ({spikes[1]}){effect}. If they are errors or codes such as "
                f"-999, set them to NaN. Next: {facts.call_again()}"
            ),
        )
    if n < tuning.FEW_OBSERVATIONS and not result.reject:
        yield (
            "few rows",
            (
                f"Too few observations: with {n}, a test has little power. PanelADF can pool "
                f"related series. Next, on a longer stretch: {facts.call_again()}"
            ),
        )
    if logs := facts.reason_for_logs:
        cause = "Growth calls" if logs == "growth" else "Its volatility calls"
        yield (
            "logs",
            (
                f"{cause} for logs: the series moves by a percentage of its level. "
                f"Next: {facts.call_again('np.log(y)')}"
            ),
        )
    if period:
        yield "season", _season(facts, period)
    if facts.yearly is not None:
        yield "yearly season", _yearly_season(facts)
    elif (result.period or not period) and (cycle := _own_cycle(facts)):
        yield (
            "cycle",
            (
                f"A cycle of about {duration_in_words(series, cycle)} recurs, so a model needs two "
                f"autoregressive lags or more. Next, to see it: {facts.call_again()}.plot()"
            ),
        )
    if break_place is not None:
        test = facts.call("BreakADF", kind=facts.break_kind)
        yield (
            "break",
            (
                f"A structural break is likely after {break_place}, and the series is stationary "
                f"once it is allowed for. Next: {test}.test(y{facts.level})"
            ),
        )
    if spikes is None and _has_heavy_tails(facts):
        yield (
            "heavy tails",
            (
                f"Heavy tails: the innovations are like Student's t with {facts.df:g} degrees of "
                f"freedom, which the test allows for. Next, to see that: {fitted}.fit(y).df_"
            ),
        )
    if not logs and _volatility_moves(facts):
        yield (
            "volatility",
            (
                "Heteroskedasticity: the volatility changes, which the test allows for and an "
                f"asymptotic p-value would not. Next, to see it: {fitted}.fit(y).volatility_"
            ),
        )


def _own_cycle(facts: Facts) -> int | None:
    """A cycle that is not just what the seasonal means left of a changing season."""
    cycle, period = clear_cycle(facts.adjusted), facts.result.period
    return None if cycle is None or (period and cycle <= 1.1 * period) else cycle
