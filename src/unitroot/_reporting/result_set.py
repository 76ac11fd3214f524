"""The outcomes of one test on many series.

`UnitRootResults` gives the results' attributes as arrays, and adjusts their p-values for multiple
testing. `ResultsByStatistic` holds several statistics of one panel.
"""

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray
from scipy.stats import false_discovery_control

from .._constants import limits
from .._core.types import Floats
from .._data.parameters import check_choice, is_integer
from .._data.problems import list_names, warn
from .._docstrings import shared_docs
from .._engine.inference import level_name
from .._format import State, Stored, Versioned
from .result import UnitRootResult, floor_of, headline, sides_of, table_note
from .table import SMALLEST_CD_PVALUE, Table, html_lines, show_pvalue, table_of_pvalues

ADJUSTMENTS = ("bh", "by", "holm")

_MOST_LISTED = 10


def _holm(pvalues: Floats) -> Floats:
    order = np.argsort(pvalues)
    adjusted = np.empty_like(pvalues)
    adjusted[order] = np.maximum.accumulate(pvalues[order] * np.arange(len(pvalues), 0, -1))
    return np.minimum(adjusted, 1.0)


def skipped_lines(skipped: Mapping[Hashable, str]) -> list[str]:
    lines = [f"Skipped: {reason}" for reason in list(skipped.values())[:_MOST_LISTED]]
    if len(skipped) > _MOST_LISTED:
        lines.append(f"{len(skipped) - _MOST_LISTED} more were skipped; see .skipped")
    return lines


def floors_of(results: Iterable[UnitRootResult]) -> Floats:
    return np.array([floor_of(result) for result in results])


def _key(name: Hashable) -> Hashable:
    return name.item() if isinstance(name, np.generic) else name


class UnitRootResults(Versioned, Sequence[UnitRootResult]):
    """One result for each column tested: a sequence, also keyed by name.

    An integer key is a column's name where there is such a column (an array's columns are named
    by position, skipped ones included), and otherwise a position among the results.

    Attributes
    ----------
    names : tuple
        Those of the series.
    statistic, pvalue, pvalue_error, reject, mean_reverting, lags, n_resamples : ndarray
        That attribute of each result.
    asymptotic_pvalue : ndarray
        The same, with NaN for None.
    skipped : dict
        The reason for each column left out by ``errors="skip"``.
    """

    _stored: ClassVar[Mapping[str, Stored]] = {"_results": Stored("results")}

    def __init__(
        self, results: Iterable[UnitRootResult], skipped: Mapping[Hashable, str] | None = None
    ) -> None:
        self._results = tuple(results)
        self.skipped = dict(skipped or {})

    @cached_property
    def _by_name(self) -> dict[Hashable, UnitRootResult]:
        return {result.name: result for result in self._results}

    def __getstate__(self) -> State:
        return {key: value for key, value in super().__getstate__().items() if key != "_by_name"}

    def __len__(self) -> int:
        return len(self._results)

    def __iter__(self) -> Iterator[UnitRootResult]:
        return iter(self._results)

    def __reversed__(self) -> Iterator[UnitRootResult]:
        return reversed(self._results)

    def __contains__(self, item: object) -> bool:
        return item in self._results or (isinstance(item, Hashable) and item in self._by_name)

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, slice):
            return self._with_results(self._results[key], key)
        if key in self._by_name:
            return self._by_name[key]
        if key in self.skipped:
            raise KeyError(f"{key!r} was skipped: {self.skipped[key]}")
        if is_integer(key):
            return self._results[key]
        raise KeyError(f"No series is named {key!r}; there are {list_names(self.names)}.")

    def _with_results(self, results: Iterable[UnitRootResult], rows: slice) -> "UnitRootResults":
        """A set of this kind, with these results in place of those `rows`."""
        return UnitRootResults(results, self.skipped if rows == slice(None) else None)

    def _column(self, attribute: str, dtype: type) -> NDArray[Any]:
        return np.array([getattr(result, attribute) for result in self._results], dtype=dtype)

    @property
    def names(self) -> tuple[Hashable, ...]:
        return tuple(self._by_name)

    @property
    def statistic(self) -> Floats:
        return self._column("statistic", float)

    @property
    def pvalue(self) -> Floats:
        return self._column("pvalue", float)

    @property
    def asymptotic_pvalue(self) -> Floats:
        return self._column("asymptotic_pvalue", float)

    @property
    def uncalibrated_pvalue(self) -> Floats:
        return self._column("uncalibrated_pvalue", float)

    @property
    def reject(self) -> NDArray[np.bool_]:
        return self._column("reject", bool)

    @property
    def mean_reverting(self) -> NDArray[np.bool_]:
        return self._column("mean_reverting", bool)

    @property
    def lags(self) -> NDArray[np.intp]:
        return self._column("lags", int)

    @property
    def n_resamples(self) -> NDArray[np.intp]:
        return np.array([result.n_resamples or 0 for result in self._results], int)

    @property
    def pvalue_error(self) -> Floats:
        return self._column("pvalue_error", float)

    def adjust(self, method: str = "bh") -> "UnitRootResults":
        """Adjust the p-values for multiple testing.

        Parameters
        ----------
        method : {"bh", "by", "holm"}, default "bh"
            Benjamini-Hochberg controls the false discovery rate among independent or positively
            dependent series, Benjamini-Yekutieli under any dependence. Holm controls the chance of
            even one false rejection.

        Returns
        -------
        UnitRootResults
            New results, with the adjusted p-values and their verdicts.
        """
        check_choice("method", method, ADJUSTMENTS)
        if not self._results:
            return self
        first = self._results[0]
        if "adjustment" in first.settings:
            raise ValueError("These p-values are adjusted already; adjust the original results.")
        raw = self.pvalue
        adjusted = _holm(raw) if method == "holm" else false_discovery_control(raw, method=method)
        is_stuck = (raw <= floors_of(self._results)) & (adjusted > first.alpha)
        if first.n_resamples is not None and is_stuck.any():
            price = (1 / np.arange(1, len(self) + 1)).sum() if method == "by" else 1
            needed = math.ceil(sides_of(first) * price * len(self) / first.alpha)
            remedy = f"Raise n_resamples to {needed:,}."
            if needed > limits.MAX_RESAMPLES:
                remedy = "Use a larger alpha, or fewer series."
            asked = first.settings.get("n_resamples", first.n_resamples)
            warn(
                f"n_resamples={asked!r} is too small for "
                f"alpha={first.alpha:g} over {len(self)} series: some have the smallest possible "
                f"p-value and still are not rejected. {remedy}"
            )
        pairs = zip(self._results, adjusted.tolist(), strict=True)
        results = (result._adjusted(pvalue, method) for result, pvalue in pairs)
        return self._with_results(results, slice(None))

    def _table(self, title: str = "") -> Table:
        columns: dict[str, Any] = {"series": self.names}
        for name in ("statistic", "pvalue", "reject", "mean_reverting", "lags"):
            columns[name] = getattr(self, name)
        columns["nobs"] = self._column("nobs", int)
        for name in (
            "period",
            "break_date",
            "rank",
            "hedge_ratio",
            "half_life",
            "uncalibrated_pvalue",
        ):
            values = [getattr(result, name) for result in self._results]
            if any(value is not None for value in values):
                columns[name] = values
        if self._results and isinstance(self._results[0].settings.get("n_resamples"), str):
            columns["n_resamples"] = self.n_resamples
        if any(len(result.break_dates or ()) > 1 for result in self._results):
            columns["second_break_date"] = [
                (result.break_dates or (None,))[-1] for result in self._results
            ]
        if "hedge_ratio" in columns:
            columns["warned"] = [bool(result.notes) for result in self._results]
        return table_of_pvalues(columns, floors_of(self._results), title)

    def to_dict(self) -> dict[Hashable, dict[str, Any]]:
        """Convert to plain Python values.

        Returns
        -------
        dict
            Each series' result, by name.
        """
        return {_key(result.name): result.to_dict() for result in self._results}

    @shared_docs
    def to_frame(self, backend: str | None = None) -> Any:
        """Convert to a data frame, with one row for each series.

        Parameters
        ----------
        $backend

        Returns
        -------
        data frame
            That of pandas is indexed by the series' names.
        """
        frame = (table := self._table()).to_frame(backend)
        return frame.set_index(next(iter(table))) if hasattr(frame, "set_index") else frame

    def to_table(self) -> Table:
        """Convert to a table with one row for each series.

        Returns
        -------
        Table
            As it is printed, ready for ``to_latex`` or ``to_markdown``.
        """
        return self._summary()[0]

    def _noun(self) -> str:
        return "series" if self._results[0].hedge_ratio is None else "pairs"

    def _summary(self) -> tuple[Table, list[str]]:
        title = "No series was tested"
        if self._results:
            first = self._results[0]
            method = first.settings.get("adjustment")
            tested = self._noun()
            title = (
                f"{first.test}: {headline(first)} for {self.reject.sum()} of {len(self)} {tested} "
                f"at the {level_name(first.alpha)} level"
            ) + (f", {method}-adjusted" if method else "")
        return self._table(title), self._common_notes() + skipped_lines(self.skipped)

    def _common_notes(self) -> list[str]:
        """The notes that every result has, such as those on a search, which no column shows."""
        first = self._results[0].notes if self._results else ()
        common = (note for note in first if all(note in each.notes for each in self._results))
        return [f"Note: {note}" for note in common]

    def __repr__(self) -> str:
        table, footer = self._summary()
        return "\n".join([repr(table), *footer])

    def _repr_html_(self) -> str:
        table, footer = self._summary()
        return table._repr_html_() + html_lines(footer)


class ResultsByStatistic(Versioned, dict[str, UnitRootResult]):
    """What ``test_all`` returns: a dict of results by the statistic's name.

    It prints as one table.
    """

    def to_table(self) -> Table:
        """Convert to a table with one row for each statistic.

        Returns
        -------
        Table
            As it is printed, ready for ``to_latex`` or ``to_markdown``.
        """
        if not (results := list(self.values())):
            return Table({})
        rows, first = [result._figures() for result in results], results[0]
        columns = {"test": list(self)} | {
            name: [row[name] for row in rows]
            for name in ("statistic", "critical_value", "pvalue", "nobs")
        }
        title = f"{first.test} on {rows[0]['n_units']:,} units"
        table = table_of_pvalues(
            columns | {"reject": [r.reject for r in results]}, floors_of(results), title
        )
        table.note = table_note(replace(first, notes=()), unstated=("statistic",))
        if first.cd_statistic is not None and first.cd_pvalue is not None:
            table.note += (
                f" Pesaran's CD is {first.cd_statistic:.2f} "
                f"(p-value {show_pvalue(first.cd_pvalue, SMALLEST_CD_PVALUE)})."
            )
        for note in dict.fromkeys(note for result in results for note in result.notes):
            names = [name for name, result in self.items() if note in result.notes]
            table.note += f" Warning ({', '.join(names)}): {note}"
        return table

    @shared_docs
    def to_frame(self, backend: str | None = None) -> Any:
        """Convert to a data frame, with one row for each statistic.

        Parameters
        ----------
        $backend

        Returns
        -------
        data frame
            The columns of `to_table`.
        """
        return self.to_table().to_frame(backend)

    def __repr__(self) -> str:
        return repr(self.to_table())

    def _repr_html_(self) -> str:
        return self.to_table()._repr_html_()
