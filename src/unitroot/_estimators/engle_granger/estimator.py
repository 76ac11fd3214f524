"""The cointegration test of Engle and Granger."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray
from sklearn.base import TransformerMixin

from ..._core.types import Floats, Seed
from ..._data.alignment import align
from ..._data.parameters import check_choice
from ..._data.separate import Data, on_one_calendar
from ..._engine.driver import Bootstrap
from ..._engine.inference import Evidence
from ..._models.autoregression import t_ratio
from ..._models.detrending import N_TERMS
from ..._models.lags import check_lags
from ..._reporting import plots
from ..._reporting.question import Question, Wording
from ..._reporting.result_set import UnitRootResults
from ..base.fit import GroupFit
from ..base.hypothesis import GroupTest
from ..base.samples import Group
from ..base.systems import notes_on_members, read_system, shared_rows, shared_values, test_each_pair
from .model import SpreadModel, SpreadNull, fit_spread

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_QUESTION = Question(
    "the series are not cointegrated: their spread has a unit root",
    "the spread reverts",
    Wording("cointegration", "cointegration found", "no cointegration found"),
    decides=None,
)


class EngleGranger(TransformerMixin, GroupTest[SpreadModel]):
    """The cointegration test of Engle and Granger (1987): is a fitted spread stationary?

    The first column is regressed on the others, and the statistic is the ADF t ratio of what is
    left, so the order of the columns matters. Every replicate refits that regression. A spread
    that was fitted must not go to a one-series test, which would reject far too often.

    Parameters
    ----------
    trend : {"c", "ct", "n"}, default "c"
        The terms in the regression of the first column on the others.
    lags, max_lags, missing, n_resamples, random_state, n_jobs, verbose
        As for `HybridADF`. BIC stands in for MAIC on a spread that plainly reverts fast. Only
        the dates that all series have are used. ``errors="skip"`` may leave out any column but
        the first, and `coef_` is then for the others that remain.

    Attributes
    ----------
    coef_ : ndarray of shape (n_series - 1,)
        The spread is the first column, less ``coef_`` times the others and the trend terms.
    intercept_, trend_coef_ : float
    lags_ : int

    Examples
    --------
    >>> import numpy as np
    >>> from unitroot import EngleGranger
    >>> rng = np.random.default_rng(0)
    >>> x = rng.normal(size=250).cumsum()
    >>> model = EngleGranger(random_state=0)
    >>> model.test({"y": 2 * x + rng.normal(size=250), "x": x}).verdict
    'cointegration found at the 5% level'
    >>> model.coef_.round(1)
    array([2.])
    """

    coef_: Floats
    intercept_: float
    trend_coef_: float
    _is_joint = True

    def __init__(
        self,
        *,
        trend: str = "c",
        lags: int | str = "maic",
        max_lags: int | None = None,
        missing: str = "auto",
        n_resamples: int = 1999,
        random_state: Seed = None,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.trend = trend
        self.lags = lags
        self.max_lags = max_lags
        self.missing = missing
        self.n_resamples = n_resamples
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose

    def test_pairs(
        self, X: Any, *, alpha: float = 0.05, errors: str = "raise", keep_distribution: bool = True
    ) -> UnitRootResults:
        """Test every pair of columns on the dates that both have, the earlier column on the later.

        The results are named ``(first, second)``. Among many pairs some reject by luck, so
        `UnitRootResults.adjust` them; "by" and "holm" allow for pairs that share a series. The
        arguments are those of `HybridADF.test`, and the estimator's own fit is left as it was.
        """
        return test_each_pair(self, X, alpha, errors, keep_distribution=keep_distribution)

    def transform(self, X: Any) -> Floats:
        """The spread, as one column; NaN where a series has no value."""
        columns = on_one_calendar(self._read_new(X))
        record = align(on_one_calendar(self._training), columns, self.missing).together()
        columns, used = record.new, list(self._select().sample.members)
        for position in used:
            record.stretches(position, record.column(position), self.missing)
        spread = columns.values[:, 0] - columns.values[:, used[1:]] @ self.coef_ - self.intercept_
        spread -= self.trend_coef_ * record.ticks[record.new_rows[:, 0]]
        return columns.as_given(spread[:, None])

    def plot_spread(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the fitted spread on the dates that all series share."""
        fit = self._select()
        rows, first = shared_rows(fit.sample), fit.sample.members[0]
        values = fit.model.spread.levels * fit.model.scale
        spread = replace(first, values=values, first_row=int(rows[0]), gapped_rows=rows)
        return plots.spread(spread, ax)

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """The one name, "spread"."""
        self._input_names(input_features)
        return np.array(["spread"], dtype=object)

    def _check_parameters(self) -> None:
        check_choice("trend", self.trend, N_TERMS)
        check_lags(self.lags, self.max_lags)

    def _question(self) -> Question:
        return _QUESTION

    def _run(self, X: Any, *arguments: Any, **options: Any) -> Any:
        if X is not None and type(self).fit is not EngleGranger.fit:
            self.fit(X)  # a subclass may prepare its data there
            X = None
        return super()._run(X, *arguments, **options)

    def _read_samples(self, data: Data, *, skip: bool) -> list[Group]:
        system = read_system(self, data, skip=skip)
        if 0 in system.refusals:
            raise ValueError(f"The first column is the one to explain. {system.refusals[0]}")
        return [system]

    def _fit_sample(self, sample: Group) -> GroupFit[SpreadModel]:
        values, ticks = shared_values(sample)
        model = fit_spread(values, ticks, self.trend, self.lags, self.max_lags)
        return GroupFit(sample, model, all_notes=notes_on_members(sample))

    def _evaluate(self, fit: GroupFit[SpreadModel], bootstrap: Bootstrap) -> Evidence:
        replicates = bootstrap.run(SpreadNull.of(fit.model).kernel)
        statistic = t_ratio(fit.model.spread)
        return Evidence(statistic, "left", replicates.values[:, 0], replicates.n_redraws)
