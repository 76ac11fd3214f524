"""Tests of a series' level, which take out its season, and the autoregressive ones among them."""

from dataclasses import replace

from ..._core.types import Floats
from ..._data.alignment import Record
from ..._data.parameters import check_choice
from ..._data.patterns import check_random
from ..._data.problems import Notes, UnusableSeriesError
from ..._data.series import Series
from ..._engine.inference import Evidence
from ..._models.adjustment import Adjustment
from ..._models.detrending import N_TERMS, Units, working_units
from ..._models.lags import check_lags, select_lags
from ..._models.seasons import check_period, choose_period
from ..._reporting import cautions
from ..._reporting.question import Question, unit_root_question
from .columnwise import ColumnwiseTest
from .fit import Fit, ModelT
from .forecasting import Forecaster, forecast_each


class LevelTest(ColumnwiseTest[ModelT]):
    """Subclasses define `_question`, `_allows_drift`, `_fit_values` and `_weigh`."""

    period: int | str | None

    def _allows_drift(self) -> bool:
        raise NotImplementedError

    def _fit_values(self, values: Floats) -> ModelT:
        raise NotImplementedError

    def _notes_on_values(self, values: Floats) -> Notes:
        return ()

    def _check_parameters(self) -> None:
        super()._check_parameters()
        check_period(self.period)

    def _fit_series(self, series: Series) -> Fit[ModelT]:
        period, notes = choose_period(series, self.period)
        adjustment = Adjustment.of(series, self._allows_drift(), period)
        values = adjustment.apply(series)
        if values is not series.values:
            try:
                check_random(values, rounded_at=series.values)
            except UnusableSeriesError as error:
                raise UnusableSeriesError(f"less its season and its drift {error}") from None
        notes += self._notes_on_values(values)
        return Fit(series, self._fit_values(values), adjustment, notes)

    def _complete(self, fit: Fit[ModelT], evidence: Evidence, alpha: float) -> Evidence:
        if self.period is None:
            return evidence
        settings = evidence.settings | {"period": fit.period}
        return replace(
            evidence, settings=settings, details=evidence.details | {"period": fit.period}
        )


class AutoregressiveTest(Forecaster, LevelTest[ModelT]):
    """A unit root test whose regression forecasts. Subclasses define `_fit_model` and `_weigh`."""

    trend: str
    lags: int | str
    max_lags: int | None

    def _fit_model(self, values: Floats, levels: Floats, units: Units, lags: int) -> ModelT:
        """Fit one series; `levels` are its `values` in `units`."""
        raise NotImplementedError

    def _check_parameters(self) -> None:
        check_choice("trend", self.trend, N_TERMS)
        check_lags(self.lags, self.max_lags)
        super()._check_parameters()

    def _question(self) -> Question:
        return unit_root_question(self.trend)

    def _allows_drift(self) -> bool:
        return self.trend == "ct"

    def _notes_on_values(self, values: Floats) -> Notes:
        return cautions.far_start(values, self.trend)

    def _fit_values(self, values: Floats) -> ModelT:
        units = working_units(values, self.trend)
        levels = units.apply(values)
        lags = select_lags(levels, self.lags, self.max_lags, self.trend)
        return self._fit_model(values, levels, units, lags)

    def _forecast_record(self, record: Record, first_stands: bool) -> Floats:
        return forecast_each(self._fits, record, self.missing, first_stands)
