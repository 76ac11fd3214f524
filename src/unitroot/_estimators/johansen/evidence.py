"""The tests of all ranks together, and the result that they make.

The result's own statistic and p-value are those of rank 0. Under "auto", the bootstrap goes on
until every test up to the first that does not reject is settled.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._engine.inference import Evidence, level_name
from ..._engine.limiting_laws import SMALLEST_TABULATED
from ..._reporting.detailed_results import RankResult, common_fields
from ..._reporting.result import UnitRootResult, floor_of, with_lag_rule
from ..._reporting.table import Table, show_label, table_of_pvalues
from ..base.cointegration import RelationEvidence
from ..base.fit import GroupFit
from ..base.systems import break_names
from .model import RankModel

_TERMS = {
    "n": "no deterministic terms",
    "c": "a restricted constant",
    "drift": "an unrestricted constant",
    "ct": "an unrestricted constant and a restricted trend",
}


def with_rule_in_force(result: UnitRootResult, model: RankModel) -> UnitRootResult:
    """Name the rule that chose the lags, if they are more than their criterion's."""
    if not model.n_raised:
        return result
    criterion, plain = result.settings["lags"].upper(), model.lags - model.n_raised
    rule = f"raising {criterion}'s {plain} while each series' own next lag improved the fit"
    return with_lag_rule(result, model.lags, rule)


def _first_retained(pvalues: list[Any], alpha: float) -> int:
    return next((rank for rank, pvalue in enumerate(pvalues) if pvalue > alpha), len(pvalues))


@dataclass(kw_only=True)
class RankEvidence(RelationEvidence):
    fit: GroupFit[RankModel]
    by_rank: list[Evidence]

    def rank_at(self, alpha: float) -> int:
        return _first_retained([each.pvalue for each in self.by_rank], alpha)

    def half_life(self) -> float | None:
        model = self.fit.model
        return model.strongest_relation().half_life(0) if model.system.n_series == 2 else None

    def change_in(self, other: Evidence, alpha: float) -> str | None:
        assert isinstance(other, RankEvidence)
        is_other = self.rank_at(alpha) != other.rank_at(alpha)
        return super().change_in(other, alpha) or ("rank" if is_other else None)

    def is_settled(self, alpha: float) -> bool:
        """Whether the rank is: every test up to the first that does not reject."""
        for each in self.by_rank:
            if not (is_settled := each.is_settled(alpha)) or each.pvalue > alpha:
                return is_settled
        return True

    def extend(self, result: UnitRootResult) -> RankResult:
        result = with_rule_in_force(result, self.fit.model)
        model, ranks = self.fit.model, self._ranks(result)
        rank = self.rank_at(result.alpha)
        details: dict[str, Any] = {"rank": rank, "ranks": ranks}
        if model.system.n_series == 2:
            details["hedge_ratio"] = -float(model.estimates.coef[0, 1])
            details["half_life"] = self.half_life() if rank else math.inf
        estimates = model.estimates.tables(self.fit, f"if the rank is {len(model.estimates.coef)}")
        return RankResult(**common_fields(result) | details, _estimates=estimates)

    def _ranks(self, result: UnitRootResult) -> Table:
        statistic, level = result.settings["statistic"], level_name(result.alpha)
        pvalues = [each.pvalue for each in self.by_rank]
        columns = {
            "rank": np.arange(len(pvalues)),
            "eigenvalue": self.fit.model.eigenvalues_of(statistic),
            "statistic": [each.statistic for each in self.by_rank],
            "critical_value": [each.critical_values(result.alpha)[level] for each in self.by_rank],
            "pvalue": pvalues,
        }
        note = f"Wild bootstrap with {result.n_resamples:,} replicates. {self._model_in_words()}"
        if any(asymptotic := [each.asymptotic_pvalue for each in self.by_rank]):
            columns["asymptotic_pvalue"] = asymptotic
            theirs = _first_retained([each or 0.0 for each in asymptotic], result.alpha)
            if (
                all(asymptotic)
                and result.alpha >= SMALLEST_TABULATED
                and theirs != _first_retained(pvalues, result.alpha)
            ):
                note += (
                    f" The asymptotic p-values would give rank {theirs}; they assume a long "
                    "sample, constant volatility and steady growth."
                )
        title = f"The {statistic} test of each rank, with {level} critical values"
        table = table_of_pvalues(columns, floor_of(result), title)
        table.note = note
        return table

    def _model_in_words(self) -> str:
        model, sample = self.fit.model, self.fit.sample
        parts = [f"Observations: {model.nobs}", f"lagged differences: {model.lags}"]
        parts += [_TERMS[model.system.trend], *["seasonal dummies"] * bool(model.system.period)]
        parts += [f"a {name}" for name in break_names(sample, model.system.fixed_terms)]
        if names := [show_label(series.name) for series in sample.exogenous.values()]:
            parts.append(f"exogenous: {', '.join(names)}")
        return f"{'; '.join(parts)}."
