"""Where new rows go: by date, or else by their values."""

import numpy as np
import pandas as pd
import pytest
from helpers import no_warnings
from hypothesis import given
from hypothesis import strategies as st
from sklearn.compose import TransformedTargetRegressor
from sklearn.inspection import permutation_importance
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import TimeSeriesSplit, cross_val_score
from sklearn.pipeline import make_pipeline

from unitroot import LADVAR, AutoDifferencer, HybridADF, PanelLAD, UnitRootWarning

Y = 100 + np.random.default_rng(3).normal(size=120).cumsum()
STEPS = np.append(0, np.diff(Y))
S = pd.Series(Y, pd.date_range("2010", periods=120, freq="MS"), name="y")
DATED, UNDATED = (AutoDifferencer(random_state=0).fit(data[:100]) for data in (S, Y))


@no_warnings
@given(start=st.integers(0, 100), length=st.integers(1, 20))
def test_heads_windows_overlaps_and_continuations(start, length):
    rows = slice(start, start + length)
    for model in (DATED, UNDATED):
        for data in (S, Y):
            np.testing.assert_allclose(model.transform(data[rows]), STEPS[rows])
    np.testing.assert_allclose(DATED.inverse_transform(pd.Series(STEPS, S.index)[rows]), Y[rows])
    if rows != slice(0, 1):  # a lone fill value is as likely a forecast of no change
        np.testing.assert_allclose(UNDATED.inverse_transform(STEPS[rows]), Y[rows])


@no_warnings
@pytest.mark.parametrize("test", [HybridADF, PanelLAD, LADVAR])
@pytest.mark.parametrize("dated", [True, False])
def test_forecasts_of_any_window(walks, test, dated):
    data = pd.DataFrame(walks + np.arange(120)[:, None], S.index if dated else None)
    model = test(trend="ct", lags=2).fit(data[:100])
    whole = model.predict(data)
    for rows in (slice(0, 5), slice(10, 12), slice(90, 110), slice(100, 103), slice(3, 90, 7)):
        np.testing.assert_allclose(model.predict(data[rows]), whole[rows])


@no_warnings
def test_revised_values_and_other_spellings_of_the_same_months():
    revised = S[:100] + (np.arange(100) >= 98)
    differences = DATED.transform(revised)
    np.testing.assert_allclose(differences, np.append(0, np.diff(revised)))
    np.testing.assert_allclose(UNDATED.transform(revised.to_numpy()), differences)
    np.testing.assert_allclose(
        DATED.inverse_transform(pd.Series(differences, revised.index)), revised
    )
    np.testing.assert_allclose(DATED.transform(S.to_period("M")[50:105]), STEPS[50:105])


@no_warnings
def test_the_training_spelling_settles_a_short_window():
    y = S.set_axis(pd.date_range("2023-01-01", periods=120).strftime("%d/%m/%Y"))
    np.testing.assert_allclose(
        AutoDifferencer(random_state=0).fit(y[:100]).transform(y[33:35]), STEPS[33:35]
    )


@pytest.mark.parametrize("data", [S, S.reset_index(drop=True)])
def test_rows_with_no_known_past_say_so(data):
    model = AutoDifferencer(fill_value=-1.0, random_state=0).fit(data[:100])
    with pytest.warns(UnitRootWarning, match="No past is known for row 0"):
        np.testing.assert_allclose(model.transform(data[110:]), [-1, *STEPS[111:]])
    with pytest.raises(ValueError, match="no known level just before row 0"):
        model.inverse_transform(data.diff()[110:])
    forecaster = HybridADF(trend="ct", lags=0).fit(data[:100])
    with pytest.warns(UnitRootWarning, match="left out of the score"):
        assert forecaster.score(data[110:]) == pytest.approx(
            -np.mean((Y - forecaster.predict(data))[111:] ** 2)
        )


def test_a_split_with_a_gap_says_so():
    with pytest.warns(UnitRootWarning, match="No past is known"):
        cross_val_score(HybridADF(), S, cv=TimeSeriesSplit(2, gap=3))
    trending = Y + 3 * np.arange(120)
    with pytest.warns(UnitRootWarning, match="as after a gap"):
        cross_val_score(HybridADF(), trending, cv=TimeSeriesSplit(2, gap=10))


@no_warnings
@pytest.mark.parametrize("decimals", [0, 1, 2])
def test_rounded_rows_that_repeat_old_values_still_continue(rng, decimals):
    y = (50 + rng.normal(size=300).cumsum()).round(decimals)
    for end in range(200, 300):
        model = AutoDifferencer(max_order=1, random_state=0).fit(y[:end])
        assert model.orders_[0] == 0 or model.transform(y[end : end + 1])[0] == y[end] - y[end - 1]


@no_warnings
def test_a_last_value_carried_forward_continues():
    np.testing.assert_array_equal(UNDATED.transform(np.full(3, Y[99])), 0)


@no_warnings
def test_each_column_is_placed_by_itself(walks):
    model = AutoDifferencer(random_state=0).fit(walks[:100])
    mixed = np.column_stack([walks[40:45, 0], walks[40:45, 1] + 0.01, walks[100:105, 2]])
    steps = np.diff(walks, axis=0)
    np.testing.assert_allclose(
        model.transform(mixed)[0], [steps[39, 0], steps[39, 1] + 0.01, steps[99, 2]]
    )


def test_permutation_importance(rng):
    X = np.column_stack([(1 + rng.normal(size=300)).cumsum(), rng.normal(size=300)])
    target = np.append(0, np.diff(X[:, 0]))
    model = make_pipeline(AutoDifferencer(random_state=0), LinearRegression()).fit(
        X[:200], target[:200]
    )
    found = permutation_importance(model, X[:200], target[:200], random_state=0)
    right = permutation_importance(
        model[-1], model[0].transform(X[:200]), target[:200], random_state=0
    )
    np.testing.assert_allclose(found.importances, right.importances, atol=1e-12)
    with pytest.warns(UnitRootWarning, match="look shuffled.*permutation_importance"):
        permutation_importance(model, X[200:], target[200:], random_state=0)


@no_warnings
def test_a_differenced_target(rng):
    X = STEPS[:, None] + 0.05 * rng.normal(size=(120, 1))
    model = TransformedTargetRegressor(
        LinearRegression(), transformer=AutoDifferencer(random_state=0)
    )
    np.testing.assert_allclose(model.fit(X[:100], Y[:100]).predict(X[100:]), Y[100:], atol=1)
    for rows in (slice(100), slice(30, 70)):
        with pytest.warns(UnitRootWarning, match="TransformedTargetRegressor drops dates"):
            model.predict(X[rows])
