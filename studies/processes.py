"""Processes that several studies and the slow tests share."""

from functools import cache

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import unitroot
from unitroot.simulate import (
    ARMA,
    GARCH,
    Autoregression,
    Cauchy,
    Normal,
    Skewed,
    StudentT,
    VarianceBreak,
)


def mostly_unchanged(rng, size):
    return rng.standard_normal(size) * (rng.random(size) < 0.3)


def late_factor(rng, size):
    """A common shock that reaches half the units a period late."""
    n, units = size
    factor = rng.standard_normal((n + 1, 1))
    return rng.standard_normal(size) + np.where(
        np.arange(units) < units // 2, factor[1:], factor[:-1]
    )


STEPS = {
    "normal": Normal(),
    "t(3)": StudentT(3),
    "Cauchy": Cauchy(),
    "skewed": Skewed(),
    "GARCH": GARCH(),
    "leverage": GARCH(0.05, 0.03, 0.85, 0.2),
    "variance break": VarianceBreak(),
    "rising volatility": VarianceBreak(0.7, 4.0),
    "skew and break": VarianceBreak(noise=Skewed()),
    "AR 0.5": ARMA(ar=0.5),
    "AR 0.5, t(2)": ARMA(ar=0.5, noise=StudentT(2)),
    "MA -0.4": ARMA(ma=-0.4),
    "MA -0.8": ARMA(ma=-0.8),
    "rounded": Normal(),
    "mostly unchanged": mostly_unchanged,
}
USUAL = ("normal", "t(3)", "GARCH", "AR 0.5", "MA -0.4", "variance break")
FOR_OPTIONS = ("normal", "t(3)", "AR 0.5", "variance break", "MA -0.4")
# The drift, in standard deviations of an innovation, by the share of the sample that has passed.
GROWTH = {
    "none": np.zeros_like,
    "steady": np.ones_like,
    "falls to 0.3": lambda time: np.where(time < 0.5, 1.0, 0.3),
    "falls to 0.6": lambda time: np.where(time < 0.5, 1.0, 0.6),
    "falls early": lambda time: np.where(time < 0.3, 1.5, 0.6),
    "fades": lambda time: 1.5 * np.exp(-2 * time),
    "stops": lambda time: np.where(time < 0.3, 1.5, 0.0),
}


def series(n, steps="normal", phi=0.0, drift=0.0):
    process = Autoregression(n, phi=phi, steps=STEPS[steps], drift=drift)
    return (lambda rng: process(rng).round()) if steps == "rounded" else process


def far_start(n, phi):
    """What is left, at each row, of a start three standard deviations from the mean."""
    return 3 / np.sqrt(1 - (1 + phi) ** 2) * (1 + phi) ** np.arange(n)


def with_peak(process, period):
    return lambda rng: (y := process(rng)) + 15 * (np.arange(len(y)) % period == period - 1)


def with_break(n, jump=0.0, bend=0.0, phi=0.0):
    since = np.arange(n) - n // 2
    return lambda rng: series(n, phi=phi)(rng) + (since > 0) * (jump + bend * since)


def with_two_breaks(n, jump=0.0, bend=0.0, phi=0.0):
    first, second = np.arange(n) - n // 3, np.arange(n) - 2 * n // 3
    trend = (first > 0) * (jump + bend * first) - (second > 0) * (jump + bend * second)
    return lambda rng: series(n, phi=phi)(rng) + trend


def seasonal(n, period, steps="normal", root=1.0, moving_average=0.0, wild_season=1.0):
    """Each value is `root` times the one a cycle before plus a shock, around a fixed pattern."""

    def draw(rng):
        shocks = STEPS[steps](rng, n + period) * np.where(
            np.arange(n + period) % period, 1, wild_season
        )
        shocks = shocks[period:] + moving_average * shocks[:-period]
        pattern = 5 * np.sin(2 * np.pi * np.arange(n) / period)
        return pattern + lfilter([1], [1, *[0] * (period - 1), -root], shocks)

    return draw


def related_walks(n, count, steps="normal", drift=0.0):
    """Walks whose steps are correlated, and which are not cointegrated."""

    def draw(rng):
        walks = np.column_stack([series(n, steps)(rng) for _ in range(count)])
        return walks @ (np.eye(count) + 0.4) + drift * np.outer(
            np.arange(n), np.linspace(1, 2, count)
        )

    return draw


def cointegrated(n, count, rank, steps="normal", phi=-0.5, drift=0.0, drifts=None):
    """Mixtures of `rank` stationary series and of walks.

    With a rank of 1, the first series less the mean of the others is 1.5 times the stationary one.
    It moves the others too, so they are endogenous. `drifts` has one of `GROWTH` for each walk.
    """
    mixing = np.eye(count)
    mixing[0, 1:], mixing[1:, 0] = -0.5, 1 / (count - 1)

    def draw(rng):
        parts = [series(n, steps, phi=phi)(rng) for _ in range(rank)]
        parts += [series(n, steps, drift=drift)(rng) for _ in range(count - rank)]
        for walk, growth in zip(parts[rank:], drifts or (), strict=False):
            walk += growth(np.arange(n) / n).cumsum()
        return np.column_stack(parts) @ mixing

    return draw


def growing_panel(n, units, growth, n_slowing=np.inf):
    """Walks, of which the first `n_slowing` have this growth and the rest grow steadily."""
    time = np.arange(n)[:, None] / n
    drifts = np.where(np.arange(units) < n_slowing, GROWTH[growth](time), 1.0)
    return lambda rng: (rng.standard_normal((n, units)) + drifts).cumsum(axis=0)


def as_long_table(values, first_year=1950):
    """From an array by variable, date and unit. The variables are named "y", "x", "z" and "w"."""
    _, n, units = values.shape
    columns = dict(zip("yxzw", (each.T.ravel() for each in values), strict=False))
    rows = {"unit": np.repeat(range(units), n), "year": np.tile(first_year + np.arange(n), units)}
    return unitroot.dated(rows | columns, unit="unit", time="year", values=list(columns))


def planted_bubble(rng, n=200, start=120, rows=30, root=1.03):
    """A walk from 100 that is explosive for some rows, and then walks on from there."""
    y = np.full(n, 100.0)
    for t, shock in enumerate(rng.standard_normal(n - 1), 1):
        y[t] = y[t - 1] * (root if start <= t < start + rows else 1) + shock
    return y


@cache
def dates(n, period):
    return pd.date_range("1900", periods=n, freq={1: "YS", 4: "QS", 12: "MS", 52: "W"}[period])


def dated(values, period):
    """With the dates that go with a season of this period."""
    return pd.Series(values, dates(len(values), period))


def two_roots(n, root, noise=0.0, slope=0.0, second_root=0.0, steps="normal"):
    """An autoregression with one or two roots, plus noise and a line."""

    def draw(rng):
        shocks = np.append(rng.standard_normal(200), STEPS[steps](rng, n))
        persistent = lfilter([1], np.convolve([1, -root], [1, -second_root]), shocks)[200:]
        return persistent + noise * rng.standard_normal(n) + slope * np.arange(n)

    return draw


def measured_with_error(process, noise):
    return lambda rng: (values := process(rng)) + noise * rng.standard_normal(values.shape)
