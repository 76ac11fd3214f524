"""Regular swings that the seasonal means leave: a cycle of its own length, and the year.

Neither is taken out before a test. `diagnose` names them, since a forecaster must model them, and a
yearly wave in daily data can pass for a unit root.
"""

import math

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft
from scipy.special import fdtrc

from ..._constants import tolerances
from ..._core.least_squares.gram_schmidt import least_squares
from ..._core.types import Floats
from .detrending import detrend, trend_terms, working_scaling
from .persistence import MemoryFit
from .seasons import SEASON_CLEAR, SEASON_CLEAR_SHARE

FEWEST_CYCLES = 5
CYCLE_CORRELATION = 0.25  # at its trough and at its peak
CYCLE_STANDARD_ERRORS = 7.0  # between the two

DAYS_A_YEAR = 365.25
_HARMONICS = 2


def clear_cycle(values: Floats) -> int | None:
    """The lag at which the autocorrelation peaks again after a trough, if both are plain."""
    n, longest = len(values), len(values) // FEWEST_CYCLES
    residuals = detrend(working_scaling(values, "ct").apply(values), "ct", "ols")[0]
    size = next_fast_len(2 * n, real=True)
    covariances = irfft(np.abs(rfft(residuals, size)) ** 2, size)[: 2 * longest]
    correlations = covariances / covariances[0]
    turns = np.flatnonzero(np.diff(correlations > 0)) + 1  # down, up, and down again
    if len(turns) < 3:
        return None
    trough = correlations[turns[0] : turns[1]].min()
    lag = int(turns[1] + correlations[turns[1] : turns[2]].argmax())
    peak = correlations[lag]
    is_plain = min(peak, -trough) > CYCLE_CORRELATION
    beyond_chance = peak - trough > CYCLE_STANDARD_ERRORS / math.sqrt(n)
    return lag if 2 < lag <= longest and is_plain and beyond_chance else None


def yearly_wave(values: Floats, days: Floats) -> Floats | None:
    """The smooth yearly pattern of values on these days, if they plainly have one."""
    n, scaling = len(values), working_scaling(values, "c")
    angles = 2 * math.pi / DAYS_A_YEAR * np.outer(np.arange(1, _HARMONICS + 1), days)
    waves = np.vstack([np.cos(angles), np.sin(angles)])
    rows = np.vstack([trend_terms(0, n, "ct"), waves, scaling.apply(values)])
    residuals = least_squares(rows[:-1], rows[-1])[1]
    # Once the rows have lost their memory, least squares and its F test hold.
    memory = MemoryFit(residuals, None, rough=True).likeliest("ct")
    rows = memory.whiten(rows[1:])
    coef, _, lengths = least_squares(rows[:-1], rows[-1])
    without = least_squares(rows[:1], rows[-1])[2][-1]
    df, wave = n - len(rows), coef[1:] @ waves
    ratio = (without**2 / (lengths[-1] ** 2 + tolerances.TINY) - 1) * df / len(waves)
    is_large = wave.var() > SEASON_CLEAR_SHARE * residuals.var()
    is_plain = fdtrc(len(waves), df, max(ratio, 0)) < SEASON_CLEAR
    return scaling.scale * wave if is_large and is_plain else None
