"""Testing hypotheses on Johansen's relations and their adjustment.

Users state restrictions by the series' names. `Hypothesis` turns those into the matrices that
`_models/cointegration/restrictions.py` takes, and compares the likelihood ratio with replicates of
the restricted model.
"""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy.linalg import null_space

from ..._constants import tolerances
from ..._core.types import Floats
from ..._data.parameters import check_names, is_number, listed
from ..._engine.driver import Bootstrap, Plan
from ..._engine.inference import Evidence
from ..._engine.limiting_laws import ChiSquared
from ..._models.cointegration.error_correction import ErrorCorrection
from ..._models.cointegration.restrictions import Restrictions
from ..._reporting.detailed_results import RestrictionResult, common_fields
from ..._reporting.question import Question, Wording
from ..._reporting.result import UnitRootResult
from ..._reporting.table import show_label
from ..base.fit import GroupFit
from ..base.relations import first_stable
from .estimates import Estimates, term_names, to_users_units
from .evidence import with_rule_in_force
from .model import RankModel

_WORDING = Wording("restriction", "restrictions rejected", "restrictions not rejected", "neither")


@dataclass(frozen=True)
class Hypothesis:
    """The restrictions as the user gave them."""

    relations: list[Mapping[Hashable, float]]
    weakly_exogenous: list[Hashable]

    @classmethod
    def of(cls, relations: Any, weakly_exogenous: Any) -> "Hypothesis":
        sums = [relations] if hasattr(relations, "keys") else listed(relations)
        for each in sums:
            if not hasattr(each, "keys"):
                raise TypeError(
                    "relations must be a list of mappings from series to weights, such as "
                    f"[{{'money': 1, 'income': 1}}]; got {relations!r}."
                )
            weights = list(dict(each).values())
            if not (all(is_number(w) and math.isfinite(w) for w in weights) and any(weights)):
                raise ValueError(f"A restriction needs finite weights, not all 0; got {each!r}.")
        if not sums and not listed(weakly_exogenous):
            raise ValueError("There is nothing to test: give relations, weakly_exogenous or both.")
        sums = [{name: float(weight) for name, weight in dict(each).items()} for each in sums]
        return cls(sums, list(dict.fromkeys(listed(weakly_exogenous))))

    def question(self) -> Question:
        claims = [f"{_sum_in_words(each)} = 0" for each in self.relations]
        parts = [f"the long-run coefficients have {' and '.join(claims)}"] if claims else []
        if names := self.weakly_exogenous:
            verb = "does" if len(names) == 1 else "do"
            parts.append(f"{', '.join(map(show_label, names))} {verb} not adjust")
        return Question("; ".join(parts), "they are free, at the same rank", _WORDING, decides=None)

    def on(self, fit: GroupFit[RankModel]) -> Restrictions:
        series, rank = fit.sample.member_names, len(fit.model.estimates.coef)
        names = [*series, *term_names(fit)]
        given = [name for each in self.relations for name in each]
        if "constant" in given and "constant" not in names and fit.model.system.allows_growth:
            raise ValueError(
                f"trend={fit.model.system.trend!r} leaves the constant free, outside the "
                "relations. Only under trend='c' can it be restricted."
            )
        check_names("relations", given, names)
        check_names("weakly_exogenous", self.weakly_exogenous, series)
        weights = np.zeros((len(self.relations), len(names)))
        for row, each in zip(weights, self.relations, strict=True):
            row[[names.index(name) for name in each]] = list(each.values())
        weights = _of_size_one(_of_size_one(weights) @ to_users_units(fit.model.system))
        span = null_space(weights) if self.relations else np.eye(len(names))
        adjusts = np.array([name not in self.weakly_exogenous for name in series])
        if np.linalg.matrix_rank(span[: len(series)], tolerances.DEPENDENT_COLUMN) < rank:
            raise ValueError(
                f"These restrictions leave too little of the series for rank={rank}: each one "
                "holds in every relation. Give fewer."
            )
        if adjusts.sum() < rank:
            raise ValueError(
                f"With rank={rank}, at least {rank} of the series must adjust, so at most "
                f"{len(series) - rank} can be weakly exogenous."
            )
        return Restrictions(span, adjusts, rank)

    def plan(self, test: Any, fit: GroupFit[RankModel], bootstrap: Bootstrap) -> Plan:
        """Replicates are of the restricted fit (Boswijk, Cavaliere, Rahbek and Taylor 2016)."""
        model, restrictions = fit.model, self.on(fit)
        regression = model.system.error_correction(model.lags)
        factor, null = model.system.factor(regression), _null_model(model, restrictions)
        relations, adjustment = restrictions.estimates(factor)
        pivots = _first_usable(relations[: model.system.n_series])
        evidence = partial(
            _RestrictionEvidence,
            float(restrictions.likelihood_ratio(factor, model.nobs)),
            "right",
            settings={"statistic": None},
            law=ChiSquared(restrictions.degrees_of_freedom),
            fit=fit,
            estimates=Estimates.of(model.system, relations, adjustment, pivots),
            degrees_of_freedom=restrictions.degrees_of_freedom,
        )

        def of_replicates(factors: Floats) -> Evidence:
            return evidence(
                restrictions.likelihood_ratio(factors.reshape(-1, *factor.shape), model.nobs)
            )

        return Plan([partial(null.factor_kernel, regression)], of_replicates)


@dataclass(kw_only=True)
class _RestrictionEvidence(Evidence):
    fit: GroupFit[RankModel]
    estimates: Estimates
    degrees_of_freedom: int

    def extend(self, result: UnitRootResult) -> RestrictionResult:
        return RestrictionResult(
            **common_fields(with_rule_in_force(result, self.fit.model)),
            degrees_of_freedom=self.degrees_of_freedom,
            coef=self.estimates.coef,
            adjustment=self.estimates.adjustment,
            _estimates=self.estimates.tables(self.fit, "under the restrictions"),
        )


def _of_size_one(rows: Floats) -> Floats:
    return np.asarray(rows / np.hypot.reduce(rows, axis=1, keepdims=True))


def _sum_in_words(weights: Mapping[Hashable, float]) -> str:
    terms = [
        f"{'-' if weight < 0 else '+'} {f'{abs(weight):g} ' * (abs(weight) != 1)}{show_label(name)}"
        for name, weight in weights.items()
        if weight
    ]
    return " ".join(terms).removeprefix("+ ")


def _first_usable(relations: Floats) -> list[int]:
    """The first series that can be given the identity: a restriction may have left some out."""
    basis, pivots = np.linalg.qr(relations)[0], list[int]()
    for row in range(len(basis)):
        if np.linalg.matrix_rank(basis[[*pivots, row]], tolerances.DEPENDENT_COLUMN) > len(pivots):
            pivots.append(row)
    return pivots


def _null_model(model: RankModel, restrictions: Restrictions) -> ErrorCorrection:
    """A false restriction can leave a fit that explodes. Its adjustment is then weakened."""
    factor = model.system.factor(model.system.error_correction(model.lags), weighted=True)
    relations, adjustment = restrictions.estimates(factor)
    return first_stable(
        fitted.with_adjustment(share * adjustment)
        for fitted in ErrorCorrection.bootstrap_candidates(model.system, model.lags, relations)
        for share in (1.0, 0.5, 0.0)
    )
