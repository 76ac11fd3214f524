"""Series that were filled in with straight lines, as between two censuses."""

import numpy as np

from .._constants import tuning
from .._core.types import Floats


def is_interpolated(values: Floats) -> bool:
    """Whether most first differences repeat the one before, in runs that each have their own."""
    diffs = np.diff(values)
    changes, typical = np.abs(np.diff(diffs)), np.abs(diffs - diffs.mean()).mean()
    repeats = (changes <= tuning.REPEATED_DIFFERENCE * typical) & (diffs[1:] != 0)
    if repeats.mean() < tuning.INTERPOLATED_SHARE:
        return False
    # A series that moves by a few fixed amounts repeats them by chance.
    slopes = diffs[1:][repeats & ~np.append(False, repeats[:-1])]
    return 2 * len(np.unique((slopes / typical).round(9))) > len(slopes)
