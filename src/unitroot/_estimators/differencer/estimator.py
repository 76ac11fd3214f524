"""Differencing each column as often as a unit root test says."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray
from sklearn.base import TransformerMixin, clone

from ..._core.types import Floats, Integers, Seed
from ..._data.columns import Columns, read_columns
from ..._data.parameters import check_integer, check_probability, check_seed, is_number
from ..._data.problems import list_names, naming, warn
from ..._data.series import MIN_ROWS, ROUNDING, exact_pattern, trimmed_series
from ..base.columnwise import UnivariateTest
from ..base.series import SeriesEstimator, begins_with
from ..hybrid_adf import HybridADF

if TYPE_CHECKING:
    from typing_extensions import Self

MAX_ORDER = 5


def _polynomial_degree(values: Floats, max_order: int) -> int | None:
    """How many differences make the values constant to within rounding, if few enough do."""
    noise = ROUNDING * np.abs(values).max()
    for degree in range(max_order + 1):
        if np.ptp(np.diff(values, degree)) <= noise * 2**degree:
            return degree
    return None


def _stays_bounded(values: Floats) -> bool:
    """Stands in for a test that cannot run: do the two halves cover much the same range?"""
    halves = np.array_split(values, 2)
    return bool(np.ptp(values) <= 1.5 * min(np.ptp(half) for half in halves))


def _integrate(past: Floats, differences: Floats, order: int) -> Floats:
    """The values that follow `past` and have these differences."""
    for depth in reversed(range(order)):
        differences = np.cumsum(np.append(np.diff(past[-order:], depth)[-1], differences))[1:]
    return differences


class AutoDifferencer(TransformerMixin, SeriesEstimator):
    """Difference each column until a unit root test rejects.

    Orders are tested downward from `max_order` (Dickey and Pantula 1987), because a test of the
    level is not valid for a series integrated twice. Differences are tested with ``trend="c"``
    in place of ``"ct"``. A constant column gets order 0, and an exact line order 1.

    The row count is kept, so features stay aligned with their target. Data that begin with the
    training data are taken from their start; any others, down to a single row, continue them.

    Parameters
    ----------
    test : estimator, optional
        Any of the univariate tests; by default ``HybridADF()``.
    alpha : float, default 0.05
    max_order : int, default 2
    fill_value : float, default 0.0
        Stands in the first training rows, which have no past to be differenced from.
    random_state : int, Generator or RandomState, optional
        If given, replaces the test's own.

    Attributes
    ----------
    orders_ : ndarray of int
        How often each column is differenced.

    Examples
    --------
    >>> import numpy as np
    >>> from unitroot import AutoDifferencer
    >>> noise = np.random.default_rng(0).normal(size=(250, 3))
    >>> X = np.column_stack([noise[:, 0], noise[:, 1].cumsum(), noise[:, 2].cumsum().cumsum()])
    >>> differencer = AutoDifferencer(random_state=0).fit(X[:200])
    >>> differencer.orders_
    array([0, 1, 2])
    >>> bool(np.allclose(differencer.transform(X[200:]), noise[200:]))
    True
    """

    def __init__(
        self,
        test: UnivariateTest[Any] | None = None,
        *,
        alpha: float = 0.05,
        max_order: int = 2,
        fill_value: float = 0.0,
        random_state: Seed = None,
    ) -> None:
        self.test = test
        self.alpha = alpha
        self.max_order = max_order
        self.fill_value = fill_value
        self.random_state = random_state

    def fit(self, X: Any, y: Any = None) -> "Self":
        """Choose each column's order. `y` is ignored."""
        test = self._checked_test()
        self._forget()
        data = read_columns(X)
        orders = np.full(len(data.names), self.max_order)
        pending = []
        for position, name in enumerate(data.names):
            with naming(name):
                degree = _polynomial_degree(trimmed_series(data, position).values, self.max_order)
            if degree is None:
                pending.append(position)
            else:
                orders[position] = degree
        for order in reversed(range(self.max_order)):
            reverting = self._find_reverting(test, data, pending, order) if pending else []
            pending = [position for position, ok in zip(pending, reverting, strict=True) if ok]
            orders[pending] = order
        self.orders_ = orders
        self._remember(data)
        return self

    def transform(self, X: Any) -> Floats:
        """Difference X, keeping its rows and their order. A date column is dropped."""
        columns = self._read_like_training(X)
        differences = self._difference(columns, self._with_past(columns))
        return columns.as_given(differences[-len(columns.values) :])

    def inverse_transform(self, X: Any) -> Floats:
        """Undo `transform`. Forecast differences become forecast levels.

        Rows without dates are taken oldest first, unless they are the transformed training data.
        """
        columns, training = self._read_like_training(X), self._training
        known = self._difference(training, training.values)
        if columns.order is None and training.order is not None:
            columns = self._with_training_order(columns, known, training.order)
        new = columns.values[len(known) :] if begins_with(columns.values, known) else columns.values
        record = np.concatenate([training.values, new])
        for position, order in enumerate(self.orders_):
            span = self._span(columns, record, position)
            past = training.values[span, position]
            future = record[len(known) : span.stop, position]
            future[:] = _integrate(past, future, order)
        return columns.as_given(record[-len(columns.values) :])

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """The input's names, without that of a date column."""
        self._check_fitted()
        known = getattr(self, "feature_names_in_", None)
        if input_features is None:
            input_features = (
                [f"x{i}" for i in range(self.n_features_in_)] if known is None else known
            )
        names = np.asarray(input_features, dtype=object)
        if known is not None and not np.array_equal(names, known):
            raise ValueError("input_features is not equal to feature_names_in_.")
        if len(names) != self.n_features_in_:
            raise ValueError(
                f"input_features should have length equal to the number of features "
                f"({self.n_features_in_}); got {len(names)}."
            )
        labels, kept = self._training.labels, set(self._training.names)
        return names if labels is None else names[[label in kept for label in labels]]

    def _with_training_order(self, columns: Columns, known: Floats, order: Integers) -> Columns:
        """An array has lost the dates by which the training data were sorted."""
        if len(columns.values) == len(known) and begins_with(columns.values[order], known):
            return replace(columns, values=columns.values[order], order=order)
        if len(columns.values) > 1 and (np.diff(order) < 0).any():
            warn(
                "The training data were not in time order, but X has no dates and is taken oldest "
                "first. Use set_output(transform='pandas') to keep the dates."
            )
        return columns

    def _checked_test(self) -> UnivariateTest[Any]:
        check_probability("alpha", self.alpha)
        check_integer("max_order", self.max_order, 0, MAX_ORDER)
        check_seed(self.random_state)
        if not is_number(self.fill_value):
            raise TypeError(f"fill_value must be a number; got {self.fill_value!r}.")
        if not (self.test is None or isinstance(self.test, UnivariateTest)):
            raise TypeError(
                f"test must be a univariate test such as HybridLAD(); got {self.test!r}."
            )
        test = HybridADF() if self.test is None else clone(self.test)
        if getattr(test, "alternative", None) == "explosive":
            raise ValueError("A test with alternative='explosive' cannot choose an order.")
        if self.random_state is not None:
            test.set_params(random_state=self.random_state)
        test._check_parameters()
        test._check_alpha(self.alpha)
        return test

    def _find_reverting(
        self, test: UnivariateTest[Any], data: Columns, positions: list[int], order: int
    ) -> list[bool]:
        """For each of these columns, whether its differences of this order revert."""
        table = np.diff(data.values[:, positions], order, axis=0)
        if order and test.trend == "ct":
            test = clone(test).set_params(trend="c")
        results = test._test_quietly(table, self.alpha, skip=True, keep=False)
        verdicts, untested = [], []
        for index, column in enumerate(table.T):
            values = column[~np.isnan(column)]
            if index not in results.skipped:
                verdicts.append(results[index].mean_reverting)
            elif len(values) < MIN_ROWS:
                verdicts.append(True)  # too short to ask, so the next lower order decides
            else:
                verdicts.append(_stays_bounded(values))
                if exact_pattern(values) is None:
                    untested.append(index)
        if untested:
            reason = results.skipped[untested[0]].split(" ", 2)[2]
            warn(
                f"Series {list_names([data.names[positions[i]] for i in untested])} could not be "
                f"tested at order {order}, and were judged by their range. The first {reason}"
            )
        return verdicts

    def _difference(self, columns: Columns, record: Floats) -> Floats:
        differences = np.full(record.shape, np.nan)
        for position, order in enumerate(self.orders_):
            span = self._span(columns, record, position)
            differences[span, position] = np.append(
                [self.fill_value] * order, np.diff(record[span, position], order)
            )
        return differences
