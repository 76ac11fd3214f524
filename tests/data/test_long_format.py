import numpy as np
import pandas as pd
import polars as pl
import pytest
from helpers import ignore_notes, quick

from unitroot import PanelLAD, panel_from_long

NAMES = {"unit": "country", "time": "t", "value": "y"}
DATES = pd.date_range("1990-01-01", periods=120, freq="QS")
LABELS = [f"wave {i}" for i in range(120)]
TIMES = {
    "numbers": np.arange(120),
    "dates": DATES,
    "periods": DATES.to_period("Q"),
    "ISO text": DATES.strftime("%Y-%m-%d"),
    "quarters": DATES.to_period("Q").astype(str),
    "ordered categories": pd.CategoricalIndex(LABELS, LABELS, ordered=True),
}


def stack(values, times):
    parts = [
        pd.DataFrame({"country": name, "t": times, "y": column})
        for name, column in zip("abc", values.T, strict=True)
    ]
    return pd.concat(parts).dropna().sample(frac=1, random_state=0)


@ignore_notes
@pytest.mark.parametrize(
    ("times", "library"),
    [
        *((name, "pandas") for name in TIMES),
        ("numbers", "polars"),
        ("dates", "polars"),
        ("dates", "dict"),
    ],
)
def test_rows_in_any_order(walks, times, library):
    walks[:15, 1] = np.nan
    long = stack(walks, TIMES[times])
    if library != "pandas":
        long = {
            "country": long["country"].tolist(),
            "t": long["t"].to_numpy(),
            "y": long["y"].to_numpy(),
        }
        long = pl.DataFrame(long) if library == "polars" else long
    wide = panel_from_long(long, **NAMES)
    np.testing.assert_array_equal(np.column_stack([wide[name] for name in "abc"]), walks)
    assert tuple(quick(PanelLAD).test(wide)) == tuple(quick(PanelLAD).test(walks))


@pytest.mark.parametrize("container", [dict, pl.DataFrame])
def test_quarters_stay_beside_the_units(container):
    long = container({"country": ["a", "a"], "t": ["2001Q2", "2001Q1"], "y": [2.0, 1.0]})
    wide = panel_from_long(long, **NAMES)
    assert (list(wide["t"]), list(wide["a"])) == (["2001Q1", "2001Q2"], [1, 2])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            lambda f: pd.concat([f, f.query("country == 'b' and t == 7")]),
            "Unit 'b' has two values at time 7",
        ),
        (lambda f: f.assign(t=f["t"].astype(str)), "'t' holds text.*order is unknown"),
        (lambda f: f.assign(t=f["t"].astype(str).astype("category")), "order is unknown"),
        (lambda f: f.assign(t=f["t"].where(f["t"] != 3)), "time column 't' is missing"),
        (lambda f: f.assign(y="high"), "'y' holds text"),
        (lambda f: f.drop(columns="y"), "value='y' is not among"),
    ],
)
def test_faults_are_named(walks, change, message):
    with pytest.raises(ValueError, match=message):
        panel_from_long(change(stack(walks, TIMES["numbers"])), **NAMES)


def test_zones_index_levels_and_unused_columns(walks):
    times = pd.date_range("2021-03-27", periods=120, freq="h", tz="Europe/Paris")
    long = stack(walks, times).assign(unused=[[1]] * 360, other=pd.Categorical(["x"] * 360))
    assert panel_from_long(long, **NAMES).index.equals(times)
    assert panel_from_long(long.set_index(["country", "t"])["y"], **NAMES).index.equals(times)
    wide = panel_from_long(pl.from_pandas(long), **NAMES)
    assert wide["t"].dtype.time_zone == "Europe/Paris"
    np.testing.assert_array_equal(wide.drop("t"), walks)


@pytest.mark.parametrize("container", [dict, pl.DataFrame])
def test_months_as_text_and_absent_years_stay_beside_the_units(container):
    months = container({"country": ["a", "a"], "t": ["2024-02", "2024-01"], "y": [2.0, 1.0]})
    assert list(panel_from_long(months, **NAMES)["t"]) == ["2024-01", "2024-02"]
    years = [2000, 2001, 2002, 2010]
    holed = container({"country": ["a"] * 4, "t": years, "y": [1.0] * 4})
    assert list(panel_from_long(holed, **NAMES)["date"]) == years
