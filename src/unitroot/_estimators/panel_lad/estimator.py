"""Unit root tests for dependent panels."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ..._core.types import Floats, Seed
from ..._data.alignment import Record
from ..._data.parameters import check_choice, check_flag
from ..._data.problems import list_names, naming, warn
from ..._data.series import MIN_ROWS
from ..._data.table import table_of_pvalues
from ..._engine.driver import WEIGHT_LAWS, Bootstrap
from ..._engine.inference import Evidence
from ..._models.autoregression import Autoregression, fit_absolute
from ..._models.detrending import typical_step, working_units
from ..._models.lags import select_lags
from ..._reporting import cautions
from ..._reporting.result import UnitRootResult
from ..base.forecasting import Forecaster, forecast_each
from ..base.panel import Lags, PanelTest, Results
from .statistics import STATISTICS, Wald, pool, weigh_panel

_SHORT_PANEL = 25
_TOO_SHORT = (
    f"With under {_SHORT_PANEL} dates a unit, this test has next to no power, however many units "
    "there are. Use PanelADF, which is made for short panels."
)
_MANY_UNITS = 10
_CONSERVATIVE = (
    "The {} statistic is very conservative on a panel like this: it rejects far less often than "
    "its level says. Prefer 'pooled' or 'group-mean'."
)


class PanelLAD(Forecaster, PanelTest[Autoregression]):
    """LAD unit root tests for a panel whose units are correlated (Zheng, Wu, Li and Li).

    The hybrid bootstrap gives each *date* one weight, shared by all units, which preserves any
    dependence among them. The null is that every unit has a unit root, so a rejection says that
    some revert, not all. Units may start and end at different dates.

    Parameters
    ----------
    statistic : {"pooled", "group-mean", "sum-squares", "wald"}, default "pooled"
        "pooled" fits one coefficient to all units; the others combine the units' own. The last
        two grow conservative with many units, and "wald" needs a balanced panel.
    lags : {"maic", "aic", "bic"}, int, or a sequence or mapping with one per unit
    standardize : bool, default True
        Divide each unit by its median absolute non-zero step, so that units of measurement do
        not decide its weight in "pooled" and "wald".
    trend, max_lags, weights, missing, n_resamples, random_state, n_jobs, verbose
        As for `HybridADF`.

    Attributes
    ----------
    pooled_coef_ : float
        The common coefficient on the lagged level.
    lags_, coef_, intercept_, trend_coef_, residuals_
        Each unit's own, as for `HybridLAD` on several columns. They give the forecasts.

    Examples
    --------
    >>> import numpy as np
    >>> from unitroot import PanelLAD
    >>> from unitroot.simulate import CommonFactor, Panel
    >>> panel = Panel(200, 5, phi=-0.1, steps=CommonFactor())(np.random.default_rng(0))
    >>> results = PanelLAD(random_state=0).test_all(panel)
    >>> list(results)
    ['pooled', 'sum-squares', 'wald', 'group-mean']
    >>> results["pooled"].verdict
    'unit root rejected at the 5% level: some units revert, not necessarily all'
    """

    _test_parameters = ("n_resamples", "weights", "statistic")
    _fewest_rows = MIN_ROWS
    _too_short_hint = " PanelADF takes short panels, from 6 dates."
    _for_one_series = "HybridLAD"

    def __init__(
        self,
        *,
        trend: str = "c",
        lags: Lags = "maic",
        max_lags: int | None = None,
        statistic: str = "pooled",
        standardize: bool = True,
        weights: str = "rademacher",
        missing: str = "auto",
        n_resamples: int = 1999,
        random_state: Seed = None,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.trend = trend
        self.lags = lags
        self.max_lags = max_lags
        self.statistic = statistic
        self.standardize = standardize
        self.weights = weights
        self.missing = missing
        self.n_resamples = n_resamples
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose

    def test_all(
        self, X: Any = None, *, alpha: float = 0.05, errors: str = "raise"
    ) -> dict[str, UnitRootResult]:
        """Every statistic, by name, from the same draws. The arguments are those of `test`.

        If "wald" cannot be had, a warning says why and the other three are returned.
        """
        self._prepare(X, alpha, errors)
        if isinstance(wald := self._wald(), str):
            warn(wald)
            return self._report([name for name in STATISTICS if name != "wald"], alpha)
        return self._report(STATISTICS, alpha)

    def _check_parameters(self) -> None:
        super()._check_parameters()
        check_choice("statistic", self.statistic, STATISTICS)
        check_choice("weights", self.weights, WEIGHT_LAWS)
        check_flag("standardize", self.standardize)

    def _fit_unit(self, values: Floats, lags: int | str) -> Autoregression:
        units = working_units(values, self.trend)
        order = select_lags(units.apply(values), lags, self.max_lags, self.trend)
        if self.standardize:
            units = replace(units, scale=typical_step(values, units.drift))
        return fit_absolute(units.apply(values), units, order, self.trend)

    def _join_units(self) -> None:
        with naming(None, unnamed="A unit of the panel"):
            if not self.standardize:
                # They share one scale, which keeps their weights as the user gave them.
                common = max(model.units.scale for model in self._models)
                for position, fit in self._fits.items():
                    units = replace(fit.model.units, scale=common)
                    model = fit_absolute(
                        units.apply(fit.adjusted), units, fit.model.lags, self.trend
                    )
                    self._fits[position] = replace(fit, model=model)
            self._pooled = pool(self._models)
        self.pooled_coef_ = self._pooled[0].phi

    def _forecast_record(self, record: Record, first_stands: bool) -> Floats:
        return forecast_each(self._fits, record, self.missing, first_stands)

    def _wald(self) -> Wald | str:
        """The Wald statistic's parts, or the reason why it cannot be had."""
        remedy = "Use 'pooled' or 'group-mean'."
        first, *others = (fit.series for fit in self._fits.values())
        odd = [series.name for series in others if not np.array_equal(series.rows, first.rows)]
        if odd:
            return (
                f"The wald statistic needs a balanced panel, but {list_names(odd)} cover other "
                f"dates than {first.name!r}. {remedy}"
            )
        if not (self.standardize or 1e-100 < self._models[0].units.scale < 1e100):
            return (
                "The wald statistic is in the square of the panel's units, which a double cannot "
                "hold for steps of this size. Use standardize=True."
            )
        wald = Wald.of(self._models)
        if math.isinf(wald.statistic):
            return (
                "The wald statistic's matrix is singular: some units repeat others or hardly "
                f"move, or there are too many for the dates. {remedy}"
            )
        return wald

    def _test_statistics(self, names: Sequence[str], bootstrap: Bootstrap, alpha: float) -> Results:
        models, wald = self._models, self._wald() if "wald" in names else None
        if isinstance(wald, str):
            raise ValueError(wald)
        with naming(None, unnamed="A unit of the panel"):
            found = weigh_panel(
                models,
                self._dates_by_unit(),
                self._pooled if "pooled" in names else None,
                wald,
                WEIGHT_LAWS[self.weights],
                bootstrap,
            )
        columns = self._unit_columns() | {
            "statistic": [own.statistic for own in found.by_unit],
            "pvalue": [own.decide(alpha)[0] for own in found.by_unit],
        }
        units = table_of_pvalues(columns, 1 / (bootstrap.n_resamples + 1))
        lags, results = self._lags_asked, {}
        for name in names:
            evidence = cautions.hybrid_doubts(found.by_statistic[name], models, lags)
            evidence = self._with_notes(name, evidence, alpha)
            results[name] = self._conclude_panel(
                name, evidence, alpha, partial(self._reverts, name), units
            )
        return results

    def _with_notes(self, name: str, evidence: Evidence, alpha: float) -> Evidence:
        notes, models = evidence.notes, self._models
        near_miss = name == "wald" and alpha < evidence.decide(alpha)[0] <= 2.5 * alpha
        if near_miss or (evidence.tail == "right" and len(models) >= _MANY_UNITS):
            notes += (_CONSERVATIVE.format(name),)
        if np.median([len(model.levels) for model in models]) < _SHORT_PANEL:
            notes += (_TOO_SHORT,)
        if name == "wald" and not self.standardize:
            evidence = _rescaled(evidence, models[0].units.scale ** 2)
        return replace(evidence, notes=notes)

    def _reverts(self, name: str) -> bool:
        """Whether the units that pull back carry most of the statistic."""
        reverting = np.array([model.reverts() for model in self._models])
        if name in ("pooled", "group-mean"):
            return bool(reverting.any())
        shares = np.array(
            [abs(m.phi) * (m.levels.std() if name == "wald" else 1) for m in self._models]
        )
        return bool(np.linalg.norm(shares[reverting]) > np.linalg.norm(shares[~reverting]))


def _rescaled(evidence: Evidence, factor: float) -> Evidence:
    replicates = np.asarray(evidence.reference) * factor
    return replace(evidence, statistic=evidence.statistic * factor, reference=replicates)
