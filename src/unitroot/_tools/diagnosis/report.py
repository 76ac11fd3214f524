"""What `diagnose` returns."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._core.types import Floats, Integers
from ..._data.series import Series
from ..._data.table import (
    Table,
    html_lines,
    html_table,
    labelled_lines,
    show,
    table_of_pvalues,
)
from ..._format import Versioned
from ..._reporting.question import AROUND
from ..._reporting.result import UnitRootResult, floor_of, pvalue_in_words
from ..._reporting.result_set import UnitRootResults, skipped_lines
from . import figures

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_QUICK = 5  # rows


def _verdict_in_words(result: UnitRootResult) -> str:
    return f"{result.verdict} ({pvalue_in_words(result)})"


def _rows_in_words(rows: float) -> str:
    return "infinity" if rows == np.inf else f"{rows:.1f}" if rows < 100 else f"{rows:,.0f}"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Diagnosis(Versioned):
    """One page about one series. Print it, or leave it as the last line of a notebook cell.

    Attributes
    ----------
    result : UnitRootResult
        That of ``AdaptiveADF(trend="auto")``, the one test that gives the verdict.
    verdict : str
    order : int
        The ordinary differences needed: 0 if the series reverts, be it to a line.
    findings : tuple of str
        What the data show, each with the call to make next.
    stationarity : UnitRootResult
        That of `BootstrapKPSS`.
    half_life : tuple of float
        In rows: (estimate, low, high), at the confidence 1 - alpha.
    trend : {"c", "ct"}
        What `stationarity` and `half_life` allow for.
    """

    result: UnitRootResult
    order: int
    findings: tuple[str, ...]
    stationarity: UnitRootResult
    half_life: tuple[float, float, float]
    trend: str
    _kinds: tuple[str, ...]  # of the findings
    _series: Series
    _scales: Floats  # of the steps
    _break: int | None

    @property
    def verdict(self) -> str:
        return self.result.verdict

    def to_dict(self) -> dict[str, Any]:
        """The page as plain Python values."""
        return {
            "verdict": self.verdict,
            "order": self.order,
            "findings": list(self.findings),
            "half_life": list(self.half_life),
            "trend": self.trend,
            "result": self.result.to_dict(),
            "stationarity": self.stationarity.to_dict(),
        }

    def plot(self) -> "Figure":
        """Draw the page: the series, its first differences with their volatility, and the words."""
        return figures.page(self._series, self._scales, self._break, self._title, self._rows())

    @property
    def _title(self) -> str:
        series = self._series
        name = "the series" if series.name is None else show(series.name)
        span = (
            ""
            if series.dates is None
            else f", {series.place(0)} to {series.place(len(series.values) - 1)}"
        )
        return f"Diagnosis of {name}: {len(series.values):,} rows{span}"

    def _meaning(self) -> str:
        if self.result.mean_reverting:
            return f"Shocks fade: it reverts to {AROUND[self.trend]}."
        if self.result.reject:
            return "Its swings grow: it is neither a random walk nor stationary."
        if self._break is not None:
            return "It looks like a unit root, but one break would explain that: see below."
        if self.stationarity.reject:
            return "Shocks seem to last: treat it as having a unit root."
        return "Neither test rejects: shocks may last, or fade too slowly for these data to show."

    def _rows(self) -> list[list[str]]:
        estimate, low, high = map(_rows_in_words, self.half_life)
        level = f"{100 * (1 - self.result.alpha):g}%"
        estimate = "infinite" if estimate == "infinity" else f"{estimate} rows"
        span = "" if low == "infinity" else f" ({level} interval: {low} to {high})"
        if self.half_life[0] < _QUICK and not self.result.mean_reverting:
            span += "; the other half of a shock may last"
        return [
            ["Verdict", _verdict_in_words(self.result)],
            ["Meaning", self._meaning()],
            ["KPSS", f"{_verdict_in_words(self.stationarity)}, around {AROUND[self.trend]}"],
            ["Half-life", estimate + span],
            ["Differences", str(self.order)],
            *(["Note", note.text] for note in self._series.notes),
            *(["Finding", finding] for finding in self.findings),
            *([] if self.findings else [["Findings", "nothing unusual"]]),
        ]

    def __repr__(self) -> str:
        return "\n".join([self._title, *labelled_lines(self._rows(), 13)])

    def _repr_html_(self) -> str:
        return html_table(self._rows(), self._title)


class Diagnoses(Versioned, Sequence[Diagnosis]):
    """A `Diagnosis` for each column: a sequence, also keyed by name. It prints one row each.

    Attributes
    ----------
    result : UnitRootResults
    verdict : tuple of str
    order : ndarray of int
    findings : tuple of tuples of str
    skipped : dict
        The reason for each column that could not be tested.
    """

    def __init__(self, pages: Iterable[Diagnosis], skipped: Mapping[Hashable, str]) -> None:
        self._pages, self.skipped = tuple(pages), dict(skipped)
        self.result = UnitRootResults((page.result for page in self._pages), skipped)

    def __len__(self) -> int:
        return len(self._pages)

    def __iter__(self) -> Iterator[Diagnosis]:
        return iter(self._pages)

    def __reversed__(self) -> Iterator[Diagnosis]:
        return reversed(self._pages)

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, slice):
            return Diagnoses(self._pages[key], {})
        result = self.result[key]
        return next(page for page in self._pages if page.result is result)

    @property
    def verdict(self) -> tuple[str, ...]:
        return tuple(page.verdict for page in self._pages)

    @property
    def order(self) -> Integers:
        return np.array([page.order for page in self._pages], dtype=int)

    @property
    def findings(self) -> tuple[tuple[str, ...], ...]:
        return tuple(page.findings for page in self._pages)

    def to_dict(self) -> dict[Hashable, dict[str, Any]]:
        """Each series' page as plain Python values, by name."""
        return {page.result.name: page.to_dict() for page in self._pages}

    def to_frame(self, backend: str | None = None) -> Any:
        """One row per series; a pandas frame is indexed by name. See `Table.to_frame`."""
        frame = self._table().to_frame(backend)
        return frame.set_index("series") if hasattr(frame, "set_index") else frame

    def plot(self) -> "Figure":
        """Draw each series' half-life with its interval, marking the stationary ones."""
        half_lives = np.array([page.half_life for page in self._pages]).reshape(-1, 3)
        return figures.half_lives(self.result.names, half_lives, self.result.mean_reverting)

    def _table(self) -> Table:
        pages = self._pages
        columns = {
            "series": self.result.names,
            "pvalue": self.result.pvalue,
            "reverts": self.result.mean_reverting,
            "half_life": np.array([page.half_life[0] for page in pages]),
            "order": self.order,
            "findings": [", ".join(page._kinds) for page in pages],
        }
        title = f"Diagnosis of {len(pages):,} series; index it by name for a full page"
        return table_of_pvalues(columns, floor_of(pages[0].result) if pages else 0.0, title)

    def __repr__(self) -> str:
        return "\n".join([repr(self._table()), *skipped_lines(self.skipped)])

    def _repr_html_(self) -> str:
        return self._table()._repr_html_() + html_lines(skipped_lines(self.skipped))
