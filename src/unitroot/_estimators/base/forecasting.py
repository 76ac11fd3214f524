"""One-step forecasts and their score, for the estimators whose models have them."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..._core.types import Floats
from ..._data.alignment import Record, align, first_without_past
from ..._data.columns import Columns
from ..._data.misplacement import warn_of_strange_rows
from ..._data.parameters import check_weights
from ..._data.problems import warn
from ..._data.separate import laid_out_alike, matched
from ..._docstrings import shared_docs
from .fit import Fit, Outcome, fits_by_column
from .series import SeriesEstimator


class Forecaster(SeriesEstimator):
    """Forecasts each column from its own fit, unless `_forecast_record` is overridden."""

    _fitted: list[Outcome]
    _loss_power = 1

    def _forecast_record(self, record: Record, *, fill_first: bool) -> Floats:
        """Forecasts of the new rows. One without a past is its own if `fill_first`, else NaN."""
        fits = fits_by_column(self._fitted)
        return forecast_each(fits, record, self.missing, fill_first=fill_first)

    def _forecast(self, X: Any, *, fill_first: bool) -> tuple[Floats, Floats]:
        """The values of X and their forecasts, both in the caller's layout."""
        new, training = self._read_new(X), self._training
        if isinstance(new, Columns) and isinstance(training, Columns):
            records = [align(training, new, self.missing)]
            forecasts = new.as_given(self._forecast_record(records[0], fill_first=fill_first))
            values = new.as_given(new.values)
            warn_of_strange_rows(records[0], list(range(len(new.names))))
        else:
            (training, new), fits = laid_out_alike(training, new), fits_by_column(self._fitted)
            records, each = [], []
            for at, past, rows in matched(training, new):
                records.append(align(past, rows, self.missing))
                own = {0: fits[at]} if at in fits else {}
                each.append(
                    forecast_each(own, records[-1], self.missing, fill_first=fill_first)[:, 0]
                )
            values, forecasts = (
                new.as_given([part.values[:, 0] for part in new.parts]),
                new.as_given(each),
            )
        if (place := first_without_past(records)) is not None:
            fate = "stands for itself" if fill_first else "is left out of the score"
            warn(f"No past is known for {place} of X, so it {fate}. Include the rows before it.")
        return values, forecasts

    def predict(self, X: Any) -> Floats:
        """Forecast each observation of X one step ahead, from those in X or the training data.

        Parameters
        ----------
        X : array-like or data frame
            The same series as in `fit`. Observations are placed by their dates; without dates they
            follow the training data, unless they repeat them.

        Returns
        -------
        ndarray
            In the shape of X. A value with no past stands for itself, and the differences before it
            count as zero.
        """
        return self._forecast(X, fill_first=True)[1]

    @shared_docs
    def score(self, X: Any, y: None = None, sample_weight: Any = None) -> float:
        """Score the one-step forecasts of every observation that has a past.

        Parameters
        ----------
        X : array-like or data frame
            The same series as in `fit`. Observations are placed by their dates; without dates they
            follow the training data, unless they repeat them.
        $y
        sample_weight : array-like, optional
            One weight for each row of X.

        Returns
        -------
        float
            Minus the mean loss: squared for least squares tests, and absolute for the robust ones.
        """
        values, forecasts = self._forecast(X, fill_first=False)
        losses = np.abs(values - forecasts) ** self._loss_power
        losses = losses.reshape(len(losses), -1)
        weights = check_weights(sample_weight, len(losses))
        counted = ~np.isnan(losses) * (1.0 if weights is None else weights[:, None])
        if not counted.any():
            raise ValueError("X has no observed value with a known past to score.")
        return -float(np.average(losses[counted > 0], weights=counted[counted > 0]))


def forecast_each(
    fits: Mapping[int, Fit[Any]], record: Record, missing: str, *, fill_first: bool
) -> Floats:
    """Forecast each column from its own model."""
    forecasts = np.full(record.new.values.shape, np.nan)
    for position, fit in fits.items():
        values = record.column(position)
        ticks = record.ticks - record.training.ticks[fit.series.first_row]
        found = np.full(len(values), np.nan)
        for rows in record.stretches(position, values, missing):
            found[rows[0]] = values[rows[0]] if fill_first else np.nan
            found[rows[1:]] = fit.adjustment.forecast(fit.model, values[rows], ticks[rows])
        forecasts[:, position] = record.of_new(found, position)
    return forecasts
