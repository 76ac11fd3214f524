"""The table of unit root tests as a paper prints it, and its note."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

from ..._constants import tolerances
from ..._format import Stored
from ..._reporting.result import UnitRootResult
from ..._reporting.table import Table, plain, show_label
from ..._reporting.typesetting import Figure, Layout

STAR_LEVELS = (0.1, 0.05, 0.01)
_ORDINALS = ("1st", "2nd", "3rd")
_INDENT = 2 * "\N{NO-BREAK SPACE}"
_TERMS = {
    "n": "no deterministic terms",
    "c": "a constant",
    "ct": "a constant and a linear trend",
    "auto": "a constant, with or without a linear trend",
}
_DETRENDING = {
    "ols": None,
    "gls": "GLS detrending",
    "cgls": "GLS detrending",
    "union": "OLS and GLS",
}
_LAG_RULES = {"rescaled-maic": "rescaled MAIC", "t-sig": "the general-to-specific rule"}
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
        for row in rows:
            differences, order = self["differences"][row], self["order"][row]
            name = show_label(self["series"][row])
            verdict = "unclear" if order is None else f"I({order})"
            if differences:
                name, verdict = f"{_INDENT}{_ORDINALS[differences - 1]} difference", ""
            above, below = zip(*(self._cell(each, row) for each in self._floors), strict=True)
            lines += [name, Figure(self["nobs"][row]), *above, verdict], ["", "", *below, ""]
        headings = ["Series", "n", *map(show_label, self._floors), "Order"]
        is_numeric = [False, *[True] * (len(headings) - 2), False]
        per_series = 2 * (int(self["differences"].max()) + 1)
        return Layout(self.title, headings, lines, is_numeric, self.note, per_series)

    def _cell(self, heading: str, row: int) -> tuple[str, str]:
        pvalue = self[f"{heading} pvalue"][row]
        shown_pvalue = f"({_pvalue(pvalue, self._floors[heading][row])})"
        if heading not in self:
            return Figure(shown_pvalue + _stars(pvalue)), ""
        statistic, lags = self[heading][row], self[f"{heading} lags"][row]
        shown = f"{statistic:.{3 if abs(statistic) < 1 else 2}f}"
        return Figure(f"{shown}{_stars(pvalue)}"), Figure(f"{shown_pvalue} [{lags}]")


def _lags_in_words(result: UnitRootResult) -> str:
    lags = result.settings["lags"]
    if result.test == "BootstrapKPSS":
        return (
            "the bandwidth of Hobijn, Franses and Ooms" if lags == "auto" else "a fixed bandwidth"
        )
    if result.settings.get("statistic") == "phillips-perron":
        return "Schwert's bandwidth" if isinstance(lags, str) else "a fixed bandwidth"
    return (
        f"lags by {_LAG_RULES.get(lags, lags.upper())}" if isinstance(lags, str) else "fixed lags"
    )


def _settings(result: UnitRootResult) -> list[str]:
    settings = result.settings
    stated = [_TERMS.get(settings.get("trend", "")), _lags_in_words(result)]
    if result.test == "BreakADF":
        stated[0] = result.alternative_hypothesis.replace("it is stationary", "GLS detrending")
    elif "detrend" in settings and settings.get("statistic") != "phillips-perron":
        stated.insert(1, _DETRENDING[settings["detrend"]])
    return [each for each in stated if each]


def describe_test(
    heading: str, by_order: Sequence[UnitRootResult], own: Mapping[str, Any] | None
) -> str:
    """One test's sentence in the note. A user's `own` test has the parameters that they set."""
    level, stated = by_order[0], _settings(by_order[0])
    if own is not None:
        changed = [f"{key}={plain(value)!r}" for key, value in own.items() if key not in _UNSTATED]
        heading += f" ({', '.join([level.test, *changed])})"
    null = "stationarity" if level.test == "BootstrapKPSS" else level.null_hypothesis
    text = f"{heading}: null of {null.replace('the series has ', '')}; {', '.join(stated)}"
    if others := [each for each in _settings(by_order[-1]) if each not in stated]:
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
