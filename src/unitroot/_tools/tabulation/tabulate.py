"""Running the tests of a paper's first table, on levels and on differences."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from inspect import signature
from typing import Any

import numpy as np
from sklearn.base import clone

from ..._constants import limits
from ..._core.types import Seed
from ..._data.arranging.series import Series
from ..._data.calendars.calendar import Calendar
from ..._data.parameters import (
    check_choice,
    check_flag,
    check_integer,
    check_jobs,
    check_probability,
    check_seed,
    is_integer,
)
from ..._data.problems import NoteKind, Notes, describe, warn, warn_of_notes
from ..._data.reading import read_apart
from ..._docstrings import shared_docs
from ..._engine.driver import draw_key
from ..._engine.stopping import STAGE_FOR_TABLES, Stopping
from ..._estimators import AdaptiveADF, BootstrapADF, BootstrapKPSS
from ..._estimators.base.contract import (
    Examined,
    Refusal,
    Test,
    check_level,
    examine_series,
    for_differences,
    question_of,
    read_columns_apart,
    takes_each_column,
    variant,
)
from ..._models.seasons import with_plain_season
from ..._reporting.result import floor_of
from ..._reporting.table import show_label
from .layout import STAR_LEVELS, UnitRootTable, describe_figures, describe_order, describe_test

_ADAPTIVE = "AdaptiveADF"
_OWN_COLUMNS = ("series", "differences", "nobs", "order")
# By heading, then by the number of differences, then by series.
Found = dict[str, list[list[Examined]]]


@shared_docs
def tabulate(
    X: Any,
    *,
    tests: Mapping[str, Test] | None = None,
    differences: int = 1,
    alpha: float = 0.05,
    random_state: Seed = None,
    n_jobs: int | None = None,
    trend: str = "ct",
    lags: int | str = "maic",
    period: int | str | None = "auto",
    verbose: bool = False,
) -> UnitRootTable:
    """Make the table of unit root tests that opens an applied paper.

    Each series is tested in levels and in first differences. By default the tests are ADF, DF-GLS,
    Phillips-Perron and KPSS, with bootstrap p-values, stars and lags. The p-value of `AdaptiveADF`
    follows, and then the order of integration that most of the tests imply. A note states each null
    and setting. Gaps are closed up, any season is removed, and the note says so.

    Parameters
    ----------
    $X
    tests : mapping, optional
        Estimators by their headings, in place of the first four. They keep their settings, but
        for `missing`, for `random_state` if it is given here, and a `trend` of "c" in differences.
    differences : int, default 1
        The highest difference to test, from 0 to 3.
    alpha : float, default 0.05
        The significance level for the order of integration. The stars do not depend on it.
    $random_state $n_jobs
    trend : {"ct", "c"}, default "ct"
        The terms in levels, of the default tests and `AdaptiveADF`. "ct" has the right size with or
        without a trend; "c" has more power for series that have none, such as interest rates.
    lags : {"maic", "aic", "bic", "t-sig"} or int, default "maic"
        The lags of the default ADF and DF-GLS tests. In differences BIC stands in for MAIC, which
        has little power there.
    period : {"auto", None} or int, default "auto"
        The season that the default tests and `AdaptiveADF` allow for, as in `diagnose`.
    $verbose

    Returns
    -------
    UnitRootTable
        Print it, or call ``to_latex``, ``to_markdown`` or ``to_html``. Its columns, as in
        ``to_frame``, are "series", "differences" and "nobs"; for each heading such as "ADF", that
        statistic, "ADF pvalue" and "ADF lags"; "AdaptiveADF pvalue"; and "order". A row counts as
        stationary if most of its tests say so: a unit root test by rejecting, and KPSS by not. The
        order is the fewest differences from which every row is, and None if the last is not.

    See Also
    --------
    diagnose : One conclusion for each series, with what may be wrong with it.
    BootstrapADF : The first three tests.

    Examples
    --------
    >>> import numpy as np
    >>> from unitroot import tabulate
    >>> from unitroot.datasets import load_macro
    >>> table = tabulate({"log GDP": np.log(load_macro()["realgdp"])}, random_state=0)
    >>> table["order"]
    array([1, 1])
    >>> "toprule" in table.to_latex()
    True
    """
    check_integer("differences", differences, 0, 3)
    check_probability("alpha", alpha)
    check_choice("trend", trend, ("ct", "c"))
    check_seed(random_state)
    check_jobs(n_jobs)
    check_flag("verbose", verbose)
    chosen = _usual_tests(trend, lags, period) if tests is None else _own_tests(tests, lags)
    adaptive = AdaptiveADF(
        trend="auto" if trend == "ct" else "c", period=period, n_resamples="auto"
    )
    chosen.setdefault(_ADAPTIVE, adaptive)
    shared: dict[str, Any] = {} if n_jobs is None else {"n_jobs": n_jobs}
    shared |= {"verbose": True} if verbose else {}
    if random_state is not None:
        shared["random_state"] = (
            random_state if is_integer(random_state) else draw_key(random_state)[0]
        )
    chosen = {heading: variant(test, **shared) for heading, test in chosen.items()}
    for test in chosen.values():
        check_level(test, min(alpha, *STAR_LEVELS))

    levels = _read(X)
    if period == "auto":
        levels = list(map(with_plain_season, levels))
    found: Found = {heading: [] for heading in chosen}
    for order in range(differences + 1):
        series = [_differenced(each, order) for each in levels]
        for heading, test in chosen.items():
            at_order = for_differences(test, keep_lags=tests is not None) if order else test
            found[heading].append(_examine(at_order, series, alpha, f"{heading}, {_form(order)}"))
    floors = {
        heading: [floor_of(each.result) for row in zip(*by_order, strict=True) for each in row]
        for heading, by_order in found.items()
    }
    voters = _voters(chosen)
    orders = [_order(found, list(voters), at) for at in range(len(levels))]
    _warn(found, levels, orders)
    note = f"{_note(found, levels, tests, voters)} {describe_order(voters, alpha)}"
    return UnitRootTable(_columns(found, levels, orders), floors, note)


def _usual_tests(trend: str, lags: int | str, period: int | str | None) -> dict[str, Test]:
    shared: dict[str, Any] = {"trend": trend, "period": period, "n_resamples": "auto"}
    return {
        "ADF": BootstrapADF(detrend="ols", lags=lags, **shared),
        "DF-GLS": BootstrapADF(lags=lags, **shared),
        "PP": BootstrapADF(statistic="phillips-perron", **shared),
        "KPSS": BootstrapKPSS(**shared),
    }


def _own_tests(tests: Any, lags: int | str) -> dict[str, Test]:
    if not (isinstance(tests, Mapping) and all(isinstance(heading, str) for heading in tests)):
        raise TypeError(
            f"tests must map headings to tests, as {{'LAD': HybridLAD()}}; got {tests!r}."
        )
    if lags != "maic":
        raise ValueError("lags is for the default tests; set it on those that you pass.")
    for heading, test in tests.items():
        if not takes_each_column(test):
            raise TypeError(f"tests[{heading!r}] must be a test of one series; got {test!r}.")
        if heading == _ADAPTIVE and not isinstance(test, AdaptiveADF):
            raise ValueError(f"The heading {_ADAPTIVE!r} is kept for that test.")
        if heading in _OWN_COLUMNS or heading.endswith((" pvalue", " lags")):
            raise ValueError(
                f"The heading {heading!r} names another column; choose a different one."
            )
    return {heading: clone(test) for heading, test in tests.items()}


def _read(X: Any) -> list[Series]:
    data = read_apart(X)
    if data.absence is not None:
        warn(data.absence)
    columns = read_columns_apart(data, "drop", skip=False)
    series = [each for each in columns if isinstance(each, Series)]
    return [replace(each, name="y") if each.name is None else each for each in series]


def _differenced(series: Series, order: int) -> Series:
    if not order:
        return series
    if len(series.values) - order < limits.MIN_OBSERVATIONS:
        raise ValueError(
            f"{describe(series.name)} has too few observations for differences={order}: a test "
            f"needs {limits.MIN_OBSERVATIONS} differences."
        )
    return series.with_values(np.append(np.full(order, np.nan), np.diff(series.values, order)))


def _form(order: int) -> str:
    return f"in {('levels', 'first', 'second', 'third')[order]}{' differences' if order else ''}"


def _examine(test: Test, series: list[Series], alpha: float, where: str) -> list[Examined]:
    stopping = Stopping.at(alpha, *STAR_LEVELS, fewest=STAGE_FOR_TABLES)
    found = []
    for outcome in examine_series(test, series, alpha, stopping=stopping):
        if isinstance(outcome, Refusal):
            raise ValueError(f"{where}: {outcome}")
        found.append(outcome)
    return found


def _voters(tests: Mapping[str, Test]) -> dict[str, str]:
    """The tests that can call a series stationary, each with the hypothesis under which it is."""
    return {
        heading: under
        for heading, test in tests.items()
        if (under := question_of(test).wording.stationary_under) in ("null", "alternative")
        and test.get_params().get("alternative") != "explosive"
    }


def _order(found: Found, voters: list[str], at: int) -> int | None:
    """From the highest difference down, since a test of a level is not valid for an I(2) series."""
    order = None
    for differences in reversed(range(len(found[_ADAPTIVE]))):
        votes = sum(found[heading][differences][at].result.mean_reverting for heading in voters)
        if 2 * votes <= len(voters):
            break
        order = differences
    return order


def _columns(found: Found, levels: list[Series], orders: list[int | None]) -> dict[str, Any]:
    n_orders = len(found[_ADAPTIVE])
    places = [(order, at) for at in range(len(levels)) for order in range(n_orders)]
    columns: dict[str, Any] = {
        "series": [levels[at].name for _, at in places],
        "differences": [order for order, _ in places],
        "nobs": [len(levels[at].values) - order for order, at in places],
    }
    for heading, by_order in found.items():
        results = [by_order[order][at].result for order, at in places]
        is_printable = results[0].test != _ADAPTIVE  # whose statistic is only a rank
        if is_printable:
            columns[heading] = [result.statistic for result in results]
        columns[f"{heading} pvalue"] = [result.pvalue for result in results]
        if is_printable:
            columns[f"{heading} lags"] = [result.lags for result in results]
    return columns | {"order": [orders[at] for _, at in places]}


def _note(
    found: Found, levels: list[Series], tests: Mapping[str, Test] | None, voters: dict[str, str]
) -> str:
    every = [each.result for by_order in found.values() for row in by_order for each in row]
    sentences = [describe_figures(every)]
    for heading, by_order in found.items():
        own = _changed(tests[heading]) if tests and heading in tests else None
        sentences.append(describe_test(heading, [row[0].result for row in by_order], own))
    if seasonal := dict.fromkeys(show_label(result.name) for result in every if result.period):
        aware = [h for h, rows in found.items() if any(each.result.period for each in rows[0])]
        by = "" if len(aware) == len(found) else f", by {', '.join(map(show_label, aware))} alone"
        sentences.append(f"Seasonal means were allowed for in {', '.join(seasonal)}{by}.")
    if gapped := [show_label(series.name) for series in levels if _has_gaps(series)]:
        sentences.append(f"Gaps were closed up in {', '.join(gapped)}.")
    explosive = [
        f"{show_label(heading)} for {show_label(each.result.name)} {_form(order)}"
        for heading, by_order in found.items()
        for order, row in enumerate(by_order)
        for each in row
        if voters.get(heading) == "alternative"
        and each.result.reject
        and not each.result.mean_reverting
    ]
    if explosive:
        sentences.append(
            f"These rejections are explosive, and do not count: {'; '.join(explosive)}."
        )
    return " ".join(sentences)


def _has_gaps(series: Series) -> bool:
    """Missing values, or absent dates other than a market's holidays."""
    return bool(series.notes or (series.dates and Calendar.of(series.dates).absence("")))


def _changed(test: Test) -> dict[str, Any]:
    defaults: dict[str, Any] = {
        name: each.default for name, each in signature(type(test)).parameters.items()
    }
    return {k: v for k, v in test.get_params().items() if not np.array_equal(v, defaults[k])}


def _warn(found: Found, levels: list[Series], orders: list[int | None]) -> None:
    """Each kind once. The doubt of a faint walk is AdaptiveADF's, unless the others outvote it."""
    outvoted = [
        order == 0 and not each.result.reject
        for order, each in zip(orders, found[_ADAPTIVE][0], strict=True)
    ]
    notes: dict[Hashable, Notes] = {}
    for heading, by_order in found.items():
        for order, row in enumerate(by_order):
            for series, each, others_speak in zip(levels, row, outvoted, strict=True):
                may_doubt = not order and (heading == _ADAPTIVE or others_speak)
                muted = None if may_doubt else NoteKind.FAINT_WALK
                kept = tuple(note for note in each.notes if note.kind != muted)
                notes[f"{show_label(series.name)} ({heading}, {_form(order)})"] = kept
    warn_of_notes(notes.items())
