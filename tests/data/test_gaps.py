import numpy as np
import pandas as pd
import pytest
import real_series
from helpers import ignore_notes, no_warnings, quick
from registry import LEVEL_TESTS, SERIES_TESTS, WIDE_TESTS

from unitroot import LADVAR, AutoDifferencer, BootstrapHEGY, HybridADF, HybridLAD, UnitRootWarning

DAYS = pd.bdate_range("2023-01-02", periods=150)


def holed(values, rows, index=DAYS):
    return pd.Series(values, index).mask(np.isin(np.arange(150), rows))


@pytest.mark.parametrize("test", LEVEL_TESTS)
def test_a_holiday_is_closed_up_with_a_note(walk, test):
    y = holed(walk, [40, 41, 90])
    with pytest.warns(UnitRootWarning, match=r"3 missing value.*row 40 \(2023-02-27\)"):
        result = quick(test).test(y)
    assert tuple(result) == tuple(quick(test).test(y.dropna()))
    assert "closed up" in result.notes[0]


@ignore_notes
@pytest.mark.parametrize("test", [test for test in WIDE_TESTS if test not in SERIES_TESTS])
def test_a_holiday_of_all_columns(walks, test):
    frame = pd.DataFrame(walks, DAYS[:120])
    frame.iloc[[20, 70]] = np.nan
    assert tuple(quick(test).test(frame)) == tuple(quick(test).test(frame.dropna()))


@pytest.mark.parametrize(
    ("rows", "index", "missing"),
    [
        ([40], DAYS, "raise"),
        (range(40, 46), DAYS, "auto"),
        (range(40, 140, 4), DAYS, "auto"),
        ([40], pd.date_range("2001", periods=150, freq="MS"), "auto"),
        ([40], None, "auto"),
    ],
)
@no_warnings
def test_other_gaps_are_errors_whose_remedy_works(walk, rows, index, missing):
    y = holed(walk, rows, index)
    with pytest.raises(ValueError, match=r"gap.*row 40.*missing='drop'"):
        quick(HybridADF, missing=missing).test(y)
    assert tuple(quick(HybridADF, missing="drop").test(y)) == tuple(
        quick(HybridADF).test(y.dropna().to_numpy())
    )


@ignore_notes
@pytest.mark.parametrize("test", [HybridADF, HybridLAD])
def test_trends_and_seasons_keep_to_the_true_dates(rng, walk, test):
    rows, extra = (
        rng.choice(np.arange(1, 149), 30, replace=False),
        40 * np.arange(150) + np.tile([30, 0, -9, 4, 2], 30),
    )
    models = [quick(test, trend="ct", period=5, missing="drop") for _ in range(2)]
    plain, moved = holed(walk, rows), holed(walk + extra, rows)
    assert tuple(models[1].test(moved)) == pytest.approx(tuple(models[0].test(plain)))
    np.testing.assert_allclose(models[1].predict(moved) - extra, models[0].predict(plain))
    errors = (plain - models[0].predict(plain)).dropna()[models[0].lags_ + 1 :]
    np.testing.assert_allclose(errors, models[0].residuals_, atol=1e-9)


@ignore_notes
def test_the_var_forecasts_across_gaps(walks):
    walks[[30, 31, 80], [0, 1, 2]] = np.nan
    line = 25.0 * np.arange(120)[:, None]
    plain, moved = (
        LADVAR(trend="ct", missing="drop").fit(X).predict(X) for X in (walks, walks + line)
    )
    np.testing.assert_allclose(moved - line, plain, atol=1e-7)
    assert np.isnan(plain).any(axis=1).sum() == 3


@ignore_notes
def test_the_seasonal_test_fills_a_holiday(walk):
    y = walk + np.tile([30, 0, -9, 4, 2], 30)
    whole, filled = (quick(BootstrapHEGY, lags=0).test(holed(y, rows)) for rows in ([], [77]))
    assert (filled.nobs, filled.period) == (whole.nobs, 5)
    assert filled.statistic == pytest.approx(whole.statistic, rel=0.2)


@ignore_notes
def test_a_fred_download_rolls_forward():
    oil = np.log(real_series.oil_prices()["2015":])
    expected = oil.dropna().diff().reindex(oil.index)
    for prices in (oil, oil.dropna()):
        model = AutoDifferencer(random_state=0).fit(prices[:900])
        np.testing.assert_allclose(model.transform(prices[900:]), expected[prices.index[900:]])
        np.testing.assert_allclose(
            model.inverse_transform(expected[prices.index[900:]]), prices[900:]
        )
        for day in range(900, 940):
            found = (
                AutoDifferencer(max_order=1, random_state=0)
                .fit(prices[:day])
                .transform(prices[day : day + 1])
            )
            np.testing.assert_allclose(found, expected[prices.index[day]])
