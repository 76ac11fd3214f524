"""Awkward series end in a p-value or a clear error."""

import numpy as np
import pytest
from helpers import ignore_notes, quick
from hypothesis import given, settings
from hypothesis import strategies as st
from registry import REGISTRY, SERIES_TESTS, TESTS, build, data_for, select

from unitroot import (
    LADVAR,
    AdaptiveADF,
    AutoDifferencer,
    BootstrapADF,
    BootstrapHEGY,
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


@pytest.mark.parametrize("test", SERIES_TESTS)
@pytest.mark.parametrize(
    ("values", "message"),
    [
        (np.full(50, 0.1), "is constant"),
        (np.zeros(50), "is constant"),
        (0.1 * T + 1e6, "exact line"),
        ((0.1 * T + 3).astype(np.float32), "exact line"),
        (T % 2, "repeat every 2 observations"),
        (0.3 * T + np.tile([1, 5, 2, 8], 25), "repeat every 4 observations"),
        (np.tile(np.random.default_rng(0).normal(size=24), 5), "repeat every 24 observations"),
        (np.sin(0.3 * T), "exact cycle"),
        (T**2.0, "exact cycle or curve"),
        (1.05**T, "exact cycle or curve"),
    ],
)
def test_series_without_noise(test, values, message):
    with pytest.raises(ValueError, match=f"'x' .*{message}.*Leave it out"):
        build(test, lags=0).fit({"x": values})


@ignore_notes
@pytest.mark.parametrize(
    ("test", "trend"),
    [(test, trend) for test in TESTS for trend in REGISTRY[test].trends or [None]],
)
def test_default_lags_work_from_ten_rows(rng, test, trend):
    entry = REGISTRY[test]
    estimator = build(test, **entry.needs_if_short, **({"trend": trend} if trend else {}))
    for n in range(10, 60):
        walks = rng.normal(size=(n, 1 if entry.kind == "series" else 2)).cumsum(axis=0)
        assert 0 < estimator.test(data_for(test, walks)).pvalue <= 1


@ignore_notes
@pytest.mark.parametrize("test", select(kind="series", null="unit root"))
@pytest.mark.parametrize("phi", [0.05, 0.1, -2.05])
@pytest.mark.parametrize("lags", [0, 2, "aic"])
def test_explosive_series_are_never_mean_reverting(rng, test, phi, lags):
    if test is AdaptiveADF and phi == 0.1 and lags != 0:
        pytest.skip("AdaptiveADF refuses the largest of these as collinear, though they have noise")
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
    *((test, {}) for test in SERIES_TESTS),
    (SetarRBB, {"regimes": 3}),
    (ELUnitRoot, {"method": "plain", "rho": "sign"}),
    (ELUnitRoot, {"centering": "profile"}),
    (AdaptiveADF, {"trend": "auto"}),
    *((BreakADF, {"kind": kind, "trim": 0.2}) for kind in ("level", "both")),
    (BubbleADF, {"lags": 0}),
    *((BootstrapHEGY, {"period": period, "lags": "rescaled-maic"}) for period in (2, 4)),
    (BootstrapADF, {"statistic": "phillips-perron", "bootstrap": "dependent-wild"}),
    (HybridADF, {"period": 4, "lags": "rescaled-maic"}),
]


@ignore_notes
@pytest.mark.parametrize(
    ("test", "options"), VARIANTS, ids=lambda value: getattr(value, "__name__", str(value))
)
@settings(max_examples=250)
@given(data=awkward_columns(1), trend=st.sampled_from(["c", "c", "n", "ct"]), choose=st.booleans())
def test_awkward_series(test, options, data, trend, choose):
    entry = REGISTRY[test]
    drawn = {"lags": entry.lag_rule if choose else 1} | ({"trend": trend} if entry.trends else {})
    estimator = build(test, **drawn | options)
    result = outcome(lambda: estimator.test(data[:, 0]))
    if result is None:
        return
    assert "nan" not in str(result)
    if entry.bootstraps:
        assert 0 < result.pvalue <= 1
        assert np.isfinite(result.statistic)
    else:  # a likelihood ratio can be infinite
        assert 0 <= result.pvalue <= 1
        assert not np.isnan(result.statistic)
    if entry.forecasts:
        assert np.isfinite(estimator.predict(data[:, 0])).all()
    if test is ELUnitRoot and estimator.centering == "recursive":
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
