"""Unit roots that look stationary: under noise, in the season, and with real series' dynamics."""

from collections import defaultdict

import numpy as np
import pytest
from helpers import ignore_notes, quick
from sizes import margin, rate_of, shares

from studies import adaptive, seasons, twins
from studies.processes import measured_with_error, seasonal, series, two_roots
from unitroot import BootstrapKPSS, PanelADF
from unitroot.simulate import Panel

pytestmark = [ignore_notes, pytest.mark.slow]


def test_twins_of_real_series():
    found, numbers = defaultdict(list), range(1, 3004, 25)
    for number in numbers:
        for (_, row, column), outcomes in twins.hits(number).items():
            found[row, column] += outcomes

    def assert_at_most(row, column, limit):  # twins of one series count as one trial
        assert np.mean(found[row, column]) <= limit + margin(len(numbers), limit), (row, column)

    for trend in ("auto", "ct"):
        limits = {"rejected": 0.12, "without a warning": 0.07, "at 1%": 0.04, "clear twins": 0.06}
        for column, limit in limits.items():
            assert_at_most(f"AdaptiveADF(trend={trend!r})", column, limit)
    for row in {row for row, column in found if column == "rejected" and "adfuller" not in row}:
        assert_at_most(row, "without a warning", 0.08)
    assert_at_most("twins", "stationary", 0.09)
    assert_at_most("clear twins", "stationary", 0.04)
    assert_at_most("M3's own series", "unclear", 1 / 3)
    power = np.mean(found["AdaptiveADF(trend='auto')", "power: pulled twins"])
    assert power >= 0.45 - margin(len(numbers), 0.45)


@pytest.mark.parametrize("trend", ["auto", "ct"])
def test_moving_averages_and_seasonal_walks_with_a_trend(trend):
    found = shares(adaptive.verdicts, 400, process=series(200, "MA -0.8"), trend=trend)
    assert found["without a warning"] <= 0.07 + margin(400)
    for period in (12, 52):
        walk = seasonal(6 * period, period)
        found = shares(adaptive.verdicts, 150, process=walk, period=period, trend=trend)
        assert found["rejected"] <= 0.1


@pytest.mark.parametrize(("n", "power", "unwarned"), [(48, 0.88, 0.5), (96, 0.97, 0.87)])
def test_white_noise_is_still_found(n, power, unwarned):
    found = shares(adaptive.verdicts, 600, process=two_roots(n, 0.0))
    assert found["rejected"] >= power - margin(600, power)
    assert found["without a warning"] >= unwarned


@pytest.mark.parametrize(
    "process",
    [two_roots(500, 0.9, noise=2.0), two_roots(200, 0.85, second_root=-0.35)],
    ids=["AR(1) plus noise", "AR(2)"],
)
def test_kpss_beyond_a_first_order_autoregression(process):
    assert rate_of(quick(BootstrapKPSS), process, 800) <= 0.08 + margin(800)


def test_a_short_panel_with_measurement_error():
    noisy, stationary = measured_with_error(Panel(12, 100), 0.5), Panel(12, 100, phi=-0.2)
    assert rate_of(quick(PanelADF), noisy, 100) <= 0.1 + margin(100, 0.1)
    assert rate_of(quick(PanelADF), stationary, 60) >= 0.9


@pytest.mark.parametrize("period", [4, 12, 52])
def test_noise_seldom_gets_a_seasonal_difference(period):
    found = shares(seasons.seasonal_differences_of_noise, 300, period=period)
    assert max(found.values()) <= 0.05 + margin(300)
