"""What makes a page of `diagnose` consistent."""

import math
import re
import warnings

import numpy as np
import pandas as pd

import unitroot


def assert_consistent(y, *, run_calls=True):
    return assert_all_consistent({"y": y}, run_calls=run_calls)[0]


def assert_all_consistent(series, *, run_calls=True):
    """Several dated series go in one long table, which costs less than a call for each."""
    first, *others = series.values()
    X = pd.concat(series, names=["unique_id", "ds"]).rename("y") if others else first
    pages = unitroot.diagnose(X, random_state=0)
    pages = list(pages) if others else [pages]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", unitroot.UnitRootWarning)
        model = unitroot.AutoDifferencer(period="auto", missing="drop", random_state=0).fit(X)
        each = zip(pages, series.values(), model.orders_, model.seasonal_orders_, strict=True)
        for page, y, order, seasonal_order in each:
            _assert_agrees(page, order, seasonal_order)
            for finding in page.findings if run_calls else ():
                _assert_confirmed(finding, page, y)
    return pages


def _assert_agrees(page, order, seasonal_order):
    text, (estimate, low, high) = " ".join(str(page).split()), page.half_life
    assert str(page).splitlines()[1].split(maxsplit=1) == ["Conclusion", page.conclusion]
    assert 0 <= low <= estimate <= high
    assert 0 <= page.transitory_share <= 1
    assert not re.search("chooses the differences|Heavy tails|Heteroskedasticity", text)
    assert ("to 1 for stat" in text, "to 1 against stat" in text) == (
        page.odds > math.exp(0.7),
        page.odds < math.exp(-0.7),
    )
    if page.conclusion.endswith("stationary"):
        assert page.result.mean_reverting or (page.odds > 1 and page.trend == "c")
        assert page.result.reject or "The odds decide" in text
        assert page.stationarity.reject == ("its level may also shift" in text)
        assert math.isfinite(estimate)
        assert page.order == 0
        assert (page.trend == "ct") == (page.conclusion == "trend-stationary")
        assert "break is likely" not in text
    elif page.conclusion == "unit root":
        assert not page.result.reject
        assert "to 1 for stat" not in text
        assert estimate >= 1
        assert math.isinf(high)
        assert page.order or page.seasonal_order
        assert page.stationarity.reject or "often misses a unit root" in text
    else:
        assert page.conclusion == "unclear"
    assert "See the finding" not in text or page.findings
    if page._series.dates is not None:  # without dates, only the page looks for a season
        assert page.order == order or f"AutoDifferencer takes {order}" in text
        assert page.seasonal_order == seasonal_order
    assert ("one seasonal difference" in text) == bool(page.seasonal_order)


def _assert_confirmed(finding, page, y):
    call = finding.partition("Next")[2].partition(": ")[2].removesuffix(".plot()")
    # The printed calls leave the seed open, and a test must not.
    seeded = (
        call.replace(").", ", random_state=1).", 1)
        if ")." in call
        else f"{call[:-1]}, random_state=1)"
    )
    if "BootstrapHEGY" in call:  # it need only run
        seeded = seeded.replace("random_state=1", "random_state=1, n_resamples=19")
    found = eval(seeded, vars(unitroot) | {"np": np, "y": y})
    if page.result.period and not call.startswith("diagnose"):
        assert f"period={page.result.period}" in call
    if call.startswith("BreakADF"):
        assert found.mean_reverting
    elif "np.log" in call:
        assert not any("np.log" in again for again in found.findings)
    elif "left in" in finding:
        assert f"period={found.result.period}" in call
