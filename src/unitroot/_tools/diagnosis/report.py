"""What `diagnose` returns."""

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import astuple, dataclass
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from ..._constants import tuning
from ..._core.types import Integers
from ..._data.series import Series
from ..._data.storing import load_series, store_series
from ..._data.table import (
    Table,
    html_lines,
    html_table,
    labelled_lines,
    show_label,
    table_of_pvalues,
)
from ..._docstrings import shared_docs
from ..._format import Stored, Versioned
from ..._reporting.question import AROUND
from ..._reporting.result import UnitRootResult, pvalue_in_words
from ..._reporting.result_set import UnitRootResults, floors_of, skipped_lines
from . import figures
from .conclusion import Conclusion
from .durations import number_in_words, time_unit

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_BRIEF = 3  # observations


def _verdict_in_words(result: UnitRootResult) -> str:
    return f"{result.verdict} ({pvalue_in_words(result)})"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Diagnosis(Versioned):
    """One page about one series. Print it, or leave it as the last line of a notebook cell.

    Attributes
    ----------
    conclusion : {"stationary", "trend-stationary", "unit root", "unclear"}
        "unit root" means "treat it as having one". The page says why, and what to do.
    result : UnitRootResult
        That of ``AdaptiveADF(trend="auto")``, the one test that can reject the unit root.
    verdict : str
        That test's.
    order, seasonal_order : int
        The order of integration and the seasonal differences, as `AutoDifferencer` finds them; but
        `order` is 0 for a trend-stationary series.
    findings : tuple of str
        What the data show, each with the call to make next.
    stationarity : UnitRootResult
        That of `BootstrapKPSS`.
    half_life : tuple of float
        That of a shock's persistent part, in observations: (estimate, low, high), at the
        confidence 1 - alpha.
    transitory_share : float
        The share of a shock that goes at once, as noise does.
    trend : {"c", "ct"}
        What `stationarity` and `half_life` allow for.
    """

    result: UnitRootResult
    order: int
    seasonal_order: int = 0
    findings: tuple[str, ...]
    stationarity: UnitRootResult
    half_life: tuple[float, float, float]
    transitory_share: float = 0.0
    trend: str
    _conclusion: Conclusion
    _differencer_order: int
    _differencer_period: int | None = None
    _kinds: tuple[str, ...]  # of the findings
    _series: Series
    _break: int | None

    _stored: ClassVar[Mapping[str, Stored]] = {
        "_conclusion": Stored("conclusion", astuple, lambda plain: Conclusion(*plain)),
        "_differencer_order": Stored("differencer_order"),
        "_differencer_period": Stored("differencer_period"),
        "_kinds": Stored("kinds"),
        "_series": Stored("series", store_series, load_series),
        "_break": Stored("last_before_break"),
    }

    @property
    def conclusion(self) -> str:
        return self._conclusion.name

    @property
    def verdict(self) -> str:
        return self.result.verdict

    def to_dict(self) -> dict[str, Any]:
        """Convert to plain Python values.

        Returns
        -------
        dict
            The page's attributes.
        """
        return {
            "conclusion": self.conclusion,
            "verdict": self.verdict,
            "order": self.order,
            "seasonal_order": self.seasonal_order,
            "findings": list(self.findings),
            "half_life": list(self.half_life),
            "transitory_share": self.transitory_share,
            "trend": self.trend,
            "result": self.result.to_dict(),
            "stationarity": self.stationarity.to_dict(),
        }

    def plot(self) -> "Figure":
        """Draw the series, its first differences with their volatility, and the page's words.

        Returns
        -------
        matplotlib.figure.Figure
            A new figure.
        """
        return figures.page(self._series, self._break, self._title, self._rows())

    @property
    def _title(self) -> str:
        series = self._series
        name = "the series" if series.name is None else show_label(series.name)
        span = (
            ""
            if series.dates is None
            else f", {series.place(0)} to {series.place(len(series.values) - 1)}"
        )
        return f"Diagnosis of {name}: {len(series.values):,} observations{span}"

    def _half_life_in_words(self) -> str:
        finite = [value for value in self.half_life if math.isfinite(value)]
        unit, length = time_unit(self._series, finite[0] if finite else math.inf)
        estimate, low, high = (number_in_words(length * value) for value in self.half_life)
        level = f"{100 * (1 - self.result.alpha):g}% interval"
        if not finite:
            words = "infinite"
        elif estimate == "infinity":
            words = f"infinite ({level}: {low} {unit} to infinity)"
        else:
            words = f"{estimate} {unit} ({level}: {low} to {high})"
        if self.half_life[0] < _BRIEF and math.isinf(self.half_life[2]):
            return f"{words}; most of a shock soon goes, but a part may last"
        if self.half_life[0] == 0:
            return f"{words}; shocks do not persist, or they alternate in sign"
        if self.transitory_share > 0.95:
            return f"{words}, for the little of a shock that does not go at once"
        if self.transitory_share >= tuning.LARGE_TRANSITORY_SHARE:
            share = f"{self.transitory_share:.0%}"
            return f"{words}, for what is left after {share} of a shock goes at once"
        return words

    def _differences_in_words(self) -> str:
        words = str(self.order)
        if self.seasonal_order:
            words += f", and one seasonal difference (period {self._differencer_period})"
        if self.order != self._differencer_order:
            taken = self._differencer_order
            words += f"; the trend is why AutoDifferencer, which fits none, takes {taken}"
        return words

    def _rows(self) -> list[list[str]]:
        return [
            ["Conclusion", self.conclusion],
            ["Why", self._conclusion.why],
            ["What to do", self._conclusion.advice],
            ["Verdict", _verdict_in_words(self.result)],
            ["KPSS", f"{_verdict_in_words(self.stationarity)}, around {AROUND[self.trend]}"],
            ["Half-life", self._half_life_in_words()],
            ["Differences", self._differences_in_words()],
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
        Those of the main test. Their p-values are too rough to adjust for many series.
    conclusion, verdict : tuple of str
        Each page's.
    order, seasonal_order : ndarray of int
        Each series' order of integration, and its seasonal differences.
    findings : tuple of tuples of str
        Each page's.
    skipped : dict
        The reason for each column that could not be tested.
    """

    _stored: ClassVar[Mapping[str, Stored]] = {"_pages": Stored("pages")}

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
    def conclusion(self) -> tuple[str, ...]:
        return tuple(page.conclusion for page in self._pages)

    @property
    def seasonal_order(self) -> Integers:
        return np.array([page.seasonal_order for page in self._pages], dtype=int)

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
        """Convert to plain Python values.

        Returns
        -------
        dict
            Each series' page, by name.
        """
        return {page.result.name: page.to_dict() for page in self._pages}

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
        frame = self._table().to_frame(backend)
        return frame.set_index("series") if hasattr(frame, "set_index") else frame

    def plot(self) -> "Figure":
        """Draw each series' half-life with its interval, marking the stationary ones.

        Returns
        -------
        matplotlib.figure.Figure
            A new figure.
        """
        half_lives = np.array([page.half_life for page in self._pages]).reshape(-1, 3)
        stationary = np.array([name.endswith("stationary") for name in self.conclusion], bool)
        return figures.half_lives(self.result.names, half_lives, stationary)

    def _table(self) -> Table:
        pages = self._pages
        columns = {
            "series": self.result.names,
            "conclusion": self.conclusion,
            "pvalue": self.result.pvalue,
            "reverts": self.result.mean_reverting,
            "half_life": np.array([page.half_life[0] for page in pages]),
            "order": self.order,
            "seasonal_order": self.seasonal_order,
            "findings": [", ".join(page._kinds) for page in pages],
        }
        title = f"Diagnosis of {len(pages):,} series; half-lives in observations; pages by name"
        return table_of_pvalues(columns, floors_of(self.result), title)

    def __repr__(self) -> str:
        return "\n".join([repr(self._table()), *skipped_lines(self.skipped)])

    def _repr_html_(self) -> str:
        return self._table()._repr_html_() + html_lines(skipped_lines(self.skipped))
