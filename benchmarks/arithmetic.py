"""How near the two main kernels come to the machine's arithmetic limit."""

import numpy as np

from benchmarks.timing import RESAMPLES, seconds, walk
from unitroot import HybridADF, HybridLAD
from unitroot._core.lad.hybrid import HybridLADKernel
from unitroot._core.random.draws import WeightLaw
from unitroot._engine.driver import draw_key
from unitroot._models.lad_design import hybrid_design

HEADER = ["Kernel", "GFLOP/s", "Share of the limit"]


def _least_squares_rate(n, lags):
    """Operations in the sums of products of two designs that share their lags."""
    products = lags * (lags + 1) // 2 + 2 * (2 + 2 + 2 * (lags + 1) + lags)
    test = HybridADF(lags=lags, n_resamples=10 * RESAMPLES).fit(walk(n)).test
    return 2 * products * (n - lags - 1) * 10 * RESAMPLES / seconds(test)


def _simplex_rate(n, lags):
    """Operations in the line searches' passes over the rows."""
    design = hybrid_design(HybridLAD(lags=lags).fit(walk(n))._fits[0].model)
    kernel, out = HybridLADKernel(design, WeightLaw.RADEMACHER, 1), np.empty((RESAMPLES, 1))
    kernel.run(draw_key(0), 0, out)
    operations = kernel.rows_scanned * (2 * (lags + 2) + 5)
    return operations / seconds(lambda: kernel.run(draw_key(0), 0, out))


def rates():
    matrix = walk(1000, 1000)
    limit = 2 * 1000**3 / seconds(lambda: matrix @ matrix)
    found = {"The limit: a 1,000 by 1,000 matrix product in BLAS": limit}
    for n in (250, 1000):
        found[f"Weighted least squares, n = {n:,}, 4 lags"] = _least_squares_rate(n, 4)
        found[f"LAD simplex, n = {n:,}, 4 lags"] = _simplex_rate(n, 4)
    for name, rate in found.items():
        yield [name, f"{rate / 1e9:.1f}", f"{rate / limit:.0%}"]
