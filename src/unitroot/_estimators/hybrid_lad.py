"""The hybrid bootstrap test by least absolute deviations.

This is the LAD test of Li, Leng and Tsai (2014, section 3), with the trend terms inside the
regression. `_models/regression/lad_design.py` lays out what each replicate refits.
"""

from functools import partial

from .._core.lad.hybrid import HybridLADKernel
from .._core.types import Floats, Seed
from .._data.arranging.series import Series
from .._data.problems import Notes
from .._docstrings import shared_docs
from .._engine.driver import WEIGHT_LAWS, Bootstrap, Plan
from .._engine.inference import Evidence, zero_below
from .._models.description.detrending import Scaling
from .._models.description.seasons import seasonal_share_kept
from .._models.regression.autoregression import Autoregression, fit_absolute, phi_resolution
from .._models.regression.lad_design import hybrid_design
from .._models.regression.lad_screening import screened
from .._reporting import cautions
from .._reporting.question import Question, unit_root_question
from .base.fit import Fit
from .base.fitting import fit_autoregressive, hybrid_notes
from .base.forecasting import SeriesForecaster
from .base.hypothesis import SeriesTest


@shared_docs
class HybridLAD(SeriesForecaster, SeriesTest[Autoregression]):
    """A unit root test for heavy tails: least absolute deviations with the hybrid bootstrap.

    The null is a unit root, phi = 0, in the median regression::

        dy[t] = phi * y[t-1] + psi_1 * dy[t-1] + ... + psi_p * dy[t-p] + trend terms + e[t]

    The statistic is n * phi / (1 - sum(psi)). The intercept is that of Zheng, Wu, Li and Li, so the
    innovations may be skewed if their conditional median is constant. Large shocks, which blunt
    least squares, give it power. Both papers assume a finite variance, and neither proves the case
    of a trend: those rest on simulation.

    Parameters
    ----------
    $trend $lags $max_lags $weights $period
    $missing $n_resamples $random_state $n_jobs $verbose
    $residuals

    Attributes
    ----------
    $lags_ $coef_ $intercept_ $residuals_

    See Also
    --------
    HybridADF : The least squares version, with more power under normal innovations.
    PanelLAD : The same test for a panel.

    Notes
    -----
    It rejects too often under a moving-average root near one and with many fixed lags, and has no
    power on coarsely rounded data. It warns in each case.

    References
    ----------
    $li_leng_tsai

    $zheng_wu_li_li

    Examples
    --------
    >>> import numpy as np
    >>> from unitroot import HybridLAD
    >>> from unitroot.simulate import Autoregression, Cauchy
    >>> y = Autoregression(200, phi=-0.05, steps=Cauchy())(np.random.default_rng(0))
    >>> HybridLAD(random_state=0).test(y).reject
    True
    """

    _test_parameters = ("n_resamples", "weights", "residuals")

    def __init__(
        self,
        *,
        trend: str = "c",
        lags: int | str = "maic",
        max_lags: int | None = None,
        weights: str = "rademacher",
        period: int | str | None = None,
        missing: str = "auto",
        n_resamples: int | str = 1999,
        random_state: Seed = None,
        n_jobs: int | None = None,
        verbose: bool = False,
        residuals: str = "regression",
    ) -> None:
        self.trend = trend
        self.lags = lags
        self.max_lags = max_lags
        self.weights = weights
        self.period = period
        self.missing = missing
        self.n_resamples = n_resamples
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose
        self.residuals = residuals

    def _question(self) -> Question:
        return unit_root_question(self.trend)

    def _fit_sample(self, sample: Series) -> Fit[Autoregression]:
        return fit_autoregressive(sample, self, self._regress)

    def _regress(
        self, values: Floats, levels: Floats, scaling: Scaling, lags: int
    ) -> Autoregression:
        return fit_absolute(levels, scaling, lags, self.trend)

    def _plan(self, fit: Fit[Autoregression], bootstrap: Bootstrap) -> Plan:
        model, n = fit.model, len(fit.model.levels)
        design, resolution = (
            screened(hybrid_design(model, self.residuals)),
            phi_resolution(model.levels),
        )
        statistic = n * float(zero_below(model.phi, resolution)) / model.floored_factor
        # Scaling the walk by 1 / |1 - sum(psi)| and the statistic by the same cancels out.
        scale = n * seasonal_share_kept(n, fit.period)

        def evidence(shifts: Floats) -> Evidence:
            return Evidence(statistic, "left", scale * zero_below(shifts[:, 0], resolution))

        def notes(found: Evidence, alpha: float) -> Notes:
            return cautions.collapsed(found) + hybrid_notes(
                fit, self.trend, self.lags, found, alpha
            )

        return Plan(
            [partial(HybridLADKernel, design, WEIGHT_LAWS[self.weights], 1)], evidence, notes
        )
