"""One table gives one result, in any container, layout and order, and after picking rows."""

import dataclasses
import io
import uuid
import warnings
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from helpers import ignore_notes, no_warnings, quick
from hypothesis import given
from hypothesis import strategies as st

from unitroot import (
    AutoDifferencer,
    HybridADF,
    PanelADF,
    Table,
    UnitRootWarning,
    dated,
    panel_from_long,
)
from unitroot._data.calendars.dates import EPOCH
from unitroot._data.calendars.parsing import read_dates

MONTHS = pd.date_range("2000", periods=60, freq="MS")


def through_csv(frame, read=pd.read_csv):
    return read(io.StringIO(frame.to_csv()))


CONTAINERS = {
    "pandas": lambda frame: frame,
    "pandas on Arrow": lambda frame: frame.convert_dtypes(dtype_backend="pyarrow"),
    "polars": pl.from_pandas,
    "Arrow, with its stored index": pa.Table.from_pandas,
    "stream": lambda frame: pa.Table.from_pandas(frame).to_reader(),
    "record batch": pa.RecordBatch.from_pandas,
    "lists": lambda frame: frame.to_dict("list"),
    "pandas series": dict,
    "polars series": lambda frame: pl.from_pandas(frame).to_dict(),
    "Arrow arrays": lambda frame: {name: pa.array(frame[name]) for name in frame},
    "CSV, with its stored index": through_csv,
    "CSV in polars": lambda frame: through_csv(frame, pl.read_csv),
}
LAYOUTS = {
    "wide": lambda wide: wide,
    "Nixtla": lambda wide: wide.rename(columns={"timestamp": "ds"}).melt(
        "ds", None, "unique_id", "y"
    ),
    "AutoGluon": lambda wide: wide.melt("timestamp", None, "item_id", "target"),
}
TIMES = {
    "dates": MONTHS,
    "zoned": MONTHS.tz_localize("Europe/Berlin"),
    "text": MONTHS.strftime("%Y:%m"),
    "seconds": MONTHS.as_unit("s").asi8,
    "milliseconds": MONTHS.as_unit("ms").asi8,
}


def statistics(X):
    results = quick(HybridADF, lags=1, n_resamples=19).test(X)
    return {result.name: result.statistic for result in results}


@ignore_notes
@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("container", CONTAINERS)
@pytest.mark.parametrize("time", TIMES)
def test_one_table_gives_one_result(rng, time, container, layout):
    values = rng.normal(size=(60, 2)).cumsum(axis=0)
    wide = pd.DataFrame(values, columns=["a", "b"]).assign(timestamp=TIMES[time])
    frame = LAYOUTS[layout](wide).sample(frac=1, random_state=rng)
    X, expected = dated(CONTAINERS[container](frame)), pd.DataFrame(values, columns=["a", "b"])
    assert statistics(CONTAINERS[container](frame)) == pytest.approx(statistics(expected))
    assert statistics(X[::-1]) == pytest.approx(statistics(expected))
    assert X.summary()["period"].tolist() == [12, 12]
    early = X[frame.index % 60 < 40]
    assert statistics(early) == pytest.approx(statistics(expected[:40]))
    assert statistics(early.data) == pytest.approx(statistics(expected[:40]))


@ignore_notes
@given(st.permutations(range(60)), st.integers(15, 60), st.sampled_from(list(CONTAINERS)))
def test_any_rows_in_any_order(order, count, container):
    y = np.random.default_rng(0).normal(size=60).cumsum()
    X = dated(CONTAINERS[container](pd.DataFrame({"date": MONTHS, "y": y}).iloc[order]))
    picked = X[np.argsort(order)[::-1]][-count:]
    assert statistics(picked) == pytest.approx(statistics({"y": y[:count]}))


@pytest.mark.parametrize("wrap", [lambda y: {"y": y}, lambda y: y.to_xarray(), lambda y: y])
def test_picked_rows_keep_an_index_of_dates(walk, wrap):
    X = dated(wrap(pd.Series(walk[:60], MONTHS.rename("time"), name="y")[::-1]))
    np.testing.assert_array_equal(HybridADF().fit(X[:]).residuals_, HybridADF().fit(X).residuals_)
    assert X[:30].summary()["first"][0] == "2002-07-01"


def test_masked_dates_stay_dates(walk):
    empty = np.arange(60) == 0
    X = {"date": np.ma.array(MONTHS.values, mask=empty), "y": np.ma.array(walk[:60], mask=empty)}
    assert dated(X).summary()["first"].tolist() == ["2000-02-01"]


@pytest.mark.parametrize("wrap", [pa.table, dict, lambda columns: pl.from_arrow(pa.table(columns))])
def test_a_null_unit_joins_no_other(walk, wrap):
    units = pa.array([None] * 20 + ["a"] * 40).dictionary_encode()
    with pytest.raises(ValueError, match="'unique_id' is missing at row 0"):
        HybridADF().fit(wrap({"unique_id": units, "ds": MONTHS.values, "y": walk[:60]}))


@no_warnings
@pytest.mark.parametrize("wrap", [pd.DataFrame, pl.DataFrame, pa.table, dict])
@pytest.mark.parametrize("cell", [[1, 2], {"a": 1}, b"\xff", None, Decimal("1.5"), True])
def test_an_unused_column_does_no_harm(walk, wrap, cell):
    columns = {"ds": MONTHS.values, "y": walk[:60], "other": [cell] * 60}
    for X in dated(wrap(columns), values="y"), wrap(columns | {"unique_id": ["y"] * 60}):
        assert statistics(X) == statistics({"y": walk[:60]})


@pytest.mark.parametrize(
    "units",
    [(uuid.UUID(int=1), uuid.UUID(int=2)), ((1, "a"), (2, "b")), (1, "b"), tuple(MONTHS[:2])],
)
def test_units_of_any_hashable_type(walks, units):
    columns = {"item_id": [each for each in units for _ in MONTHS], "timestamp": [*MONTHS] * 2}
    columns["target"] = walks[:60, :2].T.ravel()
    for X in columns, pd.DataFrame(columns):
        assert tuple(statistics(X)) == units
    wide = panel_from_long(pd.DataFrame(columns), unit="item_id", time="timestamp", value="target")
    assert tuple(wide.columns) == units


def test_units_that_differ_by_case_or_spaces_are_pointed_out(walk):
    with pytest.warns(UnitRootWarning, match="'US' and 'us ' in 'unique_id' differ only by case"):
        HybridADF().fit({"unique_id": ["US"] * 30 + ["us "] * 30, "ds": MONTHS, "y": walk[:60]})


@pytest.mark.parametrize("above", ["Table 1,,\n", "Table 1\n", "Table 1,,\nin dollars,,\n,,\n"])
def test_a_title_above_the_header_is_named(walks, above):
    text = above + pd.DataFrame(walks[:60, :2], MONTHS.rename("date"), ["a", "b"]).to_csv()
    lines = above.count("\n")
    with pytest.raises(ValueError, match=f"a title, 'Table 1', above its header.*header={lines}"):
        HybridADF().fit(pd.read_csv(io.StringIO(text)))
    assert list(statistics(pd.read_csv(io.StringIO(text), header=lines))) == ["a", "b"]


@pytest.mark.parametrize("size", [1, 10**3, 10**9])
@pytest.mark.parametrize("name", ["timestamp", "open_time", "time"])
def test_times_since_1970_are_no_series(rng, walks, name, size):
    hours = np.sort(rng.choice(123, 120, replace=False))
    for seconds, period in (3600 * hours, 24), (rng.integers(1, 999, 120).cumsum(), None):
        X = {name: (1_600_000_000 + seconds) * size, "a": walks[:, 0]}
        summary = dated(X).summary()
        assert (summary["series"].tolist(), summary["period"][0]) == (["a"], period)
        assert summary["first"][0].startswith("2020-09-13")


def test_a_large_series_is_no_time(walk):
    X = {"population": 1.4e9 + 1e6 * np.arange(len(walk)) + walk, "time": 1e9 + 1e6 * walk}
    assert dated(X).summary()["series"].tolist() == ["population", "time"]


def test_quarters_after_a_colon(walk):
    X = {"entry": [f"{1974 + i // 4}:0{i % 4 + 1}" for i in range(40)], "x": walk[:40]}
    assert dated(X).summary()["period"].tolist() == [4]


def test_a_stream_that_is_read_twice_says_so(walk):
    with pytest.raises(ValueError, match="only once"):
        AutoDifferencer().fit_transform(pa.table({"y": walk}).to_reader())
    differences = AutoDifferencer().fit_transform(dated(pa.table({"y": walk}).to_reader()))
    np.testing.assert_allclose(differences[1:, 0], np.diff(walk))


@ignore_notes
@pytest.mark.parametrize("statistic", ["cips", "pooled", "group-mean", "f"])
def test_a_short_unit_is_skipped_under_every_statistic(rng, statistic):
    panel = rng.normal(size=(30, 8)).cumsum(axis=0)
    panel[: -6 if statistic == "cips" else -5, 0] = np.nan
    assert list(quick(PanelADF, statistic=statistic).test(panel, errors="skip").skipped) == [0]


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame, pa.table])
def test_libraries_make_a_frame_of_a_table(make):
    assert make(Table({"a": [1, 2, 3], "b": [4, 5, 6]})).shape == (3, 2)


@pytest.mark.parametrize("name", ["TS", "T", "time", "epoch"])
def test_a_large_rising_series_beside_dates_is_no_time(rng, name):
    X = {
        "date": MONTHS,
        name: 12 * 10**8 + rng.integers(10**6, 2 * 10**7, 60).cumsum(),
        "a": rng.random(60),
    }
    assert dated(X).summary()["series"].tolist() == [name, "a"]


@no_warnings
@pytest.mark.parametrize("start", ["1962", "1975", "2020"])
def test_the_differencer_leaves_a_timestamp_out(walk, start):
    seconds = pd.date_range(start, periods=100).as_unit("s").asi8
    table = pd.DataFrame({"timestamp": seconds, "a": walk[:100]})
    model = AutoDifferencer(random_state=0).fit(table[:90].drop([4, 5, 9]))
    assert model.series_ == ("a",)
    ahead = table[90:].assign(a=table["a"].diff())[::-1]
    np.testing.assert_allclose(model.inverse_transform(ahead)[:, 0], walk[99:89:-1])


def test_indexes_that_files_have_piled_up_are_no_series(walk):
    frame = pd.DataFrame({"rownames": np.arange(60) + 1, "date": MONTHS, "y": walk[:60]})
    twice = through_csv(through_csv(frame.set_axis(np.arange(60) % 30)))
    for X in twice, pa.table(twice.sample(frac=1, random_state=0)):
        assert statistics(X) == pytest.approx(statistics({"y": walk[:60]}))


@pytest.mark.parametrize("read", [pq.read_table, pl.read_parquet])
def test_periods_in_a_parquet_file(walk, read):
    file = pd.DataFrame({"y": walk[:60]}, MONTHS.to_period("M"))[::-1].to_parquet()
    assert statistics(read(io.BytesIO(file))) == statistics({"y": walk[:60]})


def test_one_items_table_with_named_roles_is_wide(walk):
    X = {"item_id": ["a"] * 60, "timestamp": MONTHS, "target": walk[:60]}
    assert list(statistics(dated(X, time="timestamp", values="target"))) == ["target"]


def test_a_result_with_a_table_is_a_dataclass_like_any_other(walks):
    result = quick(PanelADF).test(walks)
    assert dataclasses.asdict(result)["units"] == result.units


@no_warnings
@pytest.mark.parametrize("layout", ["%Y%m%d%H", "%Y%m%d%H%M"])
def test_digits_that_spell_a_clock_are_no_count_of_seconds(walk, layout):
    hours = pd.date_range("2019-03-01", periods=len(walk), freq="h")
    table = dated({"timestamp": hours.strftime(layout).astype("int64"), "y": walk}).summary()
    assert (table["spacing"].tolist(), table["period"].tolist()) == (["1 hour"], [24])


@pytest.mark.parametrize("start", ["2019-03-01", "2021-03-01"])
def test_ten_digits_with_two_readings_are_warned_of_and_a_format_settles_them(walk, start):
    hours = pd.date_range(start, periods=len(walk), freq="h")
    table = {"timestamp": hours.strftime("%y%m%d%H%M").astype("int64"), "y": walk}
    with pytest.warns(UnitRootWarning, match="also spell yymmddHHMM"):
        quick(HybridADF).fit(table)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert dated(table, format="%y%m%d%H%M").summary()["spacing"].tolist() == ["1 hour"]


@ignore_notes
def test_repeated_days_under_the_name_timestamp_are_not_refused(walk):
    days = pd.date_range("2020", periods=40).strftime("%Y%m%d").astype(int)
    results = quick(HybridADF).test({"timestamp": np.repeat(days, 2), "y": walk[:80]})
    assert results["y"].statistic == quick(HybridADF).test(walk[:80]).statistic


def test_a_later_count_of_seconds_is_read_as_the_training_data_were():
    (dates,) = read_dates(np.array([1_503_010_000]), EPOCH, numbers=True).dates
    assert dates.times[0] == np.datetime64(1_503_010_000, "s")
