"""Recognising the bounds of a prediction interval among the differences that are to be summed.

The errors of successive forecasts partly cancel, so the interval of a level grows with the root of
the horizon. Summed bounds grow with the horizon itself. Nothing marks a column as a bound, so
there are three signs of one: its name says so; it lies above another forecast of the same series at
every step; or it stays far from any likely point forecast.
"""

import re
from collections.abc import Hashable
from itertools import permutations

import numpy as np

from ..._core.types import Floats
from ..._data.arranging.columns import Columns
from ..._data.arranging.separate import Data
from ..._data.backtests import CUTOFF
from ..._data.problems import list_names, warn

Forecasts = list[tuple[Floats, Floats]]  # each series' new differences, and its known ones
_BOUND = re.compile(
    r"lower|upper|bound|quantile|percentile|(?<![a-z])(lo|hi|lwr|upr|ci)(?![a-z])"
    r"|(?<![a-z])(p_?\d\d|q_?\d*\.?\d+)$|^0?\.\d+$|\d%$",
    re.IGNORECASE,
)
BOUNDS_APART = 0.2  # in standard deviations of the differences; the deciles 0.4 and 0.5 are 0.25
LONE_BOUND = 0.5  # the same, beyond any likely point forecast
FEWEST_STEPS = 4  # of a lone bound: real changes often stay on one side for fewer
SUMMED_BOUNDS = (
    "The bounds of a prediction interval do not sum as point forecasts do: summed, they are far "
    "too wide, five times at 25 steps. For intervals, fit the model to the levels with these "
    "orders, as in ARIMA(order=(p, d, q))."
)


def warn_of_bounds(training: Data, new: Data, forecasts: Forecasts, is_summed: list[bool]) -> None:
    """`is_summed` says of each forecast whether its series was differenced at all."""
    summed = new.names if isinstance(new, Columns) else new.value_names
    own = (*(training.labels or ()), *training.names)
    named = [name for name in summed if name not in own and _BOUND.search(str(name))]
    ordered = set() if named else _ordered_columns(training, new, forecasts)
    if bounds := named or [name for name in summed if name in ordered]:
        warn(f"The columns {list_names(bounds)} look like bounds. {SUMMED_BOUNDS}")
    elif _has_lone_bounds(new, forecasts, is_summed):
        warn(
            "X lies far from the usual differences at every step, and on one side, as the bound "
            f"of an interval does. {SUMMED_BOUNDS}"
        )


def _has_lone_bounds(new: Data, forecasts: Forecasts, is_summed: list[bool]) -> bool:
    """Whether most summed series of a wide table, or of a long one's column, look like bounds."""
    n_columns = len(new.value_names) if not isinstance(new, Columns) and new.is_long else 1
    summed = np.reshape(is_summed, (n_columns, -1))
    found = np.reshape([is_lone_bound(*each) for each in forecasts], summed.shape) & summed
    return bool((2 * found.sum(axis=1) > summed.sum(axis=1)).any())


def is_lone_bound(forecasts: Floats, known: Floats) -> bool:
    """Whether a smooth path stays clear of no change, the mean change and the latest ones."""
    forecasts, known = forecasts[np.isfinite(forecasts)], known[np.isfinite(known)]
    if min(len(forecasts), len(known)) < FEWEST_STEPS:
        return False
    excess = _excess(forecasts, known, known[-1], known[-FEWEST_STEPS:].mean())
    is_smooth = np.abs(np.diff(forecasts, 2)).max() < known.std()
    return bool(is_smooth and max(excess.min(), -excess.max()) > LONE_BOUND)


def _excess(forecasts: Floats, known: Floats, *likely: float) -> Floats:
    """How far they lie beyond no change, the mean one and the `likely`, in standard deviations."""
    known = known[np.isfinite(known)]
    if known.size < 2 or not known.std():
        return np.zeros(len(forecasts))
    usual = [0.0, known.mean(), *likely]
    return (forecasts - np.clip(forecasts, min(usual), max(usual))) / known.std()


def _ordered_columns(training: Data, new: Data, forecasts: Forecasts) -> set[Hashable]:
    """A long table's forecasts of one series that lie well above or below another at every step."""
    if isinstance(new, Columns) or not new.is_long or len(new.value_names) < 2 or new.longest < 2:
        return set()
    if not isinstance(training, Columns) and training.is_long and len(training.value_names) > 1:
        return set()
    table = np.concatenate([_excess(*each) for each in forecasts]).reshape(len(new.value_names), -1)
    columns = dict(zip(new.value_names, table, strict=True))
    if CUTOFF in (new.labels or ()):  # a backtest's actual values are no forecast
        actual = (*(training.labels or ()), "y")
        columns = {name: row for name, row in columns.items() if name not in actual}
    ordered: set[Hashable] = set()
    for (one, upper), (other, lower) in permutations(columns.items(), 2):
        gaps = (upper - lower)[np.isfinite(upper - lower)]
        if gaps.size and gaps.min() >= 0 and np.median(gaps) > BOUNDS_APART:
            ordered |= {one, other}
    return ordered
