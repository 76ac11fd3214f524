"""A p-value that pays for all that was done to the data before the test.

A search or a filter sees the same data as the test, and the test's own bootstrap repeats neither.
Here the whole model runs again on unit root twins of the data, and the sample's p-value is the
statistic that is compared with theirs. This is Beran's (1988) prepivoting.
"""

import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, ClassVar, cast

import numpy as np
from sklearn.base import MetaEstimatorMixin, clone
from sklearn.utils.validation import check_is_fitted

from .._budget.clock import Work, timed
from .._core.types import Floats, Key, Seed
from .._data.allowed import Allowed, Kind, check_each
from .._data.arranging.series import Series
from .._data.parameters import check_probability, is_integer
from .._data.problems import UnusableSeriesError
from .._data.rewriting import Rewritable
from .._data.source import copy_of
from .._docstrings import shared_docs
from .._engine.driver import draw_key, is_auto
from .._engine.inference import Evidence
from .._engine.stopping import REPLICATES_BEYOND_LEVEL, Stopping, stage_reaching
from .._engine.workers import parallel_map
from .._estimators.base.contract import (
    SHARED,
    UNPAID_SEARCH,
    Outcome,
    Wrapper,
    ends_in_test,
    is_panel_test,
    last_test,
    outcomes_of,
    outcomes_of_fitted,
    presented,
    question_of,
    table_for,
    takes_each_column,
    too_few_replicates,
    variant,
)
from .._format import Stamped
from .._models.null.twins import Twins
from .._reporting.result import UnitRootResult, floor_of

if TYPE_CHECKING:
    from typing_extensions import Self

FIRST_TWINS = 24  # each costs a whole search, and a large p-value is settled by so few


def _has_unit_root_null(model: Any) -> bool:
    if not (takes_each_column(model) or (ends_in_test(model) and is_panel_test(last_test(model)))):
        return False
    return question_of(model).wording.stationary_under in ("alternative", "neither")


@shared_docs
class CalibratedTest(Stamped, MetaEstimatorMixin, Wrapper):
    """Run a test, pipeline or search again on unit root twins of the data, for an honest p-value.

    A twin is a random walk with the data's own start, season, drift and short-run dynamics. The
    p-value is the share of twins whose own p-value is at most the sample's. So it pays for a search
    over settings, and for steps such as a filter that the test knows nothing of.

    A twin of prices can be negative, so take logs before this estimator and not inside it.

    Parameters
    ----------
    estimator : estimator
        A test of one series or of a panel whose null is a unit root, or a pipeline or search that
        ends in one. It is fitted again for every twin.
    n_resamples : int or "auto", default "auto"
        The number of twins. "auto" stops once the verdict is settled, often at 24, and at the 5%
        level goes on to at most 399.
    $random_state $n_jobs $verbose

    Attributes
    ----------
    estimator_ : estimator
        A copy of `estimator`, fitted to the data.

    See Also
    --------
    result_of : The result of a pipeline or search, without this correction.

    References
    ----------
    Beran, R. (1988). Prepivoting test statistics: a bootstrap view of asymptotic refinements.
    *Journal of the American Statistical Association* 83.

    Examples
    --------
    >>> import numpy as np
    >>> from sklearn.model_selection import GridSearchCV, TimeSeriesSplit
    >>> from unitroot import CalibratedTest, HybridADF
    >>> y = np.random.default_rng(0).normal(size=150).cumsum()
    >>> search = GridSearchCV(HybridADF(), {"lags": [0, 2]}, cv=TimeSeriesSplit(3))
    >>> CalibratedTest(search, random_state=0).test(y).verdict
    'unit root not rejected at the 5% level'
    """

    _allowed: ClassVar[dict[str, Allowed]] = SHARED | {
        "estimator": Allowed(
            kind=Kind(
                "a test of one series or a panel whose null is a unit root, or a pipeline or "
                "search that ends in one",
                _has_unit_root_null,
            )
        )
    }

    def __init__(
        self,
        estimator: Any,
        *,
        n_resamples: int | str = "auto",
        random_state: Seed = None,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.estimator = estimator
        self.n_resamples = n_resamples
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        if ends_in_test(self.estimator):
            tags.input_tags.allow_nan = last_test(self.estimator).missing == "drop"
        return tags

    @shared_docs
    def fit(self, X: Any, y: Any = None) -> "Self":
        """Fit the estimator to the data. No twin is drawn yet.

        Parameters
        ----------
        $X $y

        Returns
        -------
        object
            The estimator itself, fitted.
        """
        self._validate()
        for name in [name for name in vars(self) if name.endswith("_")]:
            delattr(self, name)
        self._table, self._is_flat = table_for(self.estimator, copy_of(X))
        self.estimator_ = clone(self.estimator).fit(self._table)
        for name in ("n_features_in_", "feature_names_in_"):
            if hasattr(self.estimator_, name):
                setattr(self, name, getattr(self.estimator_, name))
        return self

    @timed
    @shared_docs
    def test(self, X: Any = None, *, alpha: float = 0.05) -> Any:
        """Run the estimator on the twins.

        Parameters
        ----------
        X : array-like, series or data frame, optional
            It is fitted first. By default the data that were fitted.
        $alpha

        Returns
        -------
        UnitRootResult or UnitRootResults
            As the estimator's own, whose p-value is now the ``uncalibrated_pvalue``. The statistic
            is that p-value, a little lower if it is the smallest possible.
        """
        outcomes, is_one = (self if X is None else self.fit(X))._test_fitted(alpha)
        return presented(outcomes, is_one=is_one)

    def _validate(self) -> None:
        check_each(self.get_params(deep=False), self._allowed)
        variant(self.estimator)

    def _test_fitted(self, alpha: float) -> tuple[list[Outcome], bool]:
        check_is_fitted(self, "estimator_")
        self._validate()
        check_probability("alpha", alpha)
        # The twins' signs must not be those of the test's own bootstrap, even under one seed.
        rng = np.random.default_rng(draw_key(self.random_state))
        key, tests_own = draw_key(rng), last_test(self).random_state
        seed = tests_own if is_integer(tests_own) else draw_key(rng)[0]
        quiet: dict[str, Any] = {"random_state": seed, "verbose": False}
        outcomes, is_one = outcomes_of_fitted(self.estimator_, alpha, keep=True, **quiet)
        results = [each.results[0] for each in outcomes]
        data = Rewritable.of(self._table)
        twins = _twins_of(data, max(each.period or 0 for each in results) or None)
        trial = _Trial(
            variant(clone(self.estimator), **quiet), data, twins, key, alpha, len(results)
        )
        said = () if is_auto(self.n_resamples) else too_few_replicates(int(self.n_resamples), alpha)
        found = self._compare(list(map(_score, results)), trial, alpha)
        calibrated = [
            self._calibrated(*each).with_notes(said) for each in zip(outcomes, found, strict=True)
        ]
        return calibrated, is_one or (self._is_flat and len(outcomes) == 1)

    def _compare(self, scores: list[float], trial: "_Trial", alpha: float) -> tuple[Evidence, ...]:
        """Draw twins in stages, until the verdict on each of the sample's scores is settled."""
        most = stage_reaching(REPLICATES_BEYOND_LEVEL / alpha)
        stopping = Stopping((alpha,), most, FIRST_TWINS)
        if not is_auto(self.n_resamples):
            stopping = Stopping((alpha,), int(self.n_resamples), int(self.n_resamples))
        rows, count = list[Floats | str](), stopping.fewest
        options: dict[str, Any] = {"n_jobs": self.n_jobs, "verbose": self.verbose, "unit": "twin"}
        while count:
            times_this_stage = (stopping.most - len(rows)) / (count - len(rows))  # at the most
            with Work(times_this_stage) as work:
                work.may_stop_early = is_auto(self.n_resamples)
                rows += parallel_map(trial, range(len(rows), count), prefer="processes", **options)
            columns = zip(scores, _as_table(rows, len(scores), alpha).T, strict=True)
            found = tuple(Evidence(score, "left", own.copy()) for score, own in columns)
            count = stopping.next_stage(found, count, 0)
        return found

    def _calibrated(self, outcome: Outcome, evidence: Evidence) -> Outcome:
        assert outcome.fit is not None
        own, notes = outcome.results[0], tuple(n for n in outcome.notes if n is not UNPAID_SEARCH)
        pulls_back = own.mean_reverting if own.reject else outcome.fit.model.is_stationary()
        result = replace(
            replace(own, mean_reverting=pulls_back)._adjusted(evidence.pvalue, ""),
            test=f"Calibrated {own.test}",
            statistic=evidence.statistic,
            tail="left",
            critical_values=evidence.critical_values(own.alpha),
            null_distribution=np.asarray(evidence.reference),
            n_resamples=evidence.n_resamples,
            settings=own.settings,
            notes=tuple(note.text for note in notes),
            uncalibrated_pvalue=own.pvalue,
        )
        return replace(outcome, results=(result,), notes=notes)


@dataclass(frozen=True)
class _Trial:
    """Runs the model on one twin of the data. It is sent to workers."""

    model: Any
    data: Rewritable
    twins: list[Twins | None]  # None for a column that stays as it is
    key: Key
    alpha: float
    n_results: int

    def __call__(self, number: int) -> Floats | str:
        """The twin's scores, or the reason why it has none."""
        table = self.data.with_values(
            [each.draw(self.key, number) if each else None for each in self.twins]
        )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # they would be about data that the user never sees
            try:
                outcomes = outcomes_of(self.model, table, self.alpha, keep=True)[0]
            except ValueError as error:
                return str(error).strip()
        if len(outcomes) != self.n_results:
            return f"It gave {len(outcomes)} results, where the data gave {self.n_results}."
        return np.array([_score(each.results[0]) for each in outcomes])


def _twins_of(data: Rewritable, period: int | None) -> list[Twins | None]:
    """A column that cannot have twins, such as a constant, is one that the pipeline left out."""
    found: list[Twins | None] = [None] * len(data.series)
    for at, dates in data.shared_dates().items():
        with suppress(UnusableSeriesError):
            found[at] = Twins.of(cast(Series, data.series[at]), dates, period)
    return found


def _score(result: UnitRootResult) -> float:
    """The p-value. Those at the floor would all tie, so they fall with the statistic's lead."""
    null = result.null_distribution
    if null is None or result.pvalue > floor_of(result) or not np.ptp(null):
        return result.pvalue
    return result.pvalue / (1 + float(np.abs(result.statistic - null).min() / np.ptp(null)))


def _as_table(rows: Sequence[Floats | str], width: int, alpha: float) -> Floats:
    """A twin that failed counts against a rejection, as long as few enough do."""
    failures = [row for row in rows if isinstance(row, str)]
    if len(failures) > max(alpha / 2 * len(rows), 1):
        raise ValueError(
            f"The estimator failed on {len(failures)} of {len(rows)} twins of the data. A twin is "
            "a random walk, and can be negative, so take any logs before CalibratedTest. The "
            f"first failure was: {failures[0]}"
        )
    return np.array([np.zeros(width) if isinstance(row, str) else row for row in rows])
