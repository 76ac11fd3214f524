"""The outcome of one test."""

import textwrap
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from .._core.types import Floats
from .._data.table import Table, html_table, show
from .._engine.inference import CriticalValues, level_name
from . import plots

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class UnitRootResult:
    """The outcome of a unit root test on one series or one panel.

    It unpacks as ``statistic, pvalue = result``.

    Attributes
    ----------
    test : str
        The estimator's name.
    name : hashable or None
        The series' name, if it had one.
    statistic, pvalue, alpha : float
    reject : bool
        Whether ``pvalue <= alpha``.
    mean_reverting : bool
        Whether the test rejects *and* the fitted model pulls back. An explosive series can be
        rejected too, but is never mean-reverting.
    tail : {"left", "right", "both"}
        Where the statistic rejects.
    critical_values : dict
        By level ("1%", "5%", "10%" and `alpha`); pairs if `tail` is "both". The test rejects when
        the statistic lies strictly beyond. Empty after an adjustment for many tests.
    null_distribution : ndarray or None
        The bootstrap statistics, if there are any and they were kept.
    lags : int, or a tuple with one per unit
    nobs : int
        Rows in the test regression.
    settings : dict
        The parameters in force.
    n_redraws : int
        Replicates drawn again because their regression was singular.
    notes : tuple of str
        The warnings that apply to this result.
    units : Table or None
        For a panel: each unit's coefficient, lags, rows and own p-value.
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
    n_redraws: int = 0
    notes: tuple[str, ...] = ()
    units: Table | None = None

    def __post_init__(self) -> None:
        if self.null_distribution is not None:
            self.null_distribution.flags.writeable = False

    def __iter__(self) -> Iterator[float]:
        return iter((self.statistic, self.pvalue))

    @property
    def reject(self) -> bool:
        return self.pvalue <= self.alpha

    @property
    def verdict(self) -> str:
        """The conclusion in words."""
        level = f"at the {level_name(self.alpha)} level"
        if not self.reject:
            return f"unit root not rejected {level}"
        if not self.mean_reverting:
            return (
                f"unit root rejected {level}, but the fitted model does not pull back "
                "throughout: it may be explosive"
            )
        if self.units is not None:
            return f"unit root rejected {level}: some units revert, not necessarily all"
        return f"unit root rejected {level}"

    def to_dict(self) -> dict[str, Any]:
        """The result as plain Python values, without the null distribution."""
        keys = ("test", "name", "statistic", "pvalue", "alpha", "reject", "mean_reverting")
        plain = {key: getattr(self, key) for key in (*keys, "lags", "nobs", "verdict")}
        plain |= {"critical_values": dict(self.critical_values), "settings": dict(self.settings)}
        plain["notes"] = list(self.notes)
        return plain if self.units is None else plain | {"units": self.units.to_dict()}

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the null distribution, the statistic and the rejection region."""
        return plots.null_distribution(self, ax)

    def plot_units(self, ax: "Axes | None" = None) -> "Axes":
        """Draw each unit of a panel by its coefficient, marking those that reject alone."""
        if self.units is None:
            raise ValueError("plot_units is for the result of a panel test; use plot instead.")
        return plots.panel_units(self.units, self.alpha, ax)

    @property
    def _title(self) -> str:
        subject = "" if self.name is None else f": {show(self.name)}"
        return f"{self.test} unit root test{subject}"

    def _rows(self) -> list[list[str]]:
        critical = ", ".join(f"{show(v)} ({k})" for k, v in self.critical_values.items())
        lags = self.lags if isinstance(self.lags, int) else "see the units below"
        rows = [
            ["Null", self.null_hypothesis],
            ["Alternative", self.alternative_hypothesis],
            ["Settings", ", ".join(f"{key}={value!r}" for key, value in self.settings.items())],
            ["Lags", str(lags)],
            ["Rows used", str(self.nobs)],
            ["Statistic", show(self.statistic)],
            ["Critical values", critical],
            ["p-value", show(self.pvalue)],
            ["Verdict", self.verdict],
            *(["Warning", note] for note in self.notes),
        ]
        return [row for row in rows if row[1]]

    def __repr__(self) -> str:
        lines = [self._title]
        for label, text in self._rows():
            lines += textwrap.wrap(
                text, 100, initial_indent=f"  {label:<17}", subsequent_indent=" " * 19
            )
        if self.units is not None:
            lines += ["", textwrap.indent(repr(self.units), "  ")]
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        units = "" if self.units is None else self.units._repr_html_()
        return html_table(self._rows(), self._title) + units
