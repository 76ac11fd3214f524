"""Signs that new rows are not what they were taken for.

Without dates, new rows are assumed to follow the training data in order. scikit-learn's tools break
that when they shuffle, leave a gap or predict in sample. The values often show it, and these checks
then warn.
"""

import numpy as np

from ..._core.types import Floats
from ..problems import warn
from .alignment import DATES_WOULD_TELL, Record, subject


def warn_of_strange_rows(record: Record, positions: list[int]) -> None:
    """Warn if X seems to have its rows out of order, or a gap before them."""
    shuffled, apart = [], []
    for position in positions:
        past, new = (c.values[:, position] for c in (record.training, record.new))
        past, new = past[np.isfinite(past)], new[np.isfinite(new)]
        if len(past) < 10 or not new.size or (np.diff(record.new_rows[:, position]) != 1).any():
            continue
        old_diffs, new_diffs = np.abs(np.diff(past)), np.abs(np.diff(new))
        if len(new) >= 20 and _is_jumbled(new, new_diffs, past, old_diffs):
            shuffled.append(record.training.names[position])
        elif position in record.continued and not record.breaks.any():
            widest = max(old_diffs.max(), new_diffs.max(initial=0.0))
            if abs(new[0] - past[-1]) > 2 * widest > 0 and not np.isin(new, past).all():
                apart.append(record.training.names[position])
    if shuffled:
        warn(
            f"The rows of {subject(shuffled)} look shuffled, and a row's past is then meaningless. "
            "Keep rows in time order; for permutation_importance, transform first and permute "
            "only what the last step of the pipeline sees."
        )
    if apart:
        warn(
            f"X has no dates, and is taken to follow the training data at once, but "
            f"{subject(apart)} starts far from where they end, as after a gap. {DATES_WOULD_TELL}"
        )


def _is_jumbled(new: Floats, new_diffs: Floats, past: Floats, old_diffs: Floats) -> bool:
    """Whether the differences are as wide as the values' spread, and used to be far narrower."""
    new_spread, old_spread = (np.abs(v - np.median(v)).mean() for v in (new, past))
    return bool(
        new_diffs.mean() > max(new_spread, 2 * old_diffs.mean())
        and old_diffs.mean() < old_spread / 2
    )


def warn_of_in_sample_rows(record: Record, known: Floats, positions: list[int]) -> None:
    """Warn of undated differences that follow the training data, but look like a fit to them."""
    fitted = [
        record.training.names[position]
        for position in positions
        if position in record.continued
        and _resembles(record.new.values[:, position], known[:, position])
    ]
    if fitted:
        warn(
            f"X has no dates, so its differences are summed from the end of the training data, but "
            f"{subject(fitted)} looks like a fit to the training rows. TransformedTargetRegressor "
            f"drops dates, and is right only for the rows just after them. {DATES_WOULD_TELL}"
        )


def _resembles(new: Floats, known: Floats) -> bool:
    """Whether the values are as many as the training data, or much like just one window of them."""
    new, known = new[np.isfinite(new)], known[np.isfinite(known)]
    m, n = len(new), len(known)
    if m == n >= 10:
        return True
    if not 20 <= m < n or not np.ptp(new) or not np.ptp(known):
        return False
    new, known = ((v - v.mean()) / np.ptp(v) for v in (new, known))
    products = np.fft.irfft(np.fft.rfft(known) * np.fft.rfft(new, n).conj(), n)[: n - m + 1]
    squares = np.append(0, np.cumsum(known**2))
    correlations = products / np.sqrt(np.maximum(squares[m:] - squares[:-m], 1e-12) * (new @ new))
    best = int(correlations.argmax())
    rivals = correlations[np.abs(np.arange(len(correlations)) - best) > 2].max(initial=0.0)
    return bool(correlations[best] > max(np.tanh(5 / np.sqrt(m)), rivals / 0.7))
