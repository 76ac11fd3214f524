"""Johansen's estimates in the user's units, and their tables.

The model is fitted to centred and scaled series. Relations are also determined only up to their
combinations, so they are combined until the first series have the identity as their coefficients.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._constants import tolerances
from ..._core.types import Floats
from ..._models.cointegration.system import System
from ..._reporting.table import Table
from ..base.fit import GroupFit
from ..base.systems import break_names, step_names

_RESTRICTED_TERM = {"c": ["constant"], "ct": ["trend"]}


def term_names(fit: GroupFit[Any]) -> list[str]:
    """Those of the rows that a relation has after the series'."""
    system = fit.model.system
    return step_names(fit.sample, system) + _RESTRICTED_TERM.get(system.trend, [])


def to_users_units(system: System) -> Floats:
    """The matrix that turns a relation among the working values into one among the user's."""
    k = system.n_series
    matrix = np.diag(np.append(1 / system.scales, np.ones(len(system.restricted))))
    if system.trend == "c":
        matrix[-1, :k] = -system.origins / system.scales
    return matrix


def _with_short_regimes(
    system: System, coef: Floats, steps: Floats, slope: Floats
) -> tuple[Floats, Floats]:
    """Each break's shift, and what the first regime adds to the intercept.

    A regime that is too short for a step gets the level that gives the relations their usual mean.
    """
    if not system.short_regimes:
        return steps, np.zeros(len(coef))
    regimes, short = system.fixed_terms.regimes(), list(system.short_regimes)
    shifts = np.zeros((len(coef), len(regimes)))
    shifts[:, [at + 1 for at in system.stepped_breaks]] = steps
    levels = shifts.cumsum(axis=1)
    values = system.origins[:, None] + system.scales[:, None] * system.levels
    relations = coef @ values + slope[:, None] * system.ticks
    means = levels + np.column_stack([relations[:, own].mean(axis=1) for own in regimes])
    counted = [0 if at in short else len(own) for at, own in enumerate(regimes)]
    levels[:, short] += np.average(means, axis=1, weights=counted)[:, None] - means[:, short]
    return np.diff(levels), levels[:, 0]


@dataclass(frozen=True)
class Estimates:
    """One relation in each row; but in each column of `adjustment`."""

    coef: Floats
    break_coef: Floats
    intercept: Floats
    trend_coef: Floats
    adjustment: Floats

    @classmethod
    def of(
        cls, system: System, relations: Floats, adjustment: Floats, pivots: Sequence[int]
    ) -> "Estimates":
        """The relations are combined so that the series at the `pivots` have the identity."""
        k, rank, rows = system.n_series, len(pivots), list(pivots)
        scaled = relations @ np.linalg.inv(relations[rows])
        converted, matrix = to_users_units(system) @ scaled, np.abs(to_users_units(system))
        # A coefficient that a restriction sets to 0 is left with a rounding error.
        is_zero = np.abs(converted) < tolerances.NEGLIGIBLE * matrix.sum(axis=1, keepdims=True)
        full = (np.where(is_zero, 0, converted) * system.scales[rows]).T
        full[:, rows] = np.eye(rank)
        coef, shifts, term = np.split(full, [k, k + len(system.stepped_breaks)], axis=1)
        intercept, slope = (term.sum(axis=1) * (system.trend == name) + 0.0 for name in ("c", "ct"))
        shifts, first_level = _with_short_regimes(system, coef, shifts, slope)
        intercept += first_level
        if system.allows_growth:  # the constant is free, and centres the relations
            means = system.origins + system.scales * system.levels.mean(axis=1)
            intercept = -coef @ means - shifts @ system.fixed_terms.steps().mean(axis=1)
            intercept -= slope * system.ticks.mean()
        speeds = adjustment @ relations[rows].T * system.scales[:, None] / system.scales[rows]
        return cls(coef, shifts, intercept, slope, speeds + 0.0)

    def tables(self, fit: GroupFit[Any], assumed: str) -> tuple[Table, Table]:
        names = fit.sample.member_names
        terms = {"constant": self.intercept, "trend": self.trend_coef}
        terms = {name: terms[name] for name in terms if terms[name].any()}
        rows = [*names, *break_names(fit.sample, fit.model.system.fixed_terms), *terms]
        relations = np.vstack([self.coef.T, self.break_coef.T, *terms.values()])
        return (
            _by_relation(rows, relations, f"Long-run coefficients (beta), {assumed}"),
            _by_relation(names, self.adjustment, f"Speeds of adjustment (alpha), {assumed}"),
        )


def _by_relation(rows: list[Any], figures: Floats, title: str) -> Table:
    return Table({"series": rows} | {f"relation {j}": c for j, c in enumerate(figures.T)}, title)
