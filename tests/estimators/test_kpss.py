import numpy as np
from helpers import ignore_notes, quick

from unitroot import BootstrapKPSS

pytestmark = ignore_notes


def test_kpss_speaks_of_its_own_null(rng):
    results = quick(BootstrapKPSS).test(
        {"noise": rng.normal(size=300), "line": np.arange(300) + rng.normal(size=300)}
    )
    assert [result.verdict.split(" at")[0] for result in results] == [
        "stationarity not rejected",
        "stationarity rejected",
    ]
    assert results.mean_reverting.tolist() == [True, False]
    assert "stationarity rejected for 1 of 2" in str(results)
