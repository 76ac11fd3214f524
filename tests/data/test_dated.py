"""Overruling the guesses with `dated`, and using what it returns where its table went."""

import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from helpers import ignore_notes, no_warnings
from sklearn.compose import ColumnTransformer
from sklearn.model_selection import TimeSeriesSplit, cross_val_score, train_test_split
from sklearn.preprocessing import StandardScaler

from studies import m3
from unitroot import AutoDifferencer, HybridADF, UnitRootWarning, dated, panel_from_long
from unitroot._estimators.differencer.bounds import is_lone_bound

MONTHS = pd.date_range("2000", periods=120, freq="MS")


def read(X, **stated):
    summary = dated(X, **stated).summary()
    return tuple(summary[heading][0] for heading in ("spacing", "period", "gaps"))


@pytest.fixture
def frame(walks):
    return pd.DataFrame(walks[:, :2], columns=["a", "b"]).assign(when=MONTHS)[::-1]


@pytest.mark.parametrize(
    ("times", "freq", "expected"),
    [
        (MONTHS[::2], "M", ("1 month", 12, 59)),
        (MONTHS, False, ("irregular", None, 0)),
        (MONTHS[::3], MONTHS[::3].freq, ("3 months", 4, 0)),
        (pd.bdate_range("2024", periods=20), "D", ("1 day", 7, 6)),
        (pd.bdate_range("2024", periods=20)[::2], "B", ("working days", 5, 9)),
        (
            pd.bdate_range("2024", periods=20) - pd.Timedelta("1D"),
            "Sun Mon Tue Wed Thu",
            ("working days", 5, 0),
        ),
        (pd.date_range("2024", periods=20, freq="h"), "30min", ("30 minutes", 48, 19)),
        (np.arange(0, 40, 2), 1, ("1", None, 19)),
    ],
)
def test_a_stated_frequency(walk, times, freq, expected):
    assert read({"date": times, "y": walk[: len(times)]}, freq=freq) == expected


@pytest.mark.parametrize(
    ("stated", "words"),
    [
        ({"freq": "Q"}, "2000-01-01 and 2000-02-01 lie closer than freq='Q'"),
        ({"freq": "B"}, "no place for 2000-01-01"),
        ({"freq": 2}, "holds dates"),
        ({"freq": "fortnightly"}, "freq must be"),
        ({"freq": True}, "freq must be"),
        ({"freq": "M", "time": False, "values": "a"}, "freq needs dates"),
        ({"format": "dd/mm"}, "format must be"),
        ({"holidays": ["Christmas"]}, "holidays must be"),
        ({"holidays": [2020]}, "holidays must be"),
    ],
)
def test_what_cannot_be_is_refused(frame, stated, words):
    with pytest.raises(ValueError, match=words):
        read(frame, **stated)


@no_warnings
@pytest.mark.parametrize(
    ("cells", "layout"),
    [
        (MONTHS.strftime("%d/%m/%Y"), "%d/%m/%Y"),
        (MONTHS.strftime("%m/%d/%Y"), "%m/%d/%Y"),
        (MONTHS.strftime("month %m of %y"), "month %m of %y"),
        (MONTHS.strftime("%d%m%Y").astype(int), "%d%m%Y"),
        ((MONTHS - pd.DateOffset(years=35)).as_unit("ms").asi8, "ms"),
    ],
)
def test_a_stated_format_serves_later_data_too(walks, cells, layout):
    table = pd.DataFrame({"date": cells, "y": walks[:, 0]})
    assert read(table[::-1], format=layout) == ("1 month", 12, 0)
    model = pickle.loads(pickle.dumps(AutoDifferencer().fit(dated(table[:117], format=layout))))
    np.testing.assert_allclose(model.transform(table[:116:-1])[:, 0], table["y"].diff()[:116:-1])


def test_a_format_that_does_not_fit_is_refused(walks):
    with pytest.raises(ValueError, match="does not read the time"):
        read({"date": MONTHS.strftime("%Y-%m-%d"), "y": walks[:, 0]}, format="%d/%m/%Y")


@no_warnings
def test_stated_holidays_are_no_gaps_and_the_only_closures(rng):
    days = pd.bdate_range("2023", periods=230)
    holidays = [*days[[20, 205]], *days[100:115]]
    y = pd.Series(rng.normal(size=230).cumsum(), days).mask(days.isin(holidays))
    assert read(y, holidays=holidays) == ("working days", 5, 0)
    model = AutoDifferencer(missing="raise").fit(dated(y[:200], holidays=holidays))
    ahead = y.dropna().diff()[days[200] :]
    np.testing.assert_allclose(model.inverse_transform(ahead), y.dropna()[days[200] :])
    with pytest.raises(ValueError, match="no known level"):
        model.inverse_transform(ahead.drop(days[210]))
    assert len(model.inverse_transform(dated(ahead.drop(days[210]), holidays=days[[210]]))) == 28


def test_picked_rows_are_read_as_the_whole_table_is(walk):
    days = pd.date_range("2020", periods=40)
    X = dated({"date": days.strftime("%d/%m/%Y"), "y": walk[:40]})
    for each in X[:12], pickle.loads(pickle.dumps(X[:12])):
        assert each.summary()["spacing"].tolist() == ["1 day"]


def test_a_bad_row_can_be_left_out(walk):
    X = dated({"date": [*MONTHS.astype(str)[:30], "Total"], "y": walk[:31]})
    assert X[:-1].summary()["nobs"].tolist() == [30]
    assert dated({"y": [*walk[:30], "n/a"]})[:-1].summary()["nobs"].tolist() == [30]


@pytest.mark.parametrize(
    "wrap", [lambda f: f, pl.from_pandas, lambda f: f.to_dict("list"), np.asarray]
)
def test_it_is_its_tables_array(frame, wrap):
    X = dated(wrap(frame[["a", "b"]]))
    np.testing.assert_array_equal(np.asarray(X[10:]), frame[["a", "b"]][10:])
    np.testing.assert_allclose(StandardScaler().fit(X).mean_, frame[["a", "b"]].mean())


@ignore_notes
@pytest.mark.parametrize("wrap", [lambda f: f, pl.from_pandas])
@pytest.mark.parametrize("columns", [["when", "a"], [2, 0], [True, False, True]])
def test_in_a_column_transformer(frame, wrap, columns):
    pytest.importorskip("sklearn", minversion="1.9")
    frame["when"] = MONTHS.strftime("%d/%m/%Y")[::-1]
    X = dated(wrap(frame), time="when", format="%d/%m/%Y")
    steps = ColumnTransformer([("d", AutoDifferencer(), columns)], remainder=StandardScaler())
    found = steps.fit_transform(X)
    np.testing.assert_allclose(found[:-1, 0], frame["a"].diff(-1)[:-1])
    np.testing.assert_allclose(steps.transform(X[:5]), found[:5])
    assert steps.get_feature_names_out().tolist() == ["d__a", "remainder__b"]


@ignore_notes
def test_in_splitters(frame):
    X = dated(frame[::-1], time="when", values="a")
    early, late = train_test_split(X, shuffle=False)
    assert [each.summary()["nobs"].tolist() for each in (early, late)] == [[90], [30]]
    found, expected = (
        cross_val_score(HybridADF(), each, cv=TimeSeriesSplit(3))
        for each in (X, frame[::-1][["a"]])
    )
    np.testing.assert_allclose(found, expected)


def test_set_output_keeps_the_index(frame):
    frame = frame.set_index("when")
    model = AutoDifferencer(random_state=0).set_output(transform="pandas")
    pd.testing.assert_frame_equal(
        model.fit_transform(dated(frame)[20:]), model.fit_transform(frame[20:])
    )


def long_table(y, days):
    return pd.DataFrame({"unique_id": "a", "ds": days, "y": y})


@pytest.mark.parametrize(
    "names",
    [
        ("lower_bound", "upper_bound"),
        ("0.1", "0.9"),
        ("worst", "best"),
        ("p90",),
        ("yhatUpper",),
        ("q5",),
    ],
)
def test_bounds_are_not_summed_in_silence(walks, names):
    model = AutoDifferencer(random_state=0).fit(long_table(walks[:100, 0], MONTHS[:100]))
    ahead = long_table(0.0, MONTHS[100:]).rename(columns={"y": "forecast"})
    with pytest.warns(UnitRootWarning, match=f"{names[0]!r}.*look like bounds"):
        model.inverse_transform(ahead.assign(**dict(zip(names, (-1.28, 1.28), strict=False))))


@no_warnings
def test_rival_forecasts_are_no_bounds(rng, walks):
    model = AutoDifferencer(random_state=0).fit(long_table(walks[:100, 0], MONTHS[:100]))
    ahead = long_table(0.0, MONTHS[100:]).drop(columns="y")
    rivals = {
        "naive": 0.0,
        "drift": np.diff(walks[:100, 0]).mean(),
        "ARIMA": 0.9 * 0.6 ** np.arange(20),
        "hist": rng.normal(size=20),
    }
    assert model.inverse_transform(ahead.assign(**rivals))["naive"].nunique() == 1


def test_a_column_that_passes_through_is_mentioned_once(walks):
    table = long_table(walks[:, 0], MONTHS).assign(price=walks[:, 1], colour="red")
    model = AutoDifferencer(random_state=0)
    with pytest.warns(UnitRootWarning, match="'price' will pass through") as caught:
        model.inverse_transform(model.fit_transform(table))
    assert len(caught) == 1


@no_warnings
def test_a_strong_drift_beside_no_change_is_no_bound(walks):
    model = AutoDifferencer(random_state=0).fit(
        long_table(walks[:100, 0] + np.arange(100), MONTHS[:100])
    )
    ahead = long_table(0.0, MONTHS[100:]).rename(columns={"y": "naive"}).assign(drift=1.0)
    assert np.diff(model.inverse_transform(ahead)["drift"]) == pytest.approx(1.0)


def test_it_keeps_its_own_copy_and_pickles_only_its_rows(frame):
    X, before = dated(frame), frame["a"].copy()
    frame.iloc[:, 0] = 0.0
    np.testing.assert_array_equal(X.data["a"], before)
    assert len(pickle.dumps(dated(np.zeros(100_000))[:10])) < 1000


def test_ways_to_pick(frame):
    X = dated(frame.set_index("when"), time=False)
    assert len(X[np.where(np.arange(120) < 7)]) == 7
    assert X[:, ["a"]].summary()["spacing"].tolist() == ["no dates"]
    assert isinstance(dated(frame, freq="M")[:, ["a"]], pd.DataFrame)
    assert np.asarray(dated(frame[["a", "b"]].to_dict("list"))[:, ["b"]]).shape == (120, 1)
    with pytest.raises(TypeError, match="by position"):
        X.loc[10:20]


def test_a_format_reaches_a_second_call_and_panel_from_long(walk):
    days = pd.date_range("2020", periods=40).strftime("%d/%m/%Y")
    table = pd.DataFrame({"date": days, "y": walk[:40]})
    assert dated(dated(table)[:12], values="y").summary()["spacing"].tolist() == ["1 day"]
    long = dated(table[:12][::-1].assign(firm="a"), format="%d/%m/%Y")
    wide = panel_from_long(long, unit="firm", time="date", value="y")
    np.testing.assert_array_equal(wide["a"], walk[:12])


def test_a_format_with_two_digits_or_with_decimals(walks):
    months = MONTHS - pd.DateOffset(years=35)
    for layout, kind in ("%b-%y", str), ("%Y.%m", np.float32):
        table = {"date": months.strftime(layout).astype(kind), "y": walks[:, 0]}
        assert read(table, format=layout) == ("1 month", 12, 0)


def test_a_lone_bound_under_any_name_is_not_summed_in_silence(walks):
    model = AutoDifferencer(random_state=0).fit(walks[:100])
    with pytest.warns(UnitRootWarning, match="as the bound of an interval does"):
        model.inverse_transform(np.full((6, walks.shape[1]), 1.96))


@no_warnings
def test_a_short_run_of_large_changes_and_a_level_that_is_not_summed_are_no_bounds(walk, rng):
    AutoDifferencer(random_state=0).fit(walk).inverse_transform([3.0, 3.1])
    model = AutoDifferencer(random_state=0).fit(np.c_[walk, rng.normal(size=(len(walk), 2))])
    assert model.orders_.tolist() == [1, 0, 0]
    model.inverse_transform(np.tile([0.0, 2.0, 2.0], (6, 1)))
    with pytest.warns(UnitRootWarning, match="as the bound of an interval does"):
        model.inverse_transform(np.tile([1.96 * np.diff(walk).std(), 0.0, 0.0], (6, 1)))


@no_warnings
def test_real_forecasts_and_outcomes_are_seldom_taken_for_bounds():
    changes = [(np.diff(past), np.diff(later)) for past, later in m3.load("yearly")]
    ahead = np.ones(6)
    assert np.mean([is_lone_bound(later, past) for past, later in changes]) < 0.02
    assert np.mean([is_lone_bound(past[-8:].mean() * ahead, past) for past, _ in changes]) < 0.02
    upper = [is_lone_bound((past.mean() + 1.64 * past.std()) * ahead, past) for past, _ in changes]
    assert np.mean(upper) > 0.6
