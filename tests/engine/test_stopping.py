"""n_resamples="auto": stopping early gives the result of a fixed number, whoever does the work."""

from dataclasses import replace

import joblib
import numpy as np
import pytest
from helpers import ignore_notes, quick
from hypothesis import given, settings
from hypothesis import strategies as st
from registry import BOOTSTRAP_TESTS, build, data_for

from unitroot import (
    LADVAR,
    BootstrapADF,
    BubbleADF,
    HybridADF,
    Johansen,
    PanelADF,
    PanelLAD,
    UnitRootWarning,
)
from unitroot._engine.inference import Evidence
from unitroot._engine.stopping import Stopping

pytestmark = ignore_notes
STAGES = [100 * 2**k - 1 for k in range(8)]


def auto(test, **parameters):
    return build(test, n_resamples="auto", **parameters)


@pytest.mark.parametrize("test", BOOTSTRAP_TESTS)
@pytest.mark.parametrize("n_jobs", [1, 2])
def test_a_close_verdict_goes_on_and_equals_a_fixed_number(walks, test, n_jobs):
    data = data_for(test, walks[:50])
    alpha = np.clip(build(test, n_resamples=799).test(data).pvalue + 0.02, 0.05, 0.9)
    result = auto(test, n_jobs=n_jobs).test(data, alpha=alpha)
    fixed = build(test, n_resamples=result.n_resamples).test(data, alpha=alpha)
    assert result.n_resamples in STAGES
    assert (*result, result.critical_values) == (*fixed, fixed.critical_values)
    np.testing.assert_array_equal(result.null_distribution, fixed.null_distribution)


def test_plain_verdicts_stop_at_once_and_close_ones_go_past_1999(rng):
    results = auto(HybridADF).test(rng.normal(size=(100, 400)).cumsum(axis=0))
    assert (results.n_resamples[results.pvalue > 0.2] == 99).all()
    assert (results.n_resamples[abs(results.pvalue - 0.05) < 0.008] > 1999).all()
    assert results.n_resamples.max() == 12_799
    assert "n_resamples" in results.to_frame()
    assert "Replicates" in results.to_table().to_latex()
    assert results.pvalue_error[0] == results[0].pvalue_error


def test_a_result_has_its_count_and_its_error(walk):
    result = auto(HybridADF).test(walk)
    error = np.sqrt(result.pvalue * (1 - result.pvalue) / result.n_resamples)
    assert result.pvalue_error == pytest.approx(error)
    assert result.settings["n_resamples"] == "auto"
    assert f"from {result.n_resamples} resamples" in str(result)
    assert result.to_dict()["n_resamples"] == len(result.null_distribution)


@pytest.mark.parametrize("backend", ["threading", "loky"])
def test_every_backend_stops_at_the_same_place(rng, backend):
    X = rng.normal(size=(40, 30)).cumsum(axis=0)
    X[:, :3] = rng.normal(size=(40, 3))
    alone, panel = auto(HybridADF).test(X), auto(PanelADF).test(X, alpha=0.01)
    with joblib.parallel_config(backend=backend):
        assert auto(HybridADF, n_jobs=2).test(X).to_dict() == alone.to_dict()
        assert auto(PanelADF, n_jobs=2).test(X, alpha=0.01).to_dict() == panel.to_dict()


@pytest.mark.parametrize("method", ["holm", "by", "bh"])
def test_an_adjustment_finds_what_a_large_number_would(rng, method):
    X = rng.normal(size=(100, 300)).cumsum(axis=0)
    X[:, :4] = rng.normal(size=(100, 4))
    results = auto(HybridADF, lags=0).test(X)
    assert results.adjust(method).reject[:4].all()
    assert results.n_resamples.mean() < 1000
    with pytest.warns(UnitRootWarning, match="Raise n_resamples to 6,000"):
        quick(HybridADF, lags=0, n_resamples=199).test(X).adjust("holm")


def test_pairs_are_resolved_for_their_number(rng):
    X = rng.normal(size=(100, 12)).cumsum(axis=0)
    X[:, 1] = X[:, 0] + rng.normal(size=100)
    results = auto(Johansen).test_pairs(X)
    assert results[0, 1].n_resamples >= 66 / 0.05
    assert results.adjust("holm")[0, 1].reject


def test_a_table_of_plainly_stationary_series_does_not_pay_for_holm():
    assert Stopping.at(0.05).for_adjustment(10_000, 10_000, 1).resolution < 1000
    assert Stopping.at(0.05).for_adjustment(10_000, 100, 1).resolution >= 2 * 10_000 / 0.05


def test_a_wide_panel_draws_enough_to_reject(rng, monkeypatch):
    monkeypatch.setattr("unitroot._engine.stopping.NUMBERS_IN_LAST_STAGE", 1)
    assert auto(PanelADF).test(rng.normal(size=(40, 5)), alpha=0.005).reject


def test_a_tiny_level_can_be_reached(rng):
    assert auto(HybridADF, lags=0).test(rng.normal(size=60), alpha=1e-4).reject


def test_every_statistic_of_a_panel_and_every_rank_is_settled(walks):
    for results in (
        auto(PanelLAD).test_all(walks),
        auto(PanelADF, statistic="cips").test_all(walks),
    ):
        assert len({result.n_resamples for result in results.values()}) == 1
    walks[:, 1] = walks[:, 0] + np.diff(walks[:, 1], prepend=0)
    alpha = build(Johansen, n_resamples=799).test(walks).ranks["pvalue"][1]
    assert auto(Johansen).test(walks, alpha=alpha).n_resamples > 799


def test_work_without_one_verdict_draws_the_usual_number(walks):
    for test, data, call in (
        (BootstrapADF, walks[:, 0], lambda model: model.conf_int()),
        (Johansen, walks, lambda model: model.conf_int()["low"]),
        (LADVAR, walks, lambda model: model.summary().to_dict()),
        (PanelADF, walks, lambda model: model.select_units()["pvalue"]),
        (
            BubbleADF,
            walks[:60, 0],
            lambda model: model.monitor(walks[60:65, 0], horizon=9).to_dict(),
        ),
    ):
        np.testing.assert_equal(
            *(call(build(test, n_resamples=count).fit(data)) for count in ("auto", 1999))
        )


@settings(max_examples=100)
@given(st.sampled_from(STAGES[:4]), st.floats(0, 1), st.sampled_from(["left", "right", "both"]))
def test_a_settled_verdict_lies_far_from_the_level(count, place, tail):
    evidence = Evidence(place, tail, np.linspace(0, 1, count))
    if evidence.is_settled(0.05):
        assert abs(evidence.pvalue - 0.05) > 1.5 * np.sqrt(0.05 * 0.95 / count)


def test_a_plan_is_made_once_and_its_kernel_too(rng, monkeypatch):
    plan, made = HybridADF._plan, []

    def counted(test, fit, bootstrap):
        found = plan(test, fit, bootstrap)
        made.append("plan")
        return replace(found, kernels=[lambda: made.append("kernel") or found.kernels[0]()])

    monkeypatch.setattr(HybridADF, "_plan", counted)
    assert auto(HybridADF).test(rng.normal(size=100), alpha=0.005).n_resamples > 399
    assert made == ["plan", "kernel"]
