"""What every panel test does with its units."""

import numpy as np
import pandas as pd
import pytest
from helpers import ignore_notes, quick
from registry import select

from unitroot import UnitRootWarning

pytestmark = ignore_notes


@pytest.mark.parametrize("test", select(kind="panel"))
def test_unusable_units_can_be_skipped(walks, test):
    frame = pd.DataFrame(walks, columns=list("abc")).assign(flat=1.0, note="x")
    with pytest.raises(ValueError, match="'flat' is constant"):
        quick(test).test(frame)
    with pytest.warns(UnitRootWarning, match="'flat', 'note' were skipped"):
        result = quick(test).test(frame, errors="skip")
    assert (tuple(result), list(result.skipped)) == (
        tuple(quick(test).test(walks)),
        ["flat", "note"],
    )


@pytest.mark.parametrize("test", select(kind="panel"))
def test_units_with_their_own_gaps_still_share_each_dates_draw(walks, test):
    twins = np.column_stack([walks[:, 0], walks[:, 0]])
    alone = quick(test, statistic="group-mean", lags=0).test(twins[:, :1]).null_distribution
    twins[[3, 9], 1] = np.nan
    both = quick(test, statistic="group-mean", lags=0, missing="drop").test(twins).null_distribution
    assert np.corrcoef(alone, both)[0, 1] > 0.9
