"""Published values, real series, and what each newer result offers."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
import real_series
from helpers import ignore_notes, quick
from scipy.signal import lfilter

from studies.processes import planted_bubble
from unitroot import (
    AdaptiveADF,
    BootstrapADF,
    BootstrapHEGY,
    BootstrapKPSS,
    BreakADF,
    BubbleADF,
    EngleGranger,
    PanelADF,
    UnitRootWarning,
)
from unitroot._estimators.panel_adf import selection
from unitroot.simulate import ARMA, Autoregression, CommonFactor, Panel, StudentT, VarianceBreak

pytestmark = ignore_notes


@pytest.mark.parametrize(
    ("load", "lags", "expected"),
    [
        (real_series.air_passengers, 0, (-1.249398094, -3.187170946, 22.561644328)),
        (real_series.air_passengers, 2, (-1.887252309, -3.483971718, 6.688497426)),
        (real_series.uk_gas, 0, (-2.270235867, -2.339711823, 2.964310510)),
        (real_series.uk_gas, 2, (-1.799568300, -2.872109365, 4.059181448)),
    ],
)
def test_hegy_equals_the_r_package_uroot(load, lags, expected):
    result = quick(BootstrapHEGY, trend="ct", lags=lags).test(np.log(load()))
    assert (*result.frequencies["statistic"][[0, -1]], result.statistic) == pytest.approx(
        expected, rel=1e-8
    )
    assert result.frequencies["frequency"][:2].tolist() == [
        "the long run",
        f"once a period (every {result.period} rows)",
    ]


def test_hegy_needs_a_period(walk):
    with pytest.raises(ValueError, match="no dates that suggest a season"):
        BootstrapHEGY().fit(walk)


def test_break_statistics_and_the_niles_date():
    nile = quick(BreakADF, kind="level", lags=0).test(real_series.nile())
    assert (nile.statistic, nile.break_date, nile.reject) == (
        pytest.approx(-8.12843576),
        1898,
        True,
    )
    gdp = quick(BreakADF, kind="slope", lags=2).test(np.log(real_series.us("realgdp")))
    assert gdp.statistic == pytest.approx(-3.54074179)
    assert gdp.break_date in real_series.us("realgdp").index
    assert quick(BreakADF, lags=3).test(np.log(real_series.us("cpi"))).statistic == pytest.approx(
        -1.89863434
    )


@pytest.mark.parametrize(("lags", "expected"), [(0, 13.83786316), (1, 7.78479203), (2, 7.57342974)])
def test_bubbles_equal_the_package_pyexuber(lags, expected):
    assert quick(BubbleADF, lags=lags).test(real_series.us("m1")).statistic == pytest.approx(
        expected
    )


def test_episodes_are_on_the_users_dates_and_need_a_rejection(rng):
    dates = pd.period_range("2000-01", periods=200, freq="M")
    frame = pd.DataFrame(
        {"bubble": planted_bubble(rng), "walk": planted_bubble(rng, root=1)}, dates
    )
    results = quick(BubbleADF).test(frame[::-1])
    assert any("2010-01" <= start <= "2010-06" for start in results["bubble"].episodes["start"])
    assert results["walk"].verdict == "no bubble found at the 5% level"
    assert len(results["walk"].episodes["start"]) == 0
    assert not results.mean_reverting.any()
    assert json.loads(json.dumps(results.to_dict()))["bubble"]["episodes"]["rows"][0] >= np.log(200)


def test_bubble_limits_and_doubts(rng):
    with pytest.raises(ValueError, match="beyond the limit of 20,000"):
        BubbleADF().test(rng.normal(size=20_001))
    with pytest.warns(UnitRootWarning, match="Confirm it with lags='bic'"):
        quick(BubbleADF).test(ARMA(ar=0.7)(rng, (200, 10)).cumsum(axis=0))


def test_kpss_speaks_of_its_own_null(rng):
    results = quick(BootstrapKPSS).test(
        {"noise": rng.normal(size=300), "line": np.arange(300) + rng.normal(size=300)}
    )
    assert [result.verdict.split(" at")[0] for result in results] == [
        "stationarity not rejected",
        "stationarity rejected",
    ]
    assert results.mean_reverting.tolist() == [True, False]
    assert "stationarity rejected for 1 of 2" in str(results)


def test_adaptive_learns_tails_and_volatility(rng):
    y = Autoregression(2000, steps=VarianceBreak(0.5, 5.0, StudentT(3)))(rng)
    model = AdaptiveADF().fit(y)
    assert model.df_ in (2, 3)
    assert np.median(model.volatility_[1100:]) / np.median(
        model.volatility_[:1000]
    ) == pytest.approx(5, rel=0.2)


@pytest.mark.parametrize(
    "estimator",
    [
        *(quick(AdaptiveADF, trend=t) for t in ("c", "ct", "auto")),
        quick(BreakADF),
        quick(BubbleADF),
        quick(BootstrapKPSS),
        quick(BootstrapHEGY, period=4),
    ],
    ids=repr,
)
def test_level_and_scale_do_not_matter(walk, estimator):
    result = estimator.test(walk)
    assert tuple(estimator.test(1e6 + 1e3 * walk)) == pytest.approx(tuple(result), rel=1e-6)
    assert pickle.loads(pickle.dumps(estimator)).test().pvalue == result.pvalue


def test_either_trend_finds_a_line(rng):
    y = 0.3 * np.arange(200) + Autoregression(200, phi=-0.3)(rng)
    assert [quick(AdaptiveADF, trend=trend).test(y).reject for trend in ("c", "auto")] == [
        False,
        True,
    ]


def test_half_lives_follow_the_interval(rng):
    X = np.column_stack([Autoregression(400, phi=phi)(rng) for phi in (-0.2, 0.0)])
    model = quick(BootstrapADF, lags=0, n_resamples=399).fit(X)
    intervals, lives = model.conf_int(), model.half_life()
    assert intervals[0, 0] < 0.8 < intervals[0, 1] < intervals[1, 0] < 1 < intervals[1, 1]
    np.testing.assert_allclose(lives[0, 1:], np.log(0.5) / np.log(intervals[0]))
    assert lives[1, 2] == np.inf
    assert np.ptp(model.conf_int(0.5)[0]) < np.ptp(intervals[0])


def test_the_spread_and_its_coefficients(walks):
    walks[:, 0] = (
        5 + 0.1 * np.arange(120) + walks[:, 1:] @ [2, -1] + np.diff(walks[:, 0], prepend=0)
    )
    model = quick(EngleGranger, trend="ct").fit(walks[:100])
    design = np.column_stack([walks[:, 1:], np.ones(120), np.arange(120)])
    coef = np.linalg.lstsq(design[:100], walks[:100, 0], rcond=None)[0]
    np.testing.assert_allclose([*model.coef_, model.intercept_, model.trend_coef_], coef)
    for rows in (slice(20, 30), slice(100, 120)):
        np.testing.assert_allclose(
            model.transform(walks[rows])[:, 0], (walks[:, 0] - design @ coef)[rows]
        )
    assert model.test().verdict == "cointegration found at the 5% level"


def test_every_pair_is_tested_on_its_own_dates(rng, walks):
    frame = pd.DataFrame(walks, columns=list("abc")).assign(
        b=lambda f: f["a"] + rng.normal(size=120)
    )
    frame.loc[:29, "c"] = np.nan
    results = quick(EngleGranger, n_resamples=999).test_pairs(
        frame.assign(twin=2 * frame["a"]), errors="skip"
    )
    assert list(results.skipped) == [("a", "twin")]
    assert tuple(results["a", "c"]) == tuple(
        quick(EngleGranger, n_resamples=999).test(frame[["a", "c"]].dropna())
    )
    rejected = results.adjust("holm").to_frame().query("reject").index
    assert list(rejected) == [("a", "b"), ("b", "twin")]


@pytest.mark.parametrize("scheme", ["sieve-wild", "dependent-wild", "sieve", "block"])
def test_panels_of_six_dates_and_ragged_ones(rng, walks, scheme):
    assert quick(PanelADF, bootstrap=scheme).test(Panel(6, 30)(rng)).nobs == 150
    walks[:30, 0] = walks[90:, 1] = np.nan
    assert quick(PanelADF, bootstrap=scheme, lags=1).test(walks).units["nobs"].tolist() == [
        88,
        88,
        118,
    ]


@pytest.mark.parametrize("method", ["stepdown", "fdr", "sequential"])
def test_the_reverting_units_are_selected(rng, method):
    panel = Panel(200, 8, phi=[-0.5] * 3 + [0] * 5, steps=CommonFactor())(rng)
    table = quick(PanelADF, lags=0, n_resamples=999).fit(panel).select_units(method, alpha=0.01)
    assert table["reject"].tolist() == [True] * 3 + [False] * 5


def plain_false_discovery(statistics, replicates, alpha):
    n, critical = len(statistics), {}
    for first in reversed(range(n)):
        nulls = np.sort(replicates[:, first:], axis=1)
        later = np.array([critical[j] for j in range(first + 1, n)])
        false = 1 + np.logical_and.accumulate(nulls[:, 1:] < later, axis=1).sum(axis=1)
        shares = false / (false + first)
        cuts = [
            c
            for c in (*nulls[:, 0], np.inf)
            if 1 / (first + 1) + shares[nulls[:, 0] < c].sum() <= alpha * (len(nulls) + 1)
        ]
        critical[first] = max(cuts, default=-np.inf)
    return np.logical_and.accumulate([statistics[j] < critical[j] for j in range(n)]).sum()


def test_selection_rules_against_plain_loops(rng):
    counts = set()
    for _ in range(30):
        replicates = CommonFactor()(rng, (99, 12))
        statistics = np.sort(rng.normal(size=12) - rng.uniform(0, 4, 12))
        passed = [
            (1 + np.sum(replicates[:, j:].min(axis=1) <= statistics[j])) / 100 <= 0.1
            for j in range(12)
        ]
        expected = np.logical_and.accumulate(passed).sum()
        assert selection.step_down(statistics, replicates, 0.1) == expected
        assert selection.sequential(statistics, replicates, 0.1, 1) == expected
        counts.add(count := selection.false_discovery(statistics, replicates, 0.103))
        assert count == plain_false_discovery(statistics, replicates, 0.103)
    assert len(counts) > 3


def test_an_interval_takes_the_lags_that_maic_would_leave_out(rng):
    X = lfilter([1], [1, -1, 0.25], rng.normal(size=(250, 60)), axis=0)
    low, high = quick(BootstrapADF, n_resamples=199).fit(X).conf_int().T
    assert np.mean((low < 0.75) & (high > 0.75)) > 0.87


def test_white_noise_is_found_behind_a_break_and_in_a_spread(rng):
    noises, walk = rng.normal(size=(100, 40)), rng.normal(size=100).cumsum()
    shifted = noises + 5 * (np.arange(100) > 59)[:, None]
    assert quick(BreakADF).test(shifted).reject.mean() > 0.85
    pairs = (np.column_stack([walk + noise, walk]) for noise in noises.T)
    assert np.mean([quick(EngleGranger).test(pair).reject for pair in pairs]) > 0.9
