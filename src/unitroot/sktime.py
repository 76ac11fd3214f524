"""The tests and the differencer as sktime estimators. They need the "sktime" extra."""

from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from sklearn.base import clone

try:
    from sktime.param_est.base import BaseParamFitter
    from sktime.transformations.base import BaseTransformer
except ImportError as error:
    raise ImportError("unitroot.sktime needs sktime: install unitroot's 'sktime' extra.") from error

from ._data.problems import warn
from ._estimators import (
    SUMMED_BOUNDS,
    AdaptiveADF,
    AutoDifferencer,
    BootstrapKPSS,
    rows_filled,
    with_history,
)
from ._estimators.base.contract import is_test, takes_each_column

if TYPE_CHECKING:
    from typing_extensions import Self

__all__ = ["DifferenceTransformer", "UnitRootFitter"]


def _dated(X: Any) -> Any:
    """Name an index of integers as the time, which it is to sktime."""
    return X.rename_axis("time") if X.index.dtype.kind in "iu" else X


class UnitRootFitter(BaseParamFitter):
    """Any of the tests, as an sktime parameter estimator.

    Parameters
    ----------
    test : estimator, optional
        By default ``AdaptiveADF(trend="auto", random_state=0)``. A panel or cointegration test
        takes all the columns together.
    alpha : float, default 0.05
        The significance level.

    Attributes
    ----------
    stationary_ : bool
        The result's `mean_reverting`. For a one-series test of several columns, this and the
        next three have one item each.
    test_statistic_, pvalue_ : float
        The statistic and its p-value.
    used_lag_ : int
        The number of lags.
    result_ : UnitRootResult or UnitRootResults
        The whole result.

    See Also
    --------
    DifferenceTransformer : Takes the differences that the tests call for.

    Examples
    --------
    >>> from sktime.datasets import load_lynx
    >>> from unitroot.sktime import UnitRootFitter
    >>> UnitRootFitter().fit(load_lynx()).get_fitted_params()["stationary"]
    True
    """

    _tags: ClassVar[dict[str, Any]] = {
        "X_inner_mtype": "pd.DataFrame",
        "scitype:X": "Series",
        "capability:missing_values": True,
        "capability:multivariate": True,
    }

    def __init__(self, test: Any = None, alpha: float = 0.05) -> None:
        self.test = test
        self.alpha = alpha
        super().__init__()

    def _fit(self, X: Any) -> "Self":
        if not (self.test is None or is_test(self.test)):
            raise TypeError(f"test must be one of unitroot's tests; got {self.test!r}.")
        test: Any = (
            AdaptiveADF(trend="auto", random_state=0) if self.test is None else clone(self.test)
        )
        alone = X.shape[1] == 1 and takes_each_column(test)
        self.result_ = result = test.test(_dated(X.iloc[:, 0] if alone else X), alpha=self.alpha)
        self.stationary_, self.pvalue_ = result.mean_reverting, result.pvalue
        self.test_statistic_, self.used_lag_ = result.statistic, result.lags
        return self

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """Give the settings at which sktime checks it.

        Parameters
        ----------
        parameter_set : str, default "default"
            Ignored.

        Returns
        -------
        list of dict
            Arguments for the constructor.
        """
        return [{}, {"test": BootstrapKPSS(random_state=0), "alpha": 0.1}]


class DifferenceTransformer(BaseTransformer):
    """An `AutoDifferencer` as an sktime transformer, for `TransformedTargetForecaster`.

    Forecasts are summed up from the last known level, so a horizon with holes is refused. The
    bounds of an interval cannot be summed in that way, so do not call ``predict_interval`` or
    ``predict_quantiles`` on the pipeline. They get a warning, which a lone quantile may escape.

    Parameters
    ----------
    differencer : AutoDifferencer, optional
        By default ``AutoDifferencer(period="auto", random_state=0)``.
    drop_first : bool, optional
        Whether to leave out the first rows, which have too little past to be differenced, so that
        no forecaster is fitted to their `fill_value`. Features need False, to keep a row for each
        date of the target. By default they are left out, unless a second table is passed too; then
        there is a warning. Ask for in-sample predictions only after the rows that were left out,
        since some forecasters refuse earlier dates; False gives them all. A 3-D array keeps
        all its rows.

    Attributes
    ----------
    differencer_ : AutoDifferencer
        The fitted one.
    orders_, seasonal_orders_ : ndarray of int
        ARIMA's d and D for each series.

    See Also
    --------
    unitroot.AutoDifferencer : The same for scikit-learn.

    Examples
    --------
    >>> from sktime.datasets import load_airline
    >>> from sktime.forecasting.naive import NaiveForecaster
    >>> from unitroot.sktime import DifferenceTransformer
    >>> forecaster = DifferenceTransformer() * NaiveForecaster(strategy="mean")
    >>> forecaster.fit(load_airline()).predict(fh=[1, 2]).index.astype(str).tolist()
    ['1961-01', '1961-02']
    """

    _tags: ClassVar[dict[str, Any]] = {
        "scitype:transform-input": "Series",
        "scitype:transform-output": "Series",
        "scitype:instancewise": True,
        "X_inner_mtype": "pd.DataFrame",
        "y_inner_mtype": "None",
        "fit_is_empty": False,
        "transform-returns-same-time-index": False,
        "capability:multivariate": True,
        "capability:inverse_transform": True,
        # The first rows of other data with the training dates become fill_value, and are lost.
        "capability:inverse_transform:exact": False,
        "capability:missing_values": True,
        "capability:categorical_in_X": False,
    }

    def __init__(
        self, differencer: AutoDifferencer | None = None, drop_first: bool | None = None
    ) -> None:
        self.differencer = differencer
        self.drop_first = drop_first
        super().__init__()

    # What a pickle of 0.2.0 lacks. Its later steps were fitted to all the rows.
    drop_first: bool | None = None
    _drops = False
    # Up to 0.4.0, `update` put its rows in `_past` alone, and the differencer lacks them.
    _is_up_to_date = False

    @cached_property
    def _last_summed(self) -> dict[str, Any]:
        """Set by `fit`, and here for a pickle from before 0.4.0."""
        return {}

    def fit(self, X: Any, y: Any = None) -> Any:
        """Choose the orders.

        Parameters
        ----------
        X : series or panel in one of sktime's formats
            The levels.
        y : series or panel, optional
            It only shows whether X may be features.

        Returns
        -------
        object
            The estimator itself, fitted.
        """
        super().fit(X, y)
        self._drops = y is None if self.drop_first is None else self.drop_first
        if isinstance(X, np.ndarray) and X.ndim == 3:  # its series must keep one length
            for each in (self, *np.ravel(getattr(self, "transformers_", ()))):
                each._drops = False
        if y is not None and self.drop_first is None and self._is_differencing():
            warn(
                "The first rows have too little past to be differenced, and get fill_value. For "
                "features, set drop_first=False. A target cannot lose rows that its exogenous "
                "data keep, so give the orders to a model of the levels, such as SARIMAX."
            )
        return self

    def _fit(self, X: Any, y: Any = None) -> "Self":
        usual = AutoDifferencer(period="auto", random_state=0)
        self.differencer_ = clone(usual if self.differencer is None else self.differencer).fit(
            _dated(X)
        )
        self.orders_ = self.differencer_.orders_
        self.seasonal_orders_ = self.differencer_.seasonal_orders_
        self._columns, self._past = X.columns, X.copy()
        self._is_up_to_date = True
        self._last_summed = {}
        return self

    def update(self, X: Any, y: Any = None, update_params: bool = True) -> Any:
        """Add X to the known past. The orders stay, since later differences were fitted to them.

        Parameters
        ----------
        X : series or panel in one of sktime's formats
            Later levels.
        y : series or panel, optional
            Ignored.
        update_params : bool, default True
            Ignored.

        Returns
        -------
        object
            The estimator itself, fitted.
        """
        return super().update(X, y, update_params=True)

    def _update(self, X: Any, y: Any = None) -> "Self":
        self.differencer_ = with_history(self._current(), self._renamed(X))
        self._is_up_to_date = True
        self._past = X.set_axis(self._columns, axis=1).combine_first(self._past)
        self._last_summed = {}
        return self

    def _transform(self, X: Any, y: Any = None) -> Any:
        current = self._current()
        differences = self._apply(current.transform, X)
        return differences[~rows_filled(current, self._renamed(X))] if self._drops else differences

    def _is_differencing(self) -> bool:
        """Whether any difference is taken. Under a panel, each series has a copy that knows."""
        return not hasattr(self, "orders_") or bool(
            self.orders_.any() or self.seasonal_orders_.any()
        )

    def _inverse_transform(self, X: Any, y: Any = None) -> Any:
        current = self._current()
        if self._drops:
            # Asked for dates before those it was fitted to, a forecaster makes them up or repeats
            # its first. Their levels are known.
            X = X.astype(float)
            X[X.index.duplicated(keep=False)] = np.nan
            X = X[~X.index.duplicated()].copy()
            left_out = self._past.index[rows_filled(current, _dated(self._past))]
            X[X.index.isin(left_out)] = current.fill_value
        levels = self._apply(current.inverse_transform, X)
        if self._runs_beside_the_last(X):
            warn(f"Two forecasts of the same dates lie one above the other. {SUMMED_BOUNDS}")
        return levels

    def _runs_beside_the_last(self, X: Any) -> bool:
        """sktime passes the bounds of an interval in turn, each just as a point forecast."""
        memory = self._last_summed
        last, memory["X"] = memory.get("X"), X.copy()
        if last is None or len(X) < 2 or not last.index.equals(X.index):
            return False
        is_summed = self.orders_ + self.seasonal_orders_ > 0
        gaps = (X.to_numpy(float) - last.to_numpy(float))[:, is_summed]
        return bool(gaps.size and ((gaps > 0).all() or (gaps < 0).all()))

    def _current(self) -> AutoDifferencer:
        """The differencer, with all that sktime's `fit` and `update` saw as its known past."""
        if self._is_up_to_date:
            return self.differencer_
        return with_history(self.differencer_, _dated(self._past))

    def _renamed(self, X: Any) -> Any:
        """X with the training names: sktime goes by position, and a forecast may have lost them."""
        return _dated(X.set_axis(self._columns, axis=1) if X.shape[1] == len(self.orders_) else X)

    def _apply(self, method: Any, X: Any) -> Any:
        return type(X)(np.asarray(method(self._renamed(X))), X.index, X.columns)

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """Give the settings at which sktime checks it.

        Parameters
        ----------
        parameter_set : str, default "default"
            Ignored.

        Returns
        -------
        list of dict
            Arguments for the constructor.
        """
        return [{}, {"differencer": AutoDifferencer(max_order=1, period=4, random_state=0)}]
