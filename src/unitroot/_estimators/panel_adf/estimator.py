"""Least squares unit root tests for panels of any shape."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._core.types import Floats, Seed
from ..._data.parameters import check_choice, check_integer
from ..._data.problems import Notes
from ..._data.table import Table, table_of_pvalues
from ..._engine.driver import Bootstrap
from ..._engine.inference import Evidence, level_name
from ..._engine.scheduling import map_series, one_by_one
from ..._models.null_model import check_block_length
from ..._reporting import cautions
from ..._reporting.result import UnitRootResult
from ..base.panel import Lags, PanelTest, Results
from . import selection
from .units import SCHEMES, UnitModel, fit_unit, null_models, run_unit

STATISTICS = ("pooled", "group-mean", "f")
_SHORT = 20
_METHODS = ("stepdown", "fdr", "sequential")


class PanelADF(PanelTest[UnitModel]):
    """Dickey-Fuller tests for a panel of any shape, from 6 dates up, and which units revert.

    Every unit has its own regression, and all share each date's draw, which preserves their
    dependence. The null is that every unit has a unit root. Units may start and end at different
    dates, and the work is linear in their number.

    Parameters
    ----------
    statistic : {"pooled", "group-mean", "f"}, default "pooled"
        The t ratio of one coefficient for all units, each divided by its own residual scale; the
        mean of the units' t ratios; or the mean of their squares.
    bootstrap : {"sieve-wild", "dependent-wild", "sieve", "block"}, default "sieve-wild"
        As for `BootstrapADF`. Use "dependent-wild" or "block" if shocks reach some units late.
        "sieve" and "block" draw from the dates that all units share, and need constant volatility.
    lags : {"maic", "rescaled-maic", "aic", "bic"}, int, or one per unit, default "maic"
        By default a rule tries at most one lag for every 15 dates.
    block_length : int, optional
        For "block", and the reach of "dependent-wild"; by default 1.75 times the cube root of T.
    trend, max_lags, missing, n_resamples, random_state, n_jobs, verbose
        As for `HybridADF`.

    Attributes
    ----------
    lags_, coef_, intercept_, trend_coef_, residuals_
        Each unit's own, as for `BootstrapADF` on several columns.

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
    _fewest_rows = 6
    _for_one_series = "BootstrapADF"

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
        n_resamples: int = 1999,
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

    def test_all(
        self, X: Any = None, *, alpha: float = 0.05, errors: str = "raise"
    ) -> dict[str, UnitRootResult]:
        """Every statistic, by name, from the same draws. The arguments are those of `test`."""
        self._prepare(X, alpha, errors)
        return self._report(STATISTICS, alpha)

    def select_units(
        self, method: str = "stepdown", alpha: float = 0.05, *, step: int = 1
    ) -> Table:
        """Which of the fitted units revert, allowing for their number and their dependence.

        Parameters
        ----------
        method : {"stepdown", "fdr", "sequential"}, default "stepdown"
            "stepdown" holds the chance of any false rejection at `alpha`, and "fdr" the expected
            share of false ones. "sequential" takes the units `step` at a time.
        alpha : float, default 0.05
        step : int, default 1
            At 1, "sequential" rejects what "stepdown" does. Larger groups find more units in a
            wide panel, but the last group taken may hold some that do not revert.

        Returns
        -------
        Table
            A row for each unit, with its own unadjusted "pvalue", and "reject".
        """
        check_choice("method", method, _METHODS)
        check_integer("step", step, 1)
        self._prepare(None, alpha, "raise")
        bootstrap = self._start_bootstrap()
        ratios = self._replicates(bootstrap)[0]
        statistics, replicates = selection.comparable(ratios[0], ratios[1:])
        order = np.argsort(statistics, kind="stable")
        ranked = statistics[order], replicates[:, order], alpha
        if method == "sequential":
            count = selection.sequential(*ranked, step)
        else:
            count = (selection.false_discovery if method == "fdr" else selection.step_down)(*ranked)
        reject = np.isin(np.arange(len(order)), order[:count])
        self._warn_of_units()
        self._warn_of_spikes(reject)
        title = f"{count} of {len(order)} units revert ({method}, at {level_name(alpha)})"
        return self._unit_table(ratios, {"reject": reject}, title)

    def _check_parameters(self) -> None:
        super()._check_parameters()
        check_choice("statistic", self.statistic, STATISTICS)
        check_choice("bootstrap", self.bootstrap, SCHEMES)
        check_block_length(self.block_length, self.bootstrap)

    def _fit_unit(self, values: Floats, lags: int | str) -> UnitModel:
        return fit_unit(values, self.trend, lags, self.max_lags)

    def _reach(self) -> int:
        n = max(len(model.levels) for model in self._models)
        return int(self.block_length or max(min(math.ceil(1.75 * n ** (1 / 3)), (n - 1) // 4), 1))

    def _replicates(self, bootstrap: Bootstrap) -> tuple[Floats, Floats, int]:
        """The units' t ratios and precisions, the sample's in the first row; and the redraws."""
        models = self._models
        bootstrap.check_memory(2 * len(models))
        nulls = null_models(models, self._dates_by_unit(), self.bootstrap, self._reach())
        names = [fit.series.name for fit in self._fits.values()]
        units = list(zip(names, models, nulls, strict=True))
        found = map_series(
            one_by_one(run_unit), units, bootstrap, self.n_jobs, len(self._training.values)
        )
        ratios, precisions = (np.array([each.values[:, j] for each in found]).T for j in (0, 1))
        return ratios, precisions, sum(each.n_redraws for each in found)

    def _unit_table(self, ratios: Floats, more: dict[str, Any], title: str = "") -> Table:
        reached = (ratios <= ratios[0] + 1e-9 * np.abs(ratios[0])).mean(axis=0)
        columns = self._unit_columns() | {"statistic": ratios[0].copy(), "pvalue": reached}
        return table_of_pvalues(columns | more, 1 / len(ratios), title)

    def _test_statistics(self, names: Sequence[str], bootstrap: Bootstrap, alpha: float) -> Results:
        ratios, precisions, n_redraws = self._replicates(bootstrap)
        units, results = self._unit_table(ratios, {}), {}
        blocked = self.bootstrap in ("block", "dependent-wild")
        settings: dict[str, object] = {"block_length": self._reach() if blocked else None}
        for name in names:
            if name == "pooled":
                weighted = np.einsum("bi,bi->b", ratios, precisions)
                values = weighted / np.sqrt(np.einsum("bi,bi->b", precisions, precisions))
            else:
                values = (ratios**2 if name == "f" else ratios).mean(axis=1)
            tail = "right" if name == "f" else "left"
            evidence = Evidence(
                values[0], tail, values[1:], n_redraws, doubts=self._doubts, settings=settings
            )
            results[name] = self._conclude_panel(
                name, evidence, alpha, lambda: self._reverts(ratios[0]), units
            )
        return results

    def _doubts(self) -> Notes:
        mixing = self.bootstrap in ("sieve", "block")
        short = self.trend == "ct" and max(len(model.levels) for model in self._models) < _SHORT
        if not (mixing or short):
            return ()
        steps = [np.diff(model.levels) for model in self._models]
        if not cautions.shift_together(steps, self._dates_by_unit()):
            return ()
        remedy = "Use bootstrap='sieve-wild'." if mixing else "Confirm it on a longer panel."
        cause = (
            "this bootstrap mixes calm dates with wild ones"
            if mixing
            else "so few dates cannot tell that from a drift"
        )
        return (
            f"The panel's volatility shifts, and {cause}, so it may reject far too often. {remedy}",
        )

    def _reverts(self, ratios: Floats) -> bool:
        """Whether the units that pull back carry most of the evidence."""
        reverting = np.array([model.reverts() for model in self._models])
        return bool(np.linalg.norm(ratios[reverting]) > np.linalg.norm(ratios[~reverting]))
