"""The tests find what is plainly there, or say why not, and name the rule that chose their lags."""

import pickle

import numpy as np
import pytest
from helpers import ignore_notes, quick

from studies import panel_cointegration
from studies.processes import as_long_table, related_walks
from unitroot import (
    AdaptiveADF,
    BootstrapADF,
    BreakADF,
    EngleGranger,
    HybridADF,
    HybridLAD,
    Johansen,
    PanelADF,
    PanelEngleGranger,
    PanelLAD,
    SetarRBB,
    tabulate,
)
from unitroot._models.description.memory import Memory, PanelMemory
from unitroot.datasets import load_macro

pytestmark = ignore_notes


def test_a_series_that_follows_another_is_tied_to_it(rng):
    leaders, errors = rng.normal(size=(30, 121)).cumsum(axis=1), rng.normal(0, 0.1, (30, 120))
    pairs = np.stack([leaders[:, :-1] + errors, leaders[:, 1:]], axis=-1)
    assert np.mean([quick(EngleGranger).test(pair).reject for pair in pairs]) >= 0.85


@pytest.mark.parametrize(
    "draw", [panel_cointegration.with_white_errors, panel_cointegration.followers]
)
def test_a_plain_relation_is_found_in_a_short_panel(rng, draw):
    results = [quick(PanelEngleGranger).test(as_long_table(draw(rng))) for _ in range(10)]
    assert sum(result.reject for result in results) >= 8


def test_a_panel_tells_noise_from_walks_under_noise(rng):
    noise, walks = rng.normal(size=(40, 50)), rng.normal(size=(40, 50)).cumsum(axis=1)
    assert PanelMemory([Memory(unit, "c") for unit in noise]).is_short()
    assert not PanelMemory([Memory(unit, "c") for unit in noise + walks / 2]).is_short()
    plain, hidden = (quick(PanelADF).test(X.T) for X in (noise, noise + walks / 2))
    assert (plain.settings["lags"], plain.lag_rule, plain.reject) == ("bic", None, True)
    assert hidden.lag_rule == "the panel's measurement error"
    assert set(hidden.lags) == {hidden.settings["lags"]}


@pytest.mark.parametrize("test", [HybridADF, HybridLAD, SetarRBB, BootstrapADF])
def test_a_published_rule_is_kept_and_blamed_and_the_remedy_works(rng, test):
    X = rng.normal(size=(60, 100))
    results = quick(test).test(X)
    assert {result.settings["lags"] for result in results} == {"maic"}
    blamed = [at for at, each in enumerate(results) if "lags='bic'" in "".join(each.notes)]
    assert len(blamed) >= 0.7 * sum(not result.reject for result in results) > 0
    assert np.mean(quick(test, lags="bic").test(X[:, blamed]).reject) >= 0.9


def test_a_panel_blames_its_lags_too(rng):
    results = [quick(PanelLAD, lags=10).test(rng.normal(size=(50, 3))) for _ in range(60)]
    notes = ["".join(result.notes) for result in results if not result.reject]
    assert np.mean(["lags='bic'" in each for each in notes]) > 0.5


@pytest.mark.parametrize(("test", "term"), [(BreakADF, "a break"), (SetarRBB, "a threshold")])
def test_a_needless_term_is_blamed_on_noise_and_seldom_on_walks(rng, test, term):
    noise = rng.normal(size=(20, 200))
    missed, walks = (
        [
            f"Allowing for {term}" in "".join(each.notes)
            for each in quick(test, lags=2).test(X)
            if not each.reject
        ]
        for X in (noise, noise.cumsum(axis=0))
    )
    assert np.mean(missed) > 0.5
    assert np.mean(walks) < 0.05


@pytest.mark.parametrize("test", [AdaptiveADF, BreakADF, EngleGranger])
def test_a_result_says_when_bic_stood_in_and_its_settings_repeat_it(rng, test):
    noise, walk = rng.normal(size=200), rng.normal(size=200).cumsum()
    for y, rule in ((noise, "bic"), (noise.cumsum(), "maic")):
        X = np.column_stack([y + walk, walk]) if test is EngleGranger else y
        result = quick(test).test(X)
        assert result.settings["lags"] == rule
        again = test(**result.settings).test(X)
        np.testing.assert_array_equal(again.null_distribution, result.null_distribution)


def test_johansen_says_when_it_raised_the_criterions_order(rng):
    samples = [related_walks(100, 4, "MA -0.4")(rng) for _ in range(10)]
    results = [quick(Johansen).test(X) for X in samples]
    assert any(result.lag_rule for result in results)
    for X, result in zip(samples, results, strict=True):
        assert result.settings["lags"] == (result.lags if result.lag_rule else "bic")
        assert ("raising BIC's" in str(result)) == bool(result.lag_rule)
        assert Johansen(**result.settings).test(X).statistic == pytest.approx(result.statistic)
        assert pickle.loads(pickle.dumps(result)).lag_rule == result.lag_rule


def test_phillips_perron_does_not_credit_maic_with_its_bandwidth(walk):
    result = quick(BootstrapADF, statistic="phillips-perron").test(walk)
    assert result.settings["lags"] == result.lags
    assert "Schwert" in result.to_dict()["lag_rule"]
    assert "Schwert" in result.to_table().note


@pytest.mark.parametrize("name", ["realgdp", "realcons"])
@pytest.mark.parametrize("delay", [1, 2, 4])
def test_a_growing_series_is_tied_to_its_own_past(name, delay):
    y = np.log(load_macro()[name])
    assert EngleGranger(random_state=0).test(np.column_stack([y[:-delay], y[delay:]])).reject


def test_a_panel_says_when_its_lags_hide_a_relation(rng):
    x = rng.normal(size=(22, 21)).cumsum(axis=0)
    followers = as_long_table(np.array([x[1:], x[:-1] + 0.1 * rng.normal(size=(21, 21))]))
    result = quick(PanelEngleGranger).test(followers)
    assert result.reject or any("lags=0" in note for note in result.notes)


@ignore_notes
def test_an_unbalanced_panels_settings_give_its_result_again(rng):
    X = rng.normal(size=(40, 20)).cumsum(axis=0) + 1.5 * rng.normal(size=(40, 20))
    X[:28, 0] = np.nan
    result = quick(PanelADF).test(X)
    assert result.lag_rule == "the panel's measurement error"
    assert tuple(PanelADF(**result.settings).test(X)) == tuple(result)
    assert "measurement error" in str(tabulate(X[:, 1:], tests={"IPS": quick(PanelADF)}))
