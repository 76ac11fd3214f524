"""The outcome of one test.

The details that only some tests of a unit root have are declared on the base class, as None, so
that a program can read them from any result. `detailed_results.py` has the subclasses that fill
them.
"""

import math
import textwrap
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, ClassVar

from .._constants import tolerances
from .._core.types import Floats
from .._docstrings import shared_docs
from .._engine.inference import CriticalValues, Evidence, level_name
from .._engine.limiting_laws import SMALLEST_TABULATED
from .._format import Stored, Versioned
from . import plots
from .question import UNIT_ROOT, Wording
from .table import (
    Table,
    html_table,
    labelled_lines,
    plain,
    show,
    show_label,
    show_pvalue,
    table_of_pvalues,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from typing_extensions import Self

# The attributes that only a subclass fills.
DETAILS = (
    "units",
    "frequencies",
    "cd_statistic",
    "cd_pvalue",
    "break_date",
    "break_dates",
    "episodes",
    "path",
    "rank",
    "ranks",
    "hedge_ratio",
    "half_life",
)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class UnitRootResult(Versioned):
    """The outcome of a test on one series or one panel.

    It unpacks as ``statistic, pvalue = result``. A test with more to show returns a subclass, which
    fills some of the attributes from `units` on; elsewhere they are None.

    Attributes
    ----------
    test : str
        The estimator's name.
    name : hashable or None
        The series' name, if it had one.
    statistic, pvalue, alpha : float
        The test statistic, its p-value, and the significance level of the verdict.
    asymptotic_pvalue : float or None
        The textbook p-value, from the statistic's limiting law, as other packages give it. It takes
        no part in the verdict. Tabulated laws stop at 0.001 and 0.999. None where there is no such
        law, as with `exog`, `breaks` or over 12 series; and after an adjustment for many tests.
    uncalibrated_pvalue : float or None
        For `CalibratedTest`: the p-value of the model that it ran, which does not pay for a search.
    reject : bool
        Whether ``pvalue <= alpha``.
    mean_reverting : bool
        Whether the test rejects *and* the fitted model is stationary. An explosive series can be
        rejected too, but is never mean-reverting. For `BootstrapKPSS`, whose null is
        stationarity, it is whether the test does not reject.
    tail : {"left", "right", "both"}
        Where the statistic rejects.
    critical_values : dict
        By level ("1%", "5%", "10%" and `alpha`); pairs if `tail` is "both". The test rejects when
        the statistic lies strictly beyond. Empty after an adjustment for many tests.
    null_distribution : ndarray or None
        The bootstrap statistics, if there are any and they were kept. Of more than 12,799 that
        ``n_resamples="auto"`` drew, these are the first.
    n_resamples : int or None
        The replicates behind the p-value; None if it comes from a limiting law.
    pvalue_error : float or None
        The p-value's Monte Carlo standard error; None without replicates, or once adjusted.
    lags : int or tuple of int
        The lagged differences, with one number for each unit of a panel; or the bandwidth.
    nobs : int
        The observations in the test regression.
    settings : dict
        The parameters in force. Its "lags" is "bic" where that rule stood in for MAIC.
    lag_rule : str or None
        What chose the lags, if no criterion alone did. `settings` then has their number, unless
        the units of a panel have several.
    n_redraws : int
        Replicates drawn again because their regression was singular.
    notes : tuple of str
        The warnings that apply to this result.
    period : int or None
        The period of the seasonal pattern that was taken out or tested, if any.
    units : Table or None
        For a panel: each unit's coefficient, lags, observations and own p-value.
    cd_statistic, cd_pvalue : float or None
        For a panel: Pesaran's CD test of the units' residuals, which is standard normal if the
        units are independent. The bootstrap allows for cross-sectional dependence either way.
    skipped : dict or None
        For a panel or a cointegration test: the reason for each series that
        ``errors="skip"`` left out.
    frequencies : Table or None
        For `BootstrapHEGY`: the test at each frequency.
    break_date : date, row number or None
        For `BreakADF`: the last observation before the first break.
    break_dates : tuple or None
        For `BreakADF`: the same for every break.
    episodes : Table or None
        For `BubbleADF`: the start, peak and end of each explosive episode, its direction, and
        whether it is ongoing. An episode is listed only if the test rejects.
    path : Table or None
        For `BubbleADF`: the statistic and its critical value at each date, whatever the verdict.
    rank : int or None
        For `Johansen`: the first rank that is not rejected.
    ranks : Table or None
        For `Johansen`: the test of each rank.
    hedge_ratio, half_life : float or None
        For a cointegration test of two series. The spread is the first less `hedge_ratio` times the
        second. Its half-life, in dates, is infinite unless the test rejects, and otherwise the
        fitted model's, which errs on the short side; the estimator's `half_life` corrects that.
    """

    test: str
    name: Hashable
    statistic: float
    pvalue: float
    alpha: float
    mean_reverting: bool
    tail: str
    critical_values: CriticalValues
    null_distribution: Floats | None
    lags: int | tuple[int, ...]
    nobs: int
    null_hypothesis: str
    alternative_hypothesis: str
    settings: dict[str, Any] = field(default_factory=dict)
    n_resamples: int | None = None
    n_redraws: int = 0
    notes: tuple[str, ...] = ()
    period: int | None = None
    units: Table | None = None
    skipped: dict[Hashable, str] | None = None
    frequencies: Table | None = None
    cd_statistic: float | None = None
    cd_pvalue: float | None = None
    break_date: Any = None
    break_dates: tuple[Any, ...] | None = None
    episodes: Table | None = None
    path: Table | None = None
    rank: int | None = None
    ranks: Table | None = None
    hedge_ratio: float | None = None
    half_life: float | None = None
    asymptotic_pvalue: float | None = None
    uncalibrated_pvalue: float | None = None
    lag_rule: str | None = None
    _asymptotic_size: float | None = None  # on the replicates, if its verdict is the other
    _wording: Wording = UNIT_ROOT
    _explodes: bool = False  # whether the fitted model was found not to be stationary

    _stored: ClassVar[Mapping[str, Stored]] = {
        "_wording": Stored("wording", Wording.to_plain, Wording.from_plain),
        "_asymptotic_size": Stored("asymptotic_size"),
        "_explodes": Stored("explodes"),
        "_picture": Stored("picture", plots.Picture.to_plain, plots.Picture.from_plain),
        "_estimates": Stored("estimates"),
    }

    @classmethod
    def _of(cls, fields: dict[str, Any]) -> "Self":
        """Take over these fields. The constructor needs a tenth of a short test to set them."""
        result = object.__new__(cls)
        object.__setattr__(result, "__dict__", fields)
        return result

    def __post_init__(self) -> None:
        if self.null_distribution is not None:
            self.null_distribution.setflags(write=False)

    def __iter__(self) -> Iterator[float]:
        return iter((self.statistic, self.pvalue))

    @property
    def reject(self) -> bool:
        return self.pvalue <= self.alpha

    @property
    def pvalue_error(self) -> float | None:
        if self.n_resamples is None or "adjustment" in self.settings:
            return None
        return math.sqrt(self.pvalue * (sides_of(self) - self.pvalue) / self.n_resamples)

    @property
    def verdict(self) -> str:
        """The conclusion in words."""
        level = f"at the {level_name(self.alpha)} level"
        wording = self._wording
        if not self.reject:
            return f"{wording.retained} {level}"
        if wording.stationary_under == "alternative" and not self.mean_reverting:
            return (
                f"{wording.rejected} {level}, but the fitted model does not pull back "
                "throughout: it may be explosive"
            )
        return f"{wording.rejected} {level}"

    def to_dict(self) -> dict[str, Any]:
        """Convert to plain Python values, which JSON can hold.

        Returns
        -------
        dict
            The attributes that the result has, without the null distribution.
        """
        keys = ("test", "name", "statistic", "pvalue", "alpha", "reject", "mean_reverting")
        more = ("lags", "nobs", "verdict", "critical_values", "settings")
        found = {key: getattr(self, key) for key in keys + more} | {"notes": list(self.notes)}
        for key in (
            "n_resamples",
            "pvalue_error",
            "asymptotic_pvalue",
            "uncalibrated_pvalue",
            "period",
            "lag_rule",
            "skipped",
            *DETAILS,
        ):
            if getattr(self, key) is not None:
                found[key] = getattr(self, key)
        return plain(found)

    def to_table(self) -> Table:
        """Convert to a table for a paper.

        Returns
        -------
        Table
            One row with the test's figures, and a note with its hypothesis and settings. For
            `Johansen` it is `ranks`, for `BootstrapHEGY` `frequencies`, and for a test of
            restrictions the restricted estimates.
        """
        columns = {name: [value] for name, value in self._figures().items()}
        table = table_of_pvalues(columns, floor_of(self), self._title)
        table.note = table_note(self)
        return table

    def _figures(self) -> dict[str, Any]:
        """The row of this result in a table."""
        critical = self.critical_values.get(level_name(self.alpha))
        figures = {
            "statistic": self.statistic,
            "critical_value": critical,
            "pvalue": self.pvalue,
            "asymptotic_pvalue": self.asymptotic_pvalue if self.n_resamples else None,
            "lags": self.lags if isinstance(self.lags, int) else None,
            "nobs": self.nobs,
        }
        return {name: value for name, value in figures.items() if value is not None}

    @shared_docs
    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the null distribution, the statistic and the rejection region.

        Parameters
        ----------
        $ax

        $returns_axes
        """
        if self.null_distribution is None and self.n_resamples is not None:
            raise ValueError(
                "The null distribution was not kept; test with keep_distribution=True."
            )
        squared = self.tail == "right" and self.settings.get("alternative") == "two-sided"
        limit = "chi2" if squared else "normal"
        draws = limit if self.null_distribution is None else self.null_distribution
        title = f"{self.test}, {pvalue_in_words(self)}"
        return plots.null_distribution(
            Evidence(self.statistic, self.tail, draws),
            self.critical_values.get(level_name(self.alpha)),
            self.alpha,
            plots.start(ax, title, self.name, "statistic", "density under the null"),
        )

    @shared_docs
    def plot_units(self, ax: "Axes | None" = None) -> "Axes":
        """Draw each unit of a panel by its coefficient, marking those that reject alone.

        Parameters
        ----------
        $ax

        $returns_axes
        """
        raise _only_for("plot_units", "a panel test")

    @shared_docs
    def plot_frequencies(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the p-value of `BootstrapHEGY` at each frequency.

        Parameters
        ----------
        $ax

        $returns_axes
        """
        raise _only_for("plot_frequencies", "BootstrapHEGY")

    @shared_docs
    def plot_break(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the series with the broken trend that `BreakADF` fitted.

        Parameters
        ----------
        $ax

        $returns_axes
        """
        raise _only_for("plot_break", "BreakADF")

    @shared_docs
    def plot_episodes(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the series with the episodes of `BubbleADF`, and its statistic by date.

        Parameters
        ----------
        $ax

        $returns_axes
        """
        raise _only_for("plot_episodes", "BubbleADF")

    def _adjusted(self, pvalue: float, method: str) -> "Self":
        """The result once its p-value has been raised for the number of tests."""
        wording = self._wording
        stationary = self.mean_reverting or (
            wording.stationary_under == "null" and not self._explodes
        )
        return replace(
            self,
            pvalue=pvalue,
            mean_reverting=stationary
            and wording.implies_stationarity(rejects=pvalue <= self.alpha),
            critical_values={},
            asymptotic_pvalue=None,
            _asymptotic_size=None,
            settings=self.settings | {"adjustment": method},
        )

    def _own_rows(self) -> list[list[str]]:
        """The labelled lines that a subclass adds to the printed page."""
        return []

    def _tables(self) -> list[Table]:
        """The tables that a subclass prints below the page."""
        return []

    @property
    def _title(self) -> str:
        subject = "" if self.name is None else f": {show_label(self.name)}"
        return f"{self.test} {self._wording.subject} test{subject}"

    def _asymptotic_in_words(self) -> str:
        if self.asymptotic_pvalue is None or self.n_resamples is None:
            return ""
        shown = show_pvalue(self.asymptotic_pvalue, SMALLEST_TABULATED)
        if self._asymptotic_size is None:
            return shown
        return (
            f"{shown}, which would {'not ' * self.reject}reject. But on replicates of these data, "
            f"in which the null is true, the asymptotic {level_name(self.alpha)} test rejects "
            f"{self._asymptotic_size:.1%} of the time. It assumes a long sample with constant "
            "volatility and the right lags, and the bootstrap does not."
        )

    def _rows(self) -> list[list[str]]:
        critical = ", ".join(f"{show(v)} ({k})" for k, v in self.critical_values.items())
        lags = self.lags if isinstance(self.lags, int) else "see the units below"
        pvalue = show_pvalue(self.pvalue, floor_of(self))
        if pvalue.startswith("<") and self.n_resamples is not None:
            pvalue += f", the smallest that {self.n_resamples:,} resamples can give"
        elif (error := self.pvalue_error) is not None:
            pvalue += f" (Monte Carlo error {error:.2g}, from {self.n_resamples:,} resamples)"
        uncalibrated = self.uncalibrated_pvalue
        rows = [
            ["Null", self.null_hypothesis],
            ["Alternative", self.alternative_hypothesis],
            [
                "Settings",
                ", ".join(f"{key}={plain(value)!r}" for key, value in self.settings.items()),
            ],
            ["Season", "" if self.period is None else f"period {self.period}"],
            *self._own_rows(),
            ["Lags", f"{lags}, chosen by {self.lag_rule}" if self.lag_rule else str(lags)],
            ["Observations", str(self.nobs)],
            ["Statistic", show(self.statistic)],
            ["Critical values", critical],
            ["p-value", pvalue],
            ["Asymptotic p", self._asymptotic_in_words()],
            ["Uncalibrated p", "" if uncalibrated is None else show_pvalue(uncalibrated, 0)],
            ["Verdict", self.verdict],
            *(["Warning", note] for note in self.notes),
            *(["Skipped", reason] for reason in list((self.skipped or {}).values())[:10]),
        ]
        return [row for row in rows if row[1]]

    def __repr__(self) -> str:
        lines = [self._title, *labelled_lines(self._rows(), 17)]
        for table in self._tables():
            lines += ["", textwrap.indent(repr(table), "  ")]
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        tables = "".join(table._repr_html_() for table in self._tables())
        return html_table(self._rows(), self._title) + tables


def with_lag_rule(result: UnitRootResult, lags: int, rule: str) -> UnitRootResult:
    """For lags that the criterion in the settings did not choose. The settings stay valid ones."""
    return replace(result, settings=result.settings | {"lags": lags}, lag_rule=rule)


def _only_for(method: str, test: str) -> ValueError:
    return ValueError(f"{method} is for the result of {test}; use plot instead.")


def table_note(result: UnitRootResult, unstated: tuple[str, ...] = ()) -> str:
    """The null, the settings, and how the figures were found."""
    unstated += ("n_resamples", "random_state")
    settings = [f"{k}={plain(v)!r}" for k, v in result.settings.items() if k not in unstated]
    chosen = f"; the lags were chosen by {result.lag_rule}" if result.lag_rule else ""
    count = result.n_resamples
    source = f"a bootstrap of {count:,} replicates" if count else "the limiting law"
    return (
        f"Null: {result.null_hypothesis}. Settings: {', '.join(settings)}{chosen}. P-values, and "
        f"critical values at {level_name(result.alpha)}, are from {source}."
        f"{as_warnings(result.notes)}"
    )


def as_warnings(texts: Iterable[str]) -> str:
    """The end of a table's note, so that no figure is exported without its caveats."""
    return "".join(f" Warning: {text}" for text in texts)


def sides_of(result: UnitRootResult) -> int:
    return 2 if result.tail == "both" else 1


def floor_of(result: UnitRootResult) -> float:
    """The smallest p-value that the test can give."""
    if result.n_resamples is None or "adjustment" in result.settings:
        return tolerances.TINY
    return sides_of(result) / (result.n_resamples + 1)


def pvalue_in_words(result: UnitRootResult) -> str:
    shown = show_pvalue(result.pvalue, floor_of(result))
    return f"p {shown}" if shown.startswith("<") else f"p = {shown}"


def headline(result: UnitRootResult) -> str:
    """What a rejection by this result's test is called."""
    return result._wording.rejected
