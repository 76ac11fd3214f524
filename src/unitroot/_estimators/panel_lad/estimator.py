"""LAD unit root tests for panels with cross-sectional dependence.

These are the tests of Zheng, Wu, Li and Li (section 4). They keep the paper's p-values, and where
the data show a case that its theory does not cover, the result gets a warning.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ..._budget.clock import timed
from ..._budget.memory import lack_of_memory
from ..._constants import limits
from ..._core.types import Floats, Seed
from ..._data.allowed import FLAG, Allowed
from ..._data.arranging.separate import Data
from ..._data.problems import Note, NoteKind, Notes, list_names
from ..._docstrings import shared_docs
from ..._engine.driver import WEIGHT_LAWS, Bootstrap, Plan
from ..._engine.inference import Evidence
from ..._models.description.detrending import typical_difference, working_scaling
from ..._models.regression.autoregression import Autoregression, fit_absolute
from ..._models.regression.lags import select_lags
from ..._reporting import cautions
from ..._reporting.question import PANEL, Question
from ..._reporting.result_set import ResultsByStatistic
from ..._reporting.table import Table, table_of_pvalues
from ..base.allowed import SHARED
from ..base.fit import Fit, GroupFit
from ..base.forecasting import SeriesForecaster
from ..base.hypothesis import GroupTest
from ..base.panel import (
    LAGS_BY_UNIT,
    Lags,
    PanelEvidence,
    by_statistic,
    fit_panel,
    lags_by_unit,
    read_panel,
)
from ..base.samples import Group
from .statistics import STATISTICS, LADPanel, PanelStatistics, Wald, pool

SHORT_LAD_PANEL = 25
MANY_LAD_UNITS = 10
WALD_NEAR_MISS = 2.5  # times alpha: a p-value under this may be the statistic's caution alone

_SIGNED = ("pooled", "group-mean")  # the others square the coefficients
_TOO_SHORT = Note(
    f"With under {SHORT_LAD_PANEL} dates a unit, this test has next to no power, however "
    "many units there are. Use PanelADF, which is made for short panels.",
    NoteKind.SHORT,
)


@shared_docs
class PanelLAD(SeriesForecaster, GroupTest[LADPanel]):
    """LAD panel unit root tests under heavy tails and cross-sectional dependence.

    The null is that every unit i has a unit root, phi_i = 0, in its own median regression::

        dy[i,t] = phi_i * y[i,t-1] + psi_i1 * dy[i,t-1] + ... + trend terms + e[i,t]

    The hybrid bootstrap gives each *date* one weight, shared by all units, which preserves the
    dependence among their innovations on that date. A rejection says that some units are
    stationary, not all. The panel may be unbalanced, but needs about 25 dates to have any power.
    The paper's theory has a finite variance and no drift; the rest is from simulation.

    Parameters
    ----------
    $trend
    lags : {"maic", "rescaled-maic", "aic", "bic"}, int, or one for each unit, default "maic"
        The number of lagged differences, or the criterion that chooses it; or a sequence or a
        mapping of those.
    $max_lags
    statistic : {"pooled", "group-mean", "sum-squares", "wald"}, default "pooled"
        "pooled" fits one coefficient to all units; the others combine the units' own. The last
        two are conservative, the more so with many units, and "wald" needs a balanced panel.
    standardize : bool, default True
        Divide each unit by its median absolute non-zero first difference, so that units of
        measurement do not decide its weight in "pooled" and "wald".
    $weights $missing $n_resamples $random_state $n_jobs $verbose
    $residuals

    Attributes
    ----------
    pooled_coef_ : float
        The common coefficient on the lagged level.
    lags_, intercept_, trend_coef_ : ndarray
        Each unit's number of lagged differences, and its deterministic terms.
    coef_, residuals_ : list of ndarray
        Each unit's phi followed by its psi, and its residuals.

    See Also
    --------
    PanelADF : For short or wide panels, and to find which units are stationary.
    LADVAR : The vector autoregression of the same paper.

    References
    ----------
    $zheng_wu_li_li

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

    _test_parameters = ("n_resamples", "weights", "statistic", "residuals")
    _is_joint = True
    _allowed = SHARED | {
        "lags": LAGS_BY_UNIT,
        "statistic": Allowed(*STATISTICS),
        "standardize": FLAG,
    }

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
        n_resamples: int | str = 1999,
        random_state: Seed = None,
        n_jobs: int | None = None,
        verbose: bool = False,
        residuals: str = "regression",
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
        self.residuals = residuals

    @timed
    @shared_docs
    def test_all(
        self,
        X: Any = None,
        *,
        alpha: float = 0.05,
        errors: str = "raise",
        keep_distribution: bool = True,
        as_given: bool = False,
    ) -> ResultsByStatistic:
        """Compute every statistic from the same draws.

        Parameters
        ----------
        X : array-like, series or data frame, optional
            One column for each unit, or a long table. By default the data that were fitted.
        $alpha $errors $keep_distribution $as_given

        Returns
        -------
        ResultsByStatistic
            A dict by the name of the statistic, which prints as one table. If "wald" cannot be had,
            a warning says why.
        """
        options = self._checked_options(alpha, errors, keep_distribution, as_given)
        outcomes = self._run(X, alpha, plan=type(self)._plan_all, **options)[1]
        return by_statistic(outcomes)

    def _question(self) -> Question:
        return PANEL

    def _read_samples(self, data: Data, *, skip: bool) -> list[Group]:
        panel = read_panel(
            data,
            self.missing,
            skip=skip,
            fewest=limits.MIN_OBSERVATIONS,
            for_one_series="HybridLAD",
            hint=" PanelADF takes short panels, from 6 dates.",
        )
        return [panel]

    def _fit_sample(self, sample: Group) -> GroupFit[LADPanel]:
        lags = lags_by_unit(sample, self.lags)
        return fit_panel(sample, self.trend, lags, self._fit_unit, self._pool)

    def _fit_unit(self, values: Floats, lags: int | str) -> Autoregression:
        scaling = working_scaling(values, self.trend)
        order = select_lags(scaling.apply(values), lags, self.max_lags, self.trend)
        if self.standardize:
            scaling = replace(scaling, scale=typical_difference(values, scaling.drift))
        return fit_absolute(scaling.apply(values), scaling, order, self.trend)

    def _pool(self, fits: dict[int, Fit[Autoregression]]) -> LADPanel:
        if not self.standardize:
            # The units share one scale, which keeps their weights as the user gave them.
            common = max(fit.model.scaling.scale for fit in fits.values())
            fits = {position: _refitted(fit, common) for position, fit in fits.items()}
        return LADPanel(fits, pool([fit.model for fit in fits.values()]))

    def _fits_to_forecast(self) -> dict[int, Fit[Any]]:
        return self._select().model.fits

    def _wald(self, panel: LADPanel) -> Wald | str:
        """The Wald statistic's parts, or the reason why it cannot be had."""
        remedy, models = "Use 'pooled' or 'group-mean'.", panel.units
        first, *others = (fit.series for fit in panel.fits.values())
        odd = [series.name for series in others if not np.array_equal(series.rows, first.rows)]
        if odd:
            return (
                f"The wald statistic needs a balanced panel, but {list_names(odd)} cover other "
                f"dates than {first.name!r}. {remedy}"
            )
        if not (
            self.standardize or abs(math.log10(models[0].scaling.scale)) < limits.MAX_WALD_EXPONENT
        ):
            return (
                "The wald statistic is in the square of the panel's units, which a double cannot "
                "hold for differences of this size. Use standardize=True."
            )
        singular = (
            "The wald statistic's matrix is singular: some units repeat others or hardly "
            f"move, or there are too many for the dates. {remedy}"
        )
        # The matrix is the elementwise product of two whose ranks are at most the dates.
        if len(models) > min(model.nobs for model in models) ** 2:
            return singular
        if lack := lack_of_memory(
            16 * len(models) ** 2, f"The wald statistic of {len(models):,} units"
        ):
            return f"{lack} {remedy}"
        wald = Wald.of(models)
        return singular if math.isinf(wald.statistic) else wald

    def _plan(self, fit: GroupFit[LADPanel], bootstrap: Bootstrap) -> Plan:
        wald = self._wald(fit.model) if self.statistic == "wald" else None
        if isinstance(wald, str):
            raise ValueError(wald)
        return self._plan_of([self.statistic], wald, fit)

    def _plan_all(self, fit: GroupFit[LADPanel], bootstrap: Bootstrap) -> Plan:
        if isinstance(wald := self._wald(fit.model), Wald):
            return self._plan_of(STATISTICS, wald, fit)
        others = [name for name in STATISTICS if name != "wald"]
        return self._plan_of(others, None, fit, (Note(wald, NoteKind.UNTESTED),))

    def _plan_of(
        self, names: Sequence[str], wald: Wald | None, fit: GroupFit[LADPanel], said: Notes = ()
    ) -> Plan:
        """`said` are notes for each of the statistics."""
        panel, law = fit.model, WEIGHT_LAWS[self.weights]
        statistics = PanelStatistics(panel, wald, law, self.residuals, pools="pooled" in names)

        def evidence(shifts: Floats) -> tuple[Evidence, ...]:
            by_name, by_unit = statistics.of(shifts)
            if wald and not self.standardize:
                by_name["wald"] *= panel.units[0].scaling.scale ** 2
            return tuple(
                PanelEvidence(
                    float(by_name[name][0]),
                    "left" if name in _SIGNED else "right",
                    by_name[name][1:].copy(),
                    {"statistic": name},
                    units=partial(_unit_table, panel, by_unit),
                    panel=panel,
                    shares=_shares(name, panel.units),
                )
                for name in names
            )

        return Plan([statistics.kernel], evidence, partial(self._notes, fit, said))

    def _notes(
        self, fit: GroupFit[LADPanel], said: Notes, evidence: Evidence, alpha: float
    ) -> Notes:
        units, name = fit.model.units, (evidence.settings or {})["statistic"]
        notes = cautions.collapsed(evidence) + said
        is_near_miss = name == "wald" and alpha < evidence.pvalue <= WALD_NEAR_MISS * alpha
        if is_near_miss or (name not in _SIGNED and len(units) >= MANY_LAD_UNITS):
            text = (
                f"The {name} statistic is very conservative on a panel like this: it rejects far "
                "less often than its level says. Prefer 'pooled' or 'group-mean'."
            )
            notes += (Note(text, NoteKind.CONSERVATIVE),)
        levels = [unit.levels for unit in units]
        if np.median(list(map(len, levels))) < SHORT_LAD_PANEL:
            notes += (_TOO_SHORT,)
        if evidence.pvalue > alpha:
            return notes + cautions.needless_lags_in_panel(units)
        lags = list(lags_by_unit(fit.sample, self.lags).values())
        notes += cautions.hybrid_doubts(units, lags, evidence) or cautions.faint_walks_in_panel(
            units
        )
        return notes + cautions.changing_growth(levels, fit.model.dates_by_unit(), "PanelADF")


def _refitted(fit: Fit[Autoregression], scale: float) -> Fit[Autoregression]:
    model, scaling = fit.model, replace(fit.model.scaling, scale=scale)
    levels = scaling.apply(fit.adjusted)
    return replace(fit, model=fit_absolute(levels, scaling, model.lags, model.trend))


def _shares(statistic: str, models: Sequence[Autoregression]) -> Floats | None:
    """Each unit's part in a statistic that squares the coefficients."""
    if statistic in _SIGNED:
        return None
    return np.array([abs(m.phi) * (m.levels.std() if statistic == "wald" else 1) for m in models])


def _unit_table(panel: LADPanel, ratios: Floats) -> Table:
    """`ratios` has a column for each unit: the sample's statistic, and then the replicates'."""
    each = [Evidence(column[0], "left", column[1:]) for column in ratios.T]
    columns = {"statistic": ratios[0].copy(), "pvalue": [own.pvalue for own in each]}
    return table_of_pvalues(panel.unit_columns() | columns, 1 / len(ratios))
