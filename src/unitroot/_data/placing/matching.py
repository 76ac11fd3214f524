"""Recognising rows of the training data by their values, where there are no dates.

scikit-learn passes bare arrays, which may be the training rows again, a window of them, or what
follows them. So we search the training data for the new values, and work out the chance that a true
continuation would match as well.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..._constants import tolerances
from ..._core.types import Floats, Integers

_LONGEST_PROOF = 64
_MOST_CANDIDATES = 200


@dataclass(frozen=True)
class Match:
    rows: Integers  # the training row of each new row; those past the end continue it
    chance: float

    @property
    def convincing(self) -> bool:
        return self.chance <= tolerances.CONVINCING_MATCH


def agree(values: Floats, known: Floats, tolerance: float) -> NDArray[np.bool_]:
    with np.errstate(invalid="ignore"):
        return (np.abs(values - known) <= tolerance) | (np.isnan(values) & np.isnan(known))


def rounding_of(known: Floats, share: float) -> float:
    """What a scaler earlier in a pipeline may have added."""
    lowest, highest = np.fmin.reduce(known), np.fmax.reduce(known)
    return float(np.nan_to_num(share * (highest - lowest) + 1e-14 * abs(highest)))


def begins_with(values: Floats, known: Floats) -> bool:
    if len(values) < len(known):
        return False
    return bool(agree(values[: len(known)], known, rounding_of(known, 1e-6)).all())


def find_rows(values: Floats, known: Floats, first: int = 0) -> Match | None:
    """Where `values` lie in `known`, together or scattered. Rows before `first` prove nothing."""
    present = np.flatnonzero(np.isfinite(values))
    observed = known[first:][np.isfinite(known[first:])]
    if not present.size or len(observed) < 2:
        return None
    window = _find_window(values, known, observed, first, present)
    scattered = _find_scattered(values, known, observed, first)
    # A shuffle may begin like a window by chance.
    shuffled = scattered and scattered.convincing and (np.diff(scattered.rows) != 1).any()
    if window is not None and window.convincing and not shuffled:
        return window
    return scattered or (
        window if window and window.chance <= tolerances.SUSPICIOUS_MATCH else None
    )


def _coincidence(observed: Floats, values: Floats) -> float:
    """The chance that a new value equals some old one."""
    ties = 1 - len(np.unique(observed)) / len(observed)
    if ties == 0 and any(float(f"{value:.8g}") != value for value in values[:3].tolist()):
        return 1e-7
    return min(4 * ties + 2 / len(observed), 1.0)


def _find_window(
    values: Floats, known: Floats, observed: Floats, first: int, present: Integers
) -> Match | None:
    loose, best = rounding_of(observed, 1e-6), None
    # Rows that were filled in may come first, so the last of them is tried as an anchor too.
    anchors = {int(present[0]), int(present[min(first, len(present) - 1)])}
    offsets = np.concatenate([np.flatnonzero(agree(values[a], known, loose)) - a for a in anchors])
    for offset in np.unique(offsets[offsets >= 0])[:_MOST_CANDIDATES].tolist():
        overlap = min(len(values), len(known) - offset)
        same = agree(values[:overlap], known[offset : offset + overlap], loose)
        length = overlap if same.all() else int(same.argmin())
        shared = slice(max(first - offset, 0), length)
        mine, theirs = values[shared], known[offset:][shared]
        mine, theirs = mine[np.isfinite(mine)], theirs[np.isfinite(mine)]
        if len(mine) < (1 if length == overlap else 3):
            continue
        if (
            len(mine) < 3
            and not agree(mine, theirs, rounding_of(observed, tolerances.NEGLIGIBLE)).all()
        ):
            continue
        if overlap == 1 and len(values) > 1 and values[1] == values[0]:
            continue  # the last value carried forward
        chance = _chance(theirs, observed, loose)
        if len(mine) < 2 and chance > tolerances.CONVINCING_MATCH:
            continue
        if best is None or chance < best.chance:
            best = Match(offset + np.arange(len(values)), chance)
    return best


def _chance(matched: Floats, observed: Floats, tolerance: float) -> float:
    """How likely a continuation is to jump to these values, and then have their differences."""
    steps = np.diff(observed)
    jump, sizes = abs(matched[0] - observed[-1]), np.abs(steps)
    chance = _coincidence(observed, matched) * agree(matched[0], observed, tolerance).sum()
    chance *= ((sizes >= jump / 2).sum() or 1 / len(steps)) / len(steps)
    for step in np.diff(matched[:_LONGEST_PROOF]):
        chance *= max(agree(step, steps, 2 * tolerance).sum(), 1) / len(steps)
        if chance < 1e-12:
            break
    return float(chance)


def _find_scattered(values: Floats, known: Floats, observed: Floats, first: int) -> Match | None:
    """Rows picked or shuffled from data in which each value names its row."""
    if len(values) < 2 or len(np.unique(observed)) < len(observed):
        return None
    order = first + np.argsort(known[first:])[: len(observed)]
    tolerance = rounding_of(observed, tolerances.NEGLIGIBLE)
    rows = order[np.minimum(np.searchsorted(known[order], values - tolerance), len(order) - 1)]
    found = agree(values, known[rows], tolerance)
    if first and not found[0] and agree(values[0], known[0], tolerance):
        rows[0], found[0] = 0, True
    if not found.all() or len(np.unique(rows)) < len(rows):
        return None
    return Match(rows, _coincidence(observed, values) ** len(values))
