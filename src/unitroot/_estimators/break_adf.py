"""The unit root test that allows for one break."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from .._constants import tolerances
from .._core.least_squares.breaks import BreakStatistic
from .._core.replicates.null_model import Scheme
from .._core.replicates.statistic import LagRule
from .._core.types import Floats, Seed
from .._data.parameters import check_choice, is_number
from .._data.problems import Notes, UnusableSeriesError
from .._data.series import Series
from .._engine.driver import Bootstrap
from .._engine.inference import Evidence
from .._models.autoregression import Autoregression, fit_least_squares, t_ratio
from .._models.broken_trend import LOCAL_ALTERNATIVE, best_date, break_inverses, fit_broken_trend
from .._models.detrending import Scaling, working_scaling
from .._models.lags import LagChoice, check_lags, lag_limit, usual_limit
from .._models.memory import has_short_memory
from .._models.null_model import NullModel, evident_lags, own_lags_fit, stable_ar
from .._models.odds import stationarity_odds
from .._models.seasons import check_period
from .._reporting import cautions, plots
from .._reporting.detailed_results import BreakResult, common_fields
from .._reporting.plots import Picture
from .._reporting.question import Question
from .._reporting.result import UnitRootResult
from .base.fit import Fit
from .base.fitting import fit_adjusted
from .base.hypothesis import SeriesTest
from .base.results import DetailedEvidence

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_REVERTS_TO = {
    "level": "a mean that shifts once",
    "slope": "a trend that bends once",
    "both": "a trend that shifts and bends once",
}


@lru_cache(maxsize=4)
def _inverses(n: int, margin: int, kind: str) -> Floats:
    return np.array([break_inverses(n, margin, kind, root) for root in (0.0, _root(n, kind))])


def _root(n: int, kind: str) -> float:
    return 1 - LOCAL_ALTERNATIVE[kind] / n


@dataclass(frozen=True)
class BreakModel:
    scaling: Scaling
    levels: Floats
    kind: str
    margin: int  # the first date that is tried
    choice: LagChoice
    lags: int
    date: int  # the last row before the break that fits best
    detrended: Floats  # the levels less that broken trend
    has_short_memory: bool  # about it

    @property
    def nobs(self) -> int:
        return len(self.levels) - self.lags - 1

    def statistic(self) -> BreakStatistic:
        n, choice = len(self.levels), self.choice
        inverses = _inverses(n, self.margin, self.kind)
        return BreakStatistic(
            n, self.margin, _root(n, self.kind), inverses, choice.rule, choice.limit, choice.weights
        )

    def regression(self, root: float) -> Autoregression:
        """The Dickey-Fuller regression, after a broken trend is fitted to quasi-differences."""
        trend = fit_broken_trend(self.levels, self.date, self.kind, root)
        return self._regression_of(self.levels - trend)

    def _regression_of(self, detrended: Floats) -> Autoregression:
        return fit_least_squares(detrended, self.scaling, self.lags, "n", "ols")

    def is_stationary(self) -> bool:
        return self._regression_of(self.detrended).is_stationary()

    def attributes(self) -> dict[str, Any]:
        return {"lags_": self.lags}


def _doubts(fit: Fit[BreakModel]) -> Notes:
    odds = stationarity_odds(fit.model.detrended, "ct", fit.period, fit.series.periods)
    return cautions.faint_walk(odds)


def _picture(fit: Fit[BreakModel]) -> Picture:
    model = fit.model
    fitted = fit.series.values - model.scaling.scale * model.detrended
    return Picture(fit.series, fitted, ((model.date, model.date),))


@dataclass(frozen=True, kw_only=True)
class BreakEvidence(DetailedEvidence):
    fit: Fit[BreakModel]

    def extend(self, result: UnitRootResult) -> BreakResult:
        last = self.fit.model.date
        return BreakResult(
            **common_fields(result),
            break_date=self.fit.series.label(last),
            _position=last,
            _picture=_picture(self.fit),
        )


class BreakADF(SeriesTest[BreakModel]):
    """A unit root test that allows one break at an unknown date (Harvey, Leybourne, Taylor 2013).

    The statistic is the smallest DF-GLS t ratio over all break dates. Unlike the test of Zivot and
    Andrews, it does not mistake a random walk with a break for a series that reverts. The result's
    `break_date` is the last row before the break that fits best. It is reported whether or not
    there is a break, and whether or not the test rejects.

    Parameters
    ----------
    kind : {"both", "level", "slope"}, default "both"
        What breaks. "level" is a shift in the mean of a series without a trend.
    trim : float, default 0.15
        The share of the rows at each end in which no break is sought. Lags must be fewer.
    lags, max_lags, period, missing, n_resamples, random_state, n_jobs, verbose
        As for `HybridADF`. A rule chooses one order for all dates, and BIC stands in for MAIC on a
        series that plainly reverts fast.

    Attributes
    ----------
    lags_ : int

    Examples
    --------
    >>> import numpy as np
    >>> from unitroot import BreakADF
    >>> y = np.random.default_rng(0).normal(size=300) + 5 * (np.arange(300) > 179)
    >>> result = BreakADF(kind="level", random_state=0).test(y)
    >>> result.reject, result.break_date
    (True, 179)
    """

    def __init__(
        self,
        *,
        kind: str = "both",
        trim: float = 0.15,
        lags: int | str = "maic",
        max_lags: int | None = None,
        period: int | str | None = None,
        missing: str = "auto",
        n_resamples: int = 1999,
        random_state: Seed = None,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.kind = kind
        self.trim = trim
        self.lags = lags
        self.max_lags = max_lags
        self.period = period
        self.missing = missing
        self.n_resamples = n_resamples
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose

    def plot_break(self, ax: "Axes | None" = None, *, series: Hashable = None) -> "Axes":
        """Draw the series with its broken trend. `series` names one of several columns."""
        return plots.broken_trend(_picture(self._select(series)), ax)

    def _check_parameters(self) -> None:
        check_choice("kind", self.kind, LOCAL_ALTERNATIVE)
        if not (is_number(self.trim) and 0 < self.trim < 0.5):
            raise ValueError(f"trim must lie strictly between 0 and 0.5; got {self.trim!r}.")
        check_lags(self.lags, self.max_lags)
        check_period(self.period)

    def _question(self) -> Question:
        null = "the series has a unit root, with or without a break"
        return Question(null, f"it reverts to {_REVERTS_TO[self.kind]}", decides=None)

    def _fit_sample(self, sample: Series) -> Fit[BreakModel]:
        return fit_adjusted(sample, self.period, self._fit_values, trending=self.kind != "level")

    def _fit_values(self, values: Floats) -> BreakModel:
        n, scaling = len(values), working_scaling(values, "c" if self.kind == "level" else "ct")
        margin = int(self.trim * n + tolerances.WHOLE)
        if margin < 2:
            raise UnusableSeriesError(
                f"has too few rows (n_samples={n}) for trim={self.trim:g}, which must leave two at "
                "each end. Raise trim."
            )
        case = f"has {n} rows, too few for {{}} with trim={self.trim:g}"
        feasible = min(margin - 1, (n - 11) // 3)
        limit = lag_limit(self.lags, self.max_lags, usual_limit(n), feasible, case)
        levels = scaling.apply(values)
        choice = LagChoice.within(limit, self.lags, levels)
        date = best_date(levels, margin, self.kind)
        detrended = levels - fit_broken_trend(levels, date, self.kind, 0.0)
        short = choice.rule != LagRule.FIXED and has_short_memory(detrended)
        if short and choice.rule == LagRule.MAIC:
            choice = replace(choice, rule=LagRule.BIC)
        model = BreakModel(scaling, levels, self.kind, margin, choice, 0, date, detrended, short)
        return replace(model, lags=model.statistic().lags_of(levels))

    def _null_model(self, fit: Fit[BreakModel]) -> NullModel:
        model = fit.model
        diffs = np.diff(model.levels)
        if self.kind != "level":
            before, after = diffs[: model.date], diffs[model.date + 1 :]
            diffs[model.date] -= (before.mean() + after.mean()) / 2
            before -= before.mean()
            after -= after.mean()
        lags = model.lags
        # The steps of a series that reverts fast cancel, and replicates like them would revert too.
        if model.choice.rule != LagRule.FIXED and not model.has_short_memory:
            lags = max(lags, evident_lags(diffs))
        psi, shocks = own_lags_fit(diffs, lags, constant=False)
        return NullModel(
            Scheme.WILD, shocks, len(model.levels), ar=stable_ar(psi), period=fit.period
        )

    def _evaluate(self, fit: Fit[BreakModel], bootstrap: Bootstrap) -> Evidence:
        model, null_model = fit.model, self._null_model(fit)
        # The running sums pass over a date whose break dwarfs the noise, so that one is refitted.
        exact = t_ratio(model.regression(_root(len(model.levels), self.kind)))
        statistic = min(float(model.statistic().of(model.levels, model.lags)[0]), exact)
        replicates = bootstrap.run(lambda: null_model.kernel(model.statistic()))
        doubts = partial(_doubts, fit)
        return BreakEvidence(
            statistic, "left", replicates.values[:, 0], replicates.n_redraws, doubts=doubts, fit=fit
        )
