"""Intervals for the coefficients and the half-lives of cointegrating relations."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..._core.types import Floats
from ..._data.problems import UnusableSeriesError
from ..._engine.driver import Bootstrap
from ..._models.cointegration.error_correction import ErrorCorrection
from ..._models.cointegration.reduced_rank import (
    ProductMoments,
    free_parameters,
    regression_relation,
)
from ..._models.cointegration.system import Regression, System
from ..._models.memory import WEAK_PULL

ADJUSTMENT_MULTIPLES = (0.0, 0.15, 0.3, 0.5, 0.7, 0.85, 1.0, 1.15, 1.35, 1.7, 2.2, 3.0, 5.0, 10.0)

EXPLOSIVE = (
    "gives, with the rest, a fitted model that explodes and cannot be resampled. Take logs of any "
    "series that grows geometrically, leave out a stretch that runs away, or use fewer lags."
)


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
        return self._estimate(partial(_factors, model, bootstrap))

    def conf_int(self, level: float, bootstrap: Bootstrap) -> Floats:
        """(estimate, low, high) of the `free_parameters` in the user's units, from t ratios."""
        moments, relations = self.in_sample()
        estimates, errors = moments.estimates_and_errors(relations)
        weighted = self._estimate(partial(self.system.factor, weighted=True))[1]
        model = ErrorCorrection.fit(self.system, self.lags, weighted, weighted=True)
        if not model.can_be_rebuilt():
            raise UnusableSeriesError(EXPLOSIVE)
        drawn, their_errors = ProductMoments.estimates_and_errors(
            *self.in_replicates(model, bootstrap)
        )
        t_ratios = (drawn - free_parameters(weighted, model.adjustment)) / their_errors
        margins = errors * _quantiles(np.abs(t_ratios), [level])[0]
        ratios = self.system.scales[:, None] / self.system.scales[: self.rank]
        figures = np.array([estimates, estimates - margins, estimates + margins])
        return figures * free_parameters(1 / ratios, ratios)

    def half_lives(self, level: float, bootstrap: Bootstrap) -> Floats:
        """(estimate, low, high) for each relation, by a grid bootstrap after Hansen (1999).

        The candidates scale the adjustment, down to none. Every replicate refits the relations,
        since fitted weights make even unrelated walks seem to revert.
        """
        moments, relations = self.in_sample()
        pulls, fitted = (
            moments.pulls(relations),
            ErrorCorrection.fit(self.system, self.lags, relations),
        )
        if fitted.largest_root() >= 1:  # then no multiple of its adjustment would pull back
            weak = WEAK_PULL / len(self.system.ticks)
            fitted = fitted.with_adjustment(-weak * fitted.typical_shocks())
        bootstrap = replace(bootstrap, n_in_turn=len(ADJUSTMENT_MULTIPLES))
        excesses = []
        for multiple in ADJUSTMENT_MULTIPLES:
            model = fitted.with_adjustment(multiple * fitted.adjustment)
            if not model.can_be_rebuilt() or (multiple > 1 and model.largest_root() >= 1):
                break
            drawn = ProductMoments.pulls(*self.in_replicates(model, bootstrap))
            excesses.append(pulls - _quantiles(drawn, [0.5, (1 + level) / 2, (1 - level) / 2]))
            if (excesses[-1] > 0).all():
                break
        if not excesses:
            raise UnusableSeriesError(EXPLOSIVE)
        by_relation = np.maximum.accumulate(excesses).T
        return np.array([_at_zeros(fitted, at, own) for at, own in enumerate(by_relation)])


def _factors(model: ErrorCorrection, bootstrap: Bootstrap, regression: Regression) -> Floats:
    size = regression.n_kept
    return bootstrap.run(model.factors(regression)).values.reshape(-1, size, size)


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
