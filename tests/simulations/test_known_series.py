"""Real series whose answer nobody disputes."""

import pandas as pd
import pytest
from helpers import ignore_notes
from sizes import margin, shares

from studies import findings, known_series
from studies.real_series import STATIONARY, of_family, tuning_cases
from unitroot import diagnose

pytestmark = [ignore_notes, pytest.mark.slow]


def test_the_easy_cases_are_right():
    scores = known_series.score(tuning_cases(), with_others=False)
    assert (scores["diagnose"] == "right").mean() >= 0.91
    assert (scores["diagnose"] == "wrong").mean() <= 0.025
    stationary = scores[scores["answer"] == STATIONARY]
    assert stationary["AdaptiveADF rejects"].mean() >= 0.88
    assert stationary["AutoDifferencer differences"].mean() <= 0.06


def test_nothing_is_invented_of_real_returns():
    found = shares(findings.each_real("returns"), len(of_family("returns")))
    assert max(found[kind] for kind in ("season", "cycle", "break", "trend")) <= 0.02


@pytest.mark.parametrize(("n", "frequency"), [(12, "QS"), (20, None), (48, "MS"), (250, "B")])
def test_nor_of_white_noise(rng, n, frequency):
    X = pd.DataFrame(rng.normal(size=(n, 400)), findings.calendar(n, frequency))
    pages = diagnose(X, random_state=0)
    for claims in ([bool(page.findings) for page in pages], [page.trend == "ct" for page in pages]):
        assert sum(claims) / 400 <= 0.02 + margin(400, 0.02)
