"""The four panel statistics and their replicates, from one run of the bootstrap.

The kernel gives each unit's shift in phi, the shift in a pooled phi, and the Wald form. The group
mean and the sum of squares are computed here from the first of these.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..._constants import tolerances
from ..._core.lad.panel import PanelKernel, WaldForm
from ..._core.lad.pooled import fit_pooled
from ..._core.least_squares.gram_schmidt import orthonormal_basis
from ..._core.random.draws import WeightLaw
from ..._core.replicates.kernel import Status
from ..._core.types import Floats, Integers
from ..._data.problems import UnusableSeriesError
from ..._engine.driver import Bootstrap
from ..._engine.inference import Evidence, zero_below
from ..._models.autoregression import (
    UNSOLVED,
    Autoregression,
    phi_resolution,
    regression_arrays,
)
from ..._models.detrending import typical_difference
from ..._models.lad_design import HybridDesign, hybrid_design
from ..._models.lad_screening import screened
from ..._reporting import cautions
from ..base.panel import PanelModel

STATISTICS = ("pooled", "sum-squares", "wald", "group-mean")


@dataclass(frozen=True)
class LADPanel(PanelModel[Autoregression]):
    pooled: list[Autoregression]  # the units again, with one coefficient on the level for all

    def attributes(self) -> dict[str, Any]:
        return super().attributes() | {"pooled_coef_": self.pooled[0].phi}


def pool(models: Sequence[Autoregression]) -> list[Autoregression]:
    """Refit the units with one coefficient on the level for all."""
    arrays = [regression_arrays(model.levels, model.lags, model.trend) for model in models]
    status, phi, own = fit_pooled([a[0] for a in arrays], [a[1] for a in arrays])
    if status != Status.SOLVED:
        raise UnusableSeriesError(UNSOLVED)
    pooled = []
    for model, (regressors, diffs), own_coef in zip(models, arrays, own, strict=True):
        coef = np.append(phi, own_coef)
        pooled.append(replace(model, coef=coef, residuals=diffs - coef @ regressors))
    return pooled


@dataclass(frozen=True)
class Wald:
    """The observed Wald statistic, and the parts of it that the replicates share."""

    statistic: float
    bases: list[Floats]
    sign_covariance: Floats

    @classmethod
    def of(cls, models: Sequence[Autoregression]) -> "Wald":
        """For a balanced panel. The statistic is infinite if its matrix is singular."""
        regressors = [regression_arrays(m.levels, m.lags, m.trend)[0] for m in models]
        # The paper's V takes a constant out of the levels, so it does here even under trend="n".
        constants = [np.ones((int(m.trend == "n"), m.nobs)) for m in models]
        bases = [
            orthonormal_basis(np.vstack([r[1:], c]))
            for r, c in zip(regressors, constants, strict=True)
        ]
        common = min(len(model.residuals) for model in models)
        signs = np.sign(
            [
                zero_below(m.residuals[-common:], tolerances.TIE * typical_difference(m.levels))
                for m in models
            ]
        )
        covariance = signs @ signs.T / len(models[0].levels)
        phis = np.array([zero_below(m.phi, phi_resolution(m.levels)) for m in models])
        statistic = WaldForm(bases, covariance).statistic([r[0] for r in regressors], phis)
        return cls(statistic, bases, covariance)


@dataclass(frozen=True)
class PanelReplicates:
    by_statistic: dict[str, Evidence]
    by_unit: list[Evidence]


def evaluate_panel(
    models: Sequence[Autoregression],
    dates: Sequence[Integers],
    pooled: Sequence[Autoregression] | None,
    wald: Wald | None,
    law: WeightLaw,
    residuals: str,
    bootstrap: Bootstrap,
) -> PanelReplicates:
    """Run the bootstrap. The pooled and Wald statistics come only if their parts are given."""

    def designs(fits: Sequence[Autoregression]) -> list[HybridDesign]:
        return [hybrid_design(fit, residuals, 1 / fit.floored_factor) for fit in fits]

    own, shared = list(map(screened, designs(models))), designs(pooled) if pooled else None
    rows = [
        each[model.lags + 1 :].astype(np.intc) for each, model in zip(dates, models, strict=True)
    ]
    shifts = bootstrap.run(
        lambda: PanelKernel(
            own, rows, shared, WaldForm(wald.bases, wald.sign_covariance) if wald else None, law
        )
    )

    def evidence(rows: Floats, tail: str) -> Evidence:
        """One statistic's evidence, from the sample's value in row 0 and the replicates' below."""
        notes = cautions.collapsed(rows[0], rows[1:])
        return Evidence(float(rows[0]), tail, rows[1:].copy(), shifts.n_redraws, notes)

    lengths = np.array([len(model.levels) for model in models])
    factors = np.array([model.floored_factor for model in models])
    resolutions = np.array([phi_resolution(model.levels) for model in models])
    phis = np.vstack([[model.phi for model in models], shifts.values[:, :-2]])
    scaled = lengths * zero_below(phis, resolutions)
    normalised = scaled / factors
    found = {
        "sum-squares": evidence((scaled**2).sum(axis=1), "right"),
        "group-mean": evidence(normalised.mean(axis=1), "left"),
    }
    if pooled:
        common = zero_below(np.append(pooled[0].phi, shifts.values[:, -2]), resolutions.min())
        found["pooled"] = evidence(lengths.mean() * common, "left")
    if wald:
        found["wald"] = evidence(np.append(wald.statistic, shifts.values[:, -1]), "right")
    return PanelReplicates(found, [evidence(column, "left") for column in normalised.T])
