"""Keeping the features that are stationary.

A model that is fitted on a random walk's levels meets values later that it has never seen. This
selector drops such columns, where `AutoDifferencer` would difference them.
"""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, clone
from sklearn.feature_selection import SelectorMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from .._budget.clock import one_clock
from .._core.types import Floats, Seed
from .._data.allowed import PROBABILITY, Allowed, Kind, check_each
from .._data.arranging.separate import Data
from .._data.arranging.series import Series
from .._data.containers.opening import eager
from .._data.containers.output import pick_columns
from .._data.problems import list_names, warn, warn_of_notes
from .._data.reading import read_apart
from .._data.source import table_of
from .._docstrings import shared_docs
from .._engine.driver import is_auto
from .._estimators import AdaptiveADF
from .._estimators.base.contract import (
    SHARED,
    Examined,
    Refusal,
    check_level,
    examine,
    examine_series,
    is_plain,
    last_test,
    question_of,
    read_columns_apart,
    takes_each_column,
    variant,
)
from .._format import Stamped
from .._reporting.result_set import ADJUSTMENTS, UnitRootResults
from .._reporting.table import Table

if TYPE_CHECKING:
    from typing_extensions import Self


def _can_find_stationarity(model: Any) -> bool:
    return takes_each_column(model) and question_of(model).wording.stationary_under != "neither"


@shared_docs
class SelectStationary(Stamped, SelectorMixin, BaseEstimator):
    """Select the columns that a test finds stationary.

    A column is kept if its result is ``mean_reverting``. One that cannot be tested, such as a
    constant, is dropped with a warning. A column of dates gives the others their order, and is
    dropped too.

    Parameters
    ----------
    test : estimator, optional
        A test of one series; by default ``AdaptiveADF(n_resamples="auto", missing="drop")``. A
        pipeline or search that ends in one is fitted to each column by itself.
    $alpha
    adjust : {None, "bh", "by", "holm"}, default None
        Adjust the p-values for the number of columns, as `UnitRootResults.adjust` does. Without
        that, about one in twenty of the random walks is kept.
    random_state : int, Generator or RandomState, optional
        If given, replaces the test's own.
    n_jobs : int, optional
        If given, replaces the test's own.

    Attributes
    ----------
    pvalues_ : ndarray of shape (n_columns,)
        Each column's p-value, after any adjustment; 1 for a column that was not tested.
    support_ : ndarray of shape (n_columns,)
        Whether each column is kept.
    results_ : UnitRootResults
        The whole results.

    See Also
    --------
    AutoDifferencer : Keeps every column, and differences those that need it.

    References
    ----------
    Benjamini, Y. and Hochberg, Y. (1995). Controlling the false discovery rate: a practical and
    powerful approach to multiple testing. *Journal of the Royal Statistical Society B* 57.

    Examples
    --------
    >>> import numpy as np
    >>> from unitroot import SelectStationary
    >>> X = np.random.default_rng(0).normal(size=(200, 3))
    >>> X[:, 1] = X[:, 1].cumsum()
    >>> SelectStationary(random_state=0).fit(X).get_support()
    array([ True, False,  True])
    """

    _allowed: ClassVar[dict[str, Allowed]] = SHARED | {
        "test": Allowed(
            None,
            kind=Kind(
                "a test of one series that can find it stationary, or a pipeline or search that "
                "ends in one",
                _can_find_stationarity,
            ),
        ),
        "alpha": PROBABILITY,
        "adjust": Allowed(None, *ADJUSTMENTS),
    }

    def __init__(
        self,
        test: Any = None,
        *,
        alpha: float = 0.05,
        adjust: str | None = None,
        random_state: Seed = None,
        n_jobs: int | None = None,
    ) -> None:
        self.test = test
        self.alpha = alpha
        self.adjust = adjust
        self.random_state = random_state
        self.n_jobs = n_jobs

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        return tags

    @shared_docs
    def fit(self, X: Any, y: Any = None) -> "Self":
        """Test each column.

        Parameters
        ----------
        X : array-like or data frame
            One column for each feature. Without dates, the oldest observation comes first.
        $y

        Returns
        -------
        object
            The estimator itself, fitted.
        """
        check_each(self.get_params(deep=False), self._allowed)
        data = read_apart(X)
        if data.flat or data.roles.unit:
            raise ValueError(
                "SelectStationary needs a 2D table with a column for each feature, and not one "
                "series or a long table. Reshape your data, as with panel_from_long."
            )
        found = self._examine(data)
        tested = [each for each in found if isinstance(each, Examined)]
        skipped = {each.name: str(each) for each in found if isinstance(each, Refusal)}
        if skipped:
            first = next(iter(skipped.values()))
            if not tested:
                raise ValueError(f"No column can be tested. {first}")
            warn(f"Columns {list_names(list(skipped))} cannot be tested, and are dropped. {first}")
        warn_of_notes((each.result.name, each.notes) for each in tested)
        results = UnitRootResults([each.result for each in tested], skipped)
        self.results_ = results.adjust(self.adjust) if self.adjust else results
        labels = data.labels or data.names
        by_name = {result.name: result for result in self.results_}
        self.pvalues_: Floats = np.array(
            [by_name[n].pvalue if n in by_name else 1.0 for n in labels]
        )
        self.support_ = np.array(
            [name in by_name and by_name[name].mean_reverting for name in labels]
        )
        self.n_features_in_ = len(labels)
        self.__dict__.pop("feature_names_in_", None)
        if data.labels and all(isinstance(label, str) for label in labels):
            self.feature_names_in_ = np.array(labels, dtype=object)
        return self

    def transform(self, X: Any) -> Any:
        """Keep the selected columns.

        Parameters
        ----------
        X : array-like or data frame
            The same columns as in `fit`.

        Returns
        -------
        ndarray of shape (n, n_selected)
            Their values.
        """
        check_is_fitted(self, "support_")
        table = table_of(X)
        if isinstance(table, Mapping):
            table = Table(table).to_frame()
        if eager(table) is None:
            return super().transform(table)
        # A frame's column of dates could not go into one array with its numbers.
        validate_data(self, table, reset=False, skip_check_array=True)
        return np.asarray(pick_columns(table, np.flatnonzero(self.support_)))

    def _examine(self, data: Data) -> list[Examined | Refusal]:
        given = {"random_state": self.random_state, "n_jobs": self.n_jobs}
        model = AdaptiveADF(n_resamples="auto", missing="drop") if self.test is None else self.test
        model = variant(clone(model), **{k: v for k, v in given.items() if v is not None})
        check_level(model, self.alpha)
        test = last_test(model)
        with one_clock(verbose=test.verbose, n_jobs=test.n_jobs, setter="On its test, set"):
            if is_plain(model):
                return examine(model, data, self.alpha, skip=True)
            columns = read_columns_apart(data, test.missing, skip=True)
            series = [each for each in columns if isinstance(each, Series)]
            found = iter(self._examine_apart(model, series))
            return [next(found) if isinstance(each, Series) else each for each in columns]

    def _examine_apart(self, model: Any, series: list[Series]) -> list[Examined | Refusal]:
        """A pipeline sees one column at a time, so "auto" would stop too soon for `adjust`."""
        found = examine_series(model, series, self.alpha)
        if self.adjust and is_auto(getattr(last_test(model), "n_resamples", 0)):
            finer = variant(model, n_resamples=math.ceil(2 * len(series) / self.alpha))
            close = [
                at for at, e in enumerate(found) if isinstance(e, Examined) and e.result.reject
            ]
            again = examine_series(finer, [series[at] for at in close], self.alpha)
            for at, each in zip(close, again, strict=True):
                found[at] = each
        return found

    def _get_support_mask(self) -> NDArray[np.bool_]:
        check_is_fitted(self, "support_")
        return self.support_
