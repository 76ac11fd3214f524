"""How persistent a series is: the grid bootstrap of Hansen (1999), and the half-life.

Near a unit root, the law of the t ratio depends on the root itself, so one bootstrap cannot give an
interval. Each candidate root gets replicates of its own, and is kept if the sample's t ratio is
usual among them. A root finder seeks the two ends.
"""

import math
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtri

from ..._budget.clock import Work
from ..._constants import tolerances
from ..._core.description.roots import roots_within
from ..._core.least_squares.adf import Form
from ..._core.least_squares.gram_schmidt import least_squares
from ..._core.replicates.null_model import Scheme
from ..._core.replicates.statistic import LagRule
from ..._core.types import Floats
from ..._data.problems import UnusableSeriesError
from ..._engine.driver import Bootstrap
from ..._models.description.detrending import detrend
from ..._models.description.memory import Memory, lags_in_force
from ..._models.null.null_model import NullModel
from ..._models.regression.autoregression import (
    COLLINEAR,
    forecasting_arrays,
    half_life,
    level_coefficients,
)
from ..._models.regression.lags import LagChoice

USUAL_CANDIDATES = 20  # that a search tries, for the time that is announced
_MOST_STRIDES = 12


def lags_for_interval(levels: Floats, asked: int | str, max_lags: int | None, trend: str) -> int:
    """The lag order for an interval. MAIC alone would bias it, by favouring a root near 1."""
    choice = LagChoice.of(levels, asked, max_lags, trend)
    own = choice.order(levels, trend)
    if choice.rule != LagRule.MAIC:
        return own
    # BIC keeps the rescaling, without which a variance break would give it needless lags.
    plain = replace(choice, rule=LagRule.BIC).order(levels, trend)
    return plain if lags_in_force(asked, Memory(levels, trend)) == "bic" else max(plain, own)


class RootGrid:
    """Candidates for phi, each judged by replicates that have it. All share their signs."""

    def __init__(
        self,
        levels: Floats,
        lags: int,
        trend: str,
        period: int | None,
        bootstrap: Bootstrap,
        work: Work,
    ) -> None:
        self._levels = detrend(levels, trend, "ols")[0]
        self._lags, self._trend, self._period, self._bootstrap = lags, trend, period, bootstrap
        regressors, diffs = forecasting_arrays(self._levels, lags, trend), np.diff(self._levels)
        # The other coefficients are linear in phi, so two fits give them at every candidate.
        others, pair = regressors[1:], (diffs, regressors[0])
        self._coefs = [least_squares(others[:, lags:], each[lags:])[0] for each in pair]
        self._partialled = [
            each - coef @ others for each, coef in zip(pair, self._coefs, strict=True)
        ]
        step, level = (each[lags:] for each in self._partialled)
        if not level @ level > 0:
            raise UnusableSeriesError(COLLINEAR)
        self._phi = float(step @ level / (level @ level))
        spread = np.linalg.norm(step - self._phi * level) / math.sqrt(len(step) - len(regressors))
        self._error = max(float(spread / np.linalg.norm(level)), 1e-14)
        self._work = work  # whose pieces are the candidates
        self._seen: dict[float, Floats | None] = {}

    def interval(self, level: float) -> Floats:
        return 1 + np.array([self._crossing((1 + level) / 2), self._crossing((1 - level) / 2)])

    def half_lives(self, level: float) -> Floats:
        bounds = self.interval(level) - 1
        estimate, *ends = (self._half_life(phi) for phi in (self._crossing(0.5), *bounds))
        return np.array([estimate, min(estimate, *ends), max(estimate, *ends)])

    def _psi(self, phi: float) -> Floats:
        return (self._coefs[0] - phi * self._coefs[1])[: self._lags]

    def _t_ratios(self, phi: float) -> Floats | None:
        """The replicates' t ratios, sorted; None if they would explode too fast to measure."""
        n, psi = len(self._levels), self._psi(phi)
        if not roots_within(level_coefficients(phi, psi), tolerances.LARGEST_GROWTH ** (1 / n)):
            return None
        # The estimate's own residuals, so that no false candidate leaves its mark on the shocks.
        shocks = self._partialled[0] - self._phi * self._partialled[1]
        model = NullModel(
            Scheme.WILD, shocks, n, self._levels[0], psi, pull=phi, period=self._period
        )
        choice, trend = LagChoice(LagRule.FIXED, self._lags), self._trend
        statistic = partial(choice.statistic, n, Form.T_RATIO, trend, "ols", trend, null_phi=phi)
        self._work.report(len(self._seen))
        return np.sort(self._bootstrap.run(model.kernels(statistic))[:, 0])

    def _excess(self, phi: float, share: float) -> float:
        """The sample's t ratio less this quantile of the replicates'. It falls as phi rises."""
        if phi not in self._seen:
            self._seen[phi] = self._t_ratios(phi)
        ratios, t = self._seen[phi], (self._phi - phi) / self._error
        if ratios is None:  # there the t ratio is all but normal
            return t - float(ndtri(share))
        return t - float(np.interp(share * (len(ratios) + 1) - 1, np.arange(len(ratios)), ratios))

    def _crossing(self, share: float) -> float:
        inside = self._phi
        sign = math.copysign(1, self._excess(inside, share))
        stride = 1.3 * sign * self._error * max(abs(self._excess(inside, share)), 0.5)
        for _ in range(_MOST_STRIDES):
            outside = inside + stride
            if sign * self._excess(outside, share) <= 0:
                return float(
                    brentq(self._excess, inside, outside, (share,), xtol=self._error / 200)
                )
            inside, stride = outside, 1.5 * stride
        return sign * math.inf

    def _half_life(self, phi: float) -> float:
        if not math.isfinite(phi):
            return math.inf if phi > 0 else 0.0
        return half_life(phi, self._psi(phi))
