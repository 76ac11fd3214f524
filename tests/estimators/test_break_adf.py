import numpy as np
import pytest
import real_series
from helpers import ignore_notes, quick

from unitroot import BreakADF

pytestmark = ignore_notes


def test_break_statistics_and_the_niles_date():
    nile = quick(BreakADF, kind="level", lags=0).test(real_series.nile())
    assert (nile.statistic, nile.break_date, nile.reject) == (
        pytest.approx(-8.12843576),
        1898,
        True,
    )
    gdp = quick(BreakADF, kind="slope", lags=2).test(np.log(real_series.us("realgdp")))
    assert gdp.statistic == pytest.approx(-3.54074179)
    assert gdp.break_date in real_series.us("realgdp").index
    assert quick(BreakADF, lags=3).test(np.log(real_series.us("cpi"))).statistic == pytest.approx(
        -1.89863434
    )


def test_white_noise_is_found_behind_a_break(rng):
    shifted = rng.normal(size=(100, 40)) + 5 * (np.arange(100) > 59)[:, None]
    assert quick(BreakADF).test(shifted).reject.mean() > 0.85
