"""What the panel tests share: reading and fitting the units, and their kind of result.

A panel is one sample whose members are its units. Each unit is fitted by the test's own function,
and may be skipped. The result has a row for each unit, and Pesaran's (2015) CD test of their
dependence.
"""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Generic, TypeVar

import numpy as np

from ..._budget.clock import with_bar
from ..._constants import tolerances
from ..._core.replicates.statistic import LagRule
from ..._core.types import Floats, Integers
from ..._data.allowed import Allowed, Kind
from ..._data.arranging.patterns import check_random
from ..._data.arranging.separate import Data
from ..._data.arranging.series import Series
from ..._data.problems import list_names, summarised
from ..._engine.inference import Evidence
from ..._models.description.adjustment import Adjustment
from ..._models.regression.autoregression import Autoregression
from ..._models.regression.lags import LagChoice
from ..._reporting import cautions
from ..._reporting.detailed_results import PanelResult, common_fields
from ..._reporting.result import UnitRootResult, with_lag_rule
from ..._reporting.result_set import ResultsByStatistic
from ..._reporting.table import Table, table_of_pvalues
from .allowed import SHARED
from .fit import Fit, GroupFit, Outcome, gather_attributes
from .hypothesis import only_result
from .runner import warn_of_outcomes
from .samples import Group, Refusal, attempt, group_of, read_each

PANEL_SUBJECT = "A unit of the panel"
Lags = int | str | Sequence[int | str] | Mapping[Any, int | str]
LAGS_BY_UNIT = Allowed(
    *SHARED["lags"].options,
    integers=SHARED["lags"].integers,
    kind=Kind(
        "one of those for each unit", lambda lags: hasattr(lags, "keys") or np.ndim(lags) == 1
    ),
)
UnitT = TypeVar("UnitT", bound=Autoregression)


@dataclass(frozen=True)
class PanelModel(Generic[UnitT]):
    """Each unit's own regression."""

    fits: dict[int, Fit[UnitT]]  # by position in the table

    @property
    def units(self) -> list[UnitT]:
        return [fit.model for fit in self.fits.values()]

    @property
    def names(self) -> list[Hashable]:
        return [fit.series.name for fit in self.fits.values()]

    @property
    def lags(self) -> tuple[int, ...]:
        return tuple(unit.lags for unit in self.units)

    @property
    def nobs(self) -> int:
        return sum(unit.nobs for unit in self.units)

    def is_stationary(self) -> bool:
        """Whether any unit is."""
        return any(unit.is_stationary() for unit in self.units)

    def attributes(self) -> dict[str, Any]:
        return gather_attributes(self.units)

    def dates_by_unit(self) -> list[Integers]:
        """Each value's place among the dates on which any unit has one."""
        rows = [fit.series.rows for fit in self.fits.values()]
        used = np.zeros(max(each[-1] for each in rows) + 1, bool)
        used[: min(each[0] for each in rows)] = True
        for each in rows:
            used[each] = True
        places = used.cumsum() - 1
        return [places[each] for each in rows]

    def cd_statistic(self) -> float | None:
        """Pesaran's CD statistic of the residuals; None if no two units share a date.

        It is summed by date, so the work is linear in the units. In an unbalanced panel each pair
        then counts in proportion to its overlap.
        """
        dates = self.dates_by_unit()
        sums, squares, counts = np.zeros((3, max(own[-1] for own in dates) + 1))
        for unit, own in zip(self.units, dates, strict=True):
            centred, at = unit.residuals - unit.residuals.mean(), own[-unit.nobs :]
            scaled = centred / (math.sqrt(centred @ centred / len(at)) or 1.0)
            sums[at] += scaled
            squares[at] += scaled**2
            counts[at] += 1
        n_products = counts @ (counts - 1) / 2
        return float((sums @ sums - squares.sum()) / 2 / n_products**0.5) if n_products else None

    def unit_columns(self) -> dict[str, Any]:
        """The first columns of a table of the units."""
        return {
            "unit": self.names,
            "phi": [unit.phi for unit in self.units],
            "lags": list(self.lags),
            "nobs": [unit.nobs for unit in self.units],
        }


PanelT = TypeVar("PanelT", bound=PanelModel[Any])


@dataclass(kw_only=True)
class PanelEvidence(Evidence):
    units: Callable[[], Table]  # only the last stage's table is ever made
    panel: PanelModel[Any]
    shares: Floats | None  # each unit's part in the statistic, if explosive ones can raise it too
    choices: Sequence[LagChoice] = ()  # the units' own, if they may differ from what was asked

    def extend(self, result: UnitRootResult) -> PanelResult:
        result = self._with_rule_in_force(result)
        stationary = result.mean_reverting and self._stationary_units_decide()
        units, cd = self.units(), self.panel.cd_statistic()
        lags, nobs = tuple(units["lags"].tolist()), int(units["nobs"].sum())
        return PanelResult(
            **common_fields(replace(result, mean_reverting=stationary, lags=lags, nobs=nobs)),
            units=units,
            cd_statistic=cd,
            cd_pvalue=None if cd is None else math.erfc(abs(cd) / math.sqrt(2)),
        )

    def _with_rule_in_force(self, result: UnitRootResult) -> UnitRootResult:
        if not (self.choices and isinstance(result.settings["lags"], str)):
            return result
        if fixed := [each.limit for each in self.choices if each.rule == LagRule.FIXED]:
            rule = "the panel's measurement error"
            if len(fixed) == len(self.choices) and len(set(fixed)) == 1:
                return with_lag_rule(result, fixed[0], rule)
            return replace(result, lag_rule=rule)  # no one number would give the units their lags
        return replace(result, settings=result.settings | self.choices[0].settings)

    def _stationary_units_decide(self) -> bool:
        if self.shares is None:
            return True
        stationary = np.array([model.is_stationary() for model in self.panel.units])
        theirs, others = self.shares[stationary], self.shares[~stationary]
        return bool(np.linalg.norm(theirs) > np.linalg.norm(others))


def unit_table(
    panel: PanelModel[Any], ratios: Floats, more: dict[str, Any], title: str = ""
) -> Table:
    """`ratios` has a column for each unit: the sample's t ratio, and then the replicates'."""
    reached = (ratios <= ratios[0] + tolerances.TIE * np.abs(ratios[0])).mean(axis=0)
    columns = panel.unit_columns() | {"statistic": ratios[0].copy(), "pvalue": reached}
    return table_of_pvalues(columns | more, 1 / len(ratios), title)


def read_panel(
    data: Data, missing: str, *, skip: bool, fewest: int, for_one_series: str, hint: str = ""
) -> Group:
    if data.flat:
        raise ValueError(f"A panel needs one column per unit; for one series use {for_one_series}.")
    # `fit_panel` raises for the first unit that is unusable, be that in reading or in fitting.
    columns = read_each(data, missing, skip=True, fewest=fewest, hint=hint)
    return group_of(data, columns, None, PANEL_SUBJECT, skip=skip)


def lags_by_unit(panel: Group, lags: Any) -> dict[int, int | str]:
    """The order or the rule that is asked for each member, by position."""
    names = panel.column_names
    if hasattr(lags, "keys"):
        missing = [name for name in names if name not in lags]
        if missing:
            raise ValueError(f"lags has no entry for the units {list_names(missing)}.")
        each = [lags[name] for name in names]
    else:
        each = list(lags) if np.ndim(lags) == 1 else [lags] * len(names)
    if len(each) != len(names):
        raise ValueError(f"lags has {len(each)} entries for {len(names)} units.")
    for value in each:
        SHARED["lags"].check("lags", value)
    return {position: each[position] for position in panel.members}


def fit_panel(
    panel: Group,
    trend: str,
    lags: Mapping[int, int | str],
    fit_unit: Callable[[Floats, int | str], UnitT],
    join: Callable[[dict[int, Fit[UnitT]]], PanelT],
) -> GroupFit[PanelT]:
    """Fit each unit's values with its lags, and `join` those that are usable into one model."""

    def fit_series(series: Series, own_lags: int | str) -> Fit[UnitT]:
        check_random(series.values)
        adjustment = Adjustment.of(series, None, trending=trend == "ct")
        values = adjustment.apply(series)
        notes = cautions.far_start(values, trend) + cautions.season_in_unit(series)
        return Fit(series, fit_unit(values, own_lags), adjustment, notes)

    fits: dict[int, Fit[UnitT]] = {}
    refusals: dict[int, Refusal] = {}
    for at in with_bar(sorted(panel.members.keys() | panel.refusals.keys())):
        found: Fit[UnitT] | Refusal
        if series := panel.members.get(at):
            found = attempt(partial(fit_series, series, lags[at]), series.name, skip=True)
        else:
            found = panel.refusals[at]
        if isinstance(found, Refusal) and not panel.skip:
            raise ValueError(str(found))
        if isinstance(found, Refusal):
            refusals[at] = found
        else:
            fits[at] = found
    if not fits:
        raise ValueError(f"No unit of the panel can be tested. {refusals[0]}")
    members = {at: fit.series for at, fit in fits.items()}
    return panel_fit(replace(panel, members=members, refusals=refusals), join(fits))


def panel_fit(panel: Group, model: PanelT) -> GroupFit[PanelT]:
    """The fit of a panel whose members all have a model, with the notes on them."""
    adjustments = {at: fit.adjustment for at, fit in model.fits.items()}
    notes = summarised((fit.series.name, fit.all_notes) for fit in model.fits.values())
    return GroupFit(panel, model, adjustments, notes)


def by_statistic(outcomes: Sequence[Outcome]) -> ResultsByStatistic:
    """The results of `test_all`, once their notes have been warned of."""
    warn_of_outcomes(outcomes)
    only_result(outcomes)  # raises if the panel was refused
    return ResultsByStatistic((each.settings["statistic"], each) for each in outcomes[0].results)


def with_sample(observed: Sequence[Any], replicates: Sequence[Floats], column: int = 0) -> Floats:
    """One of the units' figures, with a column for each: the sample's, then the replicates'."""
    rows = np.empty((len(observed), 1 + len(replicates[0])))
    for row, sample, own in zip(rows, observed, replicates, strict=True):
        row[0], row[1:] = sample[column], own[:, column]
    return rows.T
