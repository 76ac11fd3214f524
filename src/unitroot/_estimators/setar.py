"""The threshold unit root test with the residual block bootstrap.

This is Seo's (2008) test. The thresholds do not exist under the null, so the statistic is the
largest over all of them. Replicates sum blocks of the differences, once the fitted pull is taken
out of those.
"""

import math
from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from .._core.replicates.null_model import Scheme
from .._core.threshold.wald import WaldStatistic
from .._core.types import Floats, Seed
from .._data.allowed import Allowed, Kind
from .._data.arranging.series import Series
from .._data.parameters import is_number
from .._data.problems import Notes, UnusableSeriesError
from .._docstrings import shared_docs
from .._engine.driver import Bootstrap, Plan
from .._engine.inference import Evidence, against
from .._models.description.detrending import N_TERMS, Scaling, detrend
from .._models.description.memory import Memory
from .._models.null.null_model import (
    NullModel,
    centre_for_blocks,
    choose_block_length,
)
from .._models.regression.threshold import Scan, ThresholdModel, fit_thresholds
from .._reporting import cautions, plots
from .._reporting.question import Question, unit_root_question
from .base.allowed import SHARED
from .base.fit import Fit
from .base.fitting import fit_autoregressive
from .base.forecasting import SeriesForecaster
from .base.hypothesis import SeriesTest

if TYPE_CHECKING:
    from matplotlib.axes import Axes

USUAL_REGIME_SIZE = 10
TRIMMED_SHARE = 0.1


def _default_regime_size(levels: Floats) -> int:
    """The usual size, or for a short series a third of its length, as far as its ties allow."""
    rows = len(levels)
    if rows >= 3 * USUAL_REGIME_SIZE:
        return USUAL_REGIME_SIZE
    below = np.unique(levels, return_counts=True)[1].cumsum()
    return int(np.clip(np.minimum(below, rows - below).max(), 1, rows // 3))


def _is_range(value: Any) -> bool:
    is_pair = isinstance(value, tuple | list | np.ndarray) and len(value) == 2
    return is_pair and all(map(is_number, value)) and value[0] <= value[1]


@shared_docs
class SetarRBB(SeriesForecaster, SeriesTest[ThresholdModel]):
    """The sup-Wald test of Seo (2008) against a stationary threshold autoregression (SETAR).

    With ``x = y - center_``, the null is a1 = a2 = 0 in::

        dy[t] = a1 * x[t-1] * (y[t-1] <= lower) + a2 * x[t-1] * (y[t-1] > upper)
                + intercept_ + lagged differences + e[t]

    A value equal to a threshold belongs to the regime below it. With two regimes the thresholds
    coincide; with three, the series is a random walk in the band between them. Every admissible
    split is tried, and the p-value comes from a residual block bootstrap.

    Parameters
    ----------
    trend : {"c", "n"}, default "c"
        Whether the outer regimes return towards the sample mean or towards zero.
    $lags $max_lags
    regimes : {2, 3}, default 2
        One threshold, or a band. The paper simulates both, and proves the first.
    block_length : int, optional
        That of the bootstrap; by default the cube root of n, rounded up.
    min_regime_size : int, optional
        The fewest observations in an outer regime; by default 10, and fewer if n is under 30.
    threshold_range : {"fixed", "quantile"} or (low, high), default "fixed"
        "fixed" is the sample's greatest distance from the centre, either way, and is held in the
        replicates, as a pair in the data's units is. "quantile" trims 10% of each series' values
        at each end, and has less power.
    $period $missing $n_resamples $random_state $n_jobs $verbose
    $residuals

    Attributes
    ----------
    thresholds_ : ndarray of shape (regimes - 1,)
        In the data's units, midway between the two observations that each separates.
    regime_coef_, regime_shares_ : ndarray of shape (regimes,)
        Each regime's coefficient (0 in the band) and share of the observations, from the lowest up.
    threshold_grid_ : ndarray
        Every threshold tried.
    wald_profile_ : ndarray
        The statistic at each of them. For the band it has two columns: the best statistic with
        that value as the lower threshold, and as the upper.
    coef_ : ndarray
        First a1 and a2, then the coefficients on the lagged differences.
    center_, intercept_ : float
        As in the equation above.
    $lags_ $residuals_

    See Also
    --------
    AdaptiveADF : Far more power against a linear alternative.
    sensitivity : How the p-value depends on `block_length`.

    Notes
    -----
    It needs stationary innovations: a variance break makes it reject far too often, with a
    warning. On long series it is slightly liberal, more so under GARCH;
    ``threshold_range="quantile"`` mends that.

    References
    ----------
    Seo, M. H. (2008). Unit root test in a threshold autoregression: asymptotic theory and
    residual-based block bootstrap. *Econometric Theory* 24.

    Examples
    --------
    >>> import numpy as np
    >>> from unitroot import SetarRBB
    >>> from unitroot.simulate import BandThreshold
    >>> spread = BandThreshold(1000, phi=-0.5, threshold=4.0)(np.random.default_rng(0))
    >>> model = SetarRBB(regimes=3, lags=0, random_state=0).fit(spread)
    >>> model.thresholds_.round()
    array([-4.,  4.])
    >>> model.test().mean_reverting
    True
    """

    _loss_power = 2
    _test_parameters = ("n_resamples", "block_length", "residuals")
    _allowed = SHARED | {
        "trend": Allowed(
            "c",
            "n",
            hint="Thresholds are fixed levels: for a trending series use HybridADF(trend='ct').",
        ),
        "regimes": Allowed(integers=(2, 3)),
        "min_regime_size": Allowed(None, integers=(1, None)),
        "threshold_range": Allowed("fixed", "quantile", kind=Kind("a pair (low, high)", _is_range)),
    }

    def __init__(
        self,
        *,
        trend: str = "c",
        lags: int | str = "maic",
        max_lags: int | None = None,
        regimes: int = 2,
        block_length: int | None = None,
        min_regime_size: int | None = None,
        threshold_range: str | tuple[float, float] = "fixed",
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
        self.regimes = regimes
        self.block_length = block_length
        self.min_regime_size = min_regime_size
        self.threshold_range = threshold_range
        self.period = period
        self.missing = missing
        self.n_resamples = n_resamples
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose
        self.residuals = residuals

    @shared_docs
    def plot_regimes(self, ax: "Axes | None" = None, *, series: Hashable = None) -> "Axes":
        """Draw the series with its thresholds.

        Parameters
        ----------
        $ax $series

        $returns_axes
        """
        fit = self._select(series)
        adjusted = replace(fit.series, values=fit.adjusted)
        return plots.regimes(adjusted, fit.model.attributes()["thresholds_"], ax)

    @shared_docs
    def plot_profile(self, ax: "Axes | None" = None, *, series: Hashable = None) -> "Axes":
        """Draw the Wald statistic against the threshold.

        Parameters
        ----------
        $ax $series

        $returns_axes
        """
        fit = self._select(series)
        data, fitted = fit.series, fit.model.attributes()
        return plots.wald_profile(
            data.name, fitted["threshold_grid_"], fitted["wald_profile_"], fitted["thresholds_"], ax
        )

    def _question(self) -> Question:
        where = (
            "returns to a band"
            if self.regimes == 3
            else "adjusts at a different pace on each side of a threshold"
        )
        alternative = f"it is stationary, and {where}"
        return replace(unit_root_question(self.trend), alternative=alternative)

    def _scan(self, levels: Floats, scaling: Scaling, lags: int) -> Scan:
        rows = len(levels) - lags - 1
        size = int(self.min_regime_size or _default_regime_size(levels[lags:-1]))
        if 2 * size > rows:
            raise UnusableSeriesError(
                f"has {rows} observations after its lags, too few for min_regime_size={size}. "
                f"Use at most {rows // 2}."
            )
        scan = Scan(int(self.regimes), lags, size)
        if not isinstance(self.threshold_range, str):
            low, high = scaling.apply(np.array(self.threshold_range, dtype=float))
            return replace(scan, lowest=low, highest=high)
        if self.threshold_range == "quantile":
            return replace(scan, min_size=max(size, math.ceil(TRIMMED_SHARE * rows)))
        reach = float(np.abs(levels).max())
        return replace(scan, lowest=-reach, highest=reach)

    def _fit_sample(self, sample: Series) -> Fit[ThresholdModel]:
        return fit_autoregressive(sample, self, self._regress)

    def _regress(
        self, values: Floats, levels: Floats, scaling: Scaling, lags: int
    ) -> ThresholdModel:
        levels, start, slope = detrend(levels, self.trend, "ols")
        scaling = scaling.shifted(start, slope)
        return fit_thresholds(levels, scaling, self._scan(levels, scaling, lags))

    def _null_model(self, fit: Fit[ThresholdModel]) -> NullModel:
        model, n = fit.model, len(fit.model.levels)
        block = choose_block_length(self.block_length, n)
        length = (n - 1) // block * block + 1
        # Whole blocks, as in the paper, unless that leaves too few rows to fit the model.
        if length - model.lags - 1 < max(
            2 * model.scan.min_size, 2 * model.lags + 6, 2 * (fit.period or 0)
        ):
            length = n
        is_imposed = self.residuals == "differences"
        diffs = centre_for_blocks(
            np.diff(model.levels) if is_imposed else model.null_differences(), block
        )
        return NullModel(
            Scheme.BLOCKS, diffs, length, model.levels[0], block_length=block, period=fit.period
        )

    def _to_allow_for(self, n_terms: int) -> dict[str, Any] | None:
        """Thresholds cannot follow a line, but replicates can lose one as the data have."""
        return {"trend": "c" if n_terms == 1 else "ct"}

    def _plan(self, fit: Fit[ThresholdModel], bootstrap: Bootstrap) -> Plan:
        model, null = fit.model, self._null_model(fit)
        chosen = {"block_length": null.block_length, "min_regime_size": model.scan.min_size}
        return Plan(
            [null.kernels(partial(WaldStatistic, null.length, model.scan, N_TERMS[self.trend]))],
            against(model.statistic, "right", settings=chosen),
            partial(_notes, fit, self.trend),
        )


def _notes(fit: Fit[ThresholdModel], trend: str, evidence: Evidence, alpha: float) -> Notes:
    if evidence.pvalue > alpha:
        memory = Memory(fit.adjusted, trend, fit.period)
        why = cautions.needless_lags(memory, fit.model.lags)
        return why or cautions.needless_terms(memory, "a threshold", alpha)
    levels, rows = fit.model.levels, fit.series.rows
    return cautions.heteroskedasticity(levels) + cautions.changing_growth(
        [levels], [rows], "HybridADF"
    )
