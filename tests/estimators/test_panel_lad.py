import numpy as np
import pandas as pd
import pytest
from helpers import ignore_notes, quick

from unitroot import HybridLAD, PanelLAD, UnitRootWarning
from unitroot.simulate import ARMA, Autoregression, Panel

pytestmark = ignore_notes


def test_each_statistic_alone_equals_its_entry_in_test_all(walks):
    for name, result in quick(PanelLAD).test_all(walks).items():
        alone = quick(PanelLAD, statistic=name).test(walks)
        assert alone.settings["statistic"] == result.settings["statistic"] == name
        np.testing.assert_array_equal(alone.null_distribution, result.null_distribution)


@pytest.mark.parametrize("rounded", [False, True])
@pytest.mark.parametrize("trend", ["c", "ct"])
def test_levels_scales_and_order_of_units_do_not_matter(walks, trend, rounded):
    walks = (3 * walks).round() if rounded else walks
    changed = (
        walks * [1e-9, 1, 1e6]
        + [0, 1e9, -5]
        + (trend == "ct") * np.arange(120)[:, None] * [0, 4, 0]
    )
    expected = quick(PanelLAD, trend=trend).test_all(walks)
    for name, result in quick(PanelLAD, trend=trend).test_all(changed[:, [2, 0, 1]]).items():
        assert tuple(result) == pytest.approx(tuple(expected[name]), rel=1e-5)


def test_the_table_holds_each_units_own_test(walks):
    frame = pd.DataFrame(walks, columns=list("abc"))
    units = quick(PanelLAD, lags={"c": 0, "a": 2, "b": "bic"}).test(frame).units
    for row, (name, lags) in enumerate({"a": 2, "b": "bic", "c": 0}.items()):
        model = quick(HybridLAD, lags=lags)
        own = model.test(frame[name])
        found = [units[column][row] for column in ("unit", "lags", "nobs", "pvalue", "phi")]
        assert found == [name, own.lags, own.nobs, own.pvalue, pytest.approx(model.coef_[0])]


@pytest.mark.parametrize(
    ("lags", "message"),
    [([1, 2], "2 entries for 3 units"), ({0: 1}, "no entry for the units 1, 2")],
)
def test_lags_must_match_the_units(walks, lags, message):
    with pytest.raises(ValueError, match=message):
        PanelLAD(lags=lags).fit(walks)


@pytest.mark.parametrize("fault", ["balanced", "singular"])
def test_an_unavailable_wald_statistic(walks, fault):
    if fault == "balanced":
        walks[:10, 1] = np.nan
    else:
        walks[:, 1] = 2 * walks[:, 0]
    with pytest.raises(ValueError, match=fault):
        quick(PanelLAD, statistic="wald").test(walks)
    with pytest.warns(UnitRootWarning, match=fault):
        assert list(quick(PanelLAD).test_all(walks)) == ["pooled", "sum-squares", "group-mean"]


def test_conservative_statistics_warn_with_many_units(rng):
    with pytest.warns(UnitRootWarning, match="very conservative"):
        results = quick(PanelLAD).test_all(Panel(60, 20)(rng))
    assert [name for name, result in results.items() if result.notes] == ["sum-squares", "wald"]


def test_the_verdict_follows_the_signs(rng):
    for result in quick(PanelLAD, lags=0).test_all(Panel(200, 3, phi=-0.5)(rng)).values():
        assert "some units revert, not necessarily all" in result.verdict
    explosive = np.column_stack([Autoregression(100, phi=0.2)(rng) for _ in range(3)])
    results = quick(PanelLAD, lags=0).test_all(explosive)
    assert "explosive" in results["sum-squares"].verdict
    assert not any(result.mean_reverting for result in results.values())


def test_one_series_is_not_a_panel(walk):
    with pytest.raises(ValueError, match="use HybridLAD"):
        PanelLAD().fit(walk)


def test_one_units_long_run_factor_near_zero_does_not_decide():
    walks = np.random.default_rng(0).normal(size=(60, 30)).cumsum(axis=0)
    model = PanelLAD(random_state=0).fit(walks)
    assert abs(1 - model._select().model.pooled[6].psi.sum()) < 0.01
    without = PanelLAD(random_state=0).test(np.delete(walks, 6, axis=1))
    assert model.test().pvalue == pytest.approx(without.pvalue, abs=0.1)


def test_short_panels_point_to_least_squares(rng):
    with pytest.warns(UnitRootWarning, match="Use PanelADF"):
        quick(PanelLAD).test(Panel(12, 20)(rng))
    with pytest.raises(ValueError, match=r"at least 10\. PanelADF takes short panels"):
        PanelLAD().test(Panel(8, 200)(rng))


def test_too_many_stored_numbers_are_refused(rng):
    with pytest.raises(ValueError, match="beyond the limit"):
        PanelLAD(n_resamples=10**7).test(rng.normal(size=(20, 100)))


@ignore_notes
def test_walks_under_noise_are_rejected_only_with_a_warning(rng):
    def notes_of_rejections(process, trend="c"):
        results = [quick(PanelLAD, trend=trend, lags="bic").test(process(rng)) for _ in range(30)]
        return ["under noise" in "".join(each.notes) for each in results if each.reject]

    assert np.mean(notes_of_rejections(Panel(100, 5, steps=ARMA(ma=-0.6)))) > 0.8
    assert np.mean(notes_of_rejections(Panel(100, 5, phi=-0.15))) < 0.2
    assert np.mean(notes_of_rejections(Panel(100, 5, phi=-1), trend="ct")) < 0.2
