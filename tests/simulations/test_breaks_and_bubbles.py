"""Sizes of the break and bubble tests, and the dating of a bubble."""

import numpy as np
import pytest
from helpers import ignore_notes
from sizes import assert_costly_size, assert_size, margin, shares

from studies import breaks, bubbles, harness
from studies.processes import series, with_break
from unitroot import BreakADF, BubbleADF

pytestmark = [ignore_notes, pytest.mark.slow]


@pytest.mark.parametrize(
    ("estimator", "process"),
    [
        (BreakADF(), series(100, "t(3)", drift=0.3)),
        (BreakADF(), with_break(100, jump=8)),
        (BreakADF(kind="crash", date=50), with_break(100, jump=8)),
        (BreakADF(kind="slope", date=50), with_break(100, bend=40)),
        (BreakADF(kind="level", n_breaks=2, lags=0), series(60, "variance break")),
        (BubbleADF(bootstrap="iid"), series(100, "t(3)")),
        (BubbleADF(), series(100, "variance break", drift=0.1)),
        (BubbleADF(lags="bic"), series(100, "AR 0.5")),
        (BubbleADF(), lambda rng: breaks.flat_stretch(rng, drift=0.3)),
    ],
    ids=lambda value: repr(value) if hasattr(value, "get_params") else "",
)
def test_size(estimator, process):
    assert_costly_size(estimator, process)


def test_a_flat_stretch_makes_the_bubble_test_conservative():
    assert_size(BubbleADF(), breaks.flat_stretch, 700, high=0.03, singly=True)


def test_a_planted_bubble_is_dated_within_five_observations():
    assert shares(breaks.delays, 60, root=1.03)["within 5"] >= 0.85


def test_a_change_of_drift_is_seldom_a_bubble_without_a_warning():
    rates = shares(bubbles.drift_or_bubble, 200, process=with_break(200, bend=0.5))
    assert rates["with no warning"] < 0.2


def test_false_alarms_over_the_whole_horizon():
    rates = shares(bubbles.false_alarms, 400)
    del rates["rising volatility"]
    assert max(rates.values()) <= 0.07 + margin(400)


def test_two_breaks_seldom_reject_a_moving_average_without_a_warning():
    trial = harness.across_with_warnings(
        BreakADF, {"n_breaks": 2}, {"MA": series(100, "MA -0.4")}, 39
    )
    pvalues = harness.simulate(trial, {}, 200, 0)["MA, unwarned"]
    assert np.mean(np.less_equal(pvalues, 0.05)) <= 0.07 + margin(200)
