"""Sizes of the break and bubble tests, and the dating of a bubble."""

import pytest
from helpers import ignore_notes
from sizes import assert_size, shares

from studies import breaks
from studies.processes import series, with_break
from unitroot import BreakADF, BubbleADF

pytestmark = [ignore_notes, pytest.mark.slow]


@pytest.mark.parametrize(
    ("estimator", "process"),
    [
        (BreakADF(), series(100, "t(3)", drift=0.3)),
        (BreakADF(), with_break(100, jump=8)),
        (BubbleADF(), series(100, "variance break", drift=0.1)),
        (BubbleADF(lags="bic"), series(100, "AR 0.5")),
        (BubbleADF(), breaks.flat_stretch),
        (BubbleADF(), lambda rng: breaks.flat_stretch(rng, drift=0.3)),
    ],
    ids=lambda value: repr(value) if hasattr(value, "get_params") else "",
)
def test_size(estimator, process):
    assert_size(estimator, process, 700)


def test_a_planted_bubble_is_dated_within_five_rows():
    assert shares(breaks.delays, 60, root=1.03)["within 5 rows"] >= 0.85
