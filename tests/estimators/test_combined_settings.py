"""Combinations of settings and data that mislead a test unless it allows for them."""

import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from helpers import ignore_notes, no_warnings, quick
from registry import TESTS, build, data_for

from studies import combinations, harness
from studies.combinations import fading, walks
from studies.processes import as_long_table
from unitroot import (
    BootstrapADF,
    BootstrapKPSS,
    BubbleADF,
    ELUnitRoot,
    EngleGranger,
    Johansen,
    PanelEngleGranger,
    PanelLAD,
    UnitRootWarning,
)
from unitroot._models.cointegration.functions import find_functions


def related(rng, n=200, ar=0.7):
    x = walks(rng, n, ar=ar)
    return {"y": x + rng.normal(0, 0.3, n), "x": x}


def notes_of(result):
    return " ".join(result.notes)


@pytest.mark.slow
@pytest.mark.parametrize("name", combinations.MISLEADING)
def test_unrelated_series_are_seldom_related_in_silence(name):
    case = {"case": combinations.MISLEADING[name]}
    assert np.mean(harness.simulate(combinations.misleading, case, 100, 0)["in silence"]) <= 0.1


@ignore_notes
@pytest.mark.parametrize("trend", ["c", "drift", "ct", "n"])
@pytest.mark.parametrize("breaks", [[100, 102], [196], [1], [50, 52, 54, 150]], ids=str)
def test_a_short_regime_costs_its_dates_and_keeps_its_level(rng, trend, breaks):
    X, shifts = related(rng), 10.0 * np.arange(1, len(breaks) + 1)
    X["y"] += (np.arange(200)[:, None] > breaks) @ shifts
    model = quick(Johansen, trend=trend, breaks=breaks, lags=3).fit(X)
    assert model.test().rank == 1
    np.testing.assert_allclose(model.break_coef_[0], -shifts, atol=1)
    assert np.abs(model.transform(X)).max() < 1.5
    assert quick(Johansen, trend=trend, breaks=breaks).fit(X).lags_ >= 1


@pytest.mark.parametrize("test", [Johansen, EngleGranger])
def test_the_breaks_around_a_short_regime_share_an_interval(rng, test):
    X = related(rng)
    X["y"] += 10 * (np.arange(200) > 100) + 5 * (np.arange(200) > 102)
    with pytest.warns(UnitRootWarning, match="two breaks share one"):
        table = quick(test, breaks=[100, 102], lags=2).fit(X).conf_int()
    table = table.to_frame().set_index("series")
    assert abs(table.loc["shift after row 100 and row 102", "estimate"]) == pytest.approx(
        15, abs=0.5
    )


def test_exog_that_moves_a_level_is_warned_of_until_its_lag_is_added(rng):
    (y, x), weather = walks(rng, 200, 2, ar=0).T, rng.normal(size=201)
    X = {"y": y + 5 * weather[1:], "x": x, "weather": weather[1:]}
    with pytest.warns(UnitRootWarning, match="lag of 'weather' matters"):
        quick(Johansen, exog="weather").test(X)
    assert not quick(Johansen, exog=["weather", "lag"]).test(X | {"lag": weather[:-1]}).notes


@ignore_notes
def test_lags_that_the_user_set_are_compared_with_those_needed(rng):
    assert "The data need 1" in notes_of(quick(Johansen, lags=0).test(related(rng)))
    assert "needless" in notes_of(quick(Johansen, lags=6).test(walks(rng, 200, 2, ar=0)))


def test_functions_of_other_series_are_found_and_walks_are_not(rng):
    x, z, w = 9 + 0.03 * walks(rng, 30, 3, ar=0).T
    found = find_functions(np.array([x, z, w, x**2, x * z, np.exp(w), x**3]))
    assert found == {3: (0,), 4: (0, 1), 5: (2,), 6: (0,)}
    assert not any(find_functions(walks(rng, n, 4).T) for n in (10, 15, 30) for _ in range(30))


def test_spikes_that_series_share_do_not_pass_for_a_function(rng):
    values = walks(rng, 100, 3, ar=0).T
    values[0, [30, 60]] = values[1, 30] = -999
    assert not find_functions(values)


@ignore_notes
@pytest.mark.parametrize("breaks", [[190], [8], [100, 109]], ids=str)
def test_a_regime_of_some_dates_keeps_its_interval(rng, breaks):
    table = quick(EngleGranger, breaks=breaks).fit(related(rng, ar=0)).conf_int()
    assert list(table["kind"]).count("break") == len(breaks)


def test_a_square_or_a_product_is_found_after_rounding(rng):
    x, z = 8 + 0.03 * walks(rng, 80, 2, ar=0).T
    assert find_functions(np.round([x, z, x * x, x * z], 2)) == {2: (0,), 3: (0, 1)}


@pytest.mark.parametrize("test", [Johansen, EngleGranger])
@pytest.mark.parametrize(("row", "column"), [(1, 0), (-2, 0), (-1, 0), (120, 1)])
def test_a_wild_price_that_hides_a_relation_or_stops_its_test_is_named(test, row, column):
    for seed in range(5):
        rng = np.random.default_rng(seed)
        X = 0.02 * np.column_stack(list(related(rng, 250, ar=0).values()))
        X[row, column] += np.log(10)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            try:
                result = quick(test, lags=0).test(X)
            except ValueError as error:
                assert "spikes" in str(error)
            else:
                assert result.reject or "spikes" in notes_of(result)


@ignore_notes
def test_a_walk_whose_outlier_has_a_dummy_does_not_look_stationary(rng):
    X, dummy = related(rng, ar=0), (np.arange(200) == 100).astype(float)
    X |= {"y": X["y"] + 300 * dummy, "dummy": dummy, "lag": np.roll(dummy, 1)}
    assert "alone" not in notes_of(quick(Johansen, exog=["dummy", "lag"]).test(X))


@ignore_notes
@pytest.mark.parametrize("test", [Johansen, EngleGranger])
def test_terms_that_may_hide_a_relation_are_named(rng, test):
    X = walks(rng, 200, 2, ar=0)
    assert "no constant" in notes_of(quick(test, trend="n").test(X, alpha=0.01))
    assert "3 breaks" in notes_of(quick(test, breaks=[50, 100, 150]).test(X, alpha=0.01))


@no_warnings
def test_a_kuznets_curve_is_found_with_its_coefficients(rng):
    income = 9 + rng.normal(0.02, 0.025, (40, 12)).cumsum(axis=0)
    y = 20 * income - income**2 + rng.normal(0, 0.005, income.shape)
    model = quick(PanelEngleGranger, lags=0)
    assert model.test(as_long_table(np.array([y, income, income**2]))).reject
    np.testing.assert_allclose(model.coef_.mean(axis=0), [20, -1], rtol=0.05)


@pytest.mark.parametrize("test", [Johansen, EngleGranger])
def test_a_model_of_all_the_series_warns_of_a_square(rng, test):
    x = 30 + walks(rng, 100, ar=0)
    X = {"y": x + 0.1 * x**2 + rng.normal(size=100), "x": x, "square": x**2}
    with pytest.warns(UnitRootWarning, match="'square' is a function of 'x'"):
        quick(test).fit(X).conf_int()


@pytest.mark.parametrize("test", [Johansen, EngleGranger])
@pytest.mark.parametrize(("daily", "place"), [(0.02, "0 at row 340"), (0.2, "spread at row 340")])
def test_a_half_life_that_hangs_on_one_wild_price_is_warned_of(rng, test, daily, place):
    common = daily * walks(rng, 750, ar=0)
    X = np.column_stack([common + 0.005 * fading(rng, 750, root=0.9), common])
    model = quick(test, lags=0)
    assert not model.test_pairs(X).to_frame()["warned"].any()
    X[340, 0] -= 0.5
    with pytest.warns(UnitRootWarning, match=f"half-life hangs on a few spikes.*{place}"):
        assert model.test_pairs(X).to_frame()["warned"].all()
    with pytest.warns(UnitRootWarning, match=f"half-life hangs on a few spikes.*{place}"):
        model.fit(X).half_life()


def test_the_interval_of_one_series_is_checked_for_spikes_too(rng):
    y = fading(rng, 500, root=0.9)
    y[200] = -999
    with pytest.warns(UnitRootWarning, match="interval hangs on a few spikes"):
        quick(BootstrapADF).fit(y).conf_int()


@pytest.mark.parametrize("test", TESTS)
def test_warnings_of_reading_and_of_too_few_replicates_are_notes_too(rng, test):
    X = pd.DataFrame(walks(rng, 80, 3), pd.date_range("2001", periods=80, freq="QS"))
    X = X.drop(X.index[30:32])
    if test is PanelEngleGranger:
        X = data_for(test, X.to_numpy())
    model = build(test, **({} if test is ELUnitRoot else {"n_resamples": 9}))
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        found = model.test(X)
    assert said
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        again = pickle.loads(pickle.dumps(model)).test()
    for results in (found, again):
        notes = (
            [*results.notes] if hasattr(results, "notes") else [n for r in results for n in r.notes]
        )
        assert all(any(str(each.message).endswith(note) for note in notes) for each in said)


@ignore_notes
def test_a_panel_keeps_the_notes_on_its_units(rng):
    assert "near zero" in notes_of(quick(PanelLAD, trend="n").test(100 + walks(rng, 80, 3)))
    values = walks(rng, 40, 2, 4).swapaxes(0, 1)
    values[1, 15:23, 0] = np.nan
    result = quick(PanelEngleGranger, missing="drop").test(as_long_table(values))
    assert "closed up" in notes_of(result)


@ignore_notes
@pytest.mark.parametrize("test", [Johansen, EngleGranger])
@pytest.mark.parametrize(
    ("unit", "unit_of_exog"), [(1e200, 1), (1e-200, 1), (1, 1e200), (1, 1e-200)]
)
def test_relations_do_not_depend_on_the_units(rng, test, unit, unit_of_exog):
    X, e = related(rng), rng.normal(size=200)
    plain, scaled = quick(test, exog="e"), quick(test, exog="e")
    expected = plain.test(X | {"e": e})
    found = scaled.test({name: unit * own for name, own in X.items()} | {"e": unit_of_exog * e})
    assert tuple(found) == pytest.approx(tuple(expected))
    np.testing.assert_allclose(scaled.exog_coef_ * unit_of_exog / unit, plain.exog_coef_)


@ignore_notes
def test_a_restriction_does_not_depend_on_the_size_of_its_weights(rng):
    model = quick(Johansen).fit(related(rng))
    plain, huge = (model.test_restrictions(relations={"y": w, "x": w}) for w in (1, 1e200))
    assert tuple(huge) == pytest.approx(tuple(plain))


@ignore_notes
def test_an_adjustment_does_not_make_an_explosive_series_stationary(rng):
    X = rng.normal(size=(60, 40))
    X[-8:, 0] += 1.6 ** np.arange(8)
    adjusted = quick(BootstrapKPSS).test(X).adjust("holm")
    assert not adjusted.reject.any()
    assert adjusted.mean_reverting.tolist() == [False] + [True] * 39


def test_phillips_perron_takes_any_bandwidth_that_it_would_choose(rng):
    y, model = walks(rng, 30, ar=0), quick(BootstrapADF, statistic="phillips-perron")
    first = model.test(y)
    assert model.set_params(lags=first.lags).test(y).statistic == first.statistic
    with pytest.raises(ValueError, match="at most 28 lags"):
        model.set_params(lags=29).test(y)


@ignore_notes
@pytest.mark.parametrize(
    "model",
    [
        quick(ELUnitRoot, trend="ct", centering="profile"),
        quick(ELUnitRoot, alternative="explosive", period=4),
        quick(BubbleADF, statistic="sadf"),
        quick(BubbleADF, lags=2),
    ],
    ids=repr,
)
def test_a_setting_with_little_power_says_so_when_it_finds_nothing(rng, model):
    results = [each for each in model.test(walks(rng, 100, 10, ar=0)) if not each.reject]
    assert results and all("little power" in notes_of(each) for each in results)


def test_kpss_says_when_it_could_not_have_seen_a_unit_root(rng):
    of_walks, of_noise = (quick(BootstrapKPSS).test(f(rng, 100, 20)) for f in (walks, fading))
    assert all(each.reject or "misses most" in notes_of(each) for each in of_walks)
    assert not any(each.notes for each in of_noise)
