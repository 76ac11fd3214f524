"""Johansen's tests of the cointegration rank, with the wild bootstrap.

Each rank is tested against replicates of the model that is fitted under that rank (Cavaliere,
Rahbek and Taylor 2014). All ranks share their draws, and the first that is not rejected is the one
found.
"""

from contextlib import suppress
from dataclasses import replace
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from ..._budget.clock import timed
from ..._constants import limits
from ..._core.types import Floats, Seed
from ..._data.allowed import Allowed
from ..._data.arranging.separate import Data
from ..._data.problems import Notes, UnusableSeriesError, naming
from ..._docstrings import shared_docs
from ..._engine.driver import Bootstrap, Plan
from ..._engine.inference import Evidence
from ..._models.cointegration.system import TRENDS, System, best_orders, lag_orders
from ..._reporting import cautions
from ..._reporting.detailed_results import RestrictionResult
from ..._reporting.question import COINTEGRATION, Question
from ..base.allowed import lags_or
from ..base.cointegration import CointegrationTest
from ..base.fit import GroupFit
from ..base.growth import steady_growth, verdicts_of
from ..base.hypothesis import only_result
from ..base.relations import Relations
from ..base.runner import warn_of_outcomes
from ..base.samples import Group
from ..base.systems import (
    OF_SYSTEMS,
    check_size,
    fixed_terms_of,
    functions_among,
    period_of,
    shared_values,
    stationary_members,
    system_fit,
)
from .evidence import RankEvidence
from .model import RankModel, fit_ranks
from .restrictions import Hypothesis

PLAINLY_HIGHER_RANK = 0.01  # the p-value of the fitted rank, up to which the tests show more

_QUESTION = Question(
    "the series are not cointegrated: the rank is 0",
    "they are cointegrated: some combination of them is stationary",
    COINTEGRATION,
    decides=None,
)


@shared_docs
class Johansen(CointegrationTest[RankModel]):
    """Johansen's (1991) trace and maximum eigenvalue tests of the cointegration rank.

    The rank r is that of alpha @ beta' in the vector error correction model (VECM)::

        dy[t] = alpha @ beta' @ y[t-1] + G_1 @ dy[t-1] + ... + G_p @ dy[t-p] + trend terms + e[t]

    Each rank is tested against wild replicates of the model that is fitted under it, so
    heteroskedasticity is allowed for. `test` returns the result for rank 0, on the dates that all
    series have. Its ``ranks`` has the test of every rank, and its ``rank`` is the first that is not
    rejected, whatever the order and the units of the columns.

    Parameters
    ----------
    trend : {"c", "n", "drift", "ct"}, default "c"
        "c" puts a constant in the relations alone, for series that do not drift, such as interest
        rates. "drift" leaves the constant free, for series that grow. "ct" adds a trend in the
        relations, and "n" has no term. In urca, ``ecdet`` is "const", "none" and "trend". Under
        "drift" and "ct", the p-values allow for growth that slows or quickens.
    lags : int or {"bic", "aic"}, default "bic"
        Lagged differences, one fewer than the order of the autoregression in levels. A criterion's
        order is raised while each series' own next lag still improves the fit, and the result's
        ``lag_rule`` then says so.
    max_lags : int, optional
        The most lags that a criterion may choose.
    statistic : {"trace", "weighted-trace", "max-eigenvalue"}, default "trace"
        "trace" tests each rank against all higher ones, and "max-eigenvalue" against the next.
        "weighted-trace" divides each date by the series' local volatility, and finds relations that
        a few wild years would hide. The estimates are the same under all three.
    rank : int, default 1
        The number of relations to estimate, fewer than the series. The tests do not depend on it.
    period : {None, "auto"} or int, default None
        Add centred seasonal dummies. "auto" takes a season that the dates suggest and some series
        shows.
    $missing $n_resamples $random_state $n_jobs $verbose
    exog : name or list of names, optional
        Columns of X that enter every equation as they are, outside the relations, like urca's
        ``dumvar``: dummies, or stationary variables that the system does not explain. Give a
        variable that has a unit root as its first differences.
    $breaks

    Attributes
    ----------
    coef_ : ndarray of shape (rank, n_series)
        The cointegrating vectors (beta). Its first `rank` columns are the identity.
    intercept_, trend_coef_ : ndarray of shape (rank,)
        A relation is ``X @ coef_.T + intercept_ + trend_coef_ * t``, with t = 0 at the first date.
        Under "drift" and "ct", `intercept_` gives it a mean of zero.
    break_coef_ : ndarray of shape (rank, n_breaks)
        What each break adds to each relation from then on, in the order of their dates.
    adjustment_ : ndarray of shape (n_series, rank)
        The speeds of adjustment (alpha): the change in each series for a unit of each relation at
        the date before.
    exog_coef_ : ndarray of shape (n_series, n_exog)
        The change in each series for a unit of each column of `exog`, in their order in X.
    eigenvalues_ : ndarray of shape (n_series,)
        The squared canonical correlations, largest first.
    $lags_

    See Also
    --------
    EngleGranger : The test of one relation, in which you choose the series to explain.

    References
    ----------
    Johansen, S. (1991). Estimation and hypothesis testing of cointegration vectors in Gaussian
    vector autoregressive models. *Econometrica* 59.

    Boswijk, H. P. and Zu, Y. (2022). Adaptive testing for cointegration with nonstationary
    volatility. *Journal of Business & Economic Statistics* 40.

    Cavaliere, G., Rahbek, A. and Taylor, A. M. R. (2014). Bootstrap determination of the
    co-integration rank in heteroskedastic VAR models. *Econometric Reviews* 33.

    Examples
    --------
    >>> import numpy as np
    >>> from unitroot import Johansen
    >>> rng = np.random.default_rng(0)
    >>> x, z = rng.normal(size=(2, 250)).cumsum(axis=1)
    >>> model = Johansen(random_state=0)
    >>> model.test({"y": 2 * x - z + rng.normal(size=250), "x": x, "z": z}).rank
    1
    >>> model.coef_.round(1)
    array([[ 1., -2.,  1.]])
    """

    coef_: Floats
    intercept_: Floats
    trend_coef_: Floats
    _test_parameters = ("n_resamples", "statistic")
    _allowed = OF_SYSTEMS | {
        "trend": Allowed(*TRENDS),
        "lags": lags_or("bic", "aic"),
        "statistic": Allowed("trace", "weighted-trace", "max-eigenvalue"),
        "rank": Allowed(
            integers=(1, limits.MAX_SERIES_IN_SYSTEM - 1),
            hint="Rank 0 leaves no relation to estimate: model the differences.",
        ),
    }

    def __init__(
        self,
        *,
        trend: str = "c",
        lags: int | str = "bic",
        max_lags: int | None = None,
        statistic: str = "trace",
        rank: int = 1,
        period: int | str | None = None,
        missing: str = "auto",
        n_resamples: int | str = 1999,
        random_state: Seed = None,
        n_jobs: int | None = None,
        verbose: bool = False,
        exog: Any = None,
        breaks: Any = None,
    ) -> None:
        self.trend = trend
        self.lags = lags
        self.max_lags = max_lags
        self.statistic = statistic
        self.rank = rank
        self.period = period
        self.missing = missing
        self.n_resamples = n_resamples
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose
        self.exog = exog
        self.breaks = breaks

    @timed
    @shared_docs
    def test_restrictions(
        self, *, relations: Any = None, weakly_exogenous: Any = None, alpha: float = 0.05
    ) -> RestrictionResult:
        """Test linear restrictions on the relations, weak exogeneity, or both together.

        The likelihood ratio statistic is that of urca's ``blrtest``, ``alrtest`` or ``ablrtest``,
        at the fitted `rank`. Its p-value is from wild replicates of the restricted model, since the
        chi-squared one rejects too often in samples of the usual size.

        Parameters
        ----------
        relations : list of mappings, optional
            Each says that this weighted sum of coefficients is 0 in every relation. In
            ``money - income``, a unit elasticity is ``{"money": 1, "income": 1}``, and
            ``{"rate": 1}`` leaves a series out. The keys may include a restricted "constant" or
            "trend", and a break by its name in the printed result.
        weakly_exogenous : name or list of names, optional
            The series that do not adjust to any relation.
        $alpha

        Returns
        -------
        RestrictionResult
            With the ``statistic``, its ``pvalue`` and ``asymptotic_pvalue``, and the restricted
            ``coef`` and ``adjustment``. A rejection speaks against the restrictions.

        Examples
        --------
        >>> import numpy as np
        >>> from unitroot import Johansen
        >>> rng = np.random.default_rng(0)
        >>> x = rng.normal(size=250).cumsum()
        >>> model = Johansen(random_state=0).fit({"y": x + rng.normal(size=250), "x": x})
        >>> model.test_restrictions(relations=[{"y": 1, "x": 1}], weakly_exogenous=["x"]).verdict
        'restrictions not rejected at the 5% level'
        """
        hypothesis = Hypothesis.of(relations, weakly_exogenous)
        self._check_testable()
        options = self._checked_options(alpha, as_given=True)  # they name the fitted terms
        options |= {"question": hypothesis.question(), "plan": hypothesis.plan}
        outcomes = self._run(None, alpha, **options)[1]
        warn_of_outcomes(outcomes)
        fit, bootstrap = self._select(), self._start_bootstrap()
        with naming(fit.sample.member_names[0]):
            warned = self._warn_of_rank(fit, self.rank, bootstrap, "the tests of restrictions")
        result = cast(RestrictionResult, only_result(outcomes))
        return replace(result, notes=(*result.notes, *warned))

    @timed
    @shared_docs
    def half_life(self, level: float = 0.95) -> Floats:
        """Estimate the observations that a shock to each relation takes to lose half its effect.

        Parameters
        ----------
        $level

        Returns
        -------
        ndarray of shape (rank, 3)
            The median-unbiased estimate, and the two ends of its interval. The upper end is
            infinite unless the tests show `rank` relations at (1 - level) / 2.
        """
        return self._half_lives(level)

    def transform(self, X: Any) -> Floats:
        """Compute the cointegrating relations. Any season stays in them.

        Parameters
        ----------
        X : array-like or data frame
            The same series as in `fit`. Observations are placed by their dates; without dates they
            follow the training data, unless they repeat them.

        Returns
        -------
        ndarray of shape (n, rank)
            One relation in each column; NaN where a series has no value.
        """
        new, values, ticks = self._new_rows(X, needs_dates=self.trend == "ct")
        relations = values @ self.coef_.T + self.intercept_ + self._shifts(ticks)
        return new.as_given(relations + ticks[:, None] * self.trend_coef_)

    @shared_docs
    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """Name the output of `transform`.

        Parameters
        ----------
        $input_features

        Returns
        -------
        ndarray of str
            The names "relation0", "relation1" and so on.
        """
        self._input_names(input_features)
        return np.array([f"relation{j}" for j in range(len(self.coef_))], dtype=object)

    def _question(self) -> Question:
        return _QUESTION

    def _read_samples(self, data: Data, *, skip: bool) -> list[Group]:
        return [check_size(self._read_group(data, skip=skip), limits.MAX_SERIES_IN_SYSTEM)]

    def _fit_sample(self, sample: Group) -> GroupFit[RankModel]:
        if self.rank >= len(sample.members):
            raise ValueError(
                f"rank={self.rank} must be less than the number of series, {len(sample.members)}. "
                "At full rank each is stationary by itself: model the levels."
            )
        period = period_of(sample, self.period)
        system = System.of(*shared_values(sample), self.trend, period, fixed_terms_of(sample))
        plain, lags = lag_orders(system, self.lags, self.max_lags)
        model = replace(fit_ranks(system.for_lags(lags), lags, self.rank), n_raised=lags - plain)
        return system_fit(sample, model, period)

    def _plan(self, fit: GroupFit[RankModel], bootstrap: Bootstrap) -> Plan:
        ranks = range(fit.model.system.n_series)
        plans, have_paths = zip(*(fit.model.plan(r, self.statistic) for r in ranks), strict=True)

        def evidence(*replicates: Floats) -> Evidence:
            by_rank = [own.evidence(each) for own, each in zip(plans, replicates, strict=True)]
            first = by_rank[0]
            return RankEvidence(
                first.statistic, "right", first.reference, law=first.law, fit=fit, by_rank=by_rank
            )

        def notes(found: RankEvidence, alpha: float) -> Notes:
            rank = found.rank_at(alpha)
            notes = self._doubts(fit) if rank else ()
            # At the last rank, a rejection would call growing series stationary.
            if rank < ranks[-1] and have_paths[rank]:
                with suppress(UnusableSeriesError):
                    plan = fit.model.plan(rank, self.statistic, steady=True)[0]
                    (other,) = verdicts_of(plan, bootstrap, alpha, found.n_resamples)
                    finding = "one more relation" if rank else "cointegration"
                    notes += steady_growth(other, alpha, finding)
            return notes if rank else notes + self._lost_power(fit.model)

        return Plan([own.kernels[0] for own in plans], evidence, notes)

    def _test_rank(self, fit: GroupFit[RankModel], rank: int, bootstrap: Bootstrap) -> Evidence:
        return bootstrap.carry_out(fit.model.plan(rank, self.statistic)[0])[0]

    def _lost_power(self, model: RankModel) -> Notes:
        """The settings that may have kept the test from finding any relation."""
        notes = cautions.terms_of_relation(self.trend, len(model.system.fixed_terms.breaks))
        if self.statistic != "weighted-trace":
            notes += cautions.heteroskedastic_rank_test(model.system.levels)
        if model.lags and not isinstance(self.lags, str):
            needed = best_orders(model.system, model.lags, "bic")[1]
            notes += cautions.lags_of_rank_test(model.lags, needed)
        return notes

    def _doubts(self, fit: GroupFit[RankModel]) -> Notes:
        drifting = cautions.unmodelled_drift(fit.sample.members.values(), self.trend)
        exog = [series.name for series in fit.sample.exogenous.values()]
        lagged = cautions.exog_moves_a_level([exog[at] for at in fit.model.exog_that_lags()])
        notes = (
            drifting + lagged + functions_among(fit.sample) + stationary_members(fit, self.trend)
        )
        if isinstance(self.lags, str) and self.max_lags is None:
            return notes
        system, lags = fit.model.system, fit.model.lags
        limit = min(lags + cautions.HARMLESS_LAGS, system.most_lags() // 2)
        needed = best_orders(system, limit, "bic")[0] if limit > lags else lags
        return notes + cautions.lags_of_rank_test(lags, max(needed, lags))

    def _has_higher_rank(self, fit: GroupFit[RankModel], bootstrap: Bootstrap) -> bool:
        return self._test_rank(fit, self.rank, bootstrap).pvalue <= PLAINLY_HIGHER_RANK

    def _for_pairs(self) -> "Johansen":
        return self._unfitted_copy().set_params(rank=1)

    def _relations(self, fit: GroupFit[RankModel]) -> Relations:
        return Relations(fit.model.system, fit.model.lags, self.rank)

    def _pvalue_of_lower_rank(self, fit: GroupFit[RankModel], bootstrap: Bootstrap) -> float:
        return max(self._test_rank(fit, rank, bootstrap).pvalue for rank in range(self.rank))
