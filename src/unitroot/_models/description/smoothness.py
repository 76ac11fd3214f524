"""Series that were filled in with straight lines, as between two censuses.

Such a series has far fewer real observations than rows, and tests reject it too often. Its sign is
that first differences repeat, in runs.
"""

import numpy as np

from ..._core.description.differences import median
from ..._core.types import Floats

REPEATED_DIFFERENCE = 0.02  # relative: a change within this may be the data's rounding
INTERPOLATED_SHARE = 0.4


def is_interpolated(values: Floats) -> bool:
    """Whether most first differences repeat the one before, in runs that each have their own."""
    diffs = values[1:] - values[:-1]
    changes, typical = np.abs(diffs[1:] - diffs[:-1]), median(np.abs(diffs - median(diffs)))
    if not typical:
        return False
    # Each difference's own size bounds the tolerance too, or a calm stretch would pass for a line.
    tolerance = REPEATED_DIFFERENCE * np.minimum(typical, np.abs(diffs[1:]))
    repeats = (changes <= tolerance) & (diffs[1:] != 0)
    if np.count_nonzero(repeats) / len(repeats) < INTERPOLATED_SHARE:
        return False
    # A series that moves by a few fixed amounts repeats them by chance.
    slopes = diffs[1:][repeats & ~np.append(False, repeats[:-1])]
    return 2 * len(np.unique((slopes / typical).round(9))) > len(slopes)
