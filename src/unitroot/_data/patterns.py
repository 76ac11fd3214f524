"""Series that follow an exact rule, and so have no random part."""

import numpy as np

from .._core.least_squares.gram_schmidt import least_squares
from .._core.types import Floats
from .problems import UnusableSeriesError

ROUNDING = 8 * float(np.finfo(np.float64).eps)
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
    steps = values[1:] - values[:-1]
    size = float(np.abs(values).max())
    noise = ROUNDING * (size if rounded_at is None else 64 * float(np.abs(rounded_at).max()))
    lowest, highest = steps.min(), steps.max()
    if max(-lowest, highest) <= noise / 2:
        return f"is constant (every value is {values[0]:g})"
    if highest - lowest <= noise or _is_single_precision_line(values, lowest, highest, size):
        return f"is an exact line (every step is {steps[0]:g})"
    noise += 1e-12 * (highest - lowest)
    period = _period(steps, highest, noise)
    if period is not None:
        return f"is an exact cycle (its steps repeat every {period} rows)"
    # The short window settles the usual case cheaply, and on its own scale.
    if _recurs(values[:_RECURSION_WINDOW]) and _recurs(values):
        return "is an exact cycle or curve (each step follows from the ones before it)"
    return None


def _is_single_precision_line(values: Floats, lowest: float, highest: float, size: float) -> bool:
    limits = np.finfo(np.float32)
    return bool(
        size < float(limits.max)
        and highest - lowest <= min(4 * float(limits.eps) * size, 0.01 * abs(highest))
        and (values == values.astype(np.float32)).all()
    )


def _period(steps: Floats, highest: float, noise: float) -> int | None:
    """A period must carry the largest step to another like it, and be seen three times."""
    peaks = np.flatnonzero(steps >= highest - noise)
    if len(peaks) < 3:
        return None
    periods = peaks[1:] - peaks[0]
    for period in periods[periods <= min((len(steps) + 1) // 3, _LONGEST_PERIOD)]:
        if np.abs(steps[period:] - steps[:-period]).max() <= noise:
            return int(period)
    return None


def _recurs(values: Floats) -> bool:
    steps = values[1:] - values[:-1]
    order, sizes = min(_RECURSION_ORDER, len(steps) // 4), np.sort(np.abs(steps))
    noise = 4 * ROUNDING * np.abs(values).max() + 1e-12 * sizes[-1]
    # Flat stretches, or a few values that dwarf the rest, would pass for a recursion.
    if sizes[len(steps) // 4] <= 1e3 * noise:
        return False
    n_rows = len(steps) - order
    rows = (steps / sizes[-1])[np.arange(order + 1)[:, None] + np.arange(n_rows)]
    shortest = least_squares(rows[:-1], rows[-1])[2].min()
    return bool(shortest <= noise / sizes[-1] * n_rows**0.5)
