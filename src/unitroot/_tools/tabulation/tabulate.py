"""Running the tests of a paper's first table, on levels and on differences.

Every test runs on every variable at each number of differences, until its verdict is settled at all
three levels of the stars. The tests then vote on the order of integration, and the odds of
stationarity carry the rows that the default tests are too weak for.
"""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from inspect import signature
from itertools import product
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray
from sklearn.base import clone

from ..._budget.clock import in_turn, one_clock
from ..._core.types import Seed
from ..._data.allowed import JOBS, SEED
from ..._data.parameters import (
    check_choice,
    check_integer,
    check_probability,
    is_integer,
)
from ..._data.problems import NoteKind, Notes, list_names, warn_of_notes
from ..._docstrings import shared_docs
from ..._engine.driver import draw_key
from ..._engine.stopping import STAGE_FOR_TABLES, Stopping
from ..._estimators import AdaptiveADF, BootstrapADF, BootstrapKPSS
from ..._estimators.base.contract import (
    Examined,
    Refusal,
    Test,
    check_level,
    for_differences,
    is_panel_test,
    is_test,
    question_of,
    shows_statistic,
    takes_each_column,
    variant,
)
from ..._models.description.odds import CONVINCING_LOG_ODDS
from ..._reporting.result import as_warnings, floor_of
from ..._reporting.table import show_label
from .layout import STAR_LEVELS, UnitRootTable, describe_figures, describe_order, describe_test
from .variables import Panels, SingleSeries

_ADAPTIVE = "AdaptiveADF"
_OWN_COLUMNS = ("series", "differences", "nobs", "order")
_CD = "CD"
_MOST_DIFFERENCES = 3
# By heading, then by the number of differences, then by series.
Found = dict[str, list[list[Examined]]]
Place = tuple[int, int]  # of a row: its number of differences, and its series
Rows = SingleSeries | Panels


@shared_docs
def tabulate(
    X: Any,
    *,
    tests: Mapping[str, Test] | None = None,
    differences: int = 1,
    alpha: float = 0.05,
    random_state: Seed = None,
    n_jobs: int | None = None,
    trend: str | Mapping[Hashable, str] = "ct",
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
        If they are panel tests, each value of a long table is a variable and gets a row, or a wide
        table is one variable. Pesaran's CD test then takes the place of `AdaptiveADF`, and BIC that
        of MAIC in differences.
    differences : int, default 1
        The highest difference to test, from 0 to 3.
    alpha : float, default 0.05
        The significance level for the order of integration. The stars do not depend on it.
    $random_state $n_jobs
    trend : {"ct", "c"} or mapping, default "ct"
        The terms in levels, of the default tests and `AdaptiveADF`. "ct" has the right size with or
        without a trend; "c" has more power for series that have none, such as interest rates. A
        mapping gives it by the series' names, and those that it leaves out get "ct".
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
        statistic, "ADF pvalue" and "ADF lags"; "AdaptiveADF pvalue"; and "order". A test with break
        dates adds its heading and " break"; panel tests add "units", "CD" and "CD pvalue". A row
        counts as stationary if most of its tests say so: a unit root test by rejecting, and KPSS by
        not. With the default tests it also does if the odds of `diagnose` favour that, and the note
        names it. The order is the fewest differences from which every row is stationary. It is None
        if the last is not, and the note says why.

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
    check_integer("differences", differences, 0, _MOST_DIFFERENCES)
    check_probability("alpha", alpha)
    by_series = trend if isinstance(trend, Mapping) else {}
    trend = "ct" if isinstance(trend, Mapping) else trend
    for each in (trend, *by_series.values()):
        check_choice("trend", each, ("ct", "c"))
    if by_series and tests is not None:
        raise ValueError("A trend for each series is for the default tests; yours keep their own.")
    SEED.check("random_state", random_state)
    JOBS.check("n_jobs", n_jobs)
    chosen = _usual_tests(trend, lags, period) if tests is None else _own_tests(tests, lags)
    of_panels = any(map(is_panel_test, chosen.values()))
    if not of_panels:
        around = "auto" if trend == "ct" else "c"
        chosen.setdefault(_ADAPTIVE, AdaptiveADF(trend=around, period=period, n_resamples="auto"))
    shared: dict[str, Any] = {} if n_jobs is None else {"n_jobs": n_jobs}
    shared |= {"verbose": True} if verbose else {}
    if random_state is not None:
        shared["random_state"] = (
            random_state if is_integer(random_state) else draw_key(random_state)[0]
        )
    chosen = {heading: variant(test, **shared) for heading, test in chosen.items()}
    for test in chosen.values():
        check_level(test, min(alpha, *STAR_LEVELS))

    rows = Panels.read(X) if of_panels else SingleSeries.read(X, finds_season=period == "auto")
    if unknown := [name for name in by_series if name not in rows.names]:
        raise ValueError(f"trend names {list_names(unknown)}, but X has {list_names(rows.names)}.")
    if trendless := [name for name in by_series if by_series[name] == "c"]:
        rows = replace(cast(SingleSeries, rows), trendless=trendless)
    keeps_lags = tests is not None and not of_panels
    in_differences = {h: for_differences(t, keep_lags=keeps_lags) for h, t in chosen.items()}
    found: Found = {heading: [] for heading in chosen}
    pieces = list(product(range(differences + 1), chosen))
    with one_clock(verbose=verbose, n_jobs=n_jobs):
        for order, heading in in_turn(pieces):
            test = (in_differences if order else chosen)[heading]
            found[heading].append(_examine(rows, test, order, alpha, heading))
    voters = _voters(chosen)
    stationary = 2 * _votes(found, list(voters)) > len(voters)
    carried, even = (
        _weigh_odds(found, cast(SingleSeries, rows), stationary, alpha)
        if tests is None
        else ([], [])
    )
    for place in carried:
        stationary[place] = True
    orders = [_order(own) for own in stationary.T]
    warned = _warn(found, rows.names, orders)
    sentences = [describe_figures([each.result for each in _every(found)])]
    for heading, test in chosen.items():
        own = _changed(tests[heading]) if tests and heading in tests else None
        later = in_differences[heading] if differences else test
        sentences.append(describe_test(heading, test, later, own))
    if trendless:
        sentences.append(f"No trend is allowed for in {', '.join(map(show_label, trendless))}.")
    sentences += [*_remarks(found, chosen, rows, voters), describe_order(voters, alpha)]
    sentences += _why_these_orders(found, rows.names, orders, carried, even)
    columns, floors = _columns(found, chosen, rows, orders)
    return UnitRootTable(columns, floors, " ".join(sentences) + as_warnings(warned))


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
        if not is_test(test) or not (takes_each_column(test) or is_panel_test(test)):
            raise TypeError(
                f"tests[{heading!r}] must be a test of one series, or a panel unit root test; got "
                f"{test!r}."
            )
        if heading == _ADAPTIVE and not isinstance(test, AdaptiveADF):
            raise ValueError(f"The heading {_ADAPTIVE!r} is kept for that test.")
        is_taken = heading in _OWN_COLUMNS or (heading in (_CD, "units") and is_panel_test(test))
        if (
            is_taken
            or heading.endswith((" pvalue", " lags"))
            or heading in (f"{h} break" for h in tests)
        ):
            raise ValueError(
                f"The heading {heading!r} names another column; choose a different one."
            )
    if len(set(map(is_panel_test, tests.values()))) > 1:
        raise ValueError("Panel tests and tests of one series need a table each.")
    return {heading: clone(test) for heading, test in tests.items()}


def _form(order: int) -> str:
    return f"in {('levels', 'first', 'second', 'third')[order]}{' differences' if order else ''}"


def _examine(rows: Rows, test: Test, order: int, alpha: float, heading: str) -> list[Examined]:
    stopping = Stopping.at(alpha, *STAR_LEVELS, fewest=STAGE_FOR_TABLES)
    found = []
    for outcome in rows.examine(test, order, alpha, stopping):
        if isinstance(outcome, Refusal):
            raise ValueError(f"{heading}, {_form(order)}: {outcome}")
        found.append(outcome)
    return found


def _first(found: Found) -> list[list[Examined]]:
    return next(iter(found.values()))


def _every(found: Found) -> list[Examined]:
    return [each for by_order in found.values() for row in by_order for each in row]


def _voters(tests: Mapping[str, Test]) -> dict[str, str]:
    """The tests that can call a series stationary, each with the hypothesis under which it is."""
    return {
        heading: under
        for heading, test in tests.items()
        if (under := question_of(test).wording.stationary_under) in ("null", "alternative")
        and test.get_params().get("alternative") != "explosive"
    }


def _votes(found: Found, voters: list[str]) -> NDArray[np.intp]:
    """How many tests call each row stationary, by the number of differences and then by series."""
    each = [[[e.result.mean_reverting for e in row] for row in found[h]] for h in voters]
    shape = len(voters), len(_first(found)), len(_first(found)[0])
    return np.array(each, np.intp).reshape(shape).sum(axis=0)


def _weigh_odds(
    found: Found, rows: SingleSeries, stationary: NDArray[np.bool_], alpha: float
) -> tuple[list[Place], list[Place]]:
    """Of the rows that lost the vote: those that their odds carry, and those with even odds.

    The tests miss many short series that are plainly stationary. Levels need the odds that
    `diagnose` asks for. Differences need only even ones, since few series are I(2).
    """
    carried, even = list[Place](), list[Place]()
    for order, at in np.argwhere(~stationary).tolist():
        odds = rows.memory(at, order, found[_ADAPTIVE][order][at].result.period).odds
        if odds.by_trend["c"] > 0 if order else odds.favour_a_constant_mean(alpha):
            carried.append((order, at))
            if order and odds.by_trend["c"] < CONVINCING_LOG_ODDS:
                even.append((order, at))
        elif not order and odds.by_trend["c"] > -CONVINCING_LOG_ODDS:
            even.append((order, at))
    return carried, even


def _order(stationary: NDArray[np.bool_]) -> int | None:
    """From the highest difference down, since a test of a level is not valid for an I(2) series."""
    if not stationary[-1]:
        return None
    return int(np.flatnonzero(~stationary).max(initial=-1)) + 1


def _why_these_orders(
    found: Found,
    names: list[Hashable],
    orders: list[int | None],
    carried: list[Place],
    even: list[Place],
) -> list[str]:
    """The note's sentences on what the stars alone do not explain."""
    sentences, last = [], len(_first(found)) - 1
    if carried:
        listed = "; ".join(f"{show_label(names[at])} {_form(order)}" for order, at in carried)
        sentences.append(
            "These rows count too, since their likelihood favours stationarity over a unit root: "
            f"{listed}."
        )
    if doubtful := [show_label(names[at]) for order, at in even if orders[at] and not order]:
        sentences.append(
            f"The order of {', '.join(doubtful)} may well be 0: in levels, the likelihood does not "
            "favour a unit root."
        )
    if weak := [show_label(names[at]) for order, at in even if order and orders[at] == order]:
        sentences.append(
            f"The order of {', '.join(weak)} may well be higher: those odds are about even."
        )
    if unclear := [show_label(n) for n, order in zip(names, orders, strict=True) if order is None]:
        remedy = f"; differences={last + 1} tests further" if last < _MOST_DIFFERENCES else ""
        sentences.append(
            f"The order of {', '.join(unclear)} is unclear, since too few tests find stationarity "
            f"{_form(last)}: it is above {last}, or the data are too few to tell{remedy}."
        )
    if unstarred := [
        f"{show_label(heading)} for {show_label(name)} {_form(order)}"
        for heading, by_order in found.items()
        for order, row in enumerate(by_order)
        for name, each in zip(names, row, strict=True)
        if (each.result.asymptotic_pvalue or 1.0) <= min(STAR_LEVELS)
        and each.result.pvalue > max(STAR_LEVELS)
    ]:
        sentences.append(
            "These statistics pass the textbook 1% value and have no star, since replicates with "
            f"the series' own jumps, volatility and lags often do too: {'; '.join(unstarred)}."
        )
    return sentences


def _columns(
    found: Found, tests: Mapping[str, Test], rows: Rows, orders: list[int | None]
) -> tuple[dict[str, Any], dict[str, list[float]]]:
    """The table's columns; and under each test's heading, the smallest p-value of each row."""
    names, sizes = rows.names, [rows.sizes(order) for order in range(len(_first(found)))]
    places = [(order, at) for at in range(len(names)) for order in range(len(sizes))]
    columns: dict[str, Any] = {
        "series": [names[at] for _, at in places],
        "differences": [order for order, _ in places],
        **{name: [sizes[order][name][at] for order, at in places] for name in sizes[0]},
    }
    floors = {}
    for heading, by_order in found.items():
        results = [by_order[order][at].result for order, at in places]
        floors[heading] = list(map(floor_of, results))
        if is_shown := shows_statistic(tests[heading]):
            columns[heading] = [result.statistic for result in results]
        columns[f"{heading} pvalue"] = [result.pvalue for result in results]
        if is_shown:
            lags = (each.lags for each in results)
            columns[f"{heading} lags"] = [
                n if isinstance(n, int) else float(np.mean(n)) for n in lags
            ]
        if results[0].break_dates:
            dates = (each.break_dates or () for each in results)
            columns[f"{heading} break"] = [own[0] if len(own) == 1 else own for own in dates]
    first = [_first(found)[order][at].result for order, at in places]
    if all(result.cd_statistic is not None for result in first):
        columns[_CD] = [result.cd_statistic for result in first]
        columns[f"{_CD} pvalue"] = [result.cd_pvalue for result in first]
        floors[_CD] = [0.0] * len(first)
    return columns | {"order": [orders[at] for _, at in places]}, floors


def _other_lag_rules(found: Found, names: Sequence[Hashable]) -> list[str]:
    cells: dict[str, list[str]] = {}
    for heading, by_order in found.items():
        for order, row in enumerate(by_order):
            for name, each in zip(names, row, strict=True):
                if rule := each.result.lag_rule:
                    cell = f"{show_label(heading)} for {show_label(name)} {_form(order)}"
                    cells.setdefault(rule, []).append(cell)
    return [f"The lags of {'; '.join(own)} were chosen by {rule}." for rule, own in cells.items()]


def _remarks(
    found: Found, tests: Mapping[str, Test], rows: Rows, voters: dict[str, str]
) -> list[str]:
    """The note's sentences on what was found in the data."""
    every, sentences = [each.result for each in _every(found)], []
    if any(result.break_dates for result in every):
        sentences.append("A date is that of the last observation before a break.")
    if isinstance(rows, Panels):
        sentences.append(
            "Lags are means over the N units, and a rejection says that some units are stationary. "
            f"CD is Pesaran's test of the residuals of {show_label(next(iter(found)))}: null of "
            "cross-sectional independence, with an asymptotic p-value."
        )
    if seasonal := dict.fromkeys(show_label(result.name) for result in every if result.period):
        aware = [h for h, rows in found.items() if any(each.result.period for each in rows[0])]
        by = "" if len(aware) == len(found) else f", by {', '.join(map(show_label, aware))} alone"
        sentences.append(f"Seasonal means were allowed for in {', '.join(seasonal)}{by}.")
    if exchanged := [
        f"{show_label(heading)} for {show_label(name)}"
        for heading, by_order in found.items()
        for name, each in zip(rows.names, by_order[0], strict=True)
        if each.result.settings.get("lags") == "bic"
        and tests[heading].get_params().get("lags") != "bic"
    ]:
        sentences.append(f"In levels, BIC chose the lags of {'; '.join(exchanged)}.")
    if isinstance(rows, Panels):  # any other test's own words name its rule
        sentences += _other_lag_rules(found, rows.names)
    if gapped := list(map(show_label, rows.with_gaps())):
        sentences.append(f"Gaps were closed up in {', '.join(gapped)}.")
    explosive = [
        f"{show_label(heading)} for {show_label(name)} {_form(order)}"
        for heading, by_order in found.items()
        for order, row in enumerate(by_order)
        for name, each in zip(rows.names, row, strict=True)
        if voters.get(heading) == "alternative"
        and each.result.reject
        and not each.result.mean_reverting
    ]
    if explosive:
        sentences.append(
            f"These rejections are explosive, and do not count: {'; '.join(explosive)}."
        )
    return sentences


def _changed(test: Test) -> dict[str, Any]:
    defaults: dict[str, Any] = {
        name: each.default for name, each in signature(type(test)).parameters.items()
    }
    return {k: v for k, v in test.get_params().items() if not np.array_equal(v, defaults[k])}


def _warn(found: Found, names: list[Hashable], orders: list[int | None]) -> list[str]:
    """Each kind once. The doubt of a faint walk is AdaptiveADF's, unless the others outvote it."""
    outvoted = [
        order == 0 and not each.result.reject
        for order, each in zip(orders, found.get(_ADAPTIVE, _first(found))[0], strict=True)
    ]
    notes: dict[Hashable, Notes] = {}
    for heading, by_order in found.items():
        for order, row in enumerate(by_order):
            for name, each, is_outvoted in zip(names, row, outvoted, strict=True):
                may_doubt = not order and (heading == _ADAPTIVE or is_outvoted)
                muted = None if may_doubt else NoteKind.FAINT_WALK
                kept = tuple(note for note in each.notes if note.kind != muted)
                notes[f"{show_label(name)} ({heading}, {_form(order)})"] = kept
    return warn_of_notes(notes.items())
