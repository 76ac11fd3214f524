"""Series that are functions of others, as income's square is in a Kuznets curve.

Such a series is no random walk of its own, and replicates that make it one lack the smooth curve
that it adds to the regression. It is found by its differences: those of a cubic in one other
series, or of the product of two, leave almost nothing of what a linear fit leaves.
"""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from ..._core.least_squares.gram_schmidt import least_squares
from ..._core.types import Floats
from ..detrending import scale_rows

LEFT_OF_FUNCTION = 0.1  # of the linear fit's residuals, in size; a walk of its own keeps about 1
_SPARE_DIFFERENCES = 5  # with fewer, chance could fit as well


def find_functions(values: Floats) -> dict[int, tuple[int, ...]]:
    """Each row that is a function of others, with those others. No such row serves another."""
    levels, found = scale_rows(values, "c")[0], dict[int, tuple[int, ...]]()
    if len(levels) < 2 or levels.shape[1] < 5 + _SPARE_DIFFERENCES:
        return found
    for at in reversed(range(len(levels))):
        others = [each for each in range(len(levels)) if each != at and each not in found]
        for arguments, terms in _candidates(levels, others):
            linear = least_squares(np.diff(terms[: len(arguments)]), np.diff(levels[at]))[2][-1]
            curved = least_squares(np.diff(terms), np.diff(levels[at]))[2][-1]
            if curved < LEFT_OF_FUNCTION * linear:
                found[at] = arguments
                break
    return found


def _candidates(levels: Floats, others: list[int]) -> Iterator[tuple[tuple[int, ...], Floats]]:
    """Some rows, and the terms of a function of them, the linear ones first."""
    for at in others:
        yield (at,), levels[at] ** np.arange(1, 4)[:, None]
    for one, other in combinations(others, 2):
        yield (one, other), np.array([levels[one], levels[other], levels[one] * levels[other]])
