import json
from functools import partial

import numpy as np
import pandas as pd
import pytest
import real_series
from arch.data import nasdaq
from helpers import ignore_notes, quick

from studies.processes import dated, planted_bubble, series, with_break
from unitroot import BubbleADF, UnitRootWarning
from unitroot.simulate import ARMA

pytestmark = ignore_notes


@pytest.mark.parametrize(("lags", "expected"), [(0, 13.83786316), (1, 7.78479203), (2, 7.57342974)])
def test_bubbles_equal_the_package_pyexuber(lags, expected):
    assert quick(BubbleADF, lags=lags).test(real_series.us("m1")).statistic == pytest.approx(
        expected
    )


def test_episodes_are_on_the_users_dates_and_need_a_rejection(rng):
    dates = pd.period_range("2000-01", periods=200, freq="M")
    frame = pd.DataFrame(
        {"bubble": planted_bubble(rng), "walk": planted_bubble(rng, root=1)}, dates
    )
    results = quick(BubbleADF).test(frame[::-1])
    assert any("2010-01" <= start <= "2010-06" for start in results["bubble"].episodes["start"])
    assert results["walk"].verdict == "no bubble found at the 5% level"
    assert len(results["walk"].episodes["start"]) == 0
    assert not results.mean_reverting.any()
    assert json.loads(json.dumps(results.to_dict()))["bubble"]["episodes"]["rows"][0] >= np.log(200)


def test_bubble_limits_and_doubts(rng):
    with pytest.raises(ValueError, match="beyond the limit of 20,000"):
        BubbleADF().test(rng.normal(size=20_001))
    with pytest.warns(UnitRootWarning, match="Confirm it with lags='bic'"):
        quick(BubbleADF).test(ARMA(ar=0.7)(rng, (200, 10)).cumsum(axis=0))


def test_the_path_is_there_and_is_drawn_without_a_rejection(rng):
    result = quick(BubbleADF).test(dated(series(200, phi=-0.5)(rng), 12))
    assert not result.reject
    assert list(result.path) == ["date", "statistic", "critical_value"]
    assert result.path["statistic"].max() == result.statistic
    assert str(result.path["date"][-1]).startswith("1916-08-01")
    drawn = result.plot_episodes().figure.axes[1].lines
    np.testing.assert_array_equal(drawn[0].get_ydata(), result.path["statistic"])
    np.testing.assert_array_equal(drawn[1].get_ydata(), result.path["critical_value"])


def test_long_paths_have_interpolated_critical_values(rng, monkeypatch):
    y = rng.normal(size=2000).cumsum()
    exact = quick(BubbleADF, statistic="sadf").test(y)
    monkeypatch.setattr("unitroot._estimators.bubble_adf.estimator.KEPT_PATH_NUMBERS", 99 * 500)
    rough = quick(BubbleADF, statistic="sadf").test(y)
    assert rough.pvalue == exact.pvalue
    assert np.abs(rough.path["critical_value"] - exact.path["critical_value"]).mean() < 0.05


@pytest.mark.parametrize(("sign", "direction"), [(1, "rising"), (-1, "falling")])
@pytest.mark.parametrize(("start", "ongoing"), [(100, False), (170, True)])
def test_episodes_say_which_way_and_whether_they_go_on(rng, sign, direction, start, ongoing):
    y = planted_bubble(rng, start=start)
    y[start + 30 :] -= y[min(start + 29, 199)] - y[start]
    episodes = quick(BubbleADF).test(sign * y).episodes
    main = episodes["statistic"].argmax()
    assert (episodes["direction"][main], episodes["ongoing"][main]) == (direction, ongoing)


def test_a_change_of_drift_is_warned_of_and_a_bubble_is_not(rng):
    with pytest.warns(UnitRootWarning, match="A change of drift after row (9|10)"):
        quick(BubbleADF).test(with_break(200, bend=2)(rng))
    assert not quick(BubbleADF).test(planted_bubble(rng, start=170)).notes


def test_the_iid_bootstrap_warns_of_heteroskedasticity(rng):
    with pytest.warns(UnitRootWarning, match="Confirm it with bootstrap='wild'"):
        quick(BubbleADF, bootstrap="iid").test(series(200, "rising volatility")(rng))


@pytest.mark.parametrize("seed", [0, None, np.random.default_rng(0)], ids=["int", "none", "rng"])
@pytest.mark.parametrize(
    "as_input", [np.asarray, partial(dated, period=12)], ids=["plain", "dated"]
)
def test_a_later_observation_never_changes_an_earlier_row(rng, seed, as_input):
    y = as_input(planted_bubble(rng, 150))
    model = quick(BubbleADF, random_state=seed, lags=1).fit(y[:100])
    rows = model.monitor(y[100:], horizon=50)
    assert list(rows) == ["date", "statistic", "critical_value", "alarm"]
    assert rows["alarm"][35:].all()
    assert rows == model.monitor(y, horizon=50)
    for count in (1, 2, 30):
        earlier = model.monitor(y[100 : 100 + count], horizon=50).to_dict()
        assert earlier == {name: cells[:count] for name, cells in rows.to_dict().items()}


def test_monitoring_several_series_wide_or_long(rng):
    wide = pd.DataFrame({name: dated(planted_bubble(rng, 110, root=1), 12) for name in "ab"})
    long = wide.rename_axis("ds").melt(ignore_index=False, var_name="unique_id", value_name="y")
    history, new = (part.reset_index() for _, part in long.groupby(long.index >= wide.index[100]))
    rows = quick(BubbleADF).fit(wide[:100]).monitor(wide[100:], horizon=12)
    assert list(rows["series"]) == ["a"] * 10 + ["b"] * 10
    assert quick(BubbleADF).fit(history).monitor(new, horizon=12) == rows
    alone = quick(BubbleADF).fit(wide["b"][:100]).monitor(wide["b"][100:], horizon=12)
    np.testing.assert_array_equal(rows["statistic"][10:], alone["statistic"])


def test_monitoring_refuses_what_would_mislead(rng):
    y = dated(planted_bubble(rng, 150), 12)
    model = quick(BubbleADF).fit(y[:100])
    with pytest.raises(ValueError, match="50 new observations, more than horizon=24"):
        model.monitor(y[100:], horizon=24)
    with pytest.raises(
        ValueError, match=r"has a gap before row 0 \(1908-10-01\)\. Pass every observation"
    ):
        model.monitor(y[105:], horizon=50)
    with pytest.raises(ValueError, match="another value at 1907-07-01 in X than in the history"):
        model.monitor(y[90:] + 1, horizon=50)
    with pytest.raises(ValueError, match=r"has a gap before row 5 \(1908-11-01\)"):
        model.monitor(y[100:].drop(y.index[105]), horizon=50)
    with pytest.raises(ValueError, match="farther apart in X than in the history"):
        model.monitor(y[100::3], horizon=50)
    with pytest.warns(UnitRootWarning, match="in the same units"):
        model.monitor(np.log(y[100:]), horizon=50)
    assert not len(model.monitor(y[:100], horizon=50)["alarm"])


def test_monitoring_passes_over_a_closed_market():
    prices = np.log(nasdaq.load()["Adj Close"])
    rows = quick(BubbleADF).fit(prices["2006"]).monitor(prices["2007-01"], horizon=36)
    assert len(rows["date"]) == len(prices["2007-01"])


def test_persistent_inflation_is_no_bubble_without_a_warning():
    with pytest.warns(UnitRootWarning, match="Confirm it with lags='bic'"):
        quick(BubbleADF).test(np.log(real_series.us("cpi")))


@ignore_notes
def test_an_alarm_says_whether_the_series_rises_or_falls(rng):
    y = planted_bubble(rng, n=150)
    for sign, direction in ((1, "rising"), (-1, "falling")):
        table = quick(BubbleADF).fit(sign * y[:110]).monitor(sign * y[110:], horizon=40)
        assert table.note == f"First alarm: {table['date'][table['alarm']][0]} ({direction})."
