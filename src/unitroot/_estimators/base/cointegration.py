"""The base class of the cointegration tests: pairs, intervals, and new rows.

Johansen and EngleGranger differ in how they test and estimate a relation. What follows from a
relation is the same for both, and is here: `test_pairs`, `conf_int`, the half-life, and the placing
of new rows for `transform`.
"""

from abc import abstractmethod
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from sklearn.base import TransformerMixin

from ..._budget.clock import timed
from ..._core.types import Floats, Integers
from ..._data.arranging.columns import Columns
from ..._data.arranging.separate import Data, on_one_calendar
from ..._data.parameters import check_names, listed
from ..._data.placing.alignment import align
from ..._data.placing.misplacement import warn_of_strange_rows
from ..._data.problems import (
    LongTableError,
    Note,
    NoteKind,
    Notes,
    list_names,
    naming,
    noting_warnings,
    warn,
    warn_of_notes,
)
from ..._docstrings import shared_docs
from ..._engine.driver import Bootstrap
from ..._engine.inference import Evidence
from ..._format import State
from ..._reporting import cautions
from ..._reporting.result import as_warnings
from ..._reporting.result_set import UnitRootResults
from ..._reporting.table import Table
from .fit import GroupFit, ModelT, Outcome
from .hypothesis import GroupTest, all_results
from .relations import Relations
from .runner import warn_of_outcomes
from .samples import Group
from .systems import Pairs, fixed_terms_of, pairs_against, read_members, shared_rows, step_names

DOUBTFUL_RANK = 0.05  # the p-value of a lower rank, beyond which intervals get a warning
OTHER_HALF_LIFE = 1.5  # the ratio from which two half-lives are different findings


@dataclass
class RelationEvidence(Evidence):
    """The evidence of a cointegration test, whose result shows a pair's half-life too."""

    @abstractmethod
    def half_life(self) -> float | None:
        """That of the fitted model; None for more than two series."""

    def change_in(self, other: Evidence, alpha: float) -> str | None:
        assert isinstance(other, RelationEvidence)
        # Noise has a half-life of about a half, and one that is shorter means no more.
        shorter, longer = sorted(max(each.half_life() or 0, 0.5) for each in (self, other))
        is_other = self.pvalue <= alpha and longer > OTHER_HALF_LIFE * shorter
        return super().change_in(other, alpha) or ("half-life" if is_other else None)


@dataclass(frozen=True)
class Relation:
    """What `transform` needs of a fit beyond its public attributes."""

    members: list[int]  # the columns that were fitted
    pattern: Floats | None  # the relation's level in each season, if `transform` takes that out
    break_ticks: Sequence[int] = ()  # the last date before each shift
    exogenous: Sequence[int] = ()  # the columns that `transform` takes out too


class CointegrationTest(TransformerMixin, GroupTest[ModelT]):
    period: int | str | None
    break_coef_: Floats
    exog: Any
    breaks: Any
    _is_joint = True
    _coef_sign = 1  # -1 if `coef_` is that of a regression, on the other side of the relation

    @abstractmethod
    def _relations(self, fit: GroupFit[ModelT]) -> Relations:
        """How the intervals estimate the relations."""

    @abstractmethod
    def _pvalue_of_lower_rank(self, fit: GroupFit[ModelT], bootstrap: Bootstrap) -> float:
        """The p-value of one relation fewer than were fitted."""

    @abstractmethod
    def _doubts(self, fit: GroupFit[ModelT]) -> Notes:
        """What else could explain a rejection."""

    def _doubts_of_intervals(self, fit: GroupFit[ModelT]) -> Notes:
        return self._doubts(fit)

    def _has_higher_rank(self, fit: GroupFit[ModelT], bootstrap: Bootstrap) -> bool:
        """Whether there are plainly more relations than were fitted, if the test can tell."""
        return False

    def _relation_of(self, fit: GroupFit[ModelT]) -> Relation:
        sample = fit.sample
        ticks = sample.ticks[shared_rows(sample)][list(fixed_terms_of(sample).breaks)]
        return Relation(list(sample.members), None, ticks.tolist())

    def _fitted_relation(self) -> Relation:
        return self._unpickled.get("relation") or self._relation_of(self._select())

    def _store_fit(self) -> State:
        return super()._store_fit() | {"relation": dict(vars(self._fitted_relation()))}

    def _load_fit(self, plain: State) -> State:
        return super()._load_fit(plain) | {
            "_unpickled": {"relation": Relation(**plain["relation"])}
        }

    def _read_table(self, X: Any) -> Data:
        try:
            return super()._read_table(X)
        except LongTableError as error:
            raise ValueError(
                f"{error} To test for cointegration among several values in each unit, use "
                "PanelEngleGranger."
            ) from None

    def _read_group(self, data: Data, *, skip: bool) -> Group:
        check_names("exog", exog := set(listed(self.exog)), data.names)
        group = read_members(data, self.missing, self.period, exog, skip=skip)
        if (count := len(data.names) - len(exog)) < 2:
            raise ValueError(
                f"{type(self).__name__} needs a column for each of two or more series"
                f"{', beside exog' if exog else ''}; got {count} feature(s)."
            )
        for refusal in group.refusals.values():
            if refusal.name in exog:
                raise ValueError(str(refusal))
        return replace(group, breaks=tuple(listed(self.breaks)))

    def _for_pairs(self) -> "CointegrationTest[ModelT]":
        """A copy without data, and with the settings that suit two series."""
        return self._unfitted_copy()

    @timed
    @shared_docs
    def test_pairs(
        self,
        X: Any,
        *,
        alpha: float = 0.05,
        errors: str = "raise",
        keep_distribution: bool = True,
        against: Hashable = None,
    ) -> UnitRootResults:
        """Test every pair of columns for cointegration, on the dates that both have.

        Among many pairs some reject by luck, so ``adjust`` the results; "by" and "holm" allow for
        pairs that share a series. The estimator's own fit is left as it was.

        Parameters
        ----------
        X : array-like or data frame
            One column for each series, or a long table.
        $alpha $errors $keep_distribution
        against : name, optional
            One column, such as an index, to pair with each of the others. It is then the second of
            every pair, and no other pairs are tested.

        Returns
        -------
        UnitRootResults
            Named ``(first, second)``. Each has the ``hedge_ratio`` of the first on the second, and
            a ``half_life``.
        """
        test = self._for_pairs()
        options = test._checked_options(alpha, errors, keep_distribution)
        with noting_warnings() as said:
            data = test._read_training(X)
            group = test._read_group(data, skip=options["skip"])
        pairs = Pairs(group) if against is None else pairs_against(group, against)
        options["notes"] += tuple(said)
        runner = test._runner(alpha, keep_fits=False, **options)
        outcomes = runner.run_for_adjustment(pairs, self._start_bootstrap(), data.longest)
        warn_of_outcomes(outcomes)
        unread = [Outcome(each.name, refusal=each) for each in group.refusals.values()]
        return all_results(unread + outcomes)

    @timed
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
            With the columns "kind" ("coef", "break" or "adjustment"), "relation" (counted from 0),
            "series", "estimate", "low", "high" and "standard_error". Coefficients that are fixed at
            0 or 1 have no row. The standard errors are from Johansen's asymptotic formula, which
            assumes constant volatility; the intervals do not.
        """
        bootstrap, fit = self._start_intervals(level), self._select()
        names = fit.sample.member_names
        with naming(names[0]):
            relations = self._relations(fit)
            found, rank = relations.conf_int(level, bootstrap), relations.rank
            warned = self._warn_of_rank(fit, rank, bootstrap, "the intervals")
        spikes = self._spikes_behind(
            fit,
            "table",
            found.ends,
            lambda own: self._relations(own).conf_int(level, bootstrap).ends,
        )
        warned += warn_of_notes([(None, spikes)])
        if found.better_first:
            better = list_names([names[at] for at in found.better_first])
            is_best = max(found.better_first) < rank
            warned.append(
                f"The coefficients are scaled by that of {list_names(names[:rank])}, which cannot "
                "be told from 0. They may then be of any size, whatever their intervals say. "
                + (
                    "No other order of the columns does better."
                    if is_best
                    else f"Put {better} first."
                )
            )
            warn(warned[-1])
        if relations.system.short_regimes:
            warned.append(
                "The breaks leave a regime with too few dates for its level to have an interval "
                f"beside {relations.lags} lag(s). So a break has no row, or two breaks share one."
            )
            warn(warned[-1])
        shifts = step_names(fit.sample, relations.system)
        rows: dict[str, list[Any]] = {"coef": names[rank:], "break": shifts, "adjustment": names}
        estimates = found.estimates.copy()
        estimates[: -len(names)] *= self._coef_sign
        columns = {
            "kind": [kind for kind, own in rows.items() for _ in own] * rank,
            "relation": np.repeat(np.arange(rank), len(estimates)),
            "series": [name for own in rows.values() for name in own] * rank,
        }
        figures = {
            "estimate": estimates,
            "low": estimates - found.margins,
            "high": estimates + found.margins,
            "standard_error": found.standard_errors,
        }
        title = f"{type(self).__name__}: {100 * level:g}% intervals"
        table = Table(columns | {name: each.T.ravel() for name, each in figures.items()}, title)
        biases = [note.text for note in cautions.biased_adjustment(relations.system)]
        table.note = as_warnings([*biases, *warned]).strip()
        return table

    def _warn_of_rank(
        self, fit: GroupFit[ModelT], rank: int, bootstrap: Bootstrap, what: str
    ) -> list[str]:
        """`what` names the figures that assume this rank. Returns the warnings."""
        counted = f"{rank} cointegrating {'relations' if rank > 1 else 'relation'}"
        if (pvalue := self._pvalue_of_lower_rank(fit, bootstrap)) > DOUBTFUL_RANK:
            text = (
                f"The test does not show {counted} (p = {pvalue:.2g}), and {what} mean "
                "nothing if there are fewer. Look at test() first."
            )
            return warn_of_notes([(None, (Note(text, NoteKind.RANK),))])
        notes = self._doubts_of_intervals(fit)
        if self._has_higher_rank(fit, bootstrap):
            text = (
                f"The tests show more than {counted}, and {what} are then for an arbitrary "
                "mix of them. Set rank to that of test()."
            )
            notes += (Note(text, NoteKind.RANK),)
        return warn_of_notes([(None, notes)])

    def _half_lives(self, level: float) -> Floats:
        bootstrap, fit = self._start_intervals(level), self._select()

        def measure(own: GroupFit[ModelT]) -> Floats:
            return self._relations(own).half_lives(level, bootstrap)

        with naming(fit.sample.member_names[0]):
            half_lives = measure(fit)
            if self._pvalue_of_lower_rank(fit, bootstrap) > (1 - level) / 2:
                half_lives[:, 2] = np.inf
        if np.isfinite(half_lives[:, 2]).any():
            spikes = self._spikes_behind(fit, "half-life", half_lives, measure)
            warn_of_notes([(None, spikes + self._doubts_of_intervals(fit))])
        return half_lives

    def _new_rows(self, X: Any, *, needs_dates: bool) -> tuple[Columns, Floats, Integers]:
        """X as it was read, the values of the fitted series, and their dates."""
        new, relation = on_one_calendar(self._read_new(X)), self._fitted_relation()
        record = align(on_one_calendar(self._training), new, self.missing).together()
        used = [*relation.members, *relation.exogenous]
        for position in used:
            record.stretches(position, record.column(position), self.missing)
        if needs_dates or relation.break_ticks:
            warn_of_strange_rows(record, relation.members)
        return record.new, record.new.values[:, used], record.ticks[record.new_rows[:, 0]]

    def _shifts(self, ticks: Integers) -> Floats | float:
        """What the breaks add at these dates. A fit from before 0.4.0 has no `break_coef_`."""
        if not (breaks := self._fitted_relation().break_ticks):
            return 0.0
        return np.asarray((ticks[:, None] > np.array(breaks)) @ self.break_coef_.T)
