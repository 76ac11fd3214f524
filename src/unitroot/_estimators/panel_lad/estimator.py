"""Unit root tests for dependent panels."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._core.types import Floats, Seed
from ..._data.columns import Columns, read_columns
from ..._data.parameters import check_choice, check_flag
from ..._data.problems import list_names, naming, warn
from ..._data.series import Series, check_random, trimmed_series
from ..._data.table import Table
from ..._engine.driver import WEIGHT_LAWS, Bootstrap, check_bootstrap_parameters
from ..._engine.inference import Evidence
from ..._models.autoregression import Autoregression, fit_absolute
from ..._models.detrending import N_TERMS, typical_step, working_units
from ..._models.lags import check_lags, select_lags
from ..._reporting import cautions
from ..._reporting.result import UnitRootResult
from ..base.hypothesis import UnitRootTest, warn_of_notes
from .statistics import STATISTICS, Wald, pool, weigh_panel

if TYPE_CHECKING:
    from typing_extensions import Self

_MANY_UNITS = 10
_CONSERVATIVE = (
    "The {} statistic is very conservative on a panel like this: it rejects far less often than "
    "its level says. Prefer 'pooled' or 'group-mean'."
)


class PanelLAD(UnitRootTest):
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
    trend, max_lags, weights, n_resamples, random_state, n_jobs, verbose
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

    def __init__(
        self,
        *,
        trend: str = "c",
        lags: int | str | Sequence[int | str] | Mapping[Any, int | str] = "maic",
        max_lags: int | None = None,
        statistic: str = "pooled",
        standardize: bool = True,
        weights: str = "rademacher",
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
        self.n_resamples = n_resamples
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose

    def fit(self, X: Any, y: None = None) -> "Self":
        """Estimate each unit's regression and the pooled one. X has a column per unit."""
        self._check_parameters()
        self._forget()
        data = read_columns(X)
        if data.flat:
            raise ValueError("A panel needs one column per unit; for one series use HybridLAD.")
        self._series = []
        for position, name in enumerate(data.names):
            with naming(name):
                self._series.append(trimmed_series(data, position))
                check_random(self._series[-1].values)
        units = [working_units(series.values, self.trend) for series in self._series]
        # Unstandardized units share one scale, which keeps their weights as the user gave them.
        common = max(unit.scale for unit in units)
        self._models: list[Autoregression] = []
        for series, unit, lags in zip(self._series, units, self._lags_by_unit(data), strict=True):
            with naming(series.name):
                lags = select_lags(unit.apply(series.values), lags, self.max_lags, self.trend)
                scale = typical_step(series.values, unit.drift) if self.standardize else common
                unit = replace(unit, scale=scale)
                self._models.append(fit_absolute(unit.apply(series.values), unit, lags, self.trend))
        with naming(None, unnamed="A unit of the panel"):
            self._pooled = pool(self._models)
        self._set_attributes(self._models, flat=False)
        self.pooled_coef_ = self._pooled[0].phi
        self._remember(data)
        return self

    def test(self, X: Any = None, *, alpha: float = 0.05) -> UnitRootResult:
        """Test the fitted panel with `statistic`; ``test(X)`` is ``fit(X).test()``."""
        self._prepare(X, alpha)
        result = self._test_one(None, alpha)
        self._warn([result])
        return result

    def test_all(self, X: Any = None, *, alpha: float = 0.05) -> dict[str, UnitRootResult]:
        """Every statistic, by name, from the same draws.

        If "wald" cannot be had, a warning says why and the other three are returned.
        """
        self._prepare(X, alpha)
        wald = self._wald()
        if isinstance(wald, str):
            warn(wald)
            results = self._test([name for name in STATISTICS if name != "wald"], None, alpha)
        else:
            results = self._test(STATISTICS, wald, alpha)
        self._warn(results.values())
        return results

    def _test_one(self, X: Any, alpha: float) -> UnitRootResult:
        if X is not None:
            self.fit(X)
        wald = self._wald() if self.statistic == "wald" else None
        if isinstance(wald, str):
            raise ValueError(wald)
        return self._test([self.statistic], wald, alpha)[self.statistic]

    def _warn(self, results: Iterable[UnitRootResult]) -> None:
        warn_of_notes((s.name, cautions.far_start(s.values, self.trend)) for s in self._series)
        for note in dict.fromkeys(note for result in results for note in result.notes):
            warn(note)

    def _check_parameters(self) -> None:
        check_choice("trend", self.trend, N_TERMS)
        check_choice("statistic", self.statistic, STATISTICS)
        check_flag("standardize", self.standardize)
        check_bootstrap_parameters(self)

    def _lags_by_unit(self, data: Columns) -> list[Any]:
        lags: Any = self.lags
        if hasattr(lags, "keys"):
            missing = [name for name in data.names if name not in lags]
            if missing:
                raise ValueError(f"lags has no entry for the units {list_names(missing)}.")
            each = [lags[name] for name in data.names]
        else:
            each = list(lags) if np.ndim(lags) == 1 else [lags] * len(data.names)
        if len(each) != len(data.names):
            raise ValueError(f"lags has {len(each)} entries for {len(data.names)} units.")
        for value in each:
            check_lags(value, self.max_lags)
        return each

    def _hypotheses(self) -> tuple[str, str]:
        return "every unit has a unit root", "some units revert"

    def _forecast_record(self, columns: Columns, record: Floats) -> Floats:
        return self._forecast_each(dict(enumerate(self._models)), columns, record)

    def _prepare(self, X: Any, alpha: float) -> None:
        if X is not None:
            self.fit(X)
        self._check_testable()
        self._check_alpha(alpha)

    def _wald(self) -> Wald | str:
        """The Wald statistic's parts, or the reason why it cannot be had."""
        remedy = "Use 'pooled' or 'group-mean'."
        odd = [s.name for s in self._series if _span(s) != _span(self._series[0])]
        if odd:
            return (
                f"The wald statistic needs a balanced panel, but {list_names(odd)} cover other "
                f"dates than {self._series[0].name!r}. {remedy}"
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

    def _test(
        self, names: Sequence[str], wald: Wald | None, alpha: float
    ) -> dict[str, UnitRootResult]:
        with naming(None, unnamed="A unit of the panel"):
            found = weigh_panel(
                self._models,
                [series.first_row for series in self._series],
                self._pooled if "pooled" in names else None,
                wald,
                WEIGHT_LAWS[self.weights],
                Bootstrap.for_estimator(self),
            )
        units = Table(
            {
                "unit": self._training.names,
                "phi": [model.phi for model in self._models],
                "lags": [model.lags for model in self._models],
                "nobs": [len(model.residuals) for model in self._models],
                "statistic": [own.statistic for own in found.by_unit],
                "pvalue": [own.decide(alpha)[0] for own in found.by_unit],
            }
        )
        lags, results = self._lags_by_unit(self._training), {}
        for name in names:
            evidence = cautions.hybrid_doubts(found.by_statistic[name], self._models, lags)
            results[name] = self._result(name, evidence, units, alpha)
        return results

    def _result(self, name: str, evidence: Evidence, units: Table, alpha: float) -> UnitRootResult:
        notes = evidence.notes
        near_miss = name == "wald" and alpha < evidence.decide(alpha)[0] <= 2.5 * alpha
        if near_miss or (evidence.tail == "right" and len(self._models) >= _MANY_UNITS):
            notes += (_CONSERVATIVE.format(name),)
        if name == "wald" and not self.standardize:
            evidence = _rescaled(evidence, self._models[0].units.scale ** 2)
        return self._conclude(
            replace(evidence, notes=notes, settings={"statistic": name}),
            alpha,
            lambda: self._reverts(name),
            keep=True,
            name=None,
            lags=tuple(units["lags"].tolist()),
            nobs=int(units["nobs"].sum()),
            units=units,
        )

    def _reverts(self, name: str) -> bool:
        """Whether the units that pull back carry most of the statistic."""
        reverting = np.array([model.reverts() for model in self._models])
        if name in ("pooled", "group-mean"):
            return bool(reverting.any())
        shares = np.array(
            [abs(m.phi) * (m.levels.std() if name == "wald" else 1) for m in self._models]
        )
        return bool(np.linalg.norm(shares[reverting]) > np.linalg.norm(shares[~reverting]))


def _span(series: Series) -> tuple[int, int]:
    return series.first_row, len(series.values)


def _rescaled(evidence: Evidence, factor: float) -> Evidence:
    replicates = np.asarray(evidence.reference) * factor
    return replace(evidence, statistic=evidence.statistic * factor, reference=replicates)
