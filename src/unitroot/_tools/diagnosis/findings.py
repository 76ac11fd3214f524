"""What the data show, in plain words.

A finding must ask something of the reader, so each ends with the call to make next. And it must be
rare where there is nothing to find: studies/findings.py counts its false alarms.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._constants import limits, tolerances
from ..._core.description.ranks import centred_ranks
from ..._core.least_squares.gram_schmidt import least_squares
from ..._core.types import Floats
from ..._data.arranging.series import Series
from ..._data.problems import NoteKind
from ..._models.description.cycles import DAYS_A_YEAR, clear_cycle, yearly_wave
from ..._models.description.detrending import working_scaling
from ..._models.description.memory import Memory
from ..._models.description.odds import Odds
from ..._models.description.persistence import Persistence
from ..._models.description.spikes import without_spikes
from ..._models.regression.autoregression import regression_arrays
from ..._models.regression.broken_trend import BreakSearch
from ..._reporting.result import UnitRootResult
from ..._reporting.table import plain
from .durations import days_of, duration_in_words

GROWTH_CORRELATION = 0.7  # of the ranks with time
LOGS_CORRELATION = (0.2, 0.6)  # of the differences' size with the level: with growth, and without
BREAK_DEVIANCE = 18.0

_LONGEST_HEGY_PERIOD = 52  # beyond it that test is too slow to suggest


@dataclass(frozen=True)
class Facts:
    """What the conclusion and the findings rest on."""

    series: Series
    result: UnitRootResult
    doubts: set[NoteKind]  # of the test
    period_asked: int | str | None
    adjusted: Floats  # as the test had it: without the season, if one was taken out
    period: int | None  # of a season that was found, even if the test left it in
    has_yearly_wave: bool  # which the test always leaves in
    memory: Memory
    persistence: Persistence
    trend: str

    @property
    def odds(self) -> Odds:
        return self.memory.odds

    @cached_property
    def levels(self) -> Floats:
        return working_scaling(self.adjusted, "c").apply(self.adjusted)

    @property
    def break_kind(self) -> str:
        return "level" if self.trend == "c" else "both"

    def call(self, test: str, **options: object) -> str:
        """The text that makes a test which reads the series as the page did."""
        if self.result.period:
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
    unbroken, curved, broken = (
        2
        * n
        * math.log(least_squares(np.vstack([regressors, more]), diffs)[2][-1] + tolerances.TINY)
        for more in (terms[:0], (since[None] / n) ** 2, terms)
    )
    # A trend that curves would pass for one that breaks, so a parabola must fit plainly worse.
    is_curve = facts.trend == "ct" and curved - broken < math.log(n)
    return date if unbroken - broken > BREAK_DEVIANCE and not is_curve else None


def _correlation(x: Floats, y: Floats) -> float:
    return float(x @ y) / (math.sqrt((x @ x) * (y @ y)) or 1.0)


def _level_effect(values: Floats) -> float:
    """The rank correlation of the differences' size with the level."""
    sizes, levels = np.abs(values[1:] - values[:-1]), values[1:] + values[:-1]
    return _correlation(centred_ranks(sizes), centred_ranks(levels))


def _grows(values: Floats) -> bool:
    time: Floats = np.arange(len(values), dtype=float) - (len(values) - 1) / 2
    return _correlation(centred_ranks(values), time) > GROWTH_CORRELATION


def _reason_for_logs(values: Floats) -> str | None:
    """Whether the differences grow with the level. A rate's do too, but less plainly."""
    if not 0 < 2.5 * values.min() < values.max():
        return None
    grows, effect = _grows(values), _level_effect(values)
    needed = max(LOGS_CORRELATION[0 if grows else 1], 3 / math.sqrt(len(values)))
    if effect <= needed or effect <= _level_effect(np.log(values)):
        return None
    return "growth" if grows else "swings"


def _season(facts: Facts, period: int) -> str:
    series, name = facts.series, f"A season of period {period}"
    if period in series.periods[1:]:
        name = f"A weekly season (period {period})"
    if not facts.result.period:
        effect = "is left in, and can mislead the test; the odds allow for it."
        return f"{name} {effect} Next: {facts.call_again(period=period)}"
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
        "A yearly season is left in, and can mislead the test; the odds allow for it. "
        f"Next: {facts.call_again(period=period)}"
    )


def findings(facts: Facts, break_place: str | None) -> Iterator[tuple[str, str]]:
    """Each finding's kind and text. Those that may change the conclusion come first."""
    series, again = facts.series, facts.call_again()
    is_season_left_in = facts.period != facts.result.period  # its peaks would pass for spikes
    is_decisive = NoteKind.SPIKES in facts.doubts
    spikes = without_spikes(series, facts.adjusted, glaring=not is_decisive)
    if spikes is not None and not is_season_left_in:
        effect = ", and the test's verdict hangs on them" if is_decisive else ""
        remedy = "If they are errors or codes such as -999, set them to NaN."
        yield "spikes", f"Spikes return at once ({spikes[1]}){effect}. {remedy} Next: {again}"
    if logs := _reason_for_logs(series.values):
        cause = "Growth calls" if logs == "growth" else "Its volatility calls"
        text = f"{cause} for logs: the series moves by a percentage of its level."
        yield "logs", f"{text} Next: {facts.call_again('np.log(y)')}"
    if facts.period:
        yield "season", _season(facts, facts.period)
    if facts.has_yearly_wave:
        yield "yearly season", _yearly_season(facts)
    elif not is_season_left_in and (cycle := _own_cycle(facts)):
        text = f"A cycle of about {duration_in_words(series, cycle)} recurs"
        remedy = "so a model needs two autoregressive lags or more."
        yield "cycle", f"{text}, {remedy} Next, to see it: {again}.plot()"
    if break_place is not None:
        text = f"A structural break is likely after {break_place}"
        call = f"{facts.call('BreakADF', kind=facts.break_kind)}.test(y{facts.level})"
        yield "break", f"{text}, and the series is stationary once it is allowed for. Next: {call}"


def _own_cycle(facts: Facts) -> int | None:
    """A cycle that is not just what the seasonal means left of a changing season."""
    cycle, period = clear_cycle(facts.adjusted), facts.result.period
    return None if cycle is None or (period and cycle <= 1.1 * period) else cycle
