import numpy as np
import oracles
import pytest
from helpers import ignore_notes, quick

from unitroot import PanelADF, UnitRootWarning
from unitroot._estimators.panel_adf import selection
from unitroot.simulate import CommonFactor, Panel

pytestmark = ignore_notes


@pytest.mark.parametrize("scheme", ["sieve-wild", "dependent-wild", "sieve", "block"])
def test_panels_of_six_dates_and_ragged_ones(rng, walks, scheme):
    assert quick(PanelADF, bootstrap=scheme).test(Panel(6, 30)(rng)).nobs == 150
    walks[:30, 0] = walks[90:, 1] = np.nan
    assert quick(PanelADF, bootstrap=scheme, lags=1).test(walks).units["nobs"].tolist() == [
        88,
        88,
        118,
    ]


@pytest.mark.parametrize("method", ["stepdown", "fdr", "sequential"])
def test_the_reverting_units_are_selected(rng, method):
    panel = Panel(200, 8, phi=[-0.5] * 3 + [0] * 5, steps=CommonFactor())(rng)
    table = quick(PanelADF, lags=0, n_resamples=999).fit(panel).select_units(method, alpha=0.01)
    assert table["reject"].tolist() == [True] * 3 + [False] * 5


def plain_false_discovery(statistics, replicates, alpha):
    n, critical = len(statistics), {}
    for first in reversed(range(n)):
        nulls = np.sort(replicates[:, first:], axis=1)
        later = np.array([critical[j] for j in range(first + 1, n)])
        false = 1 + np.logical_and.accumulate(nulls[:, 1:] < later, axis=1).sum(axis=1)
        shares = false / (false + first)
        cuts = [
            c
            for c in (*nulls[:, 0], np.inf)
            if 1 / (first + 1) + shares[nulls[:, 0] < c].sum() <= alpha * (len(nulls) + 1)
        ]
        critical[first] = max(cuts, default=-np.inf)
    return np.logical_and.accumulate([statistics[j] < critical[j] for j in range(n)]).sum()


def test_selection_rules_against_plain_loops(rng):
    counts = set()
    for _ in range(30):
        replicates = CommonFactor()(rng, (99, 12))
        statistics = np.sort(rng.normal(size=12) - rng.uniform(0, 4, 12))
        passed = [
            (1 + np.sum(replicates[:, j:].min(axis=1) <= statistics[j])) / 100 <= 0.1
            for j in range(12)
        ]
        expected = np.logical_and.accumulate(passed).sum()
        assert selection.step_down(statistics, replicates, 0.1) == expected
        assert selection.sequential(statistics, replicates, 0.1, 1) == expected
        counts.add(count := selection.false_discovery(statistics, replicates, 0.103))
        assert count == plain_false_discovery(statistics, replicates, 0.103)
    assert len(counts) > 3


def test_cips_takes_out_a_common_factor(rng):
    panel = Panel(40, 30, phi=-0.3)(rng) + 3 * rng.normal(size=(40, 1)).cumsum(axis=0)
    results = quick(PanelADF, statistic="cips").test_all(panel)
    assert results["cips"].statistic == pytest.approx(results["cips"].units["statistic"].mean())
    assert results["cips"].statistic < results["group-mean"].statistic
    assert results["cips"].cd_statistic > 10
    assert "Pesaran's CD" in str(results["cips"])


def test_cips_on_an_unbalanced_panel_ignores_the_units_levels(walks):
    walks[:20, 1] = walks[100:, 2] = np.nan
    model = quick(PanelADF, statistic="cips", lags=1)
    assert tuple(model.test(walks + np.array([0, 1e4, -50]))) == pytest.approx(
        tuple(model.test(walks))
    )


def test_cips_says_what_it_cannot_test(walks):
    with pytest.raises(ValueError, match="moves exactly with the mean of the panel"):
        quick(PanelADF, statistic="cips").test(walks[:, :1])
    with pytest.raises(
        ValueError, match=r"too few for statistic='cips' with 2 lags\. Use at most 1"
    ):
        quick(PanelADF, statistic="cips", lags=2).test(walks[:12])


def test_under_cips_the_units_are_those_of_the_augmented_regressions(rng):
    panel = Panel(100, 20, phi=-0.5)(rng) + 3 * rng.normal(size=(100, 1)).cumsum(axis=0)
    model = quick(PanelADF, statistic="cips", lags=0).fit(panel)
    units, selected = model.test().units, model.select_units()
    assert selected["reject"].all()
    np.testing.assert_array_equal(units["statistic"], selected["statistic"])
    X, d = oracles.design(panel[:, 0], 0, "c")
    phi = oracles.ols(np.column_stack([X, *oracles.design(panel.mean(axis=1), 0)]), d)[0]
    assert units["phi"][0] == pytest.approx(phi)
    with pytest.raises(ValueError, match="without subtracting their cross-sectional mean"):
        model.test(panel - panel.mean(axis=1, keepdims=True))


def test_cips_can_skip_a_unit_that_is_the_mean(rng):
    X = rng.normal(size=(60, 8)).cumsum(axis=0)
    with_mean, test = np.column_stack([X, X.mean(axis=1)]), quick(PanelADF, statistic="cips")
    with pytest.raises(ValueError, match="8 moves exactly with the mean"):
        test.test(with_mean)
    with pytest.warns(UnitRootWarning, match="8 were skipped"):
        result = test.test(with_mean, errors="skip")
    assert result.statistic == pytest.approx(test.test(X).statistic)
