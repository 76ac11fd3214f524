"""The base class of the cointegration tests: pairs, intervals, and new rows."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np
from sklearn.base import TransformerMixin

from ..._constants import limits
from ..._core.types import Floats, Integers
from ..._data.arranging.columns import Columns
from ..._data.arranging.separate import on_one_calendar
from ..._data.parameters import check_integer, is_integer
from ..._data.placing.alignment import align
from ..._data.placing.misplacement import warn_of_strange_rows
from ..._data.problems import Notes, naming, warn, warn_of_notes
from ..._docstrings import shared_docs
from ..._engine.driver import Bootstrap
from ..._format import State
from ..._models.seasons import check_period
from ..._reporting.result_set import UnitRootResults
from ..._reporting.table import Table
from .fit import GroupFit, ModelT, Outcome
from .hypothesis import GroupTest, all_results
from .relations import Relations
from .runner import warn_of_outcomes
from .systems import Pairs, read_group

DOUBTFUL_RANK = 0.05  # the p-value of a lower rank, beyond which intervals get a warning


@dataclass(frozen=True)
class Relation:
    """What `transform` needs of a fit beyond its public attributes."""

    members: list[int]  # the columns that were fitted
    pattern: Floats | None  # the relation's level in each season, if `transform` takes that out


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

    @abstractmethod
    def _doubts(self, fit: GroupFit[ModelT]) -> Notes:
        """What else could explain a rejection."""

    def _shows_more(self, fit: GroupFit[ModelT], bootstrap: Bootstrap) -> bool:
        """Whether there are plainly more relations than were fitted, if the test can tell."""
        return False

    def _pattern(self, fit: GroupFit[ModelT]) -> Floats | None:
        return None

    def _fitted_relation(self) -> Relation:
        if "relation" in self._unpickled:
            return self._unpickled["relation"]
        fit = self._select()
        return Relation(list(fit.sample.members), self._pattern(fit))

    def _store_fit(self) -> State:
        relation = self._fitted_relation()
        plain = {"members": relation.members, "pattern": relation.pattern}
        return super()._store_fit() | {"relation": plain}

    def _load_fit(self, plain: State) -> State:
        relation = Relation(plain["relation"]["members"], plain["relation"]["pattern"])
        return super()._load_fit(plain) | {"_unpickled": {"relation": relation}}

    def _for_pairs(self) -> "CointegrationTest[ModelT]":
        """A copy without data, and with the settings that suit two series."""
        return self._unfitted_copy()

    @shared_docs
    def test_pairs(
        self, X: Any, *, alpha: float = 0.05, errors: str = "raise", keep_distribution: bool = True
    ) -> UnitRootResults:
        """Test every pair of columns for cointegration, on the dates that both have.

        Among many pairs some reject by luck, so ``adjust`` the results; "by" and "holm" allow for
        pairs that share a series. The estimator's own fit is left as it was.

        Parameters
        ----------
        X : array-like or data frame
            One column for each series, or a long table.
        $alpha $errors $keep_distribution

        Returns
        -------
        UnitRootResults
            Named ``(first, second)``. Each has the ``hedge_ratio`` of the first on the second, and
            a ``half_life``.
        """
        test, skip = self._for_pairs(), errors == "skip"
        builder = test._checked_builder(alpha, errors, keep=keep_distribution)
        data = test._read_training(X)
        group = read_group(type(self).__name__, data, self.missing, self.period, skip=skip)
        runner = test._runner(builder, skip=skip, keep_fits=False)
        outcomes = runner.run_for_adjustment(
            Pairs(group), self._start_bootstrap(), self.n_jobs, data.longest
        )
        warn_of_outcomes(outcomes)
        unread = [Outcome(each.name, refusal=each) for each in group.refusals.values()]
        return all_results(unread + outcomes)

    @shared_docs
    def conf_int(self, level: float = 0.95) -> Table:
        """Compute intervals for the long-run coefficients and the speeds of adjustment.

        They come from the t ratios of a wild bootstrap, and take the relations to exist: a warning
        says so if the test does not find them. `EngleGranger` estimates its own by dynamic OLS
        here, so they differ a little from `coef_`.

        Parameters
        ----------
        $level

        Returns
        -------
        Table
            With the columns "kind" ("coef" or "adjustment"), "relation" (counted from 0), "series",
            "estimate", "low" and "high". Coefficients that are fixed at 0 or 1 have no row.
        """
        bootstrap, fit = self._start_intervals(level), self._select()
        names = [series.name for series in fit.sample.members.values()]
        with naming(names[0]):
            relations = self._relations(fit)
            figures = relations.conf_int(level, bootstrap)
            self._warn_of_rank(fit, relations.rank, bootstrap)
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

    def _warn_of_rank(self, fit: GroupFit[ModelT], rank: int, bootstrap: Bootstrap) -> None:
        counted = f"{rank} cointegrating {'relations' if rank > 1 else 'relation'}"
        if (pvalue := self._pvalue_of_fewer(fit, bootstrap)) > DOUBTFUL_RANK:
            warn(
                f"The test does not show {counted} (p = {pvalue:.2g}), and the intervals mean "
                "nothing if there are fewer. Look at test() first."
            )
            return
        warn_of_notes([(None, self._doubts(fit))])
        if self._shows_more(fit, bootstrap):
            warn(
                f"The tests show more than {counted}, and the intervals are then for an arbitrary "
                "mix of them. Set rank to that of test()."
            )

    def _half_lives(self, level: float) -> Floats:
        bootstrap, fit = self._start_intervals(level), self._select()
        with naming(fit.sample.name[0]):  # type: ignore[index]
            half_lives = self._relations(fit).half_lives(level, bootstrap)
            if self._pvalue_of_fewer(fit, bootstrap) > (1 - level) / 2:
                half_lives[:, 2] = np.inf
        if np.isfinite(half_lives[:, 2]).any():
            warn_of_notes([(None, self._doubts(fit))])
        return half_lives

    def _check_period(self) -> None:
        check_period(self.period)
        if is_integer(self.period):
            check_integer("period", self.period, 1, limits.MAX_PERIOD_OF_SYSTEM)

    def _new_rows(self, X: Any, *, needs_dates: bool) -> tuple[Columns, Floats, Integers]:
        """X as it was read, the values of the fitted series, and their dates."""
        new = on_one_calendar(self._read_new(X))
        record = align(on_one_calendar(self._training), new, self.missing).together()
        used = self._fitted_relation().members
        for position in used:
            record.stretches(position, record.column(position), self.missing)
        if needs_dates:
            warn_of_strange_rows(record, used)
        return record.new, record.new.values[:, used], record.ticks[record.new_rows[:, 0]]
