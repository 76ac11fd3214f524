"""Summing up statsforecast's cross-validation table, each window from its own cutoff."""

import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest

from unitroot import AutoDifferencer, UnitRootWarning, dated

pytestmark = pytest.mark.filterwarnings("error::unitroot.UnitRootWarning")

ORDERS = {"a": (1, 0), "b": (2, 0), "c": (0, 1), "d": (1, 1), "e": (0, 0)}
MONTHS = pd.date_range("2000", periods=60, freq="MS")


def levels_on(rng, dates):
    """Units that end at different dates, and so have different cutoffs."""
    parts = [
        pd.DataFrame({"unique_id": unit, "ds": dates, "y": rng.normal(size=60).cumsum()})[: 60 - at]
        for at, unit in enumerate(ORDERS)
    ]
    return pd.concat(parts, ignore_index=True)


def plain_loop(table, backtest, column):
    found = pd.Series(np.nan, backtest.index)
    for (unit, cutoff), window in backtest.groupby(["unique_id", "cutoff"]):
        past = list(table["y"][(table["unique_id"] == unit) & (table["ds"] <= cutoff)])
        polynomial = np.array([1.0])
        for lag in [1] * ORDERS[unit][0] + [4] * ORDERS[unit][1]:
            polynomial = np.convolve(polynomial, [1, *[0] * (lag - 1), -1])
        for row, difference in window.sort_values("ds")[column].items():
            past.append(difference - polynomial[1:] @ past[: -len(polynomial) : -1])
            found[row] = past[-1]
    return found


def fitted(table):
    return AutoDifferencer(period=4, orders=ORDERS).fit(table)


@pytest.mark.parametrize(
    ("library", "dates", "freq"),
    [("pandas", MONTHS, "MS"), ("polars", MONTHS, "1mo"), ("pandas", np.arange(60), 1)],
)
def test_cross_validation_against_a_plain_loop(rng, library, dates, freq):
    statsforecast = pytest.importorskip("statsforecast")
    from statsforecast.models import HistoricAverage, SeasonalNaive

    table = levels_on(rng, dates)
    given = table if library == "pandas" else pl.from_pandas(table)
    model = fitted(given)
    forecaster = statsforecast.StatsForecast([HistoricAverage(), SeasonalNaive(4)], freq)
    backtest = forecaster.cross_validation(df=model.transform(given), h=6, n_windows=3, step_size=2)
    levels = model.inverse_transform(backtest)
    assert type(levels) is type(backtest)
    if library == "polars":
        backtest, levels = backtest.to_pandas(), levels.to_pandas()
    for column in ("y", "HistoricAverage", "SeasonalNaive"):
        np.testing.assert_allclose(levels[column], plain_loop(table, backtest, column), atol=1e-9)
    actual = levels[["unique_id", "ds"]].merge(table, how="left")["y"]
    np.testing.assert_allclose(levels["y"], actual, atol=1e-4)  # statsforecast may use float32


def windows(rng, dates):
    rows = [(u, dates[at + h], dates[at]) for u in ORDERS for at in (40, 41, 45) for h in (1, 2, 3)]
    backtest = pd.DataFrame(rows, columns=["unique_id", "ds", "cutoff"])
    return backtest.assign(model=rng.normal(size=len(rows)))


@pytest.mark.parametrize("wrap", [lambda X: X, dated, lambda X: X.set_index("unique_id")])
def test_rows_may_come_in_any_order(rng, wrap):
    table, backtest = levels_on(rng, MONTHS), windows(rng, MONTHS).sample(frac=1, random_state=0)
    levels = fitted(table).inverse_transform(wrap(backtest))
    np.testing.assert_allclose(levels["model"], plain_loop(table, backtest, "model"))


def test_a_cutoff_needs_a_known_level(rng):
    table, backtest = levels_on(rng, MONTHS), windows(rng, MONTHS)
    model = fitted(table[table["ds"] <= MONTHS[40]])
    with pytest.raises(ValueError, match=r"'a' has no known level at the cutoff 2003-06.*update"):
        model.inverse_transform(backtest)
    levels = model.update(table).inverse_transform(backtest)
    np.testing.assert_allclose(levels["model"], plain_loop(table, backtest, "model"))


@pytest.mark.parametrize("dates", [MONTHS, pd.bdate_range("2020", periods=60)])
@pytest.mark.parametrize("row", [0, 1])
def test_a_hole_in_a_window_is_refused(rng, dates, row):
    with pytest.raises(ValueError, match="'a' has a hole in its window"):
        fitted(levels_on(rng, dates)).inverse_transform(windows(rng, dates).drop(row))


def test_bounds_are_still_warned_of(rng):
    with pytest.warns(UnitRootWarning, match="'model-hi-90' look like bounds"):
        fitted(levels_on(rng, MONTHS)).inverse_transform(
            windows(rng, MONTHS).assign(**{"model-hi-90": 2.0})
        )


def test_actual_values_above_a_forecast_are_no_bound(rng):
    table, backtest = levels_on(rng, MONTHS), windows(rng, MONTHS)
    backtest["y"] = backtest["model"] + 9
    for training in (table, table.pivot(index="ds", columns="unique_id", values="y")):
        levels = fitted(training).inverse_transform(backtest)
        np.testing.assert_allclose(levels["y"], plain_loop(table, backtest, "y"))


@pytest.mark.parametrize("cutoff", [pd.Timestamp("2024-05-19"), 1, 0.5, pd.NaT])
def test_a_lone_cutoff_may_be_a_mere_label_and_counters_are_not_summed(rng, cutoff):
    days = pd.bdate_range("2024-01-01", periods=102)
    table = pd.DataFrame({"unique_id": "a", "ds": days[:100], "y": rng.normal(size=100).cumsum()})
    model = AutoDifferencer(orders={"a": 1}).fit(table)
    later = pd.DataFrame({"unique_id": "a", "ds": days[100:], "cutoff": cutoff, "y": 1.0})
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        levels = model.inverse_transform(later.assign(step=[1, 2]))
    np.testing.assert_allclose(levels["y"], table["y"].iloc[-1] + np.array([1, 2]))
    assert levels["step"].tolist() == [1, 2]
