"""A number of observations as the time that they span.

A half-life of 8.1 observations reads better as 24 months. The unit is the one in which the number
is easiest to read, and never finer than the data's own spacing needs.
"""

import math

import numpy as np

from ..._core.types import Floats
from ..._data.arranging.series import Series
from ..._models.description.cycles import DAYS_A_YEAR

_WEEKEND = 4.5  # in usual spacings, with a holiday
# Each unit's length in days, and the most of it that reads well.
_UNITS = (
    ("milliseconds", 1 / 86_400_000, 2000),
    ("seconds", 1 / 86_400, 120),
    ("minutes", 1 / 1440, 120),
    ("hours", 1 / 24, 72),
    ("days", 1.0, 120),
    ("months", DAYS_A_YEAR / 12, 36),
    ("years", DAYS_A_YEAR, math.inf),
)


def days_of(series: Series) -> Floats | None:
    """The days from the first observation to each, if the series has dates or durations."""
    if series.dates is None or series.dates.times.dtype.kind not in "mM":
        return None
    instants = series.dates.instants[series.rows]
    if instants.dtype.name.endswith("[ns]") and instants.dtype.kind == "M":
        instants = instants.astype("M8[us]")  # nanoseconds span only 292 years
    return (instants - instants[0]) / np.timedelta64(1, "D")


def time_unit(series: Series, observations: float) -> tuple[str, float]:
    """The unit that suits this many observations, and the length of one observation in it."""
    days = days_of(series)
    if days is None:
        return "observations", 1.0
    gaps = np.diff(days)
    spacing = float(gaps[gaps <= _WEEKEND * np.median(gaps)].mean())  # longer holes were closed up
    name, length, _ = next(
        unit
        for unit, longer in zip(_UNITS, (*_UNITS[1:], None), strict=True)
        if longer is None
        or (observations * spacing < unit[1] * unit[2] and spacing < 0.9 * longer[1])
    )
    return name, spacing / length


def number_in_words(value: float) -> str:
    if math.isinf(value):
        return "infinity"
    return f"{value:.1f}" if value < 100 else f"{value:,.0f}"


def duration_in_words(series: Series, observations: float) -> str:
    unit, length = time_unit(series, observations)
    return f"{number_in_words(observations * length)} {unit}"
