"""What a call must cost: its arithmetic at the processor's best rate, and its fixed part."""

import numpy as np
from statsmodels.tsa.stattools import adfuller

from benchmarks.speed import real_series
from benchmarks.timing import RESAMPLES, in_turns
from unitroot import AdaptiveADF, BootstrapADF, HybridADF
from unitroot._models.regression.lags import usual_limit

HEADER = ["Series", "`HybridADF`", "`BootstrapADF`", "`AdaptiveADF`"]
SIDE = 400  # of the matrices whose product sets the rate


def hybrid(y):
    """Multiply-adds for each row of a replicate. One look-up serves four rows."""
    p = HybridADF().fit(y).lags_
    return (p * (p + 1) / 2 + 4 * p + 4) / 4 + 2 * (p + 5)


def rebuilding(y, null_order):
    return null_order + usual_limit(len(y)) + 9


def bootstrap(y):
    return rebuilding(y, BootstrapADF().fit(y).lags_)


def adaptive(y):
    model = AdaptiveADF().fit(y)._fits[0].model
    p, heavy = model.lags, np.isfinite(model.volatility.df)
    weighted = p * (p + 1) / 2 + 3 * p + 10 if heavy or model.volatility.gain else 0
    return rebuilding(y, len(model.psi)) + weighted + heavy * (4 * p + 15)


def rows():
    matrix = np.ones((SIDE, SIDE))
    counts = {HybridADF: hybrid, BootstrapADF: bootstrap, AdaptiveADF: adaptive}
    for name, series in real_series().items():
        jobs = [adfuller, lambda _: matrix @ matrix, *(t(n_resamples=19).test for t in counts)]
        theirs, product, *fixed = in_turns(jobs, series)
        cells = []
        for count, own in zip(counts.values(), fixed, strict=True):
            operations = RESAMPLES * np.mean([len(y) * count(y) for y in series])
            cells.append(f"{operations * product / SIDE**3 / theirs:.2f} + {own / theirs:.2f}")
        yield [name, *cells]
