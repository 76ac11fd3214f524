"""One column as a series that can be tested, or the reason why it cannot."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from .._core.least_squares.gram_schmidt import least_squares
from .._core.types import Floats
from .columns import Columns
from .problems import UnusableSeriesError

MIN_ROWS = 10
MAX_MAGNITUDE = 1e300
ROUNDING = 8 * float(np.finfo(np.float64).eps)
_LONGEST_PERIOD = 400
_RECURSION_ORDER = 5
_RECURSION_WINDOW = 30


@dataclass(frozen=True)
class Series:
    name: Hashable
    values: Floats  # finite, without the missing ends
    first_row: int


def observed_span(columns: Columns, position: int, values: Floats, offset: int = 0) -> slice:
    """The rows of `values` between its missing ends. Its row `offset` is row 0 of `columns`."""
    if position in columns.unreadable:
        raise UnusableSeriesError(columns.unreadable[position])
    usable = np.abs(values) <= MAX_MAGNITUDE
    if usable.all():
        return slice(0, len(values))
    present = np.flatnonzero(~np.isnan(values))
    if not present.size:
        return slice(0, 0)
    span = slice(int(present[0]), int(present[-1]) + 1)
    if usable[span].all():
        return span
    row = span.start + int(np.argmin(usable[span]))
    place = columns.place(row - offset) if row >= offset else "the end of the training data"
    if np.isnan(values[row]):
        raise UnusableSeriesError(
            f"has a gap: a missing value (NaN) at {place}. Only the ends may be missing; "
            "fill the gap, or use the stretch on one side of it."
        )
    if np.isinf(values[row]):
        raise UnusableSeriesError(
            f"has an infinite value at {place}. Replace it; the log of a zero is a common cause."
        )
    raise UnusableSeriesError(
        f"has {values[row]:g} at {place}, beyond the limit of {MAX_MAGNITUDE:g}. Rescale it."
    )


def trimmed_series(columns: Columns, position: int) -> Series:
    """A column without its missing ends, checked for gaps and length."""
    column = columns.values[:, position]
    span = observed_span(columns, position, column)
    values = column[span]
    if len(values) < MIN_ROWS:
        trimmed = " once its missing ends (NaN) are trimmed" if len(values) < len(column) else ""
        hint = " Each series goes in a column, not a row." if len(columns.names) > MIN_ROWS else ""
        raise UnusableSeriesError(
            f"has too few rows{trimmed} (n_samples={len(values)}); "
            f"a test needs at least {MIN_ROWS}.{hint}"
        )
    return Series(columns.names[position], values, span.start)


def check_random(values: Floats) -> None:
    pattern = exact_pattern(values)
    if pattern is not None:
        raise UnusableSeriesError(f"{pattern}, so it has no random part to test. Leave it out.")


def exact_pattern(values: Floats) -> str | None:
    """Describe the rule that the values follow to within rounding, if there is one."""
    steps = values[1:] - values[:-1]
    size = float(np.abs(values).max())
    noise = ROUNDING * size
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
