"""Fixed seasonal patterns: finding one, estimating it, and measuring its strength.

A pattern is estimated from each season's mean first difference, which works whether or not the
series has a unit root. An F test on those means decides `period="auto"`. The *strength* is a
forecaster's measure, which decides a seasonal difference.
"""

import math
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np
from scipy.special import fdtrc

from ..._constants import tolerances
from ..._core.description.seasons import seasonal_shares, within_seasons
from ..._core.least_squares.gram_schmidt import least_squares
from ..._core.types import Floats, Integers
from ..._data.arranging.series import Series
from ..._data.problems import Note, NoteKind, Notes, UnusableSeriesError

SEASON_PRESENT = 0.001  # the p-value under which period="auto" adjusts
SEASON_CLEAR = 1e-5  # and that under which an unadjusted pattern is warned of
SEASON_CLEAR_SHARE = 0.1  # of the differences' variance
SEASON_BEYOND_NOISE = 0.02  # the level of each of two tests that a season of few cycles may pass
CYCLES_SMOOTHED = 3.0

_USUAL_PERIODS = (4, 12, 5, 7, 24, 52)


def _adjacent_differences(values: Floats, ticks: Integers, period: int) -> tuple[Floats, Integers]:
    """The differences between adjacent dates, and the season that each one ends in."""
    single = ticks[1:] - ticks[:-1] == 1
    return (values[1:] - values[:-1])[single], ticks[1:][single] % period


def _season_means(diffs: Floats, seasons: Integers, period: int) -> Floats:
    counts = np.bincount(seasons, minlength=period)
    means = np.bincount(seasons, diffs, period) / np.maximum(counts, 1)
    return means if counts.all() else np.where(counts > 0, means, diffs.mean())


def fit_pattern(values: Floats, ticks: Integers, period: int) -> Floats:
    """Each season's level, with mean zero, from the seasons' mean differences."""
    diffs, seasons = _adjacent_differences(values, ticks, period)
    if len(diffs) < 2 * period:
        raise UnusableSeriesError(
            f"has {len(values)} observations, too few for period={period}: it needs two full "
            "cycles of first differences. Use period=None."
        )
    means = _season_means(diffs, seasons, period)
    pattern = (means - means.sum() / period).cumsum()
    return pattern - pattern.sum() / period


def with_pattern_refitted(levels: Floats, period: int | None) -> Floats:
    """Adjusted levels, less the sawtooth that `fit_pattern` leaves in a stationary series.

    It comes from the series' two ends, and matters where a few cycles must share it.
    """
    if period is None:
        return levels
    t = np.arange(len(levels))
    rows = np.array([np.ones(len(t)), t, t % period, levels])
    left = least_squares(rows[:-1], levels)[1]
    rows = rows[:, 1:] - (left[1:] @ left[:-1]) / (left @ left + tolerances.TINY) * rows[:, :-1]
    return levels - least_squares(rows[:-1], rows[-1])[0][2] * (t % period)


def _shares(series: Series, periods: tuple[int, ...]) -> tuple[list[float], int]:
    if series.gapped_ticks is None:
        return seasonal_shares(series.values, periods), len(series.values) - 1
    shares, diffs = [], series.values[:0]
    for period in periods:
        diffs, seasons = _adjacent_differences(series.values, series.gapped_ticks, period)
        if not diffs.size or not np.ptp(diffs):
            return [0.0] * len(periods), len(diffs)
        diffs = (diffs - diffs.mean()) / np.ptp(diffs)
        shares.append(float(_season_means(diffs, seasons, period)[seasons].var() / diffs.var()))
    return shares, len(diffs)


def _inflation(series: Series, period: int) -> float:
    """How much negatively autocorrelated differences, as of white noise, can raise an F ratio."""
    diffs, seasons = _adjacent_differences(series.values, series.ticks, period)
    residuals = within_seasons(diffs[None], seasons, period)[0] / (diffs.max() - diffs.min())
    return 1 - 2 * min(float(residuals[1:] @ residuals[:-1]), 0.0) / (
        float(residuals @ residuals) or 1.0
    )


def _best_period(
    series: Series, periods: tuple[int, ...], level: float, least_share: float
) -> int | None:
    """Among the periods whose F test passes, the best by Schwarz's criterion."""
    shares, n = _shares(series, periods)
    scores = {}
    for period, share in zip(periods, shares, strict=True):
        if n < 2 * period or share - (period - 1) / n < least_share:
            continue
        unexplained = max(1 - share, 1e-30)
        test, ratio = (
            partial(fdtrc, period - 1, n - period),
            share / unexplained * (n - period) / (period - 1),
        )
        if test(ratio) < level and test(ratio / _inflation(series, period)) < level:
            scores[period] = n * math.log(unexplained) + period * math.log(n)
    return min(scores, key=scores.__getitem__, default=None)


def seasonal_pvalue(series: Series, period: int, shorter: int = 1) -> float:
    """Test for seasonal means, beyond any `shorter` ones, in a Dickey-Fuller regression.

    Differences alone hide a smooth season under noise. Such a season lies mostly in its first
    harmonic, so that is tested too, and the smaller p-value doubled.
    """
    every = series.ticks
    adjacent = (every[1:] - every[:-1] == 1).nonzero()[0]
    ticks, n = every[adjacent + 1], len(adjacent)
    if n < 2 * period or n <= period + 2:
        return 1.0
    levels, angles = (
        (series.values - series.values[0]) / np.ptp(series.values),
        2 * math.pi * ticks / period,
    )
    waves = [np.cos(angles), np.sin(angles)] if period > 2 else [np.cos(angles)]
    rows = np.array([*waves, ticks, levels[adjacent], levels[adjacent + 1] - levels[adjacent]])

    def squares(rows: Floats, means: int) -> float:
        within = within_seasons(rows, ticks, means)
        return float(least_squares(within[:-1], within[-1])[2][-1]) ** 2 + tolerances.TINY

    plain, pvalues = squares(rows[-3:], shorter), []
    for left, terms in (
        (squares(rows[-3:], period), period - shorter),
        (squares(rows, shorter), len(waves)),
    ):
        df = n - shorter - terms - 2
        pvalues.append(float(fdtrc(terms, df, max(plain / left - 1, 0) * df / terms)))
    return min(2 * min(pvalues), 1.0)


def clear_period(series: Series) -> int | None:
    """The period of a pattern that is plain to see, among those that the dates allow."""
    dates = series.dates
    only_counts = dates is None or dates.assumed or dates.times.dtype.kind not in "mM"
    periods = _USUAL_PERIODS if only_counts else series.periods
    return _best_period(series, periods, SEASON_CLEAR, SEASON_CLEAR_SHARE) if periods else None


def with_plain_season(series: Series) -> Series:
    """A series without a calendar, as if its dates suggested any season that is plain to see."""
    period = None if series.periods else clear_period(series)
    return series if period is None else replace(series, periods=(period,))


def _present_period(series: Series) -> int | None:
    usual, *longer = series.periods
    found = _best_period(series, series.periods, SEASON_PRESENT, 0.0)
    if found is None and seasonal_pvalue(series, usual) < SEASON_PRESENT:
        found = usual
    # Schwarz's criterion would seldom pay for a week of hours, however plain its weekends.
    for period in longer:
        if found != period and seasonal_pvalue(series, period, usual) < SEASON_CLEAR:
            found = period
    return found


def choose_period(series: Series, period: int | str | None) -> tuple[int | None, Notes]:
    """The period to adjust for; if there is none, a warning about any clear pattern."""
    if period == "auto" and series.periods:
        return _present_period(series), ()
    if period is not None and not isinstance(period, str):
        return (int(period) if period > 1 else None), ()
    return None, unadjusted_season(series)


def unadjusted_season(series: Series, remedy: str = "Set period={}.") -> Notes:
    likely = clear_period(series)
    if likely is None:
        return ()
    text = (
        f"The series has a seasonal pattern of period {likely}, which can make a random walk look "
        f"stationary. {remedy.format(likely)}"
    )
    return (Note(text, NoteKind.SEASON),)


def seasonal_share_kept(n: int, period: int | None) -> float:
    """The share of the differences' variance that is left once a pattern has been estimated.

    The tests that cannot estimate it again in each replicate allow for it by this factor.
    """
    return 1.0 if period is None else 1 - (period - 1) / (n - 1)


def seasonal_strength(values: Floats, ticks: Integers, period: int) -> float:
    """1 - var(remainder) / var(season + remainder), after Wang, Smith and Hyndman (2006).

    The trend is a centred moving average over one cycle, and each season's level is a local mean
    over its own cycles, so that a pattern which grows or drifts still counts.
    """
    from scipy.ndimage import gaussian_filter1d  # slow to import, and seldom needed

    filled = np.interp(np.arange(ticks[-1] + 1), ticks, values / np.abs(values).max())
    window = np.ones(period) if period % 2 else np.convolve(np.ones(period), [0.5, 0.5])
    half = len(window) // 2
    detrended = filled[half:-half] - np.convolve(filled, window / period, "valid")
    n_cycles = -(-len(detrended) // period)
    grids = np.zeros((2, n_cycles * period))
    grids[0, : len(detrended)], grids[1, : len(detrended)] = detrended, 1
    total, weight = gaussian_filter1d(
        grids.reshape(2, n_cycles, period), CYCLES_SMOOTHED, 1, mode="constant"
    )
    remainder = detrended - (total / np.maximum(weight, 1e-12)).ravel()[: len(detrended)]
    variance = float(detrended.var())
    return max(1 - float(remainder.var()) / variance, 0.0) if variance else 0.0


@lru_cache(maxsize=256)
def _strength_of_noise(n: int, period: int) -> float:
    """The strength that white noise seldom passes, by a simulation with a fixed seed."""
    noises, ticks = np.random.default_rng(0).standard_normal((400, n)), np.arange(n)
    strengths = [seasonal_strength(noise, ticks, period) for noise in noises]
    return float(np.quantile(strengths, 1 - SEASON_BEYOND_NOISE))


def is_beyond_noise(series: Series, period: int, strength: float) -> bool:
    """Whether a strong season is more than chance. In a few cycles, noise alone looks strong."""
    n = len(series.values)
    if n >= max(4 * period + 4, 24) or seasonal_pvalue(series, period) < SEASON_BEYOND_NOISE:
        return True
    return strength > _strength_of_noise(n, period)
