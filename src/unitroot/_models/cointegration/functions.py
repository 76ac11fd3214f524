"""Series that are functions of others, as income's square is in a Kuznets curve.

Such a series is no random walk of its own, and replicates that make it one lack the smooth curve
that it adds to the regression. It is found by its differences: those of a cubic in one other
series, or of the product of two, leave almost nothing of what a linear fit leaves. Or else its
values are those of a power or a product, as they were printed.
"""

from itertools import combinations

import numpy as np

from ..._core.least_squares.gram_schmidt import least_squares
from ..._core.types import Floats
from ..description.detrending import scale_rows

LEFT_OF_FUNCTION = 0.1  # of the linear fit's residuals, in size; a walk of its own keeps about 1
_SPARE_DIFFERENCES = 5  # with fewer, chance could fit as well


def find_functions(values: Floats) -> dict[int, tuple[int, ...]]:
    """Each row that is a function of others, with those others. No such row serves another."""
    levels, found = scale_rows(values, "c")[0], dict[int, tuple[int, ...]]()
    if len(levels) < 2 or levels.shape[1] < 5 + _SPARE_DIFFERENCES:
        return found
    for at in reversed(range(len(levels))):
        others = [each for each in range(len(levels)) if each != at and each not in found]
        for arguments in [*combinations(others, 1), *combinations(others, 2)]:
            own = [at, *arguments]
            if _is_curve(*levels[own]) or _is_rounded_product(*values[own]):
                found[at] = arguments
                break
    return found


def _is_curve(series: Floats, x: Floats, z: Floats | None = None) -> bool:
    """Whether a cubic in x, or a product with z, fits far better than their linear terms.

    It must do so at most dates too, since a few spikes that the series share can fit any curve.
    """
    terms, n_linear = (np.diff([x, x**2, x**3]), 1) if z is None else (np.diff([x, z, x * z]), 2)
    linear, curved = (
        np.abs(least_squares(own, np.diff(series))[1]) for own in (terms[:n_linear], terms)
    )
    is_better = np.linalg.norm(curved) < LEFT_OF_FUNCTION * np.linalg.norm(linear)
    return bool(is_better and np.median(curved) < LEFT_OF_FUNCTION * np.median(linear))


def _is_rounded_product(series: Floats, x: Floats, z: Floats | None = None) -> bool:
    """Whether it is x's very square or cube, or x times z. Rounding can hide the curve in these."""
    with np.errstate(over="ignore", invalid="ignore", under="ignore"):
        rivals = [series.mean(), x] if z is None else [series.mean(), x, z]
        nearest = min(np.abs(series - each).mean() for each in rivals)
        products = [x**2, x**3] if z is None else [x * z]
        return any(np.abs(series - each).mean() < LEFT_OF_FUNCTION * nearest for each in products)
