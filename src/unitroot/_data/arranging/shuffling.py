"""Noticing undated rows that have been shuffled, as `train_test_split` does by default.

A pandas index then still holds the old row numbers. But so does that of a table which was sorted by
its dates, and whose rows are in the right order. So the index never reorders the rows, and the
values decide whether to warn: neighbours in time are alike, and neighbours by chance are not.
"""

import numpy as np
from scipy.stats import norm, rankdata

from ..._core.types import Floats, Integers
from ..calendars.dates import runs_one_way
from ..problems import warn


def warn_of_shuffled_rows(values: Floats, numbers: Integers) -> None:
    """Warn if some column is clearly more autocorrelated in the order of its row numbers."""
    if runs_one_way(numbers) or len(np.unique(numbers)) < len(numbers):
        return
    # A shuffled column's autocorrelation has the standard error 1 / sqrt(n). This is the two-sided
    # 5% point, with Bonferroni's adjustment for the number of columns.
    critical_value = norm.isf(0.025 / values.shape[1])
    for column in values.T:
        present = np.isfinite(column)
        ranks = rankdata(column[present]) - (present.sum() + 1) / 2
        if not ranks.any():
            continue
        gain = _dependence(ranks[np.argsort(numbers[present])]) - _dependence(ranks)
        if gain * np.sqrt(len(ranks)) > critical_value:
            warn(
                "The rows of X look shuffled, as by train_test_split: its index holds row numbers "
                "out of order. Rows are read as dates, so split with shuffle=False, or pass "
                "X.sort_index(). If they are in time order, pass X.reset_index(drop=True)."
            )
            return


def _dependence(centred: Floats) -> float:
    """The size of the first autocorrelation."""
    return float(abs(centred[1:] @ centred[:-1]) / (centred @ centred))
