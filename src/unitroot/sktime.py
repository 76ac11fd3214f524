"""The tests and the differencer as sktime estimators. They need the "sktime" extra."""

from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from sklearn.base import clone

try:
    from sktime.param_est.base import BaseParamFitter
    from sktime.transformations.base import BaseTransformer
except ImportError as error:
    raise ImportError("unitroot.sktime needs sktime: install unitroot's 'sktime' extra.") from error

from ._estimators import AdaptiveADF, AutoDifferencer, BootstrapKPSS, with_history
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
        By default ``AdaptiveADF(trend="auto", random_state=0)``. A panel test or `EngleGranger`
        takes all the columns together.
    alpha : float, default 0.05

    Attributes
    ----------
    stationary_ : bool
        The result's `mean_reverting`. For a one-series test of several columns, this and the
        next three have one item each.
    test_statistic_, pvalue_ : float
    used_lag_ : int
    result_ : UnitRootResult or UnitRootResults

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
        """The settings at which sktime checks it."""
        return [{}, {"test": BootstrapKPSS(random_state=0), "alpha": 0.1}]


class DifferenceTransformer(BaseTransformer):
    """`AutoDifferencer` as an sktime transformer, for `TransformedTargetForecaster`.

    Forecasts are summed up from the last known level, so the horizon must have no holes.

    Parameters
    ----------
    differencer : AutoDifferencer, optional
        By default ``AutoDifferencer(period="auto", random_state=0)``.

    Attributes
    ----------
    differencer_ : AutoDifferencer
    orders_, seasonal_orders_ : ndarray of int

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
        "transform-returns-same-time-index": True,
        "capability:multivariate": True,
        "capability:inverse_transform": True,
        # The first rows of other data with the training dates become fill_value, and are lost.
        "capability:inverse_transform:exact": False,
        "capability:missing_values": True,
        "capability:categorical_in_X": False,
    }

    def __init__(self, differencer: AutoDifferencer | None = None) -> None:
        self.differencer = differencer
        super().__init__()

    def _fit(self, X: Any, y: Any = None) -> "Self":
        usual = AutoDifferencer(period="auto", random_state=0)
        self.differencer_ = clone(usual if self.differencer is None else self.differencer).fit(
            _dated(X)
        )
        self.orders_ = self.differencer_.orders_
        self.seasonal_orders_ = self.differencer_.seasonal_orders_
        self._columns, self._past = X.columns, X.copy()
        return self

    def update(self, X: Any, y: Any = None, update_params: bool = True) -> Any:
        """Add X to the known past. The orders stay, since later differences were fitted to them."""
        return super().update(X, y, update_params=True)

    def _update(self, X: Any, y: Any = None) -> "Self":
        self._past = X.set_axis(self._columns, axis=1).combine_first(self._past)
        return self

    def _transform(self, X: Any, y: Any = None) -> Any:
        return self._apply(self._current().transform, X)

    def _inverse_transform(self, X: Any, y: Any = None) -> Any:
        return self._apply(self._current().inverse_transform, X)

    def _current(self) -> AutoDifferencer:
        """The differencer, with all that sktime's `fit` and `update` saw as its known past."""
        return with_history(self.differencer_, _dated(self._past))

    def _apply(self, method: Any, X: Any) -> Any:
        # sktime goes by position, and a forecast's columns may have lost their names.
        renamed = X.set_axis(self._columns, axis=1) if X.shape[1] == len(self.orders_) else X
        return type(X)(np.asarray(method(_dated(renamed))), X.index, X.columns)

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """The settings at which sktime checks it."""
        return [{}, {"differencer": AutoDifferencer(max_order=1, period=4, random_state=0)}]
