import numpy as np
import pytest
import real_series
from helpers import ignore_notes, quick

from unitroot import BootstrapHEGY

pytestmark = ignore_notes


@pytest.mark.parametrize(
    ("load", "lags", "expected"),
    [
        (real_series.air_passengers, 0, (-1.249398094, -3.187170946, 22.561644328)),
        (real_series.air_passengers, 2, (-1.887252309, -3.483971718, 6.688497426)),
        (real_series.uk_gas, 0, (-2.270235867, -2.339711823, 2.964310510)),
        (real_series.uk_gas, 2, (-1.799568300, -2.872109365, 4.059181448)),
    ],
)
def test_hegy_equals_the_r_package_uroot(load, lags, expected):
    result = quick(BootstrapHEGY, trend="ct", lags=lags).test(np.log(load()))
    assert (*result.frequencies["statistic"][[0, -1]], result.statistic) == pytest.approx(
        expected, rel=1e-8
    )
    assert result.frequencies["frequency"][:2].tolist() == [
        "the long run",
        f"once a period (every {result.period} rows)",
    ]


def test_hegy_needs_a_period(walk):
    with pytest.raises(ValueError, match="no dates that suggest a season"):
        BootstrapHEGY().fit(walk)
