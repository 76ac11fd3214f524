"""denmark.csv holds the money demand data of Johansen and Juselius (1990), from R's urca."""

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
from unitroot.datasets import load_macro

# urca's ca.jo(K = 3) on the Danish data: the trace of each rank, by trend and period.
URCA = {
    ("c", None): [51.358933, 22.001680, 8.408424, 2.089134],
    ("c", 4): [46.968231, 22.040174, 8.468017, 1.678711],
    ("drift", None): [49.724207, 20.721625, 7.163172, 1.163753],
    ("drift", 4): [45.416000, 20.597934, 7.130852, 0.677472],
    ("ct", None): [57.676848, 28.072104, 14.351418, 3.361868],
    ("ct", 4): [56.013653, 29.991184, 15.832265, 3.217414],
}
US_TRACES = {
    "n": [110.0329, 12.3045, 0.0547],
    "c": [119.2207, 17.6048, 5.1502],
    "drift": [28.8682, 11.4436, 2.5908],
    "ct": [32.3784, 13.1795, 4.0362],
}


@pytest.fixture
def denmark():
    return pd.read_csv(Path(__file__).with_name("denmark.csv"), index_col=0)


@pytest.fixture
def us():
    return np.log(load_macro(as_frame=True)[["realgdp", "realcons", "realinv"]])


@ignore_notes
@pytest.mark.parametrize(("trend", "period"), URCA)
def test_statistics_equal_urcas(denmark, trend, period):
    model, traces = quick(Johansen, trend=trend, lags=2, period=period), URCA[trend, period]
    np.testing.assert_allclose(model.test(denmark).ranks["statistic"], traces, atol=1e-6)
    largest = model.set_params(statistic="max-eigenvalue").test().ranks["statistic"]
    np.testing.assert_allclose(largest, -np.diff([*traces, 0]), atol=2e-6)


@ignore_notes
@pytest.mark.parametrize("trend", US_TRACES)
def test_statistics_on_us_data(us, trend):
    ranks = quick(Johansen, trend=trend, lags=1).test(us).ranks
    np.testing.assert_allclose(ranks["statistic"], US_TRACES[trend], atol=5e-5)


def test_the_published_danish_relation(denmark):
    model = quick(Johansen, lags=1, period=4).fit(denmark)
    np.testing.assert_allclose(model.coef_, [[1, -1.0329, 5.2069, -4.2159]], atol=5e-5)
    np.testing.assert_allclose(model.intercept_, [-6.0599], atol=5e-5)
    np.testing.assert_allclose(model.adjustment_.T, [[-0.2130, 0.1150, 0.0232, 0.0294]], atol=5e-5)


@pytest.mark.parametrize(
    ("trend", "terms"), [("n", "n"), ("c", "ci"), ("drift", "co"), ("ct", "coli")]
)
def test_two_relations_equal_statsmodels(us, trend, terms):
    ours = quick(Johansen, trend=trend, lags=2, rank=2).fit(us)
    theirs = VECM(us.to_numpy(), k_ar_diff=2, coint_rank=2, deterministic=terms).fit()
    np.testing.assert_allclose(ours.coef_, theirs.beta.T, atol=1e-6)
    np.testing.assert_allclose(ours.adjustment_, theirs.alpha, atol=1e-6)
    restricted = {"c": ours.intercept_, "ct": ours.trend_coef_}.get(trend, [])
    np.testing.assert_allclose(restricted, theirs.det_coef_coint.ravel(), rtol=1e-5)


@ignore_notes
@settings(max_examples=15)
@given(st.permutations(range(4)), st.lists(st.integers(-9, 9), min_size=4, max_size=4))
def test_order_and_units_change_nothing(order, powers):
    X = cointegrated(120, 4, 2, "AR 0.5")(np.random.default_rng(0))
    plain = quick(Johansen).test(X)
    other = quick(Johansen).test((100 - X[:, order]) * 10.0 ** np.array(powers))
    assert (other.rank, other.lags) == (plain.rank, plain.lags)
    np.testing.assert_array_equal(other.ranks["pvalue"], plain.ranks["pvalue"])


@no_warnings
def test_the_page_has_the_ranks_then_the_relation_and_its_adjustment(rng):
    result = Johansen(random_state=0).test(cointegrated(300, 4, 2)(rng) @ np.tri(4), alpha=0.01)
    assert result.rank == result.to_dict()["rank"] == 2
    page = str(result)
    assert "the rank is 2" in page and "set rank=2" in page
    assert page.index("test of each rank") < page.index("(beta)") < page.index("(alpha)")


def test_relations_of_new_rows(us):
    model = quick(Johansen, trend="ct", rank=2).fit(us[:150])
    expected = us @ model.coef_.T + model.intercept_ + np.outer(range(len(us)), model.trend_coef_)
    np.testing.assert_allclose(model.transform(us[160:]), expected[160:])
    np.testing.assert_allclose(model.transform(us[:150]).mean(axis=0), 0, atol=1e-10)


def test_a_drift_that_the_trend_lacks_is_warned_of(us):
    with pytest.warns(UnitRootWarning, match="allows no drift.*'realgdp'"):
        quick(Johansen).test(us)


def test_many_series_get_the_lag_that_each_needs(rng):
    chosen = [Johansen().fit(cointegrated(100, 6, 0, "MA -0.4")(rng)).lags_ for _ in range(20)]
    assert min(chosen) >= 1


@ignore_notes
def test_fifty_series_are_the_limit(rng):
    walks = rng.normal(size=(400, 51)).cumsum(axis=0)
    assert len(Johansen(n_resamples=3, lags=0).test(walks[:, 1:]).ranks["rank"]) == 50
    with pytest.raises(ValueError, match="limit of 50"):
        Johansen().fit(walks)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rank": 0}, "model the differences"),
        ({"rank": 3}, "less than the number of series"),
        ({"lags": "maic"}, "one of 'bic', 'aic'"),
        ({"lags": 40}, "Use at most 27 lags"),
        ({"period": 60}, "two full cycles"),
    ],
)
def test_bad_settings(walks, options, message):
    with pytest.raises(ValueError, match=message):
        Johansen(**options).fit(walks)


def test_an_identity_among_the_series_is_refused(walks):
    with pytest.raises(ValueError, match="collinear: series number 4 of the 4"):
        Johansen().fit(np.column_stack([walks, walks.sum(axis=1)]))


def test_intervals_at_too_low_a_rank_are_warned_of(rng):
    model = quick(Johansen).fit(cointegrated(300, 4, 2)(rng) @ np.tri(4))
    with pytest.warns(UnitRootWarning, match="more than 1 cointegrating relation"):
        model.conf_int()


def test_undated_rows_after_a_gap_are_warned_of_under_a_trend(rng):
    X = cointegrated(250, 2, 1)(rng) + np.arange(250)[:, None] * [1, 0.1]
    with pytest.warns(UnitRootWarning, match="as after a gap"):
        quick(Johansen, trend="ct").fit(X[:200]).transform(X[240:])
