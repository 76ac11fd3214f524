"""The slow path of a drift, which null models keep so that replicates bend as the sample does.

Growth seldom stays the same for decades. A random walk whose growth slows looks as if it were
pulled back, since its changes are smallest where its level is highest. Replicates with a constant
drift never look so, and the test would reject. So the differences are regressed on a parabola in
time, and each replicate gets that fit back, with no random sign.

Chance gives any series some such fit. Keeping that too would cost the test its power, so a fit is
dropped unless it explains more than chance usually does, and is shrunk unless it explains far more.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.legendre import legvander

from ..._constants import tolerances
from ..._core.least_squares.gram_schmidt import orthonormal_basis
from ..._core.types import Floats, Integers
from ..description.volatility import common_weights, panel_weights

PATH_DEGREE = 2
CHANCE_MARGIN = 0.6  # in standard deviations of what chance explains
PLAIN_PATH = 0.5  # the share that is kept
LEAST_VARIANCE_LEFT = 0.25  # the share of a unit's variance that it has without any one value


def slow_path(diffs: Floats, others: Floats, weights: Floats) -> Floats:
    """The slow change of each row's mean, in a weighted regression that also has the `others`.

    The rule is applied to the combinations of the series that bend most. So a slowdown that they
    share counts once and in full, and a relation among them is left straight.
    """
    curves = _curves(diffs.shape[1])
    each = _Fit.of(diffs, curves, others, weights)
    variances, axes = np.linalg.eigh(each.residuals @ each.residuals.T)
    varies = variances > tolerances.NEGLIGIBLE * variances[-1]
    if not varies.any():
        return np.zeros_like(diffs)
    axes, scales = axes[:, varies], np.sqrt(variances[varies])
    bends = np.linalg.svd((axes / scales).T @ each.loadings, full_matrices=False)[0]
    to_bends, from_bends = bends.T @ (axes / scales).T, axes * scales @ bends
    combined = each.combined(to_bends)
    # Among many series, chance finds a combination that bends more.
    count = max(len(diffs), len(curves))
    shares = _share(combined.explained, combined.by_chance * count / len(curves), count)
    return np.asarray(from_bends * shares @ combined.values)


def panel_paths(diffs: Sequence[Floats], dates: Sequence[Integers]) -> list[Floats]:
    """Each unit's growth and its slow change, given the `dates` of its differences.

    A path for each unit would have an error for each, and a panel adds those up. So there is one
    for all, from which the units depart only as far as they differ, all together, beyond chance.
    """
    scales, scaled, places, mean = _mean_by_date(diffs, dates)
    constant, curves = np.ones_like(mean), _curves(mean.size)
    weights = date_weights(diffs, dates)
    common = slow_path(mean, constant, weights)
    growth = _Fit.of(mean - common, constant, constant[:0], weights)
    common += _share(growth.explained, growth.by_chance, 1) * growth.values

    paths, departures = common[0, places], scaled - mean[0, places]
    cohorts = _cohorts(dates)
    for shapes, others in ((curves, constant), (constant, constant[:0])):
        fitted, totals = np.zeros_like(paths), np.zeros((2, 1))
        for cells in cohorts:
            at = places[cells[0]]
            fit = _Fit.of(departures[cells], shapes[:, at], others[:, at], weights[at])
            fitted[cells] = fit.values
            totals += [[fit.explained.sum()], [fit.by_chance.sum()]]
        fitted *= _share(totals[0], totals[1], len(diffs) * len(shapes))
        paths, departures = paths + fitted, departures - fitted
    by_unit = np.split(paths, np.cumsum([len(own) for own in diffs])[:-1])
    return [scale * path for scale, path in zip(scales, by_unit, strict=True)]


def date_weights(diffs: Sequence[Floats], dates: Sequence[Integers]) -> Floats:
    """The inverse of a panel's local scale, on each date at which some unit has a difference."""
    _, scaled, places, mean = _mean_by_date([own - own.mean() for own in diffs], dates)
    return panel_weights(mean[0], scaled - mean[0, places], places)


def has_changing_growth(diffs: Sequence[Floats], dates: Sequence[Integers]) -> bool:
    """Whether one series, or the mean of several, plainly has a path."""
    mean = _mean_by_date(diffs, dates)[-1]
    weights = common_weights(mean - mean.mean())
    fit = _Fit.of(mean, _curves(mean.size), np.ones_like(mean), weights)
    return bool(_share(fit.explained, fit.by_chance, PATH_DEGREE)[0] > PLAIN_PATH)


def _mean_by_date(
    diffs: Sequence[Floats], dates: Sequence[Integers]
) -> tuple[list[float], Floats, Integers, Floats]:
    """The units' scales; all their scaled values; the place of each one's date; and the means."""
    scales = [float(own.std()) or 1.0 for own in diffs]
    each = [own / scale for own, scale in zip(diffs, scales, strict=True)]
    scaled = np.concatenate([_over_scale_of_others(own) for own in each] if each[1:] else each)
    _, places, counts = np.unique(np.concatenate(dates), return_inverse=True, return_counts=True)
    return scales, scaled, places, (np.bincount(places, scaled) / counts)[None]


def _over_scale_of_others(values: Floats) -> Floats:
    """Each of a unit's values, whose variance is 1, over the scale that its other values have.

    A large shock raises its unit's scale, and so shrinks itself. Under skewed shocks the mean of a
    panel would then be off zero, and that would pass for growth.
    """
    variances = 1 - ((values - values.mean()) ** 2 - 1) / max(len(values) - 2, 1)
    return np.asarray(values / np.sqrt(np.maximum(variances, LEAST_VARIANCE_LEFT)))


def _cohorts(dates: Sequence[Integers]) -> list[Integers]:
    """For the units that have the same dates: their places in all units' values, one row each."""
    rows: dict[bytes, list[Integers]] = {}
    start = 0
    for own in dates:
        rows.setdefault(own.tobytes(), []).append(np.arange(start, start + len(own)))
        start += len(own)
    return [np.array(each) for each in rows.values()]


def _curves(n: int) -> Floats:
    return np.asarray(legvander(np.linspace(-1, 1, n), PATH_DEGREE).T[1:])


def _share(explained: Floats, by_chance: Floats, n_coefficients: int) -> Floats:
    """How much of a fit is kept: none up to a threshold, and nearly all at a few times that."""
    threshold = by_chance * (1 + CHANCE_MARGIN * np.sqrt(2 / n_coefficients)) + tolerances.TINY
    return np.asarray(1 - (threshold / np.maximum(explained, threshold)) ** 2)


@dataclass(frozen=True)
class _Fit:
    """What some shapes explain of each row of differences, beside other regressors."""

    values: Floats
    loadings: Floats  # on an orthonormal basis of what the shapes add
    residuals: Floats  # weighted
    leverages: Floats  # what each date's squared residual adds to the loadings' variances

    @classmethod
    def of(cls, diffs: Floats, shapes: Floats, others: Floats, weights: Floats) -> "_Fit":
        if diffs.shape[1] < len(others) + len(shapes) + 2:
            nothing = np.zeros_like(diffs)
            return cls(nothing, nothing[:, : len(shapes)], nothing, nothing[0])
        basis, weighted = orthonormal_basis(np.vstack([others, shapes]) * weights), diffs * weights
        loadings, own = weighted @ basis.T, slice(len(others), None)
        coef = loadings[:, own] @ np.linalg.pinv((shapes * weights) @ basis[own].T)
        left = np.maximum(1 - (basis**2).sum(axis=0), tolerances.SMALLEST_DIVISOR)
        leverages = (basis[own] ** 2).sum(axis=0) / left
        return cls(coef @ shapes, loadings[:, own], weighted - loadings @ basis, leverages)

    def combined(self, mixing: Floats) -> "_Fit":
        return _Fit(
            mixing @ self.values, mixing @ self.loadings, mixing @ self.residuals, self.leverages
        )

    @property
    def explained(self) -> Floats:
        return np.asarray((self.loadings**2).sum(axis=1))

    @property
    def by_chance(self) -> Floats:
        """The mean of `explained` if the shapes do not belong, whatever the volatility does."""
        residuals, n_shapes = self.residuals, self.loadings.shape[1]
        squares = (residuals**2).sum(axis=1) + tolerances.TINY
        # Chance bends a series more if its differences are autocorrelated.
        correlations = (residuals[:, 1:] * residuals[:, :-1]).sum(axis=1) / squares
        correlations += (n_shapes + 1) / residuals.shape[1]  # each slow regressor took 1 / n away
        correlations = np.minimum(correlations, tolerances.LARGEST_ROOT)
        return np.asarray(residuals**2 @ self.leverages * (1 + correlations) / (1 - correlations))
