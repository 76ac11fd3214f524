"""Sizes of the tests for cointegration."""

import numpy as np
import pytest
from helpers import ignore_notes
from sizes import assert_costly_size, margin

from studies import cointegration, harness, panel_cointegration, strangers
from studies.processes import related_walks
from unitroot import EngleGranger, Johansen

pytestmark = [ignore_notes, pytest.mark.slow]


@pytest.mark.parametrize(
    ("estimator", "process"),
    [
        (EngleGranger(), related_walks(100, 2, "variance break")),
        (EngleGranger(), related_walks(100, 5, drift=0.3)),
        (EngleGranger(period=12), related_walks(100, 2)),
        (Johansen(), related_walks(100, 4, "variance break")),
        (Johansen(statistic="weighted-trace"), related_walks(100, 2, "variance break")),
        (Johansen(trend="ct"), related_walks(100, 3, "t(3)", drift=0.3)),
    ],
    ids=lambda value: repr(value) if hasattr(value, "get_params") else "",
)
def test_size(estimator, process):
    assert_costly_size(estimator, process)


def rates(trial, trials, **design):
    outcomes = harness.simulate(trial, design, trials, 0)
    return {name: np.mean(np.array(each) <= 0.05) for name, each in outcomes.items()}


def test_restrictions_hold_their_size_where_chi_squared_does_not():
    found = rates(cointegration.restrictions, 200, steps="variance break", phi=-0.5)
    assert max(found[name] for name in ("relation", "exogeneity", "both")) <= 0.07 + margin(200)
    assert found["both, χ²"] > 0.15


@pytest.mark.parametrize("estimator", [Johansen, EngleGranger])
def test_a_known_shift(estimator):
    found = rates(cointegration.shifted, 200, estimator=estimator, steps="normal")
    assert found["size"] <= 0.06 + margin(200)
    assert found["power"] >= 0.8


def test_panel_cointegration():
    draws = panel_cointegration.UNRELATED["unbalanced, with a factor"]
    assert max(rates(panel_cointegration.trial, 100, draw=draws).values()) <= 0.06 + margin(100)


@pytest.mark.parametrize(("name", "most"), [("US, 240 months", 0.1), ("M3, 40 years", 0.16)])
def test_real_strangers(name, most):
    def trial(rng):
        draw = strangers.STRANGERS[name]
        return {name: lambda: cointegration.true_rank_pvalue(rng, draw, 0, trend="drift")}

    assert rates(trial, 300)[name] <= most
