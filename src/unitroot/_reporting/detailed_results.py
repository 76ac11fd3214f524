"""The results of the tests that have more to show than a statistic and its p-value."""

import math
from copy import copy
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from .._data.calendars.dates import show_time
from . import plots
from .result import DETAILS, UnitRootResult
from .table import Table, show, show_pvalue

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

    @property
    def verdict(self) -> str:
        """The conclusion in words."""
        if self.mean_reverting:
            return f"{super().verdict}: some units revert, not necessarily all"
        return super().verdict

    def plot_units(self, ax: "Axes | None" = None) -> "Axes":
        return plots.panel_units(self.units, self.alpha, ax)

    def _own_rows(self) -> list[list[str]]:
        if self.cd_statistic is None or self.cd_pvalue is None:
            return []
        pvalue = show_pvalue(self.cd_pvalue, 1e-4)
        text = f"{show(self.cd_statistic)} (p-value {pvalue}), for cross-sectional dependence"
        return [["Pesaran's CD", text]]

    def _tables(self) -> list[Table]:
        return [self.units]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SeasonalResult(UnitRootResult):
    """The `UnitRootResult` of `BootstrapHEGY`, with the test at each of its `frequencies`."""

    frequencies: Table = field()

    def plot_frequencies(self, ax: "Axes | None" = None) -> "Axes":
        return plots.frequencies(self.frequencies, self.name, self.alpha, ax)

    def _tables(self) -> list[Table]:
        return [self.frequencies]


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
