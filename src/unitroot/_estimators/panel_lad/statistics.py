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
from ..._core.types import Floats
from ..._data.problems import UnusableSeriesError
from ..._engine.inference import zero_below
from ..._models.description.detrending import typical_difference
from ..._models.regression.autoregression import (
    UNSOLVED,
    Autoregression,
    phi_resolution,
    regression_arrays,
)
from ..._models.regression.lad_design import HybridDesign, hybrid_design
from ..._models.regression.lad_screening import screened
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


class PanelStatistics:
    """The kernel of a panel, and the statistics that follow from its shifts."""

    def __init__(
        self, panel: LADPanel, wald: Wald | None, law: WeightLaw, residuals: str, *, pools: bool
    ) -> None:
        """The pooled and Wald statistics cost more, and come only if they are asked for."""

        def designs(fits: Sequence[Autoregression]) -> list[HybridDesign]:
            return [hybrid_design(fit, residuals, 1 / fit.floored_factor) for fit in fits]

        units, self._panel, self._wald, self._law = panel.units, panel, wald, law
        self._own = list(map(screened, designs(units)))
        self._shared = designs(panel.pooled) if pools else None
        dates = zip(panel.dates_by_unit(), units, strict=True)
        self._rows = [own[unit.lags + 1 :].astype(np.intc) for own, unit in dates]
        self._lengths = np.array([len(unit.levels) for unit in units])
        self._factors = np.array([unit.floored_factor for unit in units])
        self._resolutions = np.array([phi_resolution(unit.levels) for unit in units])

    def kernel(self) -> PanelKernel:
        form = WaldForm(self._wald.bases, self._wald.sign_covariance) if self._wald else None
        return PanelKernel(self._own, self._rows, self._shared, form, self._law)

    def of(self, shifts: Floats) -> tuple[dict[str, Floats], Floats]:
        """Each statistic by name, and each unit's own. The sample's values come first."""
        phis = np.vstack([[unit.phi for unit in self._panel.units], shifts[:, :-2]])
        scaled = self._lengths * zero_below(phis, self._resolutions)
        normalised = scaled / self._factors
        found = {"sum-squares": (scaled**2).sum(axis=1), "group-mean": normalised.mean(axis=1)}
        if self._shared:
            common = np.append(self._panel.pooled[0].phi, shifts[:, -2])
            found["pooled"] = self._lengths.mean() * zero_below(common, self._resolutions.min())
        if self._wald:
            found["wald"] = np.append(self._wald.statistic, shifts[:, -1])
        return found, normalised
