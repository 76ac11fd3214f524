"""Which units are stationary, from one matrix of replicates that keeps their dependence.

Each function takes the units' statistics in ascending order, the most significant first, and the
replicates with their columns in the same order. It returns how many units are rejected.
"""

import numpy as np

from ..._constants import tolerances
from ..._core.types import Floats


def comparable(statistics: Floats, replicates: Floats) -> tuple[Floats, Floats]:
    """Put units with different lengths and lags on one scale, that of their own replicates."""
    low, middle = np.quantile(replicates, [0.05, 0.5], axis=0)
    spread = np.where(middle > low, middle - low, 1.0)
    return (statistics - middle) / spread, (replicates - middle) / spread


def _pvalues(statistics: Floats, replicates: Floats) -> Floats:
    return (1 + (replicates <= statistics + tolerances.TIE).sum(axis=0)) / (1 + len(replicates))


def step_down(statistics: Floats, replicates: Floats, alpha: float) -> int:
    """Romano and Wolf (2005): each unit against the smallest of itself and those after it."""
    smallest = np.minimum.accumulate(replicates[:, ::-1], axis=1)[:, ::-1]
    return int(np.logical_and.accumulate(_pvalues(statistics, smallest) <= alpha).sum())


def sequential(statistics: Floats, replicates: Floats, alpha: float, step: int) -> int:
    """Smeekes (2015): the last unit of each group against that rank among the rest."""
    taken = 0
    while taken < len(statistics):
        rank = min(step, len(statistics) - taken) - 1
        ranked = np.partition(replicates[:, taken:], rank, axis=1)[:, rank]
        if _pvalues(statistics[taken + rank], ranked) > alpha:
            break
        taken += rank + 1
    return taken


def false_discovery(statistics: Floats, replicates: Floats, alpha: float) -> int:
    """Control the false discovery rate, after Romano, Shaikh and Wolf (2008).

    Going from the least significant unit to the most, each critical value holds the false
    discovery rate should that unit and all after it be the true nulls.
    """
    n_replicates, n_units = replicates.shape
    critical = np.empty(n_units)
    ordered = np.full((n_units + 1, n_replicates), np.inf)  # the nulls' replicates, ascending
    for first in reversed(range(n_units)):
        count, new = n_units - first, replicates[:, first]
        ordered[1:count] = np.minimum(ordered[1:count], np.maximum(ordered[: count - 1], new))
        ordered[0] = np.minimum(ordered[0], new)
        false, going = np.ones(n_replicates), np.arange(n_replicates)
        for rank in range(1, count):
            going = going[ordered[rank, going] < critical[first + rank]]
            if not going.size:
                break
            false[going] += 1
        order = np.argsort(ordered[0])
        # The sample counts as one more replicate, as it does in every p-value here.
        rates = np.append(1 / (first + 1), (false / (false + first))[order]).cumsum() / (
            n_replicates + 1
        )
        allowed = int(np.searchsorted(rates, alpha * (1 + tolerances.NEGLIGIBLE), "right"))
        bounds = np.concatenate([[-np.inf], ordered[0, order] - tolerances.TIE, [np.inf]])
        critical[first] = bounds[allowed]
    return int(np.logical_and.accumulate(statistics < critical).sum())
