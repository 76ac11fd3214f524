"""The table of unit root tests as a paper prints it, and its note.

The columns hold plain numbers, for `to_frame`. Only when the table is shown does each test's cell
become a statistic with stars, above its p-value and lags.
"""

import math
from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import Any, ClassVar

from ..._constants import tolerances
from ..._estimators.base.contract import Test, question_of, settings_in_words
from ..._format import Stored
from ..._reporting.result import UnitRootResult
from ..._reporting.table import Table, plain, show_label
from ..._reporting.typesetting import Figure, Layout

STAR_LEVELS = (0.1, 0.05, 0.01)
_ORDINALS = ("1st", "2nd", "3rd")
_INDENT = 2 * "\N{NO-BREAK SPACE}"
_UNSTATED = (
    "trend",
    "lags",
    "period",
    "n_resamples",
    "random_state",
    "missing",
    "n_jobs",
    "verbose",
)


def _stars(pvalue: float) -> str:
    return "*" * sum(pvalue <= level for level in STAR_LEVELS)


def _pvalue(pvalue: float, floor: float) -> str:
    """At the `floor`, the smallest that its replicates can give, it is a bound."""
    if pvalue < 0.001 or pvalue <= floor * (1 + tolerances.TIE):
        return f"<{math.floor(1000 * pvalue + 1) / 1000:.3f}"
    return f"{pvalue:.3f}"


class UnitRootTable(Table):
    """What `tabulate` returns. Its columns hold numbers, and it shows them as a paper does."""

    _stored: ClassVar[Mapping[str, Stored]] = {**Table._stored, "_floors": Stored("floors")}

    def __init__(self, columns: Mapping[str, Any], floors: dict[str, list[float]], note: str):
        """`floors` has each test's heading, with the smallest possible p-value in each row."""
        super().__init__(columns, "Unit root tests")
        self._floors, self.note = floors, note

    def _layout(self, rows: Sequence[int], *, aligned: bool = False) -> Layout:
        lines: list[list[str]] = []
        is_panel = "units" in self and "units" not in self._floors
        sized = {"units": "N", "nobs": "n"} if is_panel else {"nobs": "n"}
        for row in rows:
            differences, order = self["differences"][row], self["order"][row]
            name = show_label(self["series"][row])
            verdict = "unclear" if order is None else f"I({order})"
            if differences:
                name, verdict = f"{_INDENT}{_ORDINALS[differences - 1]} difference", ""
            sizes = [Figure(self[column][row]) for column in sized]
            above, *below = zip_longest(*(self._cell(h, row) for h in self._floors), fillvalue="")
            lines.append([name, *sizes, *above, verdict])
            lines += [["", *[""] * len(sizes), *cells, ""] for cells in below]
        headings = ["Series", *sized.values(), *map(show_label, self._floors), "Order"]
        is_numeric = [False, *[True] * (len(headings) - 2), False]
        per_series = len(lines) // max(len(rows), 1) * (int(self["differences"].max()) + 1)
        return Layout(self.title, headings, lines, is_numeric, self.note, per_series or 1)

    def _cell(self, heading: str, row: int) -> list[str]:
        """Its lines."""
        pvalue = self[f"{heading} pvalue"][row]
        shown_pvalue = f"({_pvalue(pvalue, self._floors[heading][row])})"
        if heading not in self:
            return [Figure(shown_pvalue + _stars(pvalue)), ""]
        statistic = self[heading][row]
        if f"{heading} lags" in self:
            shown_pvalue += f" [{round(self[f'{heading} lags'][row], 1):g}]"
        shown = f"{statistic:.{3 if abs(statistic) < 1 else 2}f}"
        lines: list[str] = [Figure(f"{shown}{_stars(pvalue)}"), Figure(shown_pvalue)]
        if f"{heading} break" in self:
            dates = self[f"{heading} break"][row]
            lines += map(show_label, dates if isinstance(dates, tuple) else [dates])
        return lines


def describe_test(
    heading: str, in_levels: Test, in_differences: Test, own: Mapping[str, Any] | None
) -> str:
    """One test's sentence in the note. A user's `own` test has the parameters that they set."""
    stated, question = settings_in_words(in_levels), question_of(in_levels)
    if own is not None:
        changed = [f"{key}={plain(value)!r}" for key, value in own.items() if key not in _UNSTATED]
        heading += f" ({', '.join([type(in_levels).__name__, *changed])})"
    null = "stationarity" if question.wording.stationary_under == "null" else question.null
    null = null.replace("the series has ", "").replace(
        "every unit has a unit root", "a unit root in every unit"
    )
    text = f"{heading}: null of {null}; {', '.join(stated)}"
    if others := [each for each in settings_in_words(in_differences) if each not in stated]:
        text += f" (in differences, {' and '.join(others)})"
    return f"{text}."


def describe_figures(results: Sequence[UnitRootResult]) -> str:
    counts = sorted({result.n_resamples for result in results if result.n_resamples})
    span = f"{counts[0]:,}" + (f" to {counts[-1]:,}" if len(counts) > 1 else "")
    asymptotic = dict.fromkeys(result.test for result in results if not result.n_resamples)
    but = f"; those of {', '.join(asymptotic)} are asymptotic" if asymptotic else ""
    return (
        f"Bootstrap p-values are in parentheses ({span} replicates{but}), and lags or bandwidths "
        "in brackets. *, ** and *** mark rejection at 10%, 5% and 1%."
    )


def describe_order(voters: Mapping[str, str], alpha: float) -> str:
    """`voters` has each test's heading, and under which hypothesis the series is stationary."""
    ways = {"alternative": "by rejecting", "null": "by not rejecting"}
    groups = {way: [h for h in voters if voters[h] == under] for under, way in ways.items()}
    how = "; ".join(
        f"{', '.join(map(show_label, own))} {way}" for way, own in groups.items() if own
    )
    return (
        f"A row counts as stationary if at least {len(voters) // 2 + 1} of {len(voters)} tests say "
        f"so at {100 * alpha:g}% ({how}). The order is the fewest differences from which every row "
        "does, and unclear if the last does not."
    )
