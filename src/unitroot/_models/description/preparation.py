"""Whether a series was centred or detrended before it came to be tested.

A scaler takes out the series' own mean. A random walk then crosses zero far more often than one
that starts there, and a test without a constant takes that for a pull back. The same goes for a
fitted line. The data show this by themselves, since chance all but never leaves an exact zero.
"""

import numpy as np

from ..._constants import tolerances
from ..._core.description.differences import largest_size, line_ratios, median
from ..._core.types import Floats
from ..._data.arranging.series import Series

WHAT_WAS_DONE = {1: "centred, as by a scaler", 2: "detrended"}  # by the number of terms taken out


def terms_taken_out(series: Series, n_terms: int) -> int:
    """2 if a line has been taken out, 1 if a centre has, and 0 if no more than `n_terms` have."""
    values, zero = series.values, tolerances.CONVINCING_MATCH
    of_mean, of_slope = line_ratios(values)
    is_flat = -zero < of_slope < zero
    if series.gapped_ticks is not None:
        is_flat |= abs(line_ratios(values, series.gapped_ticks.astype(float))[1]) < zero
    is_centred = not n_terms and (abs(of_mean) < zero or _has_no_middle(values))
    # Whole numbers do add up to an exact zero by chance, and no scaler leaves them whole.
    if not (is_flat or is_centred) or (values == np.round(values)).all():
        return 0
    return 2 if is_flat else 1


def _has_no_middle(values: Floats) -> bool:
    """Whether the median is zero, as after a robust scaler, or the middle of the range is.

    A series that starts at zero may well have either there.
    """
    nearest = min(abs(median(values)), abs(values.min() + values.max()))
    return bool(values[0] and nearest <= tolerances.ROUNDING * largest_size(values))
