import numpy as np
import pytest
from helpers import ignore_notes, quick
from registry import LEVEL_TESTS

from unitroot import BootstrapHEGY, BubbleADF, EngleGranger, Johansen, PanelADF, PanelLAD
from unitroot._core.vector.ops import use_avx2


@pytest.fixture(autouse=True)
def restore_best_path():
    yield
    use_avx2(True)


@ignore_notes
@pytest.mark.parametrize("lags", [0, 2, 9])
@pytest.mark.parametrize(
    "test", [*LEVEL_TESTS, PanelLAD, PanelADF, EngleGranger, Johansen, BootstrapHEGY]
)
@pytest.mark.parametrize("n", [120, 1003])
def test_portable_code_gives_the_same_bits(rng, n, test, lags):
    walks = rng.standard_t(5, size=(n, 3)).cumsum(axis=0)
    data = walks if test in (PanelLAD, PanelADF, EngleGranger, Johansen) else walks[:, 0]
    options = {BootstrapHEGY: {"period": 12}, BubbleADF: {"min_window": n - 30}}.get(test, {})
    fastest = quick(test, lags=lags, **options).test(data)
    assert not use_avx2(False)
    portable = quick(test, lags=lags, **options).test(data)
    assert portable.statistic == fastest.statistic
    np.testing.assert_array_equal(portable.null_distribution, fastest.null_distribution)
