"""The vector autoregression by least absolute deviations.

This is the estimator of Zheng, Wu, Li and Li. Its intervals come from their hybrid bootstrap, in
which one weight for each date serves every equation, and the lagged levels are rebuilt as random
walks.
"""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.special import ndtri

from ..._budget.clock import in_turn, timed
from ..._constants import limits
from ..._core.lad.hybrid import HybridLADKernel
from ..._core.types import Floats, Integers, Seed
from ..._data.arranging.columns import Columns
from ..._data.arranging.patterns import check_random
from ..._data.arranging.separate import on_one_calendar
from ..._data.arranging.series import Series, check_length, read_series
from ..._data.parameters import (
    check_choice,
    check_probability,
)
from ..._data.placing.alignment import Record
from ..._data.problems import naming, warn, warn_of_notes
from ..._docstrings import shared_docs
from ..._engine.driver import WEIGHT_LAWS, Bootstrap, fixed_count
from ..._engine.inference import level_name
from ..._format import State
from ..._models.description.adjustment import Adjustment
from ..._models.description.detrending import N_TERMS, working_scaling
from ..._models.regression.autoregression import (
    LARGEST_FACTOR_FLOOR,
    factor_floor,
    solve_lad,
)
from ..._models.regression.lad_design import HybridDesign, centred
from ..._models.regression.lad_screening import screened
from ..._reporting.table import Table
from ..base.allowed import SHARED, lags_or
from ..base.forecasting import Forecaster
from .equation import VectorEquation, choose_lags, system_arrays, to_levels, without_drift

if TYPE_CHECKING:
    from typing_extensions import Self


def _shared_rows(data: Columns) -> Integers:
    return np.flatnonzero(~np.isnan(data.values).any(axis=1))


def _shared_series(data: Columns) -> list[Series]:
    """Each series on the dates that all have."""
    rows = _shared_rows(data)
    ticks = data.ticks[rows] - data.ticks[rows[0]]
    return [Series(None, column, 0, gapped_ticks=ticks) for column in data.values[rows].T]


def _floored(long_run: Floats, regressors: Floats, residuals: Floats, lags: int) -> Floats:
    """Raise each singular value to its standard error, as `Autoregression.floored_factor` does."""
    left, sizes, right = np.linalg.svd(long_run)
    n, raised = len(sizes), sizes.copy()
    for j in np.flatnonzero(sizes < LARGEST_FACTOR_FLOOR):
        picks = np.zeros(len(regressors))
        picks[n : n * (lags + 1)] = np.tile(right[j], lags)
        raised[j] = max(sizes[j], factor_floor(regressors, left[:, j] @ residuals, picks))
    return long_run if (raised == sizes).all() else left * raised @ right


def _interval(estimate: Floats, shifts: Floats, level: float, method: str) -> Floats:
    if method == "basic":
        upper, lower = np.quantile(shifts, [(1 + level) / 2, (1 - level) / 2], axis=0)
        return np.stack([estimate - upper, estimate - lower], axis=-1)
    if method == "symmetric":
        margin = np.quantile(np.abs(shifts), level, axis=0)
    else:
        margin = ndtri((1 + level) / 2) * shifts.std(axis=0)
    return np.stack([estimate - margin, estimate + margin], axis=-1)


def _attributes(equation: VectorEquation, data: Columns, residuals: Floats) -> dict[str, Any]:
    n, lags = len(equation.scalings), equation.lags
    scales = np.array([scaling.scale for scaling in equation.scalings])
    coef, intercept = scales[:, None] * equation.coef @ equation.to_user_terms(), np.zeros(n)
    if equation.trend != "n":
        coef[:, n * (lags + 1)] += [scaling.drift for scaling in equation.scalings]
        intercept = coef[:, n * (lags + 1)].copy()
    names = [0 if name is None else name for name in data.names]
    kinds = ["level", *(f"diff{lag}" for lag in range(1, lags + 1))]
    terms = [f"{name}.{kind}" for kind in kinds for name in names]
    return {
        "coef_": coef,
        "phi_": coef[:, :n].copy(),
        "psi_": coef[:, n : n * (lags + 1)].reshape(n, lags, n).transpose(1, 0, 2).copy(),
        "intercept_": intercept,
        "lags_": lags,
        "residuals_": residuals.T * scales,
        "terms_": terms + ["intercept", "trend"][: N_TERMS[equation.trend]],
    }


@shared_docs
class LADVAR(Forecaster):
    """A vector autoregression in error correction form, by least absolute deviations.

    Each equation of the system is fitted on its own::

        dy[t] = mu + Phi @ y[t-1] + Psi_1 @ dy[t-1] + ... + Psi_p @ dy[t-p] + e[t]

    The hybrid bootstrap intervals hold under pure unit roots (Phi = 0, no cointegration), with
    skewed or conditionally heteroskedastic errors. The paper's theory has a finite variance, a
    constant conditional median and no drift.

    Parameters
    ----------
    $trend
    lags : int or {"aic", "bic"}, default 0
        The number of lagged differences, or the criterion that chooses it. That compares least
        squares fits of the whole system on the same dates.
    $weights $missing
    n_resamples : int or "auto", default 1999
        The number of bootstrap replicates behind the intervals; "auto" is 1,999.
    $random_state $n_jobs $verbose
    max_lags : int, optional
        The most lags that a criterion may choose; by default 12 (n / 100) ** 0.25. It never takes
        so many that an equation has under four observations for each term.

    Attributes
    ----------
    phi_ : ndarray of shape (n_series, n_series)
        The coefficients on the lagged levels.
    psi_ : ndarray of shape (lags, n_series, n_series)
        Those on the lagged differences.
    intercept_ : ndarray of shape (n_series,)
        The vector mu, which estimates the errors' median; zeros with ``trend="n"``.
    coef_ : ndarray of shape (n_series, n_terms)
        One row for each equation: Phi, each Psi, then the intercept and the trend if there are any.
    terms_ : list of str
        The names of the columns of `coef_`.
    residuals_ : ndarray of shape (n - lags - 1, n_series)
        In the data's units.
    $lags_

    See Also
    --------
    PanelLAD : The paper's test of Phi = 0, for a diagonal Phi and Psi.
    Johansen : For series that may be cointegrated.

    References
    ----------
    $zheng_wu_li_li

    Examples
    --------
    >>> import numpy as np
    >>> from unitroot import LADVAR
    >>> walks = np.random.default_rng(0).standard_t(3, size=(300, 2)).cumsum(axis=0)
    >>> model = LADVAR(lags=1, random_state=0).fit(walks)
    >>> model.terms_
    ['0.level', '1.level', '0.diff1', '1.diff1', 'intercept']
    >>> model.conf_int().shape
    (2, 5, 2)
    """

    _fitted: VectorEquation
    _is_joint = True
    _allowed = SHARED | {"lags": lags_or("aic", "bic")}

    def __init__(
        self,
        *,
        trend: str = "c",
        lags: int | str = 0,
        weights: str = "rademacher",
        missing: str = "auto",
        n_resamples: int | str = 1999,
        random_state: Seed = None,
        n_jobs: int | None = None,
        verbose: bool = False,
        max_lags: int | None = None,
    ) -> None:
        self.trend = trend
        self.lags = lags
        self.weights = weights
        self.missing = missing
        self.n_resamples = n_resamples
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose
        self.max_lags = max_lags

    @shared_docs
    def fit(self, X: Any, y: None = None) -> "Self":
        """Estimate the model on the dates that all series share.

        Parameters
        ----------
        $X $y

        Returns
        -------
        object
            The estimator itself, fitted.
        """
        self._validate()
        data = on_one_calendar(self._read_training(X))
        self._check_series(data)
        shared = _shared_series(data)
        adjustments = [Adjustment.of(each, None, trending=self.trend == "ct") for each in shared]
        values = without_drift(adjustments, shared)
        scalings = [working_scaling(column, self.trend) for column in values.T]
        if self.trend != "n":
            # The replicates' walks start at zero, so the intercept's interval needs these to.
            firsts = zip(scalings, values[0].tolist(), strict=True)
            scalings = [replace(scaling, origin=first) for scaling, first in firsts]
        levels = to_levels(scalings, values)
        lags = choose_lags(levels, self.lags, self.max_lags, self.trend)
        regressors, diffs = system_arrays(levels, lags, self.trend)
        coef = np.empty((len(diffs), len(regressors)))
        for row, name in enumerate(data.names):
            with naming(name):
                coef[row], rank = solve_lad(regressors, diffs[row])
        if rank < len(regressors):
            warn("The series are collinear, so the terms that repeat earlier ones were set to 0.")
        first_tick = int(data.ticks[_shared_rows(data)[0]])
        equation = VectorEquation(first_tick, adjustments, scalings, lags, self.trend, coef, rank)
        attributes = _attributes(equation, data, diffs - coef @ regressors)
        self._remember(data, _fitted=equation, **attributes)
        return self

    @timed
    @shared_docs
    def conf_int(self, level: float = 0.95, method: str = "symmetric") -> Floats:
        """Compute hybrid bootstrap intervals for `coef_`.

        Parameters
        ----------
        $level
        method : {"symmetric", "basic", "normal"}, default "symmetric"
            The estimate plus and minus a quantile of the replicates' absolute value; the estimate
            less their upper and lower quantiles; or a multiple of their standard deviation.

        Returns
        -------
        ndarray of shape (n_series, n_terms, 2)
            The two ends of each.
        """
        self._check_fitted()
        self._validate()
        check_probability("level", level)
        check_choice("method", method, ("symmetric", "basic", "normal"))
        if (1 - level) * ((count := fixed_count(self.n_resamples)) + 1) < 1:
            warn(f"n_resamples={count} is too small for level={level:g}; raise it.")
        designs, equation = self._designs(), self._fitted
        bootstrap = Bootstrap.start(self.random_state, count, self.n_jobs, verbose=self.verbose)
        law = WEIGHT_LAWS[self.weights]
        intervals = []
        # The same key gives every equation the same weights.
        for row, design in enumerate(in_turn(designs)):
            with naming(self._training.names[row]):
                make_kernel = partial(HybridLADKernel, screened(design), law, len(design.start))
                shifts = bootstrap.run(make_kernel)
            in_user_units = equation.scalings[row].scale * shifts @ equation.to_user_terms()
            intervals.append(_interval(self.coef_[row], in_user_units, level, method))
        return np.array(intervals)

    @shared_docs
    def summary(self, level: float = 0.95, method: str = "symmetric") -> Table:
        """List every coefficient with its interval.

        Parameters
        ----------
        $level
        method : {"symmetric", "basic", "normal"}, default "symmetric"
            The estimate plus and minus a quantile of the replicates' absolute value; the estimate
            less their upper and lower quantiles; or a multiple of their standard deviation.

        Returns
        -------
        Table
            With the columns "equation", "term", "coef", "lower" and "upper".
        """
        intervals = self.conf_int(level, method)
        equations = [0 if name is None else name for name in self._training.names]
        return Table(
            {
                "equation": [name for name in equations for _ in self.terms_],
                "term": self.terms_ * len(equations),
                "coef": self.coef_.ravel(),
                "lower": intervals[..., 0].ravel(),
                "upper": intervals[..., 1].ravel(),
            },
            f"LADVAR coefficients with {level_name(level)} {method} intervals",
        )

    def _check_series(self, data: Columns) -> None:
        each = []
        for position, name in enumerate(data.names):
            with naming(name):
                each.append(read_series(data, position, self.missing))
                check_length(each[-1], data, limits.MIN_OBSERVATIONS)
                check_random(each[-1].values)
        rows = _shared_rows(data)
        lags = 0 if isinstance(self.lags, str) else self.lags
        n_terms = len(each) * (lags + 1) + N_TERMS[self.trend]
        if n_terms > limits.MAX_VAR_TERMS:
            raise ValueError(
                f"{len(each)} series with lags={lags} give {n_terms} terms an equation, "
                f"beyond the limit of {limits.MAX_VAR_TERMS}. Use fewer series or lags, or "
                "PanelLAD."
            )
        needed = max(n_terms + lags + 2, limits.MIN_OBSERVATIONS)
        if len(rows) < needed:
            raise ValueError(
                f"The series share {len(rows)} dates, but {n_terms} terms an equation "
                f"need at least {needed}. Use fewer series or lags."
            )
        warn_of_notes((series.name, series.notes) for series in each)
        if any(len(series.values) > len(rows) for series in each):
            warn(f"The series cover different dates; only the {len(rows)} they share are used.")

    def _store_fit(self) -> State:
        return super()._store_fit() | {"equation": self._fitted.to_plain()}

    def _load_fit(self, plain: State) -> State:
        return super()._load_fit(plain) | {"_fitted": VectorEquation.from_plain(plain["equation"])}

    def _designs(self) -> list[HybridDesign]:
        equation, shared = self._fitted, _shared_series(on_one_calendar(self._training))
        levels = to_levels(equation.scalings, without_drift(equation.adjustments, shared))
        coef, lags = equation.coef, equation.lags
        regressors, diffs = system_arrays(levels, lags, equation.trend)
        n, (n_terms, n_rows) = len(diffs), regressors.shape
        psi = coef[:, n : n * (lags + 1)].reshape(n, lags, n)
        long_run = np.eye(n) - psi.sum(axis=1)
        if equation.rank < n_terms or np.linalg.matrix_rank(long_run) < n:
            raise ValueError("The series are collinear, so there are no intervals; drop one.")
        if n_rows < 2 * n_terms:
            raise ValueError(
                f"Intervals for {n_terms} terms an equation need {2 * n_terms} dates after the "
                f"lags, and there are {n_rows}. Use fewer series or lags."
            )
        residuals = centred(diffs - coef @ regressors, equation.trend)
        long_run = _floored(long_run, regressors, residuals, lags)
        shocks = np.ascontiguousarray(np.linalg.solve(long_run, residuals))
        return [
            HybridDesign(lags + 1, shocks, regressors[n:], response, np.append([0] * n, c[n:]))
            for response, c in zip(diffs, coef, strict=True)
        ]

    def _forecast_record(self, record: Record, *, fill_first: bool) -> Floats:
        record, positions = record.together(), range(len(record.training.names))
        values = np.column_stack([record.column(position) for position in positions])
        for position in positions:
            record.stretches(position, values[:, position], self.missing)
        complete = np.where(np.isnan(values).any(axis=1), np.nan, 0.0)
        forecasts = np.full(values.shape, np.nan)
        for rows in record.stretches(0, complete, "drop"):
            forecasts[rows[0]] = values[rows[0]] if fill_first else np.nan
            forecasts[rows[1:]] = self._fitted.forecast(
                values[rows], record.ticks[rows] - self._fitted.first_tick
            )
        return np.column_stack([record.of_new(forecasts[:, at], at) for at in positions])
