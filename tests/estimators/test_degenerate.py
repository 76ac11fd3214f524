"""Awkward series and absurd settings end in a p-value or a clear error."""

import numpy as np
import pytest
from helpers import BOOTSTRAPS, UNIVARIATE, each_test, ignore_notes, quick
from hypothesis import given, settings
from hypothesis import strategies as st

from unitroot import (
    LADVAR,
    AdaptiveADF,
    AutoDifferencer,
    BootstrapADF,
    BootstrapHEGY,
    BootstrapKPSS,
    BreakADF,
    BubbleADF,
    ELUnitRoot,
    EngleGranger,
    HybridADF,
    HybridLAD,
    LADRegressor,
    PanelADF,
    PanelLAD,
    SetarRBB,
    diagnose,
)
from unitroot.simulate import Autoregression

T = np.arange(100)


@each_test
@pytest.mark.parametrize(
    ("values", "message"),
    [
        (np.full(50, 0.1), "is constant"),
        (np.zeros(50), "is constant"),
        (0.1 * T + 1e6, "exact line"),
        ((0.1 * T + 3).astype(np.float32), "exact line"),
        (T % 2, "repeat every 2 rows"),
        (0.3 * T + np.tile([1, 5, 2, 8], 25), "repeat every 4 rows"),
        (np.tile(np.random.default_rng(0).normal(size=24), 5), "repeat every 24 rows"),
        (np.sin(0.3 * T), "exact cycle"),
        (T**2.0, "exact cycle or curve"),
        (1.05**T, "exact cycle or curve"),
    ],
)
def test_series_without_noise(test, values, message):
    with pytest.raises(ValueError, match=f"'x' .*{message}.*Leave it out"):
        test(lags=0).fit({"x": values})


@ignore_notes
@each_test
@pytest.mark.parametrize("trend", ["n", "c", "ct"])
def test_default_lags_work_from_ten_rows(rng, test, trend):
    if trend == "ct" and test in (SetarRBB, ELUnitRoot):
        with pytest.raises(ValueError, match="'ct'"):
            test(trend=trend).fit(rng.normal(size=50))
        return
    for n in range(10, 60):
        assert 0 < quick(test, trend=trend).test(rng.normal(size=n).cumsum()).pvalue <= 1


@ignore_notes
@each_test
@pytest.mark.parametrize("name", ["lags", "max_lags"])
def test_too_many_lags_give_the_feasible_limit(walk, test, name):
    with pytest.raises(ValueError, match=f"50 rows, too few for {name}=48.*at most 15 lags"):
        quick(test, **{name: 48}).fit(walk[:50])
    assert 0 < quick(test, **{name: 15}).test(walk[:50]).pvalue <= 1


@pytest.mark.parametrize("test", [*BOOTSTRAPS, PanelLAD, LADVAR])
@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("n_resamples", 10**12),
        ("n_resamples", 0),
        ("n_resamples", 99.0),
        ("lags", -1),
        ("lags", 10**6),
        ("lags", True),
        ("lags", "hqic"),
        ("trend", "ctt"),
        ("trend", ["c"]),
        ("random_state", "seed"),
        ("random_state", -1),
        ("n_jobs", 0),
    ],
)
def test_bad_parameters_are_named(walks, test, name, value):
    with pytest.raises((ValueError, TypeError), match=f"{name} must"):
        test(**{name: value}).fit(walks)


def test_too_many_stored_numbers_are_refused(rng):
    with pytest.raises(ValueError, match="beyond the limit"):
        PanelLAD(n_resamples=10**7).test(rng.normal(size=(20, 100)))


@ignore_notes
@pytest.mark.parametrize("test", [HybridADF, HybridLAD])
def test_over_differenced_noise_is_rejected(rng, test):
    noise = np.diff(rng.normal(size=(201, 20)), axis=0)
    assert quick(test, lags=4).test(noise).reject.all()


@ignore_notes
@each_test
@pytest.mark.parametrize("phi", [0.05, 0.1, -2.05])
@pytest.mark.parametrize("lags", [0, 2, "aic"])
def test_explosive_series_are_never_mean_reverting(rng, test, phi, lags):
    series = np.column_stack([Autoregression(200, phi=phi)(rng) for _ in range(40)])
    for result in quick(test, lags=lags).test(series):
        assert not result.mean_reverting
        assert not result.reject or "explosive" in result.verdict


@st.composite
def awkward_columns(draw, n_columns):
    n = draw(st.integers(10, 20) | st.sampled_from([40, 150]))
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    shocks = rng.normal(size=(n, n_columns))
    spike = (np.arange(n) == draw(st.integers(0, n - 1)))[:, None]
    kinds = {
        "walk": shocks.cumsum(axis=0),
        "three values": rng.integers(0, 3, shocks.shape) * 1.0,
        "outlier": shocks.cumsum(axis=0) + spike * draw(st.sampled_from([1e6, 1e15, 1e150])),
        "flat": (shocks * (rng.random(shocks.shape) < 0.1)).cumsum(axis=0),
        "one jump": np.cumsum(spike * shocks, axis=0),
        "twice integrated": shocks.cumsum(axis=0).cumsum(axis=0),
        "explosive": shocks.cumsum(axis=0) + 1.3 ** np.arange(n)[:, None],
    }
    return kinds[draw(st.sampled_from(list(kinds)))] * draw(st.sampled_from([1, 1e150, 1e-150]))


def outcome(action):
    """The action's result, or None if it was refused with a remedy."""
    try:
        return action()
    except ValueError as error:
        assert type(error) is ValueError
        assert any(word in str(error) for word in ("series", "Series", "panel", "solver", "trend"))
        return None


VARIANTS = [
    *(quick(test) for test in UNIVARIATE),
    quick(SetarRBB, regimes=3),
    quick(ELUnitRoot, method="plain", rho="sign"),
    quick(ELUnitRoot, centering="profile"),
]


@ignore_notes
@pytest.mark.parametrize("estimator", VARIANTS, ids=repr)
@settings(max_examples=250)
@given(
    data=awkward_columns(1),
    trend=st.sampled_from(["c", "c", "n", "ct"]),
    lags=st.sampled_from(["maic", 1]),
)
def test_awkward_series(estimator, data, trend, lags):
    result = outcome(lambda: estimator.set_params(trend=trend, lags=lags).test(data[:, 0]))
    if result is not None:
        assert 0 <= result.pvalue <= 1
        assert not np.isnan(result.statistic)
        assert np.isfinite(estimator.predict(data[:, 0])).all()
        if isinstance(estimator, ELUnitRoot) and estimator.centering == "recursive":
            interval = outcome(estimator.conf_int)
            assert interval is None or interval[0] <= interval[1]


@ignore_notes
@settings(max_examples=250)
@given(data=awkward_columns(2), standardize=st.booleans())
def test_awkward_panels(data, standardize):
    results = outcome(lambda: quick(PanelLAD, standardize=standardize).test_all(data)) or {}
    assert all(
        0 < result.pvalue <= 1 and np.isfinite(result.statistic) for result in results.values()
    )
    intervals = outcome(lambda: quick(LADVAR).fit(data).conf_int())
    assert intervals is None or np.isfinite(intervals).all()
    regression = outcome(lambda: LADRegressor().fit(data[:, :1], data[:, 1]))
    assert regression is None or np.isfinite(regression.coef_).all()
    differencer = outcome(lambda: AutoDifferencer(quick(HybridLAD)).fit(data))
    assert differencer is None or np.isfinite(differencer.transform(data)).all()


NEWER = [
    *(quick(AdaptiveADF, trend=trend) for trend in ("c", "auto")),
    *(quick(BootstrapKPSS, trend=trend) for trend in ("c", "ct")),
    *(quick(BreakADF, kind=kind, trim=0.2) for kind in ("level", "both")),
    *(quick(BubbleADF, lags=lags) for lags in (0, "bic")),
    *(quick(BootstrapHEGY, period=period, lags="rescaled-maic") for period in (2, 4)),
    quick(BootstrapADF, statistic="phillips-perron", bootstrap="dependent-wild"),
    quick(HybridADF, period=4, lags="rescaled-maic"),
]


@ignore_notes
@pytest.mark.parametrize("estimator", NEWER, ids=repr)
@settings(max_examples=150)
@given(data=awkward_columns(1))
def test_awkward_series_in_the_newer_tests(estimator, data):
    result = outcome(lambda: estimator.test(data[:, 0]))
    if result is not None:
        assert 0 < result.pvalue <= 1
        assert np.isfinite(result.statistic)
        assert "nan" not in str(result)


@ignore_notes
@settings(max_examples=100)
@given(
    data=awkward_columns(3),
    scheme=st.sampled_from(["sieve-wild", "dependent-wild", "sieve", "block"]),
)
def test_awkward_groups(data, scheme):
    panel = quick(PanelADF, bootstrap=scheme)
    results = list((outcome(lambda: panel.test_all(data)) or {}).values())
    if results:
        assert panel.select_units("fdr")["reject"].shape == (3,)
    results += quick(EngleGranger).test_pairs(data, errors="skip")
    assert all(0 < result.pvalue <= 1 and np.isfinite(result.statistic) for result in results)


@ignore_notes
@settings(max_examples=60)
@given(data=awkward_columns(1))
def test_awkward_series_get_a_page_or_a_reason(data):
    page = outcome(lambda: diagnose(data[:, 0], random_state=0))
    assert page is None or page.half_life[1] <= page.half_life[0] <= page.half_life[2]
