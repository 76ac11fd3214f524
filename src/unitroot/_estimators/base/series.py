"""What an estimator remembers of its training data, and how new rows relate to them."""

from typing import Any

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.exceptions import NotFittedError

from ..._core.types import Floats
from ..._data.columns import Columns, read_columns
from ..._data.problems import list_names, naming
from ..._data.series import observed_span


def begins_with(values: Floats, start: Floats) -> bool:
    """Equal but for rounding, which a scaler earlier in a pipeline may have added."""
    if len(values) < len(start):
        return False
    head, lowest, highest = values[: len(start)], np.fmin.reduce(start), np.fmax.reduce(start)
    with np.errstate(invalid="ignore"):
        tolerance = 1e-6 * (highest - lowest) + 1e-14 * np.abs(highest)
        close = (np.abs(head - start) <= tolerance) | (head == start)
    return bool((close | (np.isnan(head) & np.isnan(start))).all())


class SeriesEstimator(BaseEstimator):
    """An estimator whose rows are dates.

    Data that begin with the training data are taken from their start; any others continue them.
    """

    _training: Columns

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_training")

    def _check_fitted(self) -> None:
        if not self.__sklearn_is_fitted__():
            raise NotFittedError(
                f"This {type(self).__name__} instance is not fitted yet. Call fit with data first."
            )

    def _forget(self) -> None:
        """Drop the last fit, so that a failed one cannot leave it in place unnoticed."""
        for name in [name for name in vars(self) if name.endswith("_") or name == "_training"]:
            delattr(self, name)

    def _remember(self, columns: Columns) -> None:
        self._training = columns
        labels = columns.labels
        self.n_features_in_ = len(labels or columns.names)
        if labels and all(isinstance(label, str) for label in labels):
            self.feature_names_in_ = np.array(labels, dtype=object)

    def _read_like_training(self, X: Any) -> Columns:
        self._check_fitted()
        columns, training = read_columns(X), self._training
        if len(columns.names) != len(training.names):
            hint = " Reshape your data: one row is X.reshape(1, -1)." if columns.flat else ""
            raise ValueError(
                f"X has {len(columns.names)} features, but {type(self).__name__} is expecting "
                f"{len(training.names)} features as input.{hint}"
            )
        if columns.labels and training.labels and columns.names != training.names:
            raise ValueError(
                "The feature names should match those that were passed during fit, in the same "
                f"order: expected {list_names(training.names)}; got {list_names(columns.names)}."
            )
        return columns

    def _with_past(self, columns: Columns) -> Floats:
        """The whole record that ends with these rows."""
        past = self._training.values
        if begins_with(columns.values, past):
            return columns.values
        return np.concatenate([past, columns.values])

    def _span(self, columns: Columns, record: Floats, position: int) -> slice:
        """Where one series of the record is observed; a gap in it is an error."""
        with naming(self._training.names[position]):
            offset = len(record) - len(columns.values)
            return observed_span(columns, position, record[:, position], offset)


class Forecaster(SeriesEstimator):
    """Gives one-step forecasts and their score to any fitted model of the series."""

    _loss_power = 1

    def _forecast_record(self, columns: Columns, record: Floats) -> Floats:
        """Forecasts in the record's shape, NaN where a row has no past or no value."""
        raise NotImplementedError

    def _forecast(self, X: Any, fill_first: bool) -> tuple[Columns, Floats]:
        columns = self._read_like_training(X)
        record = self._with_past(columns)
        forecasts = self._forecast_record(columns, record)
        first_cells = np.isnan(forecasts[:-1]) & ~np.isnan(forecasts[1:])
        forecasts[:-1][first_cells] = record[:-1][first_cells] if fill_first else np.nan
        return columns, forecasts[-len(columns.values) :]

    def predict(self, X: Any) -> Floats:
        """Forecast each row of X from the rows before it.

        An X that begins with the training data is taken from its start, and any other X continues
        them. A series' very first value has no past and stands for itself; steps before it count
        as zero.
        """
        columns, forecasts = self._forecast(X, fill_first=True)
        return columns.as_given(forecasts)

    def score(self, X: Any, y: None = None) -> float:
        """Minus the mean loss of the one-step forecasts, over every row that has a past.

        The loss is squared for least squares tests and absolute for the robust ones.
        """
        columns, forecasts = self._forecast(X, fill_first=False)
        errors = columns.values - forecasts
        errors = errors[~np.isnan(errors)]
        if not errors.size:
            raise ValueError("X has no observed value to score.")
        return -float(np.mean(np.abs(errors) ** self._loss_power))
