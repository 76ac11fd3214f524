"""What both cointegration tests offer: intervals, half-lives, pairs and seasons."""

import pickle

import numpy as np
import pandas as pd
import pytest
from helpers import ignore_notes, no_warnings, quick
from registry import select

from studies.processes import as_long_table, cointegrated
from unitroot import EngleGranger, Johansen, UnitRootWarning

each_test = pytest.mark.parametrize("test", select(null="no cointegration", kind="group"))
HALF_LIFE = np.log(0.5) / np.log(0.8)


@pytest.fixture
def pair(rng):
    """Tied as y - x / 10, which loses a fifth of its distance at each date."""
    return pd.DataFrame(cointegrated(3000, 2, 1, phi=-0.2)(rng) * [1, 10], columns=["y", "x"])


@no_warnings
@each_test
def test_intervals_are_tight_around_the_truth(test, pair):
    table = test(n_resamples=999, random_state=0).fit(pair).conf_int(0.998)
    assert list(table) == [
        "kind",
        "relation",
        "series",
        "estimate",
        "low",
        "high",
        "standard_error",
    ]
    assert list(zip(table["kind"], table["series"], strict=True)) == [
        ("coef", "x"),
        ("adjustment", "y"),
        ("adjustment", "x"),
    ]
    truth = np.array([0.1 if test is EngleGranger else -0.1, -0.2 / 1.5, 1 / 1.5])
    assert (table["low"] < truth).all() and (truth < table["high"]).all()
    assert (table["high"] - table["low"] < np.abs(truth) * [0.1, 1, 2]).all()


def test_the_table_has_the_estimates_of_each_relation(rng):
    model = quick(Johansen, rank=2).fit(cointegrated(300, 3, 2)(rng) * [1, 10, 100])
    table = model.conf_int()
    assert table["relation"].tolist() == [0] * 4 + [1] * 4
    expected = np.column_stack([model.coef_[:, 2], model.adjustment_.T])
    np.testing.assert_allclose(table["estimate"], expected.ravel())
    assert model.half_life().shape == (2, 3)


@each_test
def test_half_life(test, pair):
    estimate, low, high = test(n_resamples=199, random_state=0).fit(pair).half_life(0.99).ravel()
    assert 0.7 * HALF_LIFE < low < HALF_LIFE < high < 1.4 * HALF_LIFE
    assert low < estimate < high


@each_test
def test_unrelated_walks_have_no_upper_bound_and_their_intervals_a_warning(test, walks):
    model = quick(test).fit(walks[:, :2])
    assert model.half_life().ravel()[2] == np.inf
    with pytest.warns(UnitRootWarning, match="intervals mean nothing"):
        model.conf_int()


@ignore_notes
@each_test
def test_a_pairs_row_has_its_hedge_ratio_and_half_life(test, pair, rng):
    results = quick(test).test_pairs(pair.assign(z=rng.normal(size=3000).cumsum()))
    tied, untied, _ = results.to_frame().itertuples()
    assert tied.hedge_ratio == pytest.approx(0.1, rel=0.03)
    assert tied.half_life == pytest.approx(HALF_LIFE, rel=0.25)
    assert not untied.reject and untied.half_life == np.inf


@ignore_notes
@each_test
def test_a_pair_that_adjustment_clears_loses_its_half_life(test, pair, rng):
    strangers = rng.normal(size=(3000, 3)).cumsum(axis=0)
    results = quick(test).test_pairs(np.column_stack([pair, strangers]))
    assert results[0, 1].half_life < results.adjust("holm")[0, 1].half_life == np.inf


@ignore_notes
def test_johansens_screen_ignores_the_order(walks):
    forward, backward = (quick(Johansen).test_pairs(X) for X in (walks, walks[:, ::-1]))
    np.testing.assert_array_equal(forward.pvalue, backward.pvalue[::-1])
    assert forward[0, 1].hedge_ratio * backward[1, 2].hedge_ratio == pytest.approx(1)


@each_test
def test_a_pegged_price_is_named(test, rng):
    prices = {"peg": 7.8 + rng.normal(size=300) / 100, "stranger": rng.normal(size=300).cumsum()}
    with pytest.warns(UnitRootWarning, match="'peg' looks stationary alone"):
        assert quick(test).test_pairs(prices).reject.all()


@each_test
def test_a_fixed_season_is_warned_of_and_period_removes_it(test, rng):
    X = cointegrated(160, 2, 1)(rng)
    seasonal = X + np.tile([[9, 1], [-3, 4], [-6, -8], [0, 3]], (40, 1))
    with pytest.warns(UnitRootWarning, match="Set period=4"):
        quick(test).test(seasonal)
    plain, adjusted = (quick(test, period=4).test(each) for each in (X, seasonal))
    assert (adjusted.period, adjusted.notes) == (4, ())
    assert adjusted.statistic == pytest.approx(plain.statistic)


def test_a_spread_loses_its_season(rng):
    X = cointegrated(160, 2, 1)(rng)
    seasonal = X + np.tile([[9, 1], [-3, 4], [-6, -8], [0, 3]], (40, 1))
    plain, adjusted = (
        quick(EngleGranger, period=4).fit(each[:150]).transform(each[150:])
        for each in (X, seasonal)
    )
    np.testing.assert_allclose(adjusted, plain, atol=1e-9)


@each_test
def test_a_relation_without_memory_has_its_half_life_inside_its_interval(test, rng):
    X = cointegrated(250, 2, 1, phi=-1)(rng)
    estimate, low, high = quick(test).fit(X).half_life().ravel()
    assert low < estimate < high < 1


@each_test
@pytest.mark.parametrize("method", ["half_life", "conf_int"])
def test_intervals_name_a_pegged_price_too(test, method, rng):
    model = quick(test).fit({"peg": rng.normal(size=300), "walk": rng.normal(size=300).cumsum()})
    with pytest.warns(UnitRootWarning, match="'peg' looks stationary alone"):
        getattr(model, method)()


@each_test
def test_intervals_use_the_lags_that_are_given(test, pair):
    few, many = (quick(test, lags=lags).fit(pair).conf_int()["low"] for lags in (0, 8))
    assert (few != many).all()


@ignore_notes
def test_pairs_have_one_relation_whatever_the_rank(walks):
    one, two = (quick(Johansen, rank=rank).test_pairs(walks).to_dict() for rank in (1, 2))
    assert one == two


@pytest.fixture
def shifted(rng):
    """The relation shifts by 8 after 2009, and the first column has no part in it."""
    X = pd.DataFrame(cointegrated(160, 2, 1)(rng), pd.period_range("1990", periods=160, freq="Q"))
    X.columns = ["y", "x"]
    X.loc["2010":, "y"] += 8
    return X.assign(noise=rng.normal(size=160))[["noise", "y", "x"]]


@no_warnings
@each_test
def test_a_known_break_restores_the_relation(test, shifted):
    model = quick(test, breaks="2009Q4", exog="noise").fit(shifted[:140])
    result = model.test()
    assert (result.reject, result.name, result.asymptotic_pvalue) == (True, ("y", "x"), None)
    table = model.conf_int(0.98)
    assert table["low"][1] < 8 * np.sign(model.break_coef_.item()) < table["high"][1]
    assert table["series"][table["kind"] == "break"].tolist() == ["shift after 2009Q4"]
    spread = model.transform(shifted)
    assert abs(spread[:80].mean() - spread[80:].mean()) < 1
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(model)).transform(shifted), spread)
    assert tuple(model.test_pairs(shifted[:140])["y", "x"]) == tuple(result)


@each_test
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"exog": "nose"}, "exog names 'nose', not one of"),
        ({"exog": ["noise", "x"]}, "two or more series, beside exog"),
        ({"exog": np.ones((160, 1))}, "names of columns"),
        ({"breaks": ["2009"]}, "4 observations in breaks=2009"),
        ({"breaks": ["1950Q1"]}, "no observation at breaks=1950Q1"),
        ({"breaks": ["2009Q4", "2009Q4"]}, "at least two observations"),
        ({"breaks": ["2029Q4"]}, "at least two observations"),
        ({"breaks": [None]}, "list of dates"),
    ],
)
def test_bad_exog_and_breaks(test, shifted, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        quick(test, **options).fit(shifted)


@each_test
def test_a_long_table_is_sent_to_the_panel_test(test, rng):
    X = as_long_table(rng.normal(size=(2, 30, 4)))
    for table in (X, pd.DataFrame(X.data)):
        with pytest.raises(ValueError, match="use PanelEngleGranger"):
            test().fit(table)


@each_test
def test_exog_that_repeats_a_break_is_refused(test, shifted):
    X = shifted.assign(noise=1.0 * (np.arange(160) > 79))
    with pytest.raises(
        ValueError, match=r"'noise' in exog, which is constant .* or repeats a break"
    ):
        quick(test, exog="noise", breaks="2009Q4").fit(X)
