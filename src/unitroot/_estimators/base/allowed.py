"""The allowed values of the parameters that many estimators share.

An estimator's own table is `SHARED | {...}`, with an entry for each parameter that only it has, or
that it restricts. `_docstrings.py` describes these same parameters.
"""

from ..._constants import limits
from ..._data.allowed import JOBS, SEED, VERBOSE, Allowed
from ..._data.arranging.series import MISSING
from ..._engine.driver import WEIGHT_LAWS
from ..._models.description.detrending import N_TERMS
from ..._models.regression.lags import RULES


def lags_or(*rules: str) -> Allowed:
    return Allowed(*rules, integers=(0, limits.MAX_LAGS))


SHARED = {
    "trend": Allowed(*N_TERMS),
    "lags": lags_or(*RULES),
    "max_lags": Allowed(None, integers=(0, limits.MAX_LAGS)),
    "weights": Allowed(*WEIGHT_LAWS),
    "residuals": Allowed("regression", "differences"),
    "block_length": Allowed(None, integers=(1, None)),
    "period": Allowed(None, "auto", integers=(1, limits.MAX_PERIOD)),
    "missing": Allowed(*MISSING),
    "n_resamples": Allowed("auto", integers=(1, limits.MAX_RESAMPLES)),
    "random_state": SEED,
    "n_jobs": JOBS,
    "verbose": VERBOSE,
}
