"""A few values that leave the series and return at once, as a code or a typing error does.

One such value makes a random walk look stationary, since it is a huge shock that is undone at once.
Spikes are never removed for the user. They are replaced by their neighbours' median only to see
whether the verdict hangs on them.
"""

from dataclasses import replace

import numpy as np

from ..._core.description.differences import largest_size, medians_around
from ..._core.types import Floats, Integers
from ..._data.arranging.series import Series
from ..._data.problems import Note, NoteKind
from .detrending import typical_difference

LONGEST_SPIKE = 3
SPIKE_SIZE = 8.0  # in typical differences: over five standard deviations of a normal one
SPIKE_REACH = 10  # differences on each side that give the local scale
MOST_SPIKES = 0.1  # as a share of the observations

_MOST_NAMED = 5
_REMEDY = "If they are errors or codes such as -999, set them to NaN and use missing='drop'."


def find_spikes(values: Floats) -> tuple[Integers, Floats]:
    """The spikes' positions, and the values with each replaced by the median of its neighbours."""
    diffs = values[1:] - values[:-1]
    drift = float(np.partition(diffs, len(diffs) // 2)[len(diffs) // 2])
    limit, none = SPIKE_SIZE * typical_difference(values, drift), np.empty(0, np.intp)
    if largest_size(diffs - drift) <= limit:
        return none, values
    line = drift * (every := np.arange(len(values), dtype=np.intp))
    usual = medians_around(values - line, every, LONGEST_SPIKE, LONGEST_SPIKE) + line
    found = np.flatnonzero(np.abs(values - usual) > limit)
    if not found.size:
        return none, values
    # Where the series is wild all around, a large deviation is no spike.
    around = medians_around(np.abs(diffs - drift), found, SPIKE_REACH, SPIKE_REACH - 1)
    found = found[np.abs(values - usual)[found] > SPIKE_SIZE * around]
    # Two first values that differ are a stretch before a lasting jump. A code repeats itself.
    if found[:2].tolist() == [0, 1] and values[0] != values[1] and abs(diffs[0] - drift) <= limit:
        found = found[2:]
    if len(found) > max(MOST_SPIKES * len(values), LONGEST_SPIKE):
        return none, values
    mended = values.copy()
    mended[found] = usual[found]
    return found, mended


def _spread(values: Floats) -> float:
    diffs = np.diff(values)
    return float(np.hypot.reduce(diffs - diffs.mean()))


def without_spikes(
    series: Series, adjusted: Floats, *, glaring: bool = False
) -> tuple[Series, str] | None:
    """The mended series and the places of its spikes, which are sought in its `adjusted` values.

    With `glaring`, only if they account for most of the differences' variance.
    """
    found, mended = find_spikes(adjusted)
    if not found.size or (glaring and _spread(adjusted) < 2 * _spread(mended)):
        return None
    largest = np.sort(found[np.argsort(-np.abs(adjusted - mended)[found])[:_MOST_NAMED]])
    places = ", ".join(map(series.place, largest))
    if len(found) > _MOST_NAMED:
        places += f" and {len(found) - _MOST_NAMED} more"
    if found[-1] == len(adjusted) - 1:
        places += "; but one at the very end may be a lasting jump"
    elif found[0] == 0:
        places += "; but one at the very start may precede a lasting jump"
    values = series.values.copy()
    values[found] = mended[found] + (series.values - adjusted)[found]
    return replace(series, values=values), places


def hangs_on_spikes(finding: str, places: str) -> Note:
    return Note(
        f"The {finding} hangs on a few spikes that return at once ({places}), and comes out "
        f"otherwise without them. {_REMEDY}",
        NoteKind.SPIKES,
    )


def may_be_the_cause(places: str) -> str:
    return f"The cause may be its spikes ({places}). {_REMEDY}"


def hangs_on_jumps(places: str) -> Note:
    """For differences that have spikes where their level has none."""
    return Note(
        f"The verdict hangs on a few lasting jumps ({places}), and comes out otherwise without "
        "them. If the units or the definition changed there, splice the series.",
        NoteKind.JUMPS,
    )


def unit_has_spikes(places: str) -> Note:
    return Note(
        f"It has spikes that return at once ({places}), which alone can make a unit look "
        f"stationary. {_REMEDY}",
        NoteKind.SPIKES,
    )
