"""Intervals for the coefficients and the half-lives of cointegrating relations.

Both come from replicates of the fitted error correction model, each of which is estimated as the
sample was. Coefficients get percentile-t intervals. A half-life is biased, so its interval comes
from trying a range of speeds, and keeping those whose replicates look like the sample.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.linalg import qr

from ..._budget.clock import in_turn
from ..._core.types import Floats
from ..._data.problems import UnusableSeriesError
from ..._engine.driver import Bootstrap
from ..._models.cointegration.error_correction import ErrorCorrection
from ..._models.cointegration.reduced_rank import (
    ProductMoments,
    regression_relation,
)
from ..._models.cointegration.system import Regression, System
from ..._models.description.memory import LOCAL_TO_UNITY

ADJUSTMENT_MULTIPLES = (0.0, 0.15, 0.3, 0.5, 0.7, 0.85, 1.0, 1.15, 1.35, 1.7, 2.2, 3.0, 5.0, 10.0)

EXPLOSIVE = (
    "gives, with the rest, a fitted model that explodes and cannot be resampled. Take logs of any "
    "series that grows geometrically, leave out a stretch that runs away, or use fewer lags."
)


@dataclass(frozen=True)
class Intervals:
    """In the user's units, with a column for each relation.

    The rows are the free coefficients of the series, then the breaks', then the adjustment.
    """

    estimates: Floats
    standard_errors: Floats
    margins: Floats
    better_first: list[int]  # the series to scale by, if the first ones hardly belong

    @property
    def ends(self) -> Floats:
        return np.stack([self.estimates - self.margins, self.estimates + self.margins], axis=-1)


@dataclass(frozen=True)
class Relations:
    """How the relations of a system are estimated, in the sample and in every replicate."""

    system: System
    lags: int
    rank: int
    dynamic_ols: Regression | None = None  # None for Johansen's estimates

    def _estimate(self, factor_of: Callable[[Regression], Floats]) -> tuple[ProductMoments, Floats]:
        factor = factor_of(self.system.error_correction(self.lags))
        moments = ProductMoments.of(factor, self.system.n_series)
        if self.dynamic_ols is None:
            return moments, moments.relations(self.rank)
        return moments, regression_relation(factor_of(self.dynamic_ols))

    def in_sample(self) -> tuple[ProductMoments, Floats]:
        return self._estimate(self.system.factor)

    def in_replicates(
        self, model: ErrorCorrection, bootstrap: Bootstrap
    ) -> tuple[ProductMoments, Floats]:
        return self._estimate(partial(replicate_factors, model, bootstrap))

    def conf_int(self, level: float, bootstrap: Bootstrap) -> Intervals:
        """From the t ratios of replicates of the weighted fit."""
        system, rank, k = self.system, self.rank, self.system.n_series
        (moments, relations), n_rows = self.in_sample(), k + len(system.stepped_breaks)
        weighted = self._estimate(partial(system.factor, weighted=True))[1]
        model = first_stable(ErrorCorrection.bootstrap_candidates(system, self.lags, weighted))
        their_moments, drawn = self.in_replicates(model, bootstrap)
        # A first series that hardly belongs to a relation has a coefficient of either sign. That
        # would give each replicate's adjustment a wild scale, so they then take the model's own.
        aligned = their_moments.nearest(drawn, weighted)
        is_loose = np.mean(np.linalg.det(aligned[:, :rank]) < 0) > (1 - level) / 2

        def figures(of: ProductMoments, own: Floats, scaled: Floats) -> list[Floats]:
            parts = of.estimates_and_errors(own, n_rows), of.adjustment_and_errors(scaled)
            return [np.concatenate(each, axis=-2) for each in zip(*parts, strict=True)]

        estimates, errors = figures(moments, relations, relations)
        theirs, their_errors = figures(their_moments, drawn, aligned if is_loose else drawn)
        truth = np.vstack([weighted[rank:n_rows], model.adjustment])
        margins = errors * _quantiles(np.abs(theirs - truth) / their_errors, [level])[0]
        errors /= np.sqrt(len(system.ticks) - self.lags - 1)
        ratios = np.append(system.scales, np.ones(n_rows - k))[:, None] / system.scales[:rank]
        units = np.vstack([1 / ratios[rank:], ratios[:k]])
        sizes = np.diff(system.levels).std(axis=1)[:, None]
        firmest = qr((sizes * relations[:k]).T, pivoting=True)[2][:rank]
        return Intervals(
            estimates * units,
            errors * np.abs(units),
            margins * np.abs(units),
            firmest.tolist() if is_loose else [],
        )

    def half_lives(self, level: float, bootstrap: Bootstrap) -> Floats:
        """(estimate, low, high) for each relation, by a grid bootstrap after Hansen (1999).

        The candidates scale the adjustment, down to none. Every replicate refits the relations,
        since fitted weights make even unrelated walks seem to revert.
        """
        moments, relations = self.in_sample()
        reversion, fitted = (
            moments.reversion(relations),
            ErrorCorrection.fit(self.system, self.lags, relations),
        )
        if fitted.largest_root() >= 1:  # then no multiple of its adjustment would pull back
            weak = LOCAL_TO_UNITY / len(self.system.ticks)
            fitted = fitted.with_adjustment(-weak * fitted.typical_shocks())
        excesses = []
        for multiple in in_turn(ADJUSTMENT_MULTIPLES):
            model = fitted.with_adjustment(multiple * fitted.adjustment)
            if not model.is_stable_enough() or (multiple > 1 and model.largest_root() >= 1):
                break
            drawn = ProductMoments.reversion(*self.in_replicates(model, bootstrap))
            excesses.append(reversion - _quantiles(drawn, [0.5, (1 + level) / 2, (1 - level) / 2]))
            if (excesses[-1] > 0).all():
                break
        if not excesses:
            raise UnusableSeriesError(EXPLOSIVE)
        by_relation = np.maximum.accumulate(excesses).T
        return np.array([_at_zeros(fitted, at, own) for at, own in enumerate(by_relation)])


def first_stable(models: Iterable[ErrorCorrection]) -> ErrorCorrection:
    for model in models:
        if model.is_stable_enough():
            return model
    raise UnusableSeriesError(EXPLOSIVE)


def replicate_factors(
    model: ErrorCorrection, bootstrap: Bootstrap, regression: Regression
) -> Floats:
    size = regression.n_kept
    return bootstrap.run(partial(model.factor_kernel, regression)).reshape(-1, size, size)


def _quantiles(replicates: Floats, shares: list[float]) -> Floats:
    return np.quantile(replicates, shares, axis=0, method="weibull")


def _at_zeros(fitted: ErrorCorrection, relation: int, excesses: Floats) -> list[float]:
    """Each row of `excesses` rises with the candidates, and its zero gives one half-life."""
    multiples = ADJUSTMENT_MULTIPLES[: excesses.shape[1]]
    estimate, *ends = (
        fitted.with_adjustment(np.interp(0, row, multiples) * fitted.adjustment).half_life(relation)
        for row in excesses
    )
    is_bounded = excesses[1, -1] > 0  # some candidate was too fast for the sample
    return [estimate, min(estimate, *ends) if is_bounded else 0.0, max(estimate, *ends)]
