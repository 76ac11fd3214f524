import numpy as np
import pytest
from helpers import UNIVARIATE, ignore_notes, quick

from unitroot import PanelLAD
from unitroot._core.vector.ops import use_avx2


@pytest.fixture(autouse=True)
def restore_best_path():
    yield
    use_avx2(True)


@ignore_notes
@pytest.mark.parametrize("lags", [0, 2, 9])
@pytest.mark.parametrize("test", [*UNIVARIATE, PanelLAD])
@pytest.mark.parametrize("n", [120, 1003])
def test_portable_code_gives_the_same_bits(rng, n, test, lags):
    walks = rng.standard_t(5, size=(n, 3)).cumsum(axis=0)
    data = walks if test is PanelLAD else walks[:, 0]
    fastest = quick(test, lags=lags).test(data)
    assert not use_avx2(False)
    portable = quick(test, lags=lags).test(data)
    assert portable.statistic == fastest.statistic
    np.testing.assert_array_equal(portable.null_distribution, fastest.null_distribution)
