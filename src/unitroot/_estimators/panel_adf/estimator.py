"""Least squares unit root tests for panels of any shape.

Each unit is bootstrapped by itself, but all draw from the same key, so a date has the same sign in
every unit. That keeps their dependence at a cost linear in their number. The panel's statistics are
then sums over the units' t ratios.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import compress
from typing import Any

import numpy as np

from ..._budget.clock import timed
from ..._constants import limits
from ..._core.types import Floats, Seed
from ..._data.allowed import Allowed
from ..._data.arranging.separate import Data
from ..._data.parameters import check_choice, check_integer
from ..._data.problems import Note, NoteKind, Notes, naming, warn_of_notes
from ..._docstrings import shared_docs
from ..._engine.driver import Bootstrap, MakeKernel, Plan
from ..._engine.inference import Evidence, level_name
from ..._models.description.memory import Memory, PanelMemory
from ..._models.description.spikes import unit_has_spikes, without_spikes
from ..._models.null.drift import panel_paths
from ..._models.null.null_model import NullModel, check_takes_blocks
from ..._models.regression.panel_lags import lags_for_measurement_error
from ..._reporting import cautions
from ..._reporting.question import PANEL, Question
from ..._reporting.result_set import ResultsByStatistic
from ..._reporting.table import Table
from ..base.allowed import SHARED
from ..base.fit import Fit, GroupFit
from ..base.growth import steady_growth, verdicts_of
from ..base.hypothesis import GroupTest
from ..base.panel import (
    LAGS_BY_UNIT,
    Lags,
    PanelEvidence,
    PanelModel,
    by_statistic,
    fit_panel,
    lags_by_unit,
    read_panel,
    unit_table,
    with_sample,
)
from ..base.samples import Group
from . import selection
from .cips import (
    MOVES_WITH_MEAN,
    augmented_regressions,
    common_parts,
    followers_of_the_mean,
    most_lags,
)
from .units import SCHEMES, UnitModel, fit_unit, null_models

SHORT_TRENDING_PANEL = 20

STATISTICS = ("pooled", "group-mean", "f")
_METHODS = ("stepdown", "fdr", "sequential")


@dataclass(kw_only=True)
class _UnitsEvidence(PanelEvidence):
    name: str  # of the statistic
    ratios: Floats  # a column for each unit: the sample's t ratio, and then the replicates'


@shared_docs
class PanelADF(GroupTest[PanelModel[UnitModel]]):
    """Panel unit root tests that allow for cross-sectional dependence, from 6 dates up.

    The null is that every unit i has a unit root, phi_i = 0, in its own regression::

        dy[i,t] = phi_i * y[i,t-1] + psi_i1 * dy[i,t-1] + ... + trend terms + e[i,t]

    All units share each date's bootstrap draw, which preserves their dependence. Replicates
    keep the units' growth and its slow changes, under any `trend`. A rejection says that some units
    are stationary, not all. The panel may be unbalanced, and the work is linear in the units.

    Parameters
    ----------
    $trend
    lags : {"maic", "rescaled-maic", "aic", "bic"}, int, or one for each unit, default "maic"
        The number of lagged differences, or the criterion that chooses it; or a sequence or a
        mapping of those. BIC stands in for MAIC if most units have a plainly short memory.
        Otherwise, if the whole panel shows measurement error, every unit gets more lags.
    max_lags : int, optional
        The most lags that a criterion may choose; by default one for every 15 dates.
    statistic : {"pooled", "group-mean", "f", "cips"}, default "pooled"
        The t ratio of one phi for all units, each divided by its own residual scale, like that of
        Levin, Lin and Chu; the mean of the units' t ratios, like that of Im, Pesaran and Shin; the
        mean of their squares; or Pesaran's mean t ratio once the cross-sectional mean is in each
        regression, which needs units of like scale.
    bootstrap : {"sieve-wild", "dependent-wild", "sieve", "block"}, default "sieve-wild"
        Flip the sign of each date's residuals, or of whole runs of dates; or draw dates, or blocks
        of them. Use "dependent-wild" or "block" if shocks reach some units late. The last two draw
        from the dates that all units share, and need constant volatility.
    block_length : int, optional
        For "block", and the reach of "dependent-wild"; by default 1.75 times the cube root of T.
    $missing $n_resamples $random_state $n_jobs $verbose

    Attributes
    ----------
    lags_, intercept_, trend_coef_ : ndarray
        Each unit's number of lagged differences, and its deterministic terms.
    coef_, residuals_ : list of ndarray
        Each unit's phi followed by its psi, and its residuals.

    See Also
    --------
    PanelLAD : For long panels with heavy tails.
    UnitRootResults.adjust : For many series that are tested one by one.

    References
    ----------
    Chang, Y. (2004). Bootstrap unit root tests in panels with cross-sectional dependency. *Journal
    of Econometrics* 120.

    Pesaran, M. H. (2007). A simple panel unit root test in the presence of cross-section
    dependence. *Journal of Applied Econometrics* 22.

    Examples
    --------
    >>> import numpy as np
    >>> from unitroot import PanelADF
    >>> from unitroot.simulate import CommonFactor, Panel
    >>> panel = Panel(150, 6, phi=[-0.4, -0.4, 0, 0, 0, 0], steps=CommonFactor())
    >>> model = PanelADF(statistic="f", random_state=0).fit(panel(np.random.default_rng(0)))
    >>> model.test().reject
    True
    >>> model.select_units()["reject"]
    array([ True,  True, False, False, False, False])
    """

    _test_parameters = ("n_resamples", "statistic", "bootstrap", "block_length")
    _is_joint = True
    _allowed = SHARED | {
        "lags": LAGS_BY_UNIT,
        "statistic": Allowed(*STATISTICS, "cips"),
        "bootstrap": Allowed(*SCHEMES),
    }

    def __init__(
        self,
        *,
        trend: str = "c",
        lags: Lags = "maic",
        max_lags: int | None = None,
        statistic: str = "pooled",
        bootstrap: str = "sieve-wild",
        block_length: int | None = None,
        missing: str = "auto",
        n_resamples: int | str = 1999,
        random_state: Seed = None,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.trend = trend
        self.lags = lags
        self.max_lags = max_lags
        self.statistic = statistic
        self.bootstrap = bootstrap
        self.block_length = block_length
        self.missing = missing
        self.n_resamples = n_resamples
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose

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
        """Compute each statistic from the same draws.

        Parameters
        ----------
        X : array-like, series or data frame, optional
            One column for each unit, or a long table. By default the data that were fitted.
        $alpha $errors $keep_distribution $as_given

        Returns
        -------
        ResultsByStatistic
            A dict by the name of the statistic, which prints as one table. "cips" is among them
            only if it is `statistic`.
        """
        options = self._checked_options(alpha, errors, keep_distribution, as_given)
        outcomes = self._run(X, alpha, plan=type(self)._plan_all, **options)[1]
        return by_statistic(outcomes)

    @timed
    @shared_docs
    def select_units(
        self, method: str = "stepdown", alpha: float = 0.05, *, step: int = 1
    ) -> Table:
        """Find the stationary units, allowing for their number and cross-sectional dependence.

        Under ``statistic="cips"`` it is their idiosyncratic parts that are tested.

        Parameters
        ----------
        method : {"stepdown", "fdr", "sequential"}, default "stepdown"
            "stepdown" holds the chance of any false rejection at `alpha`, and "fdr" the expected
            share of false ones. "sequential" takes the units `step` at a time.
        $alpha
        step : int, default 1
            At 1, "sequential" rejects what "stepdown" does. Larger groups find more units in a
            wide panel, but the last group taken may hold some that have a unit root.

        Returns
        -------
        Table
            A row for each unit, with its own unadjusted "pvalue", and "reject".
        """
        check_choice("method", method, _METHODS)
        check_integer("step", step, 1)
        self._check_testable()
        self._check_alpha(alpha, in_stages=False)
        fit = self._select()
        bootstrap = self._start_bootstrap()
        (found,) = bootstrap.carry_out(self._plan(fit, bootstrap))
        assert isinstance(found, _UnitsEvidence)
        ratios = found.ratios
        statistics, replicates = selection.comparable(ratios[0], ratios[1:])
        order = np.argsort(statistics, kind="stable")
        ranked = statistics[order], replicates[:, order], alpha
        if method == "sequential":
            count = selection.sequential(*ranked, step)
        else:
            count = (selection.false_discovery if method == "fdr" else selection.step_down)(*ranked)
        reject = np.isin(np.arange(len(order)), order[:count])
        warn_of_notes([(None, fit.all_notes)])
        self._warn_of_prepared_data()
        _warn_of_spikes(compress(fit.model.fits.values(), reject))
        title = f"{count} of {len(order)} units are stationary ({method}, at {level_name(alpha)})"
        table = found.units()
        table["reject"], table.title = reject, title
        return table

    def _check_combination(self) -> None:
        check_takes_blocks(self.bootstrap, self.block_length)

    def _question(self) -> Question:
        return PANEL

    def _read_samples(self, data: Data, *, skip: bool) -> list[Group]:
        fewest = limits.MIN_OBSERVATIONS_SHORT_PANEL
        return [
            read_panel(data, self.missing, skip=skip, fewest=fewest, for_one_series="BootstrapADF")
        ]

    def _fit_sample(self, sample: Group) -> GroupFit[PanelModel[UnitModel]]:
        lags = lags_by_unit(sample, self.lags)
        common = lags_for_measurement_error(sample.members.values(), len(sample.ticks))
        memory = PanelMemory([Memory(each.values, self.trend) for each in sample.members.values()])

        def regress(values: Floats, own: int | str) -> UnitModel:
            if sample.skip and self.statistic == "cips":
                most_lags(len(values), self.trend, own)
            return fit_unit(
                values,
                own,
                trend=self.trend,
                max_lags=self.max_lags,
                common_lags=common,
                memory=memory,
            )

        fit = fit_panel(sample, self.trend, lags, regress, PanelModel)
        if not (sample.skip and self.statistic == "cips"):
            return fit
        followers = followers_of_the_mean(fit.model)
        if not 0 < len(followers) < len(fit.model.fits):
            return fit
        return self._fit_sample(fit.sample.without(followers, MOVES_WITH_MEAN))

    def _plan(self, fit: GroupFit[PanelModel[UnitModel]], bootstrap: Bootstrap) -> Plan:
        return self._plan_of([self.statistic], fit, bootstrap)

    def _plan_all(self, fit: GroupFit[PanelModel[UnitModel]], bootstrap: Bootstrap) -> Plan:
        return self._plan_of([*STATISTICS, *{"cips"} & {self.statistic}], fit, bootstrap)

    def _plan_of(
        self,
        names: Sequence[str],
        fit: GroupFit[PanelModel[UnitModel]],
        bootstrap: Bootstrap,
        *,
        steady: bool = False,
    ) -> Plan:
        """Each unit has a kernel, unless "cips" alone is asked for. That has one more, the last."""
        panel, kernels, observed, has_path = fit.model, list[MakeKernel](), list[Floats](), {}
        if names[0] != "cips":
            nulls, has_path[False] = self._nulls(panel, keeps_mean=False, steady=steady)
            for name, unit, null in zip(panel.names, panel.units, nulls, strict=True):
                with naming(name):
                    observed.append(unit.observed())
                kernels.append(null.kernels(unit.statistic))
        if "cips" in names:
            nulls, has_path[True] = self._nulls(panel, keeps_mean=True, steady=steady)
            asked = list(lags_by_unit(fit.sample, self.lags).values())
            kernel, augmented, columns = augmented_regressions(panel, asked, nulls)
            kernels.append(kernel)

        def evidence(*replicates: Floats) -> tuple[Evidence, ...]:
            found, own = [], replicates[: len(observed)]
            if own:
                ratios, precisions = (with_sample(observed, own, column) for column in (0, 1))
                found += [
                    self._evidence(n, panel, ratios, precisions) for n in names if n != "cips"
                ]
            if "cips" in names:
                ratios = np.vstack([augmented, replicates[-1]])
                found.append(self._evidence("cips", panel, ratios, columns=columns))
            return tuple(found)

        @cache
        def without_paths(alpha: float, most: int) -> tuple[Evidence, ...]:
            plan = self._plan_of(names, fit, bootstrap, steady=True)
            return verdicts_of(plan, bootstrap, alpha, most)

        def notes(found: _UnitsEvidence, alpha: float) -> Notes:
            if found.pvalue <= alpha:
                return self._doubts(panel)
            if not has_path[found.name == "cips"]:
                return ()
            other = without_paths(alpha, found.n_resamples)[names.index(found.name)]
            return steady_growth(other, alpha, "that some units are stationary")

        return Plan(kernels, evidence, notes, units=panel.names[: len(observed)])

    def _evidence(
        self,
        name: str,
        panel: PanelModel[UnitModel],
        ratios: Floats,
        precisions: Floats | None = None,
        columns: dict[str, Any] | None = None,
    ) -> "_UnitsEvidence":
        """One statistic, from the units' t ratios. `columns` go into the table of the units."""
        if name == "pooled":
            assert precisions is not None
            weighted = np.einsum("bi,bi->b", ratios, precisions)
            values = weighted / np.sqrt(np.einsum("bi,bi->b", precisions, precisions))
        else:
            values = (ratios**2 if name == "f" else ratios).mean(axis=1)
        reach = self._reach(panel) if self.bootstrap in ("block", "dependent-wild") else None
        return _UnitsEvidence(
            values[0],
            "right" if name == "f" else "left",
            values[1:],
            {"statistic": name, "block_length": reach},
            units=partial(unit_table, panel, ratios, columns or {}),
            panel=panel,
            shares=None if name == "cips" else ratios[0],
            choices=[unit.choice for unit in panel.units],
            name=name,
            ratios=ratios,
        )

    def _nulls(
        self, panel: PanelModel[UnitModel], *, keeps_mean: bool, steady: bool = False
    ) -> tuple[list[NullModel], bool]:
        """The units' null models, and whether they have a path of the drift.

        With `keeps_mean`, the replicates keep what follows the cross-sectional mean.
        """
        dates = panel.dates_by_unit()
        kept = common_parts(panel) if keeps_mean else [np.zeros(1)] * len(dates)
        has_path = False
        if not steady:
            rest = [np.diff(u.levels) - part for u, part in zip(panel.units, kept, strict=True)]
            paths = panel_paths(rest, [own[1:] for own in dates])
            kept, has_path = list(map(np.add, kept, paths)), any(map(np.any, paths))
        models = null_models(panel.units, dates, self.bootstrap, self._reach(panel), kept)
        return models, has_path

    def _reach(self, panel: PanelModel[UnitModel]) -> int:
        n = _longest(panel)
        return int(self.block_length or max(min(math.ceil(1.75 * n ** (1 / 3)), (n - 1) // 4), 1))

    def _doubts(self, panel: PanelModel[UnitModel]) -> Notes:
        smooth = cautions.persistent_growth([unit.levels for unit in panel.units])
        return smooth + self._heteroskedasticity(panel)

    def _heteroskedasticity(self, panel: PanelModel[UnitModel]) -> Notes:
        if self.bootstrap in ("sieve", "block"):
            cause = "this bootstrap mixes calm dates with volatile ones"
            remedy = "Use bootstrap='sieve-wild'."
        elif self.trend == "ct" and _longest(panel) < SHORT_TRENDING_PANEL:
            cause, remedy = (
                "so few dates cannot tell that from a drift",
                "Confirm it on a longer panel.",
            )
        else:
            return ()
        diffs = [np.diff(model.levels) for model in panel.units]
        if not cautions.is_panel_heteroskedastic(diffs, panel.dates_by_unit()):
            return ()
        text = f"The panel is heteroskedastic, and {cause}, so it may reject too often. {remedy}"
        return (Note(text, NoteKind.HETEROSKEDASTICITY),)


def _longest(panel: PanelModel[UnitModel]) -> int:
    return max(len(model.levels) for model in panel.units)


def _warn_of_spikes(rejected: Iterable[Fit[UnitModel]]) -> None:
    """Warn of the units that were rejected one by one, where each spike may be the reason."""
    found = (
        (fit.series.name, without_spikes(fit.series, fit.adjusted, glaring=True))
        for fit in rejected
    )
    warn_of_notes((name, (unit_has_spikes(each[1]),)) for name, each in found if each)
