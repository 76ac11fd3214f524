"""The known limits of the tests, where the data reveal them. Each check returns its warning."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.special import bdtr

from .._core.types import Floats, Integers
from .._data.problems import Notes
from .._data.series import Series
from .._engine.inference import Evidence
from .._models.autoregression import Autoregression
from .._models.detrending import typical_step
from .._models.seasons import unadjusted_season

_ROWS_PER_LAG = 50
_BRIDGE_AT_ONE_PERCENT = 1.63  # for the largest excursion of a Brownian bridge


def far_start(values: Floats, trend: str) -> Notes:
    if trend != "n" or abs(values[0]) <= 10 * typical_step(values):
        return ()
    return (
        "trend='n' assumes a series that starts near zero, and this one starts many steps away. "
        "Use trend='c' unless zero is its true resting point.",
    )


def season_in_unit(series: Series) -> Notes:
    return unadjusted_season(series, "Use seasonally adjusted series.")


def collapsed(statistic: float, replicates: Floats) -> Notes:
    if statistic != 0 or (replicates == 0).mean() < 0.1:
        return ()
    return (
        "So many steps are equal that the LAD coefficient and its replicates are exactly zero, and "
        "the test has no power. Use HybridADF for rounded or rarely changing data.",
    )


def asymmetric(errors: Floats) -> Notes:
    rising, falling = int((errors > 0).sum()), int((errors < 0).sum())
    if not 2 * bdtr(min(rising, falling), rising + falling, 0.5) < 0.01:
        return ()
    return (
        "The steps are not centred on zero (a sign test rejects at 1%): they are skewed or "
        "drifting, and this test needs them symmetric. Use HybridLAD, with trend='ct' for a drift.",
    )


def cancelling_steps(*models: Autoregression) -> Notes:
    """A weak pull, with lags that undo most of each step, in at least half of the models."""
    if 2 * sum(model.phi > -0.5 and model.psi.sum() < -1 for model in models) < len(models):
        return ()
    return (
        "The steps largely cancel one another, as under a moving average root near one. There this "
        "test rejects a true unit root too often; confirm the rejection with BootstrapADF.",
    )


def volatility_shifts(levels: Floats) -> bool:
    """A cumulative sum test on the ranks of the steps' sizes, so that tails do not matter."""
    sizes = np.abs(np.diff(levels))
    ranks = np.searchsorted(np.sort(sizes), sizes)
    excursion = np.abs(np.cumsum(ranks - ranks.mean())).max()
    return bool(excursion > _BRIDGE_AT_ONE_PERCENT * ranks.std() * math.sqrt(len(ranks)))


def _many_lags(models: Sequence[Autoregression], lags: Sequence[int | str]) -> Notes:
    """The hybrid bootstrap leaves out the error in 1 - sum(psi), which grows with the lags."""
    long = [
        (model, asked)
        for model, asked in zip(models, lags, strict=True)
        if model.lags >= max(3, len(model.levels) / _ROWS_PER_LAG)
    ]
    if 2 * sum(not isinstance(asked, str) for _, asked in long) >= len(models):
        return (
            "With this many fixed lags for its length, this test rejects a true unit root too "
            "often. Let lags='maic' choose, or confirm the rejection with BootstrapADF.",
        )
    if 2 * sum(volatility_shifts(model.levels) for model, _ in long) >= len(models):
        return (
            "The volatility shifts, which can mislead the lag rule into this many lags. The test "
            "then rejects a true unit root too often; confirm the rejection with fewer lags.",
        )
    return ()


def _hybrid_doubts(
    evidence: Evidence, models: Sequence[Autoregression], lags: Sequence[int | str]
) -> Notes:
    doubts = cancelling_steps(*models)
    replicates = np.asarray(evidence.reference)
    # Too many lags can turn a near miss into a rejection, but not into an overwhelming one.
    if not doubts and evidence.tail == "left" and (replicates <= evidence.statistic).mean() > 0.005:
        return _many_lags(models, lags)
    return doubts


def hybrid_doubts(
    evidence: Evidence, models: Sequence[Autoregression], lags: Sequence[int | str]
) -> Evidence:
    """Add the doubts about a hybrid bootstrap. `lags` are the orders or rules asked for."""
    if not any(model.lags for model in models):
        return evidence
    return replace(evidence, doubts=partial(_hybrid_doubts, evidence, models, lags))


def shifting_volatility(levels: Floats) -> Notes:
    if not volatility_shifts(levels):
        return ()
    return (
        "The volatility shifts over the sample, and this bootstrap mixes calm steps with wild "
        "ones, so it may reject a true unit root far too often. Confirm it with HybridADF.",
    )


def shift_together(steps: Sequence[Floats], dates: Sequence[Integers]) -> bool:
    """Whether a panel's steps are far larger in one third of its dates than in another."""
    sizes = np.concatenate([np.abs(own) / np.abs(own).mean() for own in steps])
    when = np.concatenate([own[1:] for own in dates])
    thirds = 3 * (when - when.min()) // (np.ptp(when) + 1)
    means = np.array([sizes[thirds == third].mean() for third in np.unique(thirds)])
    return bool(means.max() > 1.7 * means.min())
