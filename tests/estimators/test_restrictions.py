"""The reference figures are urca's, on the Danish data with K = 2 and season = 4."""

import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import ignore_notes, no_warnings, quick
from hypothesis import given, settings
from hypothesis import strategies as st
from statsmodels.tsa.vector_ar.vecm import VECM

from studies.processes import cointegrated
from unitroot import Johansen, UnitRootWarning

UNIT_ELASTICITY = {"LRM": 1, "LRY": 1}
# By trend and rank: blrtest, alrtest and ablrtest.
URCA = {
    ("c", 1): (0.0431709268, 2.65031627, 2.93909199),
    ("c", 2): (0.390824672, 6.66731724, 11.1483915),
    ("drift", 1): (0.0504795018, 2.16653688, 2.49678836),
    ("ct", 2): (3.26123608, 4.19381543, 15.007294),
}


@pytest.fixture
def denmark():
    return pd.read_csv(Path(__file__).with_name("denmark.csv"), index_col=0)


@pytest.fixture
def danish(denmark):
    return quick(Johansen, lags=1, period=4).fit(denmark)


@ignore_notes
@pytest.mark.parametrize(("trend", "rank"), URCA)
def test_statistics_equal_urcas(denmark, trend, rank):
    model = quick(Johansen, trend=trend, lags=1, period=4, rank=rank).fit(denmark)
    beta, alpha = {"relations": [UNIT_ELASTICITY]}, {"weakly_exogenous": ["IBO", "IDE"]}
    results = [model.test_restrictions(**each) for each in (beta, alpha, beta | alpha)]
    np.testing.assert_allclose([each.statistic for each in results], URCA[trend, rank], rtol=1e-7)
    assert [each.degrees_of_freedom for each in results] == [rank, 2 * rank, 3 * rank]
    assert not results[2].adjustment[2:].any()
    np.testing.assert_allclose(results[2].coef[:, :2].sum(axis=1), 0, atol=1e-12)


@ignore_notes
def test_the_published_danish_restrictions(danish):
    result = danish.test_restrictions(relations=[UNIT_ELASTICITY, {"IBO": 1, "IDE": 1}])
    assert (result.statistic, result.asymptotic_pvalue) == pytest.approx((0.9288, 0.6285), abs=1e-4)
    np.testing.assert_allclose(result.coef, [[1, -1, 5.88383, -5.88383]], atol=1e-5)
    assert "LRM + LRY = 0 and IBO + IDE = 0" in str(result)
    assert r"Series & $\beta$ & $\alpha$" in result.to_table().to_latex()
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


@ignore_notes
@settings(max_examples=10)
@given(st.integers(-6, 6), st.sampled_from(["c", "ct"]))
def test_the_estimates_satisfy_their_own_restrictions_in_any_units(power, trend):
    X = cointegrated(150, 3, 1)(np.random.default_rng(0)) * [1, 10.0**power, 3] + 50
    model = quick(Johansen, trend=trend, n_resamples=19).fit(X)
    term = ("constant", model.intercept_) if trend == "c" else ("trend", model.trend_coef_)
    sums = [{0: model.coef_[0, 1], 1: -1}, {0: term[1][0], term[0]: -1}]
    result = model.test_restrictions(relations=sums)
    assert result.statistic == pytest.approx(0, abs=1e-6)
    np.testing.assert_allclose(result.coef, model.coef_, rtol=1e-6)


@no_warnings
def test_a_false_restriction_is_rejected_even_if_it_leaves_out_the_first_series(rng):
    result = quick(Johansen).fit(cointegrated(200, 3, 1)(rng)).test_restrictions(relations={0: 1})
    assert result.verdict == "restrictions rejected at the 5% level"
    assert result.coef[0, :2].tolist() == [0, 1]


def test_restrictions_without_a_relation_are_warned_of(walks):
    with pytest.warns(UnitRootWarning, match="tests of restrictions mean nothing"):
        quick(Johansen).fit(walks).test_restrictions(weakly_exogenous=1)


@pytest.mark.parametrize(
    ("hypothesis", "message"),
    [
        ({}, "nothing to test"),
        ({"relations": [{"LRN": 1}]}, "names 'LRN', not one of 'LRM'"),
        ({"relations": [{"trend": 1}]}, "names 'trend'"),
        ({"relations": [{"LRM": 0}]}, "not all 0"),
        ({"relations": [[1, 1, 0, 0]]}, "list of mappings"),
        ({"relations": [{name: 1} for name in ("LRM", "LRY", "IBO", "IDE")]}, "too little"),
        ({"weakly_exogenous": ["LRM", "LRY", "IBO", "IDE"]}, "at most 3"),
        ({"weakly_exogenous": "constant"}, "names 'constant'"),
    ],
)
def test_bad_restrictions(danish, hypothesis, message):
    with pytest.raises((ValueError, TypeError), match=message):
        danish.test_restrictions(**hypothesis)


@ignore_notes
def test_a_dummy_is_urcas_dumvar(denmark):
    X = denmark.assign(d=np.arange(55) == 36).astype(float)
    one = quick(Johansen, lags=1, period=4, exog="d").test(X).ranks["statistic"]
    np.testing.assert_allclose(one, [47.259064739, 17.076793841, 6.870799639, 0.557158465])
    two = quick(Johansen, lags=2, trend="drift", exog=["d", "IDE"]).test(X).ranks["statistic"]
    np.testing.assert_allclose(two, [26.056981168, 6.877757580, 0.138519139])


@ignore_notes
def test_a_break_and_the_standard_errors_equal_statsmodels(rng):
    X, z, t = cointegrated(150, 3, 1)(rng), rng.normal(size=150), np.arange(150)
    X[70:, 0] += 8
    ours = quick(Johansen, trend="drift", lags=1, breaks=[69], exog=3).fit(np.column_stack([X, z]))
    exog = np.column_stack([t == 70, t == 71, z])
    theirs = VECM(X, exog, 1.0 * (t > 69)[:, None], k_ar_diff=1, deterministic="co").fit()
    table = ours.conf_int()
    assert table["kind"].tolist() == ["coef"] * 2 + ["break"] + ["adjustment"] * 3
    np.testing.assert_allclose(
        table["estimate"], np.vstack([theirs.beta[1:], theirs.det_coef_coint, theirs.alpha])[:, 0]
    )
    errors = np.vstack([theirs.stderr_coint[1:], theirs.stderr_alpha])[:, 0]
    np.testing.assert_allclose(table["standard_error"], errors, rtol=1e-6)
    np.testing.assert_allclose(ours.exog_coef_[:, 0], theirs.det_coef[:, -1])


@ignore_notes
def test_a_first_series_that_hardly_belongs_spoils_no_adjustment_and_is_named(rng):
    X = np.column_stack([rng.normal(size=200).cumsum(), cointegrated(200, 2, 1)(rng)])
    with pytest.warns(UnitRootWarning, match="cannot be told from 0.*Put [12] first"):
        table = quick(Johansen, n_resamples=399).fit(X).conf_int()
    speeds = table["kind"] == "adjustment"
    assert ((table["high"] - table["estimate"]) < 3 * table["standard_error"])[speeds].all()
