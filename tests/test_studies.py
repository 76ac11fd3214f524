"""The studies' harness, and one trial of each study, so that they cannot rot."""

import importlib
from argparse import Namespace

import numpy as np
import pytest

from studies import adaptive, baselines, harness, stopping, summary
from unitroot.simulate import Autoregression, rejection_rate


@pytest.fixture
def small_studies(monkeypatch):
    """A trial that only has to run needs no large simulation behind it."""
    monkeypatch.setattr(baselines, "NULL_DRAWS", 100)
    monkeypatch.setattr(adaptive, "NULL_DRAWS", 10)
    monkeypatch.setattr(stopping, "MANY_WALKS", 100)
    monkeypatch.setattr(stopping, "LARGE_COUNT", 3999)


@pytest.mark.parametrize(
    "name", ["li_leng_tsai", "moreno_romo", "seo", "she", "zheng_wu_li_li", "chang"]
)
def test_each_printed_cell_has_a_trial(small_studies, name):
    trial = importlib.import_module(f"studies.{name}").trial
    for design, cells in zip(*harness.printed_designs(name), strict=True):
        outcomes = harness.simulate(trial, design, 1, 0)
        assert all(0 <= outcomes[cell["test"]][0] <= 1 for cell in cells)


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [name for name in summary.EXPERIMENTS if name not in ("twins", "known_series", "both_ways")],
)
def test_each_experiment_has_a_trial(small_studies, name):
    for experiment in importlib.import_module(f"studies.{name}").EXPERIMENTS:
        outcomes = harness.simulate(experiment.trial, {}, 1, 0)
        assert outcomes
        assert all(0 <= values[0] <= 1 for values in outcomes.values())


def test_a_study_resumes(tmp_path, monkeypatch):
    monkeypatch.setattr(harness, "HERE", tmp_path)
    calls, options = [], Namespace(trials=3, jobs=1, fresh=False)

    def trial(rng, n):
        calls.append(n)
        return {"test": rng.random()}

    first = harness.run("toy", trial, [{"n": 1}], options)
    second = harness.run("toy", trial, [{"n": 1}, {"n": 2}], options)
    assert calls == [1, 1, 1, 2, 2, 2]
    np.testing.assert_array_equal(first[0]["test"], second[0]["test"])


@pytest.mark.slow
@pytest.mark.parametrize("baseline", [baselines.dickey_fuller, baselines.herce, baselines.huang])
def test_baselines_hold_their_level(baseline):
    assert 0.03 <= rejection_rate(baseline, Autoregression(250), 2000, random_state=0).rate <= 0.07
