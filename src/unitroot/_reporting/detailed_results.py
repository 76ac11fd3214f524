"""The results of the tests that have more to show than a statistic and its p-value.

Each subclass adds its own lines to the printed page, its tables and its picture. It also says what
becomes of those when the p-value is adjusted for many tests.
"""

import math
from copy import copy
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, ClassVar

from .._core.types import Floats
from .._data.calendars.dates import show_time
from .._engine.limiting_laws import SMALLEST_TABULATED
from . import plots
from .result import DETAILS, UnitRootResult, as_warnings, pvalue_in_words, table_note
from .table import SMALLEST_CD_PVALUE, Table, plain, show, show_pvalue

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from typing_extensions import Self


def common_fields(result: UnitRootResult) -> dict[str, Any]:
    """The fields of a plain result, from which to make a detailed one."""
    return {name: value for name, value in vars(result).items() if name not in DETAILS}


# A bare field() makes an attribute required that is optional in the base class.


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PanelResult(UnitRootResult):
    """The `UnitRootResult` of a panel test, with a row for each of its `units`."""

    units: Table = field()
    _some_units: ClassVar[str] = "some units revert"

    @property
    def verdict(self) -> str:
        """The conclusion in words."""
        if self.mean_reverting:
            return f"{super().verdict}: {self._some_units}, not necessarily all"
        return super().verdict

    def plot_units(self, ax: "Axes | None" = None) -> "Axes":
        return plots.panel_units(self.units, self.alpha, ax)

    def _own_rows(self) -> list[list[str]]:
        if self.cd_statistic is None or self.cd_pvalue is None:
            return []
        pvalue = show_pvalue(self.cd_pvalue, SMALLEST_CD_PVALUE)
        text = f"{show(self.cd_statistic)} (p-value {pvalue}), for cross-sectional dependence"
        return [["Pesaran's CD", text]]

    def _tables(self) -> list[Table]:
        return [self.units]

    def _figures(self) -> dict[str, Any]:
        figures = super()._figures() | {"n_units": len(self.units["unit"])}
        if self.cd_statistic is None:
            return figures
        return figures | {"cd_statistic": self.cd_statistic, "cd_pvalue": self.cd_pvalue}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PanelCointegrationResult(PanelResult):
    """The `PanelResult` of `PanelEngleGranger`, whose `units` has each one's coefficients too."""

    _some_units: ClassVar[str] = "in some units"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SeasonalResult(UnitRootResult):
    """The `UnitRootResult` of `BootstrapHEGY`, with the test at each of its `frequencies`."""

    frequencies: Table = field()

    def plot_frequencies(self, ax: "Axes | None" = None) -> "Axes":
        return plots.frequencies(self.frequencies, self.name, self.alpha, ax)

    def _tables(self) -> list[Table]:
        return [self.frequencies]

    def to_table(self) -> Table:
        table = copy(self.frequencies)
        table.title, table.note = self._title, table_note(self)
        return table


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class BreakResult(UnitRootResult):
    """The `UnitRootResult` of `BreakADF`, with its `break_dates`."""

    break_date: Any = field()
    break_dates: tuple[Any, ...] = field()
    _picture: plots.Picture

    def plot_break(self, ax: "Axes | None" = None) -> "Axes":
        return plots.broken_trend(self._picture, ax)

    def _own_rows(self) -> list[list[str]]:
        return [["Break after", " and ".join(map(show_time, self.break_dates))]]

    def _figures(self) -> dict[str, Any]:
        names = "break_date", "second_break_date"
        return super()._figures() | dict(zip(names, self.break_dates, strict=False))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class BubbleResult(UnitRootResult):
    """The `UnitRootResult` of `BubbleADF`, with its `episodes` and its `path`."""

    episodes: Table = field()
    _picture: plots.Picture

    def plot_episodes(self, ax: "Axes | None" = None) -> "Axes":
        return plots.episodes(self._picture, self.path, ax)

    def _adjusted(self, pvalue: float, method: str) -> "Self":
        adjusted = super()._adjusted(pvalue, method)
        if adjusted.reject:
            return adjusted
        none = Table(
            {name: cells[:0] for name, cells in self.episodes.items()}, self.episodes.title
        )
        return replace(adjusted, episodes=none, _picture=replace(self._picture, spans=()))

    def _own_rows(self) -> list[list[str]]:
        if self.path is None or len(self.episodes["start"]):
            return []
        statistic = self.path["statistic"]
        passed = int((statistic > self.path["critical_value"]).sum())
        why = (
            "never for long enough to count as an episode"
            if self.reject
            else "as it may by chance where the overall test does not reject"
        )
        text = f"the statistic peaks at {show_time(self.path['date'][statistic.argmax()])}"
        if passed:
            text += f", and passes its critical value on {passed} of {len(statistic)} dates, {why}"
        return [["Path", f"{text}; see plot_episodes()"]]

    def _tables(self) -> list[Table]:
        return [self.episodes] if len(self.episodes["start"]) else []


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CointegrationResult(UnitRootResult):
    """The `UnitRootResult` of a cointegration test; a pair's has `hedge_ratio` and `half_life`."""

    def _adjusted(self, pvalue: float, method: str) -> "Self":
        adjusted = super()._adjusted(pvalue, method)
        if adjusted.reject or self.half_life is None:
            return adjusted
        return replace(adjusted, half_life=math.inf)

    def _own_rows(self) -> list[list[str]]:
        if self.hedge_ratio is None or not self.reject:
            return []
        return [["Hedge ratio", show(self.hedge_ratio)], ["Half-life", show(self.half_life)]]

    def _figures(self) -> dict[str, Any]:
        of_pair = {"hedge_ratio": self.hedge_ratio, "half_life": self.half_life}
        return super()._figures() | ({} if self.hedge_ratio is None else of_pair)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class RankResult(CointegrationResult):
    """The `UnitRootResult` of `Johansen`: that of rank 0, with all `ranks` and the `rank` found."""

    rank: int = field()
    ranks: Table = field()
    _estimates: tuple[Table, Table]  # the relations, and their adjustment

    @property
    def verdict(self) -> str:
        """The conclusion in words."""
        if not self.mean_reverting:
            return super().verdict
        if self.rank == len(self.ranks["rank"]):
            return f"{super().verdict}; the rank is full, as if each series were stationary"
        return f"{super().verdict}; the rank is {self.rank}"

    def _adjusted(self, pvalue: float, method: str) -> "Self":
        adjusted, ranks = super()._adjusted(pvalue, method), copy(self.ranks)
        ranks.title += ", before the adjustment for many tests"
        return replace(adjusted, ranks=ranks, rank=self.rank if adjusted.reject else 0)

    def _own_rows(self) -> list[list[str]]:
        if self.rank in (0, self.settings["rank"], len(self.ranks["rank"])):
            return super()._own_rows()
        return [["Estimates", f"set rank={self.rank} for all the relations that were found"]]

    def _tables(self) -> list[Table]:
        return [self.ranks, *self._estimates]

    def to_table(self) -> Table:
        table = copy(self.ranks)
        table.title = self._title
        table.note = f"{self.ranks.title}; the rank found is {self.rank}. {table.note}"
        table.note += as_warnings(self.notes)
        return table


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class RestrictionResult(UnitRootResult):
    """The `UnitRootResult` of `Johansen.test_restrictions`, with the restricted estimates.

    Attributes
    ----------
    degrees_of_freedom : int
        Those of the chi-squared law behind `asymptotic_pvalue`.
    coef : ndarray of shape (rank, n_series)
        The restricted relations, scaled as `Johansen.coef_` is; but by later series if the
        restrictions leave the first ones out.
    adjustment : ndarray of shape (n_series, rank)
        Their speeds of adjustment.
    """

    degrees_of_freedom: int
    coef: Floats
    adjustment: Floats
    _estimates: tuple[Table, Table]  # the relations, and their adjustment

    def to_dict(self) -> dict[str, Any]:
        names = "degrees_of_freedom", "coef", "adjustment"
        return super().to_dict() | {name: plain(getattr(self, name)) for name in names}

    def to_table(self) -> Table:
        relations, adjustment = self._estimates
        table = Table({"series": relations["series"]}, "The restricted estimates")
        no_speeds = [None] * (len(relations["series"]) - len(adjustment["series"]))
        for name in list(relations)[1:]:
            number = "" if len(self.coef) == 1 else name.removeprefix("relation")
            table[f"\N{GREEK SMALL LETTER BETA}{number}"] = relations[name]
            table[f"\N{GREEK SMALL LETTER ALPHA}{number}"] = [*adjustment[name], *no_speeds]
        asymptotic = show_pvalue(self.asymptotic_pvalue or 0, SMALLEST_TABULATED)
        table.note = (
            f"Null: {self.null_hypothesis}. LR({self.degrees_of_freedom}) = {self.statistic:.3f}, "
            f"with {pvalue_in_words(self)} from a wild bootstrap of {self.n_resamples:,} "
            f"replicates, and an asymptotic p-value of {asymptotic}. "
            f"Observations: {self.nobs}; lagged differences: {self.lags}." + as_warnings(self.notes)
        )
        return table

    def _own_rows(self) -> list[list[str]]:
        return [["Restrictions", str(self.degrees_of_freedom)]]

    def _tables(self) -> list[Table]:
        return list(self._estimates)
