"""Sizes, powers and coverages of the adaptive, seasonal, break, bubble, spread and panel tests."""

import numpy as np
import pytest
from helpers import LEVEL_TESTS, ignore_notes
from sizes import assert_size, margin

from studies import adaptive, breaks, front_door, harness, panels
from studies.processes import late_factor, related_walks, seasonal, series, with_break, with_peak
from unitroot import (
    AdaptiveADF,
    BootstrapADF,
    BootstrapHEGY,
    BootstrapKPSS,
    BreakADF,
    BubbleADF,
    EngleGranger,
    HybridADF,
    HybridLAD,
    PanelADF,
    PanelLAD,
)
from unitroot.simulate import ARMA, Autoregression, Panel, rejection_rate

pytestmark = [ignore_notes, pytest.mark.slow]


def shares(trial, trials, **design):
    return {
        name: np.mean(values) for name, values in harness.simulate(trial, design, trials, 0).items()
    }


@pytest.mark.parametrize(
    "steps",
    ["normal", "Cauchy", "leverage", "skew and break", "rising volatility", "mostly unchanged"],
)
def test_adaptive_size(steps):
    assert_size(AdaptiveADF(), series(200, steps), low=0.035, high=0.065, high_at_1=0.017)


@pytest.mark.parametrize("drift", [0, 0.2])
def test_adaptive_size_with_either_trend(drift):
    assert_size(AdaptiveADF(trend="auto"), series(200, drift=drift), 1000, low=0.0, high=0.065)


@pytest.mark.parametrize(
    ("steps", "phi", "power"),
    [
        ("normal", -0.05, 0.55),
        ("t(3)", -0.05, 0.76),
        ("Cauchy", -0.5, 0.95),
        ("GARCH", -0.5, 0.95),
        ("variance break", -1, 0.85),
    ],
)
def test_adaptive_power(steps, phi, power):
    found = rejection_rate(
        AdaptiveADF(n_resamples=199), series(200, steps, phi), 400, random_state=0
    )
    assert found.rate >= power - 2 * found.standard_error


@pytest.mark.parametrize("test", [HybridADF, HybridLAD])
def test_short_persistent_steps_with_chosen_lags(test):
    assert_size(test(), Autoregression(40, steps=ARMA(ar=0.8)), 3000, low=0.0, high_at_1=0.015)


def test_whole_lad_panels_with_chosen_lags():
    assert_size(PanelLAD(), Panel(60, 30), 300, low=0.0, high_at_1=0.01)


@pytest.mark.parametrize("test", [test for test in LEVEL_TESTS if test is not BootstrapKPSS])
def test_five_years_of_months_with_a_peak(test):
    assert_size(test(period=12), with_peak(series(60), 12), 800)


def test_closed_gaps():
    def holed(rng):
        return np.where(rng.random(250) < 0.3, np.nan, series(250, drift=0.5)(rng))

    assert_size(BootstrapADF(trend="ct", missing="drop"), holed, 1000)


@pytest.mark.parametrize(
    ("estimator", "process"),
    [
        (BootstrapHEGY(period=4), seasonal(120, 4)),
        (BootstrapHEGY(period=12), seasonal(144, 12, wild_season=4)),
        (BootstrapKPSS(), series(200, "variance break", -1)),
        (BootstrapKPSS(), series(200, phi=-0.1)),
        (BreakADF(), series(100, "t(3)", drift=0.3)),
        (BreakADF(), with_break(100, jump=8)),
        (BubbleADF(), series(100, "variance break", drift=0.1)),
        (BubbleADF(lags="bic"), series(100, "AR 0.5")),
        (BubbleADF(), breaks.flat_stretch),
        (BubbleADF(), lambda rng: breaks.flat_stretch(rng, drift=0.3)),
        (EngleGranger(), related_walks(100, 2, "variance break")),
        (EngleGranger(), related_walks(100, 5, drift=0.3)),
        (PanelADF(), Panel(8, 10, steps=panels.STEPS["variance break"])),
        (PanelADF(statistic="group-mean"), Panel(40, 5, steps=panels.STEPS["common factor"])),
        (PanelADF(bootstrap="dependent-wild"), Panel(60, 6, steps=late_factor)),
    ],
    ids=lambda value: repr(value) if hasattr(value, "get_params") else "",
)
def test_sizes(estimator, process):
    assert_size(estimator, process, 700)


def test_a_short_wide_panel_has_power():
    assert (
        rejection_rate(PanelADF(n_resamples=99), Panel(12, 100, phi=-0.2), 60, random_state=0).rate
        >= 0.9
    )


def test_selection_holds_its_rates_and_beats_adjusted_pvalues():
    found = shares(panels.selections, 120, n_reverting=8)
    assert max(found["stepdown: any false"], found["fdr: false share"]) <= 0.05 + margin(120)
    assert found["stepdown: found"] > found["Holm: found"]
    assert found["fdr: found"] > found["Benjamini-Yekutieli: found"]


@pytest.mark.parametrize(("steps", "trend"), [("variance break", "c"), ("AR 0.5", "ct")])
def test_intervals_for_the_root_cover(steps, trend):
    assert min(shares(adaptive.coverage, 200, steps=steps, trend=trend).values()) >= 0.93 - margin(
        200
    )


def test_a_planted_bubble_is_dated_within_five_rows():
    assert shares(breaks.delays, 60, root=1.03)["within 5 rows"] >= 0.85


def test_clean_walks_get_a_clean_page():
    found = shares(front_door.page, 400, n=120)
    assert found["wrong verdict"] <= 0.065 + margin(400)
    assert found["any finding"] <= 0.15
