import json

import numpy as np
import pandas as pd
import pytest
import real_series
from helpers import ignore_notes, quick

from studies.processes import planted_bubble
from unitroot import BubbleADF, UnitRootWarning
from unitroot.simulate import ARMA

pytestmark = ignore_notes


@pytest.mark.parametrize(("lags", "expected"), [(0, 13.83786316), (1, 7.78479203), (2, 7.57342974)])
def test_bubbles_equal_the_package_pyexuber(lags, expected):
    assert quick(BubbleADF, lags=lags).test(real_series.us("m1")).statistic == pytest.approx(
        expected
    )


def test_episodes_are_on_the_users_dates_and_need_a_rejection(rng):
    dates = pd.period_range("2000-01", periods=200, freq="M")
    frame = pd.DataFrame(
        {"bubble": planted_bubble(rng), "walk": planted_bubble(rng, root=1)}, dates
    )
    results = quick(BubbleADF).test(frame[::-1])
    assert any("2010-01" <= start <= "2010-06" for start in results["bubble"].episodes["start"])
    assert results["walk"].verdict == "no bubble found at the 5% level"
    assert len(results["walk"].episodes["start"]) == 0
    assert not results.mean_reverting.any()
    assert json.loads(json.dumps(results.to_dict()))["bubble"]["episodes"]["rows"][0] >= np.log(200)


def test_bubble_limits_and_doubts(rng):
    with pytest.raises(ValueError, match="beyond the limit of 20,000"):
        BubbleADF().test(rng.normal(size=20_001))
    with pytest.warns(UnitRootWarning, match="Confirm it with lags='bic'"):
        quick(BubbleADF).test(ARMA(ar=0.7)(rng, (200, 10)).cumsum(axis=0))
