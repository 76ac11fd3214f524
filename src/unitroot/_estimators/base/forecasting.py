"""One-step forecasts and their score, for the estimators whose models have them.

They make a test usable in scikit-learn's searches, which need a `score`. New rows are first placed
among the training rows, so that each is forecast from its true past.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._core.types import Floats
from ..._data.arranging.columns import Columns
from ..._data.arranging.separate import Data, laid_out_alike, matched, on_one_calendar
from ..._data.parameters import check_weights
from ..._data.placing.absences import first_absent_date
from ..._data.placing.alignment import Record, align, first_without_past
from ..._data.placing.misplacement import warn_of_strange_rows
from ..._data.problems import warn
from ..._docstrings import shared_docs
from ..._format import State
from ..._models.regression.equation import Equation
from .fit import Fit, Outcome, fits_by_column
from .series import SeriesEstimator


class Forecaster(SeriesEstimator, ABC):
    """`predict` and `score`, from a subclass's forecasts."""

    _loss_power = 1

    @abstractmethod
    def _forecast_record(self, record: Record, *, fill_first: bool) -> Floats:
        """Forecasts of the new rows. One without a past is its own if `fill_first`, else NaN."""

    def _forecast_tables(
        self, training: Data, new: Data, *, fill_first: bool
    ) -> tuple[Floats, Floats, list[Record]]:
        """The new values and their forecasts in the caller's layout, and how they were placed."""
        new = on_one_calendar(new)
        record = align(on_one_calendar(training), new, self.missing)
        forecasts = new.as_given(self._forecast_record(record, fill_first=fill_first))
        warn_of_strange_rows(record, list(range(len(new.names))))
        return new.as_given(new.values), forecasts, [record]

    def _forecast(self, X: Any, *, fill_first: bool) -> tuple[Floats, Floats]:
        new = self._read_new(X)
        values, forecasts, records = self._forecast_tables(
            self._training, new, fill_first=fill_first
        )
        if (place := first_without_past(records)) is not None:
            fate = "stands for itself" if fill_first else "is left out of the score"
            warn(f"No past is known for {place} of X, so it {fate}. Include the rows before it.")
        if self.missing != "drop" and (absent := first_absent_date(records)) is not None:
            warn(
                f"No row is known for {absent}, and the training data show no holiday there. The "
                "forecast goes across it as if it were one step. Include that row, or set "
                "missing='drop' to accept any hole."
            )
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


class SeriesForecaster(Forecaster):
    """A test that forecasts each series by an equation of its own."""

    if TYPE_CHECKING:

        @property
        def _fitted(self) -> list[Outcome]: ...

    def _fits_to_forecast(self) -> dict[int, Fit[Any]]:
        """Each series' fit, by its position in the training data."""
        return fits_by_column(self._fitted)

    def _equations_by_series(self) -> dict[int, Equation]:
        if "equations" in self._unpickled:
            return self._unpickled["equations"]
        return {
            at: Equation.of(fit.model, fit.adjustment, fit.series.first_row)
            for at, fit in self._fits_to_forecast().items()
        }

    def _store_fit(self) -> State:
        equations = {at: each.to_plain() for at, each in self._equations_by_series().items()}
        return super()._store_fit() | {"equations": equations}

    def _load_fit(self, plain: State) -> State:
        equations = {at: Equation.from_plain(each) for at, each in plain["equations"].items()}
        return super()._load_fit(plain) | {"_unpickled": {"equations": equations}}

    def _forecast_record(self, record: Record, *, fill_first: bool) -> Floats:
        equations = self._equations_by_series()
        return _forecast_each(equations, record, self.missing, fill_first=fill_first)

    def _forecast_tables(
        self, training: Data, new: Data, *, fill_first: bool
    ) -> tuple[Floats, Floats, list[Record]]:
        if isinstance(new, Columns) and isinstance(training, Columns):
            return super()._forecast_tables(training, new, fill_first=fill_first)
        (training, new), equations = laid_out_alike(training, new), self._equations_by_series()
        records, each = [], []
        for at, past, rows in matched(training, new):
            records.append(align(past, rows, self.missing))
            own = {0: equations[at]} if at in equations else {}
            each.append(_forecast_each(own, records[-1], self.missing, fill_first=fill_first)[:, 0])
        values = new.as_given([part.values[:, 0] for part in new.parts])
        return values, new.as_given(each), records


def _forecast_each(
    equations: Mapping[int, Equation], record: Record, missing: str, *, fill_first: bool
) -> Floats:
    forecasts = np.full(record.new.values.shape, np.nan)
    for position, equation in equations.items():
        values = record.column(position)
        ticks = record.ticks - record.training.ticks[equation.first_row]
        found = np.full(len(values), np.nan)
        for rows in record.stretches(position, values, missing):
            found[rows[0]] = values[rows[0]] if fill_first else np.nan
            found[rows[1:]] = equation.forecast(values[rows], ticks[rows])
        forecasts[:, position] = record.of_new(found, position)
    return forecasts
