"""Series that follow an exact rule, and so have no random part.

A constant, a line, a repeated cycle or a smooth curve leaves residuals that are only rounding
errors. A test would still give them a p-value, and it would mean nothing, so such series are
refused by name.
"""

import numpy as np

from ..._constants import tolerances
from ..._core.description.differences import extremes, recurs
from ..._core.types import Floats
from ..problems import UnusableSeriesError

_LONGEST_PERIOD = 400
_RECURSION_ORDER = 5
_RECURSION_WINDOW = 30


def check_random(values: Floats, rounded_at: Floats | None = None) -> None:
    pattern = exact_pattern(values, rounded_at)
    if pattern is not None:
        raise UnusableSeriesError(f"{pattern}, so it has no random part to test. Leave it out.")


def exact_pattern(values: Floats, rounded_at: Floats | None = None) -> str | None:
    """Describe the rule that the values follow to within rounding, if there is one.

    `rounded_at` holds the larger values, if any, from which these were computed.
    """
    lowest, highest, third, size = extremes(values)
    noise = tolerances.ROUNDING * (
        size if rounded_at is None else 64 * float(np.abs(rounded_at).max())
    )
    if max(-lowest, highest) <= noise / 2:
        return f"is constant (every value is {values[0]:g})"
    if highest - lowest <= noise or _is_single_precision_line(values, lowest, highest, size):
        return f"is an exact line (every difference is {values[1] - values[0]:g})"
    noise += tolerances.NEGLIGIBLE * (highest - lowest)
    period = _period(np.diff(values), highest, noise) if third >= highest - noise else None
    if period is not None:
        return f"is an exact cycle (its differences repeat every {period} observations)"
    # The short window settles the usual case cheaply, and on its own scale.
    rule = _RECURSION_ORDER, tolerances.ROUNDING
    if recurs(values[:_RECURSION_WINDOW], *rule) and recurs(values, *rule):
        return "is an exact cycle or curve (each value follows from the ones before it)"
    return None


def _is_single_precision_line(values: Floats, lowest: float, highest: float, size: float) -> bool:
    return bool(
        highest - lowest <= min(tolerances.SINGLE_ROUNDING * size, 0.01 * abs(highest))
        and size < float(np.finfo(np.float32).max)
        and (values == values.astype(np.float32)).all()
    )


def _period(diffs: Floats, highest: float, noise: float) -> int | None:
    """The length of an exact cycle that is seen three times, sought from the largest difference."""
    peaks = np.flatnonzero(diffs >= highest - noise)
    periods = peaks[1:] - peaks[0]
    for period in periods[periods <= min((len(diffs) + 1) // 3, _LONGEST_PERIOD)]:
        if np.abs(diffs[period:] - diffs[:-period]).max() <= noise:
            return int(period)
    return None
