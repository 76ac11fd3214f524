"""A cointegration test for panels: the mean of the units' Engle-Granger statistics.

Each unit is fitted and resampled as `EngleGranger` would, with the panel's lags and path of growth.
All units draw from the same key, so a date has the same sign in each. The table is read as a column
for each (unit, variable).
"""

from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from .._budget.clock import with_bar
from .._constants import limits
from .._core.types import Floats, Seed
from .._data.arranging.separate import Data, SeparateSeries, widened
from .._data.arranging.series import Series
from .._data.parameters import check_names, listed
from .._data.problems import LongTableError, Note, NoteKind, Notes, summarised
from .._data.reading import read_as_laid_out
from .._docstrings import shared_docs
from .._engine.driver import Bootstrap, Plan
from .._engine.inference import Evidence
from .._models.cointegration.functions import find_functions
from .._models.cointegration.spread import LevelsRegression, SpreadModel
from .._models.cointegration.spread_null import SpreadNull
from .._models.description.adjustment import Adjustment
from .._models.description.memory import PanelMemory
from .._models.regression.autoregression import t_ratio
from .._models.regression.panel_lags import lags_for_measurement_error, panel_lag_choice
from .._reporting import cautions
from .._reporting.detailed_results import PanelCointegrationResult
from .._reporting.question import COINTEGRATION, Question
from .._reporting.result import UnitRootResult
from .base.fit import Fit, GroupFit
from .base.growth import steady_growth, verdicts_of
from .base.hypothesis import GroupTest
from .base.panel import PANEL_SUBJECT, PanelEvidence, PanelModel, unit_table, with_sample
from .base.samples import Group, Refusal, attempt
from .base.systems import (
    OF_SYSTEMS,
    fixed_terms_of,
    looks_stationary,
    period_of,
    read_members,
    shared_rows,
    shared_values,
)

_QUESTION = Question(
    "the series are cointegrated in no unit",
    "they are cointegrated in some units",
    COINTEGRATION,
    decides=None,
)
_LONG_TABLE = (
    "PanelEngleGranger takes a long table with two or more values, of which the first is "
    "explained: unitroot.dated(X, unit=..., time=..., values=[...])."
)
SpreadPanel = PanelModel[SpreadModel]

_HIDDEN_BY_LAGS = Note(
    "With lags=0 the test would find cointegration. Lags cost a short panel much of its power, but "
    "without them measurement error can pass for a relation.",
    NoteKind.MANY_CHOSEN_LAGS,
    quiet=True,
)


@dataclass(kw_only=True)
class _SpreadsEvidence(PanelEvidence):
    def extend(self, result: UnitRootResult) -> PanelCointegrationResult:
        return PanelCointegrationResult(**vars(super().extend(result)))


@shared_docs
class PanelEngleGranger(GroupTest[SpreadPanel]):
    """A panel cointegration test that allows for cross-sectional dependence.

    Each unit i has its own cointegrating regression, and the null is phi_i = 0 in all of them::

        y[i,t] = coef_[i] @ x[i,t] + trend terms + u[i,t]
        du[i,t] = phi_i * u[i,t-1] + psi_i1 * du[i,t-1] + ... + e[i,t]

    The statistic is the mean t ratio of phi_i, like the group ADF statistic of Pedroni (1999)
    before he standardises it. All units and variables share each date's bootstrap draw, which
    preserves their dependence, and replicates keep their growth. A rejection says that some units
    are cointegrated, not all. The result's ``units`` has each one's coefficients and p-value.

    X is a long table with several values, and the first of them is explained. The panel may be
    unbalanced, and the work is linear in the units.

    Parameters
    ----------
    trend : {"c", "ct", "n"}, default "c"
        The terms of each unit's regression: a constant, also a linear trend, or none.
    lags : {"maic", "rescaled-maic", "aic", "bic"} or int, default "maic"
        Each spread's lagged differences, or the criterion that chooses them. BIC stands in for
        MAIC if most spreads have a plainly short memory. Otherwise, if the whole panel shows
        measurement error, every unit gets more lags.
    max_lags : int, optional
        The most lags that a criterion may choose; by default one for every 15 dates.
    $period $missing $n_resamples $random_state $n_jobs $verbose
    exog : name or list of names, optional
        Those of the values that enter each regression as they are, such as dummies.
    breaks : date or list of dates, optional
        The last observation before each known shift in the level of every unit's relation. A unit
        whose dates do not span one goes without it.

    Attributes
    ----------
    coef_ : ndarray of shape (n_units, n_values - 1)
        Each unit's cointegrating coefficients.
    intercept_, trend_coef_, lags_ : ndarray of shape (n_units,)
        Each unit's deterministic terms, and its number of lagged differences.

    See Also
    --------
    EngleGranger : The test of one unit.
    PanelADF : Whether the variables have unit roots. It must not be given fitted spreads.

    References
    ----------
    Pedroni, P. (1999). Critical values for cointegration tests in heterogeneous panels with
    multiple regressors. *Oxford Bulletin of Economics and Statistics* 61.

    Examples
    --------
    >>> import numpy as np
    >>> from unitroot import PanelEngleGranger, dated
    >>> rng = np.random.default_rng(0)
    >>> income = rng.normal(size=(10, 40)).cumsum(axis=1).ravel()
    >>> rows = {"country": np.repeat(range(10), 40), "year": np.tile(range(1980, 2020), 10)}
    >>> rows |= {"consumption": 0.9 * income + rng.normal(size=400), "income": income}
    >>> X = dated(rows, unit="country", time="year", values=["consumption", "income"])
    >>> PanelEngleGranger(random_state=0).test(X).verdict
    'cointegration found at the 5% level: in some units, not necessarily all'
    """

    coef_: Floats
    _is_joint = True
    _allowed = OF_SYSTEMS

    def __init__(
        self,
        *,
        trend: str = "c",
        lags: int | str = "maic",
        max_lags: int | None = None,
        period: int | str | None = None,
        missing: str = "auto",
        n_resamples: int | str = 1999,
        random_state: Seed = None,
        n_jobs: int | None = None,
        verbose: bool = False,
        exog: Any = None,
        breaks: Any = None,
    ) -> None:
        self.trend = trend
        self.lags = lags
        self.max_lags = max_lags
        self.period = period
        self.missing = missing
        self.n_resamples = n_resamples
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose
        self.exog = exog
        self.breaks = breaks

    def _question(self) -> Question:
        return _QUESTION

    def _read_table(self, X: Any) -> Data:
        """A column for each unit and value, on one calendar."""
        try:
            long = read_as_laid_out(X)
        except LongTableError:
            raise ValueError(_LONG_TABLE) from None
        if not (isinstance(long, SeparateSeries) and len(long.value_names) > 1):
            raise ValueError(_LONG_TABLE)
        return widened(long)

    def _read_samples(self, data: Data, *, skip: bool) -> list[Group]:
        variables = list(dict.fromkeys(_variable(name) for name in data.names))
        check_names("exog", exog := set(listed(self.exog)), variables)
        if not 2 <= len(variables) - len(exog) <= limits.MAX_SERIES_IN_RELATION:
            raise ValueError(
                f"PanelEngleGranger needs from 2 to {limits.MAX_SERIES_IN_RELATION} values beside "
                f"any exog; got {len(variables) - len(exog)}."
            )
        exogenous = [name for name in data.names if _variable(name) in exog]
        panel = read_members(data, self.missing, self.period, exogenous, skip=True)
        breaks = tuple(listed(self.breaks))
        return [replace(panel, name=None, subject=PANEL_SUBJECT, skip=skip, breaks=breaks)]

    def _fit_sample(self, sample: Group) -> GroupFit[SpreadPanel]:
        units, refusals = _by_unit(sample)
        period = period_of(sample, self.period)

        def usable(work: Any, each: dict[int, Any]) -> dict[int, Any]:
            found: dict[int, Any] = {}
            for at, item in with_bar(list(each.items())):
                name = units[at].name
                done = attempt(
                    partial(work, item), name, skip=sample.skip, subject=units[at].subject
                )
                (refusals if isinstance(done, Refusal) else found)[at] = done
            if not found:
                raise ValueError(f"No unit of the panel can be tested. {refusals[min(refusals)]}")
            return found

        # The units share their variables, so the longest shows which are functions of others.
        values = usable(lambda unit: shared_values(unit)[0], units)
        functions = find_functions(max(values.values(), key=np.size)[1:])
        regress = partial(self._regress, period=period, functions=functions)
        regressions = usable(regress, {at: units[at] for at in values})
        _check_every_break_is_used(sample.breaks, [units[at] for at in regressions])
        spreads = [spread for spread, _ in regressions.values()]
        common = lags_for_measurement_error(spreads, len(sample.ticks))
        memory = PanelMemory([regression.memory for _, regression in regressions.values()])
        fits = usable(partial(self._fit_spread, common_lags=common, memory=memory), regressions)
        members = {at: series for unit in fits for at, series in units[unit].members.items()}
        adjust = partial(Adjustment.of, period=period, trending=False)
        return GroupFit(
            replace(sample, members=members, refusals=dict(sorted(refusals.items()))),
            _Spreads(fits),
            {at: adjust(series) for at, series in members.items()} if period else None,
            summarised((s.name, s.notes) for s in (*members.values(), *sample.exogenous.values())),
            period=period,
        )

    def _regress(
        self, unit: Group, period: int | None, functions: Iterable[int]
    ) -> tuple[Series, LevelsRegression]:
        """The unit's spread on its dates, and the regression that leaves it."""
        (values, ticks), rows = shared_values(unit), shared_rows(unit)
        fixed_terms = fixed_terms_of(unit, in_panel=True)
        regression = LevelsRegression.fit(values, ticks, fixed_terms, self.trend, period, functions)
        return Series(unit.name, regression.residuals, int(rows[0]), rows), regression

    def _fit_spread(
        self, regressed: tuple[Series, LevelsRegression], common_lags: int, memory: PanelMemory
    ) -> Fit[SpreadModel]:
        spread, regression = regressed
        choice = panel_lag_choice(
            spread.values, self.lags, self.max_lags, self.trend, common_lags, memory
        )
        return Fit(spread, SpreadModel.of(regression, choice))

    def _plan(
        self, fit: GroupFit[SpreadPanel], bootstrap: Bootstrap, *, steady: bool = False
    ) -> Plan:
        panel, dates = fit.model, [own[1:] - 1 for own in fit.model.dates_by_unit()]
        nulls = SpreadNull.of_panel(panel.units, dates, steady=steady)
        observed = [[t_ratio(unit)] for unit in panel.units]

        def evidence(*replicates: Floats) -> Evidence:
            means = (ratios := with_sample(observed, replicates)).mean(axis=1)
            units = partial(unit_table, panel, ratios, _coefficients(fit))
            choices = [unit.choice for unit in panel.units]
            return _SpreadsEvidence(
                means[0], "left", means[1:], units=units, panel=panel, shares=None, choices=choices
            )

        def notes(found: Evidence, alpha: float) -> Notes:
            if found.pvalue <= alpha:
                return self._doubts(fit)
            why = cautions.terms_of_relation(self.trend, len(fit.sample.breaks))
            why += self._hidden_by_lags(fit, bootstrap, alpha, found.n_resamples)
            if not any(null.has_path for null in nulls):
                return why
            plan = self._plan(fit, bootstrap, steady=True)
            (other,) = verdicts_of(plan, bootstrap, alpha, found.n_resamples)
            return why + steady_growth(other, alpha, "cointegration")

        return Plan([null.kernel for null in nulls], evidence, notes, units=panel.names)

    def _hidden_by_lags(
        self, fit: GroupFit[SpreadPanel], bootstrap: Bootstrap, alpha: float, most: int
    ) -> Notes:
        """In a short panel each lag costs much power, so a miss is tried again without any."""
        if not isinstance(self.lags, str) or not round(np.mean(fit.model.lags)):
            return ()
        plain = self._unfitted_copy(lags=0)
        with suppress(ValueError):
            plan = plain._plan(plain._fit_sample(fit.sample), bootstrap)
            if verdicts_of(plan, bootstrap, alpha, most)[0].pvalue <= alpha:
                return (_HIDDEN_BY_LAGS,)
        return ()

    def _doubts(self, fit: GroupFit[SpreadPanel]) -> Notes:
        """Of the variables that look stationary alone in half of the units, or too smooth."""
        variables: dict[Hashable, dict[int, Series]] = {}
        for at, series in fit.sample.members.items():
            variables.setdefault(_variable(series.name), {})[at] = series
        stationary = [
            name
            for name, units in variables.items()
            if np.mean([looks_stationary(fit, at, s.rows, self.trend) for at, s in units.items()])
            >= 0.5
        ]
        smooth = (
            cautions.persistent_growth([series.values for series in units.values()])
            for units in variables.values()
        )
        return cautions.stationary_alone(stationary) + max(smooth, key=len)


@dataclass(frozen=True)
class _Spreads(PanelModel[SpreadModel]):
    def attributes(self) -> dict[str, Any]:
        each = [unit.attributes() for unit in self.units]
        names = "coef_", "intercept_", "trend_coef_", "lags_"
        return {name: np.array([own[name] for own in each]) for name in names}


def _variable(name: Any) -> Hashable:
    """A column is named (unit, variable)."""
    return name[1]


def _by_unit(panel: Group) -> tuple[dict[int, Group], dict[int, Refusal]]:
    """The units whose columns could all be read, and the first fault of each of the others."""
    names: Any = panel.column_names
    positions: dict[Hashable, list[int]] = {}
    for at, (unit, _) in enumerate(names):
        positions.setdefault(unit, []).append(at)
    units, refusals = {}, {}
    for unit, own in positions.items():
        if faults := [panel.refusals[at] for at in own if at in panel.refusals]:
            refusals[own[0]] = replace(faults[0], name=unit)
            if not panel.skip:
                raise ValueError(str(faults[0]))
        elif members := {at: panel.members[at] for at in own if at in panel.members}:
            exogenous = {at: panel.exogenous[at] for at in own if at in panel.exogenous}
            subject = f"In unit {unit!r}, the first series"
            units[own[0]] = replace(
                panel, name=unit, subject=subject, members=members, exogenous=exogenous
            )
    return units, refusals


def _check_every_break_is_used(breaks: Sequence[Any], units: list[Group]) -> None:
    for date in breaks:
        alone = (fixed_terms_of(replace(unit, breaks=(date,)), in_panel=True) for unit in units)
        if not any(fixed_terms.breaks for fixed_terms in alone):
            raise ValueError(f"No unit has two observations on each side of breaks={date!r}.")


def _coefficients(fit: GroupFit[SpreadPanel]) -> dict[str, Floats]:
    variables = list(dict.fromkeys(map(_variable, fit.sample.member_names)))[1:]
    coef = np.array([unit.regression.coef for unit in fit.model.units])
    return {f"{name} coef": column for name, column in zip(variables, coef.T, strict=True)}
