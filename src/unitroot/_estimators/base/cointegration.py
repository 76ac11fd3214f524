"""The base class of the cointegration tests: pairs, intervals, and new rows."""

from abc import abstractmethod
from typing import Any

import numpy as np
from sklearn.base import TransformerMixin

from ..._constants import limits
from ..._core.types import Floats, Integers
from ..._data.alignment import align
from ..._data.columns import Columns
from ..._data.parameters import check_integer, is_integer
from ..._data.problems import naming, warn
from ..._data.separate import on_one_calendar
from ..._data.table import Table
from ..._engine.driver import Bootstrap
from ..._models.seasons import check_period
from ..._reporting.result_set import UnitRootResults
from .fit import GroupFit, ModelT, Outcome
from .hypothesis import GroupTest, all_results
from .relations import Relations
from .runner import warn_of_outcomes
from .systems import Pairs, read_group

_DOUBTFUL = 0.1  # a p-value beyond which intervals that assume a rank get a warning


class CointegrationTest(TransformerMixin, GroupTest[ModelT]):
    period: int | str | None
    _is_joint = True
    _coef_sign = 1  # -1 if `coef_` is that of a regression, on the other side of the relation

    @abstractmethod
    def _relations(self, fit: GroupFit[ModelT]) -> Relations:
        """How the intervals estimate the relations."""

    @abstractmethod
    def _pvalue_of_fewer(self, fit: GroupFit[ModelT], bootstrap: Bootstrap) -> float:
        """The p-value of one relation fewer than were fitted."""

    def test_pairs(
        self, X: Any, *, alpha: float = 0.05, errors: str = "raise", keep_distribution: bool = True
    ) -> UnitRootResults:
        """Test every pair of columns on the dates that both have.

        The results are named ``(first, second)``, and each has the `hedge_ratio` of the first on
        the second and a `half_life`. Among many pairs some reject by luck, so
        `UnitRootResults.adjust` them; "by" and "holm" allow for pairs that share a series. The
        arguments are those of `HybridADF.test`, and the estimator's own fit is left as it was.
        """
        builder, skip = (
            self._checked_builder(alpha, errors, keep=keep_distribution),
            errors == "skip",
        )
        data = self._unfitted_copy()._read_training(X)
        group = read_group(type(self).__name__, data, self.missing, self.period, skip=skip)
        runner = self._runner(builder=builder, skip=skip, keep_fits=False)
        outcomes = runner.run(Pairs(group), self._start_bootstrap(), self.n_jobs, data.longest)
        warn_of_outcomes(outcomes)
        unread = [Outcome(each.name, refusal=each) for each in group.refusals.values()]
        return all_results(unread + outcomes)

    def conf_int(self, level: float = 0.95) -> Table:
        """Intervals for the long-run coefficients and the speeds of adjustment.

        They come from the t ratios of a wild bootstrap, and take the relations to exist: a warning
        says so if the test does not find them. Coefficients that are fixed at 0 or 1 have no row.
        `EngleGranger` estimates its own by dynamic OLS here, so they differ a little from `coef_`.

        Returns
        -------
        Table
            With the columns `kind` ("coef" or "adjustment"), `relation` (counted from 0), `series`,
            `estimate`, `low` and `high`.
        """
        bootstrap, fit = self._start_intervals(level), self._select()
        names = [series.name for series in fit.sample.members.values()]
        with naming(names[0]):
            relations = self._relations(fit)
            figures, pvalue = (
                relations.conf_int(level, bootstrap),
                self._pvalue_of_fewer(fit, bootstrap),
            )
        if pvalue > _DOUBTFUL:
            warn(
                f"The test does not show {relations.rank} cointegrating "
                f"relation{'s' * (relations.rank > 1)} (p = {pvalue:.2g}), and the intervals mean "
                "nothing if there are fewer. Look at test() first."
            )
        others = names[relations.rank :]
        figures[:, : len(others)] *= self._coef_sign
        figures[1:].sort(axis=0)
        kinds = ["coef"] * len(others) + ["adjustment"] * len(names)
        columns = {
            "kind": kinds * relations.rank,
            "relation": np.repeat(np.arange(relations.rank), len(kinds)),
            "series": (others + names) * relations.rank,
        }
        numbers = zip(("estimate", "low", "high"), figures, strict=True)
        title = f"{type(self).__name__}: {100 * level:g}% intervals"
        return Table(columns | {name: each.T.ravel() for name, each in numbers}, title)

    def _half_lives(self, level: float) -> Floats:
        bootstrap, fit = self._start_intervals(level), self._select()
        with naming(fit.sample.name[0]):  # type: ignore[index]
            half_lives = self._relations(fit).half_lives(level, bootstrap)
            if self._pvalue_of_fewer(fit, bootstrap) > (1 - level) / 2:
                half_lives[:, 2] = np.inf
        return half_lives

    def _check_period(self) -> None:
        check_period(self.period)
        if is_integer(self.period):
            check_integer("period", self.period, 1, limits.MAX_PERIOD_OF_SYSTEM)

    def _new_rows(self, X: Any) -> tuple[Columns, Floats, Integers]:
        """X as it was read, the values of the fitted series, and their dates."""
        new = on_one_calendar(self._read_new(X))
        record = align(on_one_calendar(self._training), new, self.missing).together()
        used = list(self._select().sample.members)
        for position in used:
            record.stretches(position, record.column(position), self.missing)
        return record.new, record.new.values[:, used], record.ticks[record.new_rows[:, 0]]
