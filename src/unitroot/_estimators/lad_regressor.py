"""The LAD solver as an ordinary regressor.

It has no dates and tests nothing. It is public because the simplex behind the LAD tests is far
quicker than a general linear programme, and useful by itself.
"""

from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from .._budget.memory import check_memory
from .._constants import limits, tolerances
from .._core.lad.fit import fit_lad
from .._core.replicates.kernel import Status
from .._core.types import Floats, Integers
from .._data.allowed import FLAG, Allowed
from .._data.parameters import check_weights
from .._data.problems import warn
from .._format import Stamped

if TYPE_CHECKING:
    from typing_extensions import Self

WIDE_LAD_DESIGN = 500  # columns, from which the dependent ones are set aside before the fit


def _is_plain(array: Any, ndim: int) -> bool:
    if type(array) is not np.ndarray:
        return False
    return array.dtype == np.float64 and array.ndim == ndim and array.flags.aligned


class LADRegressor(Stamped, RegressorMixin, BaseEstimator):
    """Median regression, by least absolute deviations.

    It minimises ``sum(sample_weight * abs(y - intercept_ - X @ coef_))`` exactly, by a simplex. It
    verifies each answer against the dual problem, and raises an error if it cannot. It takes at
    most 10,000 columns.

    Parameters
    ----------
    fit_intercept : bool, default True
        Whether the model has a constant.
    warm_start : bool, default False
        Start from the last fit's coefficients. The answer is the same, found sooner.

    Attributes
    ----------
    coef_ : ndarray of shape (n_features,)
        A column that depends on earlier ones gets 0, with a warning.
    intercept_ : float
        The constant, or 0.
    rank_ : int
        The rank of the design, intercept included.

    See Also
    --------
    HybridLAD : A unit root test on the same solver.

    References
    ----------
    Barrodale, I. and Roberts, F. D. K. (1973). An improved algorithm for discrete l1 linear
    approximation. *SIAM Journal on Numerical Analysis* 10.

    Examples
    --------
    >>> from unitroot import LADRegressor
    >>> model = LADRegressor().fit([[0], [1], [2], [3], [4]], [1, 3, 500, 7, 9])
    >>> model.coef_.round(6), round(model.intercept_, 6)
    (array([2.]), 1.0)
    """

    _allowed: ClassVar[dict[str, Allowed]] = {"fit_intercept": FLAG, "warm_start": FLAG}

    def __init__(self, *, fit_intercept: bool = True, warm_start: bool = False) -> None:
        self.fit_intercept = fit_intercept
        self.warm_start = warm_start

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> "Self":
        """Fit the model.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features)
            The regressors.
        y : array-like of shape (n_samples,)
            The response.
        sample_weight : array-like of shape (n_samples,), optional
            Observations of zero weight are left out.

        Returns
        -------
        object
            The estimator itself, fitted.
        """
        for name, allowed in self._allowed.items():
            allowed.check(name, getattr(self, name))
        # scikit-learn's checks take longer than a small fit, and plain arrays need none of them.
        if _is_plain(X, 2) and _is_plain(y, 1) and X.size and len(X) == len(y):
            self.n_features_in_ = X.shape[1]
            self.__dict__.pop("feature_names_in_", None)
        else:
            X, y = self._validate(X, y)
        if X.shape[1] > limits.MAX_LAD_COLUMNS:
            raise ValueError(
                f"X has {X.shape[1]:,} columns, beyond the limit of "
                f"{limits.MAX_LAD_COLUMNS:,}. Use fewer."
            )
        weights = check_weights(sample_weight, len(y))
        status, coef, rank = self._solve(X, y, weights)
        if status == Status.FAILED:
            self._validate(X, y)  # names a NaN or an infinity, if that was the cause
            raise ValueError(
                "The solver could not prove a solution optimal: the data span too many orders of "
                "magnitude, or the columns are nearly collinear. Transform or drop some."
            )
        if status == Status.SINGULAR:
            warn(f"The design has rank {rank}, not {len(coef)}; dependent columns get 0.")
        self.coef_ = coef[1:] if self.fit_intercept else coef
        self.intercept_ = float(coef[0]) if self.fit_intercept else 0.0
        self.rank_ = rank
        return self

    def predict(self, X: Any) -> Floats:
        """Compute the fitted median at each row of X.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features)
            The regressors.

        Returns
        -------
        ndarray of shape (n_samples,)
            The medians.
        """
        check_is_fitted(self, "coef_")
        _refuse_masked(X)
        X = validate_data(self, X, dtype=np.float64, reset=False)
        return X @ self.coef_ + self.intercept_

    def _solve(self, X: Floats, y: Floats, weights: Floats | None) -> tuple[Status, Floats, int]:
        n_rows, n_columns = X.shape
        if n_columns <= max(2 * n_rows, WIDE_LAD_DESIGN) or not np.isfinite(X).all():
            needed = 8 * n_columns * (3 * n_columns + 2 * n_rows)
            check_memory(needed, f"A fit of {n_rows:,} rows by {n_columns:,} columns", "Use fewer.")
            return fit_lad(X, y, weights, self.fit_intercept, self._start(n_columns))
        # The solver's memory grows with the square of the columns, and most of these would get 0.
        weighted = X if weights is None else X[weights > 0]
        kept = _independent_columns(weighted, intercept=self.fit_intercept)
        status, found, rank = fit_lad(X[:, kept], y, weights, self.fit_intercept)
        coef = np.zeros(n_columns + self.fit_intercept)
        coef[np.append(0, kept + 1) if self.fit_intercept else kept] = found
        return status if status == Status.FAILED else Status.SINGULAR, coef, rank

    def _validate(self, X: Any, y: Any) -> tuple[Floats, Floats]:
        _refuse_masked(X, y)
        X, y = validate_data(self, X, y, dtype=np.float64, y_numeric=True)
        return np.require(X, np.float64, "A"), np.require(y, np.float64, "A")

    def _start(self, n_features: int) -> Floats | None:
        if not (self.warm_start and hasattr(self, "coef_") and len(self.coef_) == n_features):
            return None
        return np.append([self.intercept_] if self.fit_intercept else [], self.coef_)


def _independent_columns(X: Floats, *, intercept: bool) -> Integers:
    """The columns that do not depend on those before them, by Gram-Schmidt."""
    left = X - np.median(X, axis=0) if intercept else X.copy()
    left /= np.abs(left).max(axis=0) + tolerances.TINY
    if intercept:
        left -= left.mean(axis=0)
    kept: list[int] = []
    while len(kept) < len(X) - intercept:
        lengths = np.sqrt(np.einsum("ij,ij->j", left, left))
        candidates = np.flatnonzero(lengths > tolerances.DEPENDENT_COLUMN)
        if not candidates.size:
            break
        kept.append(column := int(candidates[0]))
        direction = left[:, column] / lengths[column]
        left -= np.outer(direction, direction @ left)
        left[:, : column + 1] = 0
    return np.array(kept, np.intp)


def _refuse_masked(*arrays: Any) -> None:
    """Refuse masked arrays, since scikit-learn would read the values under the mask as data."""
    if any(np.ma.isMaskedArray(array) and np.ma.is_masked(array) for array in arrays):
        raise ValueError("The data have masked entries; drop or fill those rows.")
