"""What the tests find in real data, and what they invent."""

import numpy as np
import pytest
from helpers import ignore_notes, quick
from sizes import margin

from studies import both_ways, known_series
from studies.panels import STEPS
from studies.real_series import held_out_cases
from unitroot import EngleGranger, PanelADF
from unitroot.simulate import ARMA, Panel

pytestmark = [ignore_notes, pytest.mark.slow]


def rates(kind, name):
    cases, judges = both_ways.KINDS[kind]
    outcomes = both_ways.score(judges[name], cases(there=True), cases(there=False))
    return {outcome: hits.mean() for outcome, hits in outcomes.items()}


def test_tied_pairs_are_found_and_their_strangers_are_not():
    found = rates("pairs", "EngleGranger")
    assert found["found"] >= 0.68
    assert found["false"] <= 0.065


@pytest.mark.parametrize("name", both_ways.UNIT_ROOT_TESTS)
def test_stationary_series_are_found_or_explained(name):
    found = rates("known series", name)
    assert found["found, or says why not"] >= 0.9
    assert found["false, with no warning"] <= 0.06


@pytest.mark.filterwarnings("ignore")  # statsmodels warns of the ends of its tables
@pytest.mark.parametrize("kind", both_ways.KINDS)
def test_every_judge_gives_a_verdict(kind):
    cases, judges = both_ways.KINDS[kind]
    X = next(iter(cases(there=True)))
    # A refusal would count as a miss, and so could hide a judge that is broken.
    assert all(judge(X, 0)[0] in (True, False) for judge in judges.values())


def test_tabulate_is_about_as_often_right_as_diagnose():
    right = (known_series.score(held_out_cases())[["tabulate", "diagnose"]] == "right").mean()
    assert right["tabulate"] >= right["diagnose"] - 0.03


@pytest.mark.parametrize(("theta", "most"), [(-0.4, 0.1), (-0.7, 0.15)])
def test_engle_granger_under_a_moving_average(rng, theta, most):
    draw, model = Panel(100, 2, steps=ARMA(ma=theta)), quick(EngleGranger, random_state=rng)
    assert np.mean([model.test(draw(rng)).reject for _ in range(600)]) <= most


@pytest.mark.parametrize(("n", "steps"), [(8, "variance break"), (30, "skewed")])
def test_short_panels_keep_their_size(rng, n, steps):
    draw, model = Panel(n, 50, steps=STEPS[steps]), quick(PanelADF, random_state=rng)
    rejected = [[each.reject for each in model.test_all(draw(rng)).values()] for _ in range(400)]
    assert np.mean(rejected, axis=0).max() <= 0.07 + margin(400)
