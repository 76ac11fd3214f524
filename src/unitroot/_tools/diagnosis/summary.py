"""The pages of many series, with their counts and their table.

`Diagnoses` is a sequence of pages. Its table leaves out KPSS, so printing many series never runs
that test.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from ..._core.types import Floats, Integers
from ..._docstrings import shared_docs
from ..._format import State, Stored, Versioned
from ..._reporting.plots import MOST_LABELS
from ..._reporting.result_set import UnitRootResults, skipped_lines
from ..._reporting.table import (
    Table,
    html_lines,
    html_table,
    labelled_lines,
)
from . import figures
from .conclusion import STATIONARY, TREND_STATIONARY, UNCLEAR, UNIT_ROOT
from .report import TABLE_NOTE, Diagnosis, frame_of, table_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Diagnoses(Versioned, Sequence[Diagnosis]):
    """A `Diagnosis` for each column: a sequence, also keyed by name.

    It prints the count of each conclusion and finding, and then a row for each series.

    Attributes
    ----------
    result : UnitRootResults
        Those of the main test. Their p-values are too rough to adjust for many series.
    conclusion, verdict : tuple of str
        Each page's.
    odds : ndarray
        Each page's odds of stationarity; NaN for one that a release before 0.4.0 stored.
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
        return self._by_name[self.result[key].name]

    def __contains__(self, item: object) -> bool:
        if isinstance(item, Diagnosis):
            return self._by_name.get(item.result.name) is item
        try:
            return item in self._by_name
        except TypeError:  # what cannot be hashed is no name
            return False

    @cached_property
    def _by_name(self) -> dict[Hashable, Diagnosis]:
        return {page.result.name: page for page in self._pages}

    def __getstate__(self) -> State:
        return {key: value for key, value in super().__getstate__().items() if key != "_by_name"}

    @property
    def conclusion(self) -> tuple[str, ...]:
        return tuple(page.conclusion for page in self._pages)

    @property
    def odds(self) -> Floats:
        return np.array([page.odds for page in self._pages], dtype=float)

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
        return frame_of(self._pages, backend)

    def to_table(self) -> Table:
        """Convert to a table with one row for each series.

        Returns
        -------
        Table
            The columns of `to_frame`, ready for ``to_latex`` or ``to_markdown``.
        """
        table = self._table()
        table.title, table.note = self._title, TABLE_NOTE
        return table

    def plot(self) -> "Figure":
        """Draw each series' half-life with its interval, marking the stationary ones.

        Over 30 series get a histogram instead, beside the count of each conclusion.

        Returns
        -------
        matplotlib.figure.Figure
            A new figure.
        """
        half_lives = np.array([page.half_life for page in self._pages]).reshape(-1, 3)
        if len(self) > MOST_LABELS:
            return figures.overview(
                self._conclusions(), np.array(self.conclusion), half_lives[:, 0]
            )
        stationary = np.array([page._conclusion.is_stationary for page in self._pages], bool)
        return figures.half_lives(self.result.names, half_lives, stationary)

    def _conclusions(self) -> dict[str, int]:
        counts = Counter(self.conclusion)
        return {name: counts[name] for name in (STATIONARY, TREND_STATIONARY, UNCLEAR, UNIT_ROOT)}

    def _counts(self) -> list[list[str]]:
        findings = Counter(kind for page in self._pages for kind in page._kinds).most_common()
        rows = {"Conclusions": self._conclusions().items(), "Findings": findings}
        return [
            [label, ", ".join(f"{name} {count:,}" for name, count in counts) or "none"]
            for label, counts in rows.items()
        ]

    @property
    def _title(self) -> str:
        return f"Diagnosis of {len(self):,} series"

    def _table(self) -> Table:
        return table_of(self._pages, f"{TABLE_NOTE}\nFor a whole page, index by the series' name.")

    def __repr__(self) -> str:
        counts = labelled_lines(self._counts(), 13)
        return "\n".join(
            [self._title, *counts, "", repr(self._table()), *skipped_lines(self.skipped)]
        )

    def _repr_html_(self) -> str:
        rows = self._table()._repr_html_() + html_lines(skipped_lines(self.skipped))
        return html_table(self._counts(), self._title) + rows
