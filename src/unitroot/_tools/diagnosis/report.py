"""The page of one series: what `diagnose` returns.

This module puts the figures into words. All are fixed when the page is made, but for KPSS, which
runs when it is first read. Where two seem to disagree, as KPSS and the conclusion may, the page
says why.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import astuple, dataclass
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from ..._data.arranging.series import Series
from ..._data.storing import load_series, store_series
from ..._docstrings import shared_docs
from ..._format import State, Stored, Versioned
from ..._models.description.odds import CONVINCING_LOG_ODDS
from ..._models.description.persistence import LARGE_TRANSITORY_SHARE
from ..._reporting.question import AROUND
from ..._reporting.result import UnitRootResult, pvalue_in_words
from ..._reporting.result_set import floors_of
from ..._reporting.table import (
    Table,
    html_table,
    labelled_lines,
    show_label,
    table_of_pvalues,
)
from . import figures
from .conclusion import TREND_STATIONARY, UNCLEAR, UNIT_ROOT, Conclusion
from .durations import number_in_words, time_unit

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_BRIEF = 3  # observations

TABLE_NOTE = (
    "The p-value is the main test's. Half-lives are in observations, and odds for stationarity."
)


def _verdict_in_words(result: UnitRootResult) -> str:
    return f"{result.verdict} ({pvalue_in_words(result)})"


class _RunWhenRead:
    """A field that may be given a function, which runs when the field is first read."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __set__(self, page: Any, value: UnitRootResult | Callable[[], UnitRootResult]) -> None:
        vars(page)[self._name] = value

    def __get__(self, page: Any, owner: type | None = None) -> UnitRootResult:
        if page is None:
            raise AttributeError(self._name)  # tells the dataclass that there is no default
        if callable(value := vars(page)[self._name]):
            value = vars(page)[self._name] = value()
        return value


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Diagnosis(Versioned):
    """One page about one series. Print it, or leave it as the last line of a notebook cell.

    Attributes
    ----------
    conclusion : {"stationary", "trend-stationary", "unit root", "unclear"}
        "unit root" means "treat it as having one". The page says why, and what to do.
    odds : float
        Those of stationarity against a unit root: how many times better stationary models explain
        the data, on average, than those with a unit root. 1 is even. None on a page that a
        release before 0.4.0 stored.
    result : UnitRootResult
        That of ``AdaptiveADF(trend="auto")``.
    verdict : str
        That test's.
    order, seasonal_order : int
        The order of integration and the seasonal differences, as `AutoDifferencer` finds them; but
        `order` never contradicts the conclusion.
    findings : tuple of str
        What the data show, each with the call to make next.
    stationarity : UnitRootResult
        That of `BootstrapKPSS`. The conclusion does not need it, so it runs when it is first read.
    half_life : tuple of float
        That of a shock's persistent part, in observations: (estimate, low, high), at the
        confidence 1 - alpha.
    transitory_share : float
        The share of a shock that goes at once, as noise does. It is 0 where the conclusion
        overrules the likeliest model, since `half_life` is then that of the whole shock.
    trend : {"c", "ct"}
        What `odds`, `stationarity` and `half_life` allow for.
    """

    result: UnitRootResult
    stationarity: _RunWhenRead = _RunWhenRead()
    odds: float | None = None
    order: int
    seasonal_order: int = 0
    findings: tuple[str, ...]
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

    def __getstate__(self) -> State:
        """A later release must show the page that this one would."""
        return super().__getstate__() | {"stationarity": self.stationarity}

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
            "odds": self.odds,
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

    @shared_docs
    def to_frame(self, backend: str | None = None) -> Any:
        """Convert to a data frame of one row, with the columns of `Diagnoses.to_frame`.

        Parameters
        ----------
        $backend

        Returns
        -------
        data frame
            That of pandas is indexed by the series' name.
        """
        return frame_of([self], backend)

    def to_table(self) -> Table:
        """Convert to a table with the page's lines as its rows.

        Returns
        -------
        Table
            Ready for ``to_markdown`` or ``to_html``.
        """
        labels, texts = zip(*self._rows(), strict=True)
        return Table({"Item": labels, "Result": texts}, self._title)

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
        if self.transitory_share >= LARGE_TRANSITORY_SHARE:
            share = f"{self.transitory_share:.0%}"
            return f"{words}, for what is left after {share} of a shock goes at once"
        return words

    def _differences_in_words(self) -> str:
        words = str(self.order)
        if self.seasonal_order:
            words += f", and one seasonal difference (period {self._differencer_period})"
        if self.conclusion == UNCLEAR:
            words += ", as AutoDifferencer takes"
        if self.order != self._differencer_order:
            has_trend = self.conclusion == TREND_STATIONARY and self._differencer_order == 1
            reason = "since it allows for no trend" if has_trend else "by a quicker test of its own"
            words += f"; AutoDifferencer takes {self._differencer_order}, {reason}"
        return words

    def _odds_in_words(self) -> str:
        if self.odds is None:
            return ""
        models = ["a stationary series" + " with a trend" * (self.trend == "ct"), "a unit root"]
        (winner, loser), ratio = (
            models[:: 1 if self.odds > 1 else -1],
            max(self.odds, 1 / self.odds),
        )
        if math.log(ratio) < CONVINCING_LOG_ODDS:
            return f"about even: {' and '.join(models)} explain these data about as well"
        times = "over 1,000" if ratio > 1000 else f"{float(f'{ratio:.2g}'):,g}"
        side = "for" if self.odds > 1 else "against"
        return (
            f"{times} to 1 {side} stationarity: these data are {times} times as likely from "
            f"{winner} as from {loser}"
        )

    def _kpss_in_words(self) -> str:
        words = f"{_verdict_in_words(self.stationarity)}, around {AROUND[self.trend]}"
        if self._conclusion.is_stationary and self.stationarity.reject:
            return f"{words}. So its level may also shift a little: BreakADF looks for one shift."
        if self.conclusion == UNIT_ROOT and not self.stationarity.reject:
            return f"{words}. So shocks may also fade slowly, but KPSS often misses a unit root."
        return words

    def _rows(self) -> list[list[str]]:
        rows = [
            ["Conclusion", self.conclusion],
            ["Why", self._conclusion.why],
            ["What to do", self._conclusion.advice],
            ["Odds", self._odds_in_words()],
            ["Test", _verdict_in_words(self.result)],
            ["KPSS", self._kpss_in_words()],
            ["Half-life", self._half_life_in_words()],
            ["Differences", self._differences_in_words()],
            *(["Note", note.text] for note in self._series.notes),
            *(["Finding", finding] for finding in self.findings),
        ]
        return [row for row in rows if row[1]]

    def __repr__(self) -> str:
        return "\n".join([self._title, *labelled_lines(self._rows(), 13)])

    def _repr_html_(self) -> str:
        return html_table(self._rows(), self._title)


def table_of(pages: Sequence[Diagnosis], title: str = "") -> Table:
    """A row for each page. It leaves out KPSS, and so never runs that test."""
    results = [page.result for page in pages]
    columns = {
        "series": tuple(result.name for result in results),
        "conclusion": tuple(page.conclusion for page in pages),
        "pvalue": np.array([result.pvalue for result in results], dtype=float),
        "reverts": np.array([result.mean_reverting for result in results], dtype=bool),
        "half_life": np.array([page.half_life[0] for page in pages]),
        "order": np.array([page.order for page in pages], dtype=int),
        "seasonal_order": np.array([page.seasonal_order for page in pages], dtype=int),
        "findings": [", ".join(page._kinds) for page in pages],
        "odds": np.array([page.odds for page in pages], dtype=float),
    }
    return table_of_pvalues(columns, floors_of(results), title)


def frame_of(pages: Sequence[Diagnosis], backend: str | None) -> Any:
    frame = table_of(pages).to_frame(backend)
    return frame.set_index("series") if hasattr(frame, "set_index") else frame
