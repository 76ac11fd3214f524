"""What else can pass for a bubble. Each check returns its warning.

The statistic is large whenever rises follow rises for a while. Autocorrelated differences, a jump
in volatility and a change of drift all cause that, and the null model allows for only some of them.
"""

from collections.abc import Callable, Iterable

import numpy as np

from ..._constants import tolerances
from ..._core.description.ranks import centred_ranks
from ..._core.least_squares.gram_schmidt import least_squares
from ..._core.types import Floats
from ..._data.problems import Note, NoteKind, Notes
from ..._models.description.volatility import fit_volatility, is_heteroskedastic, slow_weights

DRIFT_CHANGE_DEVIANCE = 6.0  # against a constant drift
BUBBLE_BEYOND_DRIFT = 5.0  # the deviance by which a bubble must fit better than a change of drift
ALARM_REACH = 10  # observations on each side of an alarm that show its volatility
RISEN_VOLATILITY = 2.3  # their upper quartile over the history's mean; it is 1.44 if unchanged
SUDDEN_VOLATILITY = 3.0  # the same for the root mean square of the last four
JUMP_AT_JOIN = 4.0  # times the history's largest difference

FIRST_WINDOWS = Note(
    "statistic='sadf' has little power against a bubble that begins late, since all its windows "
    "start at the first observation. statistic='gsadf' finds more.",
    NoteKind.CONSERVATIVE,
    quiet=True,
)


def autocorrelation(levels: Floats, stretches: Iterable[tuple[int, int]] = ()) -> Notes:
    """For a test without lags: are the ranks of neighbouring differences correlated?

    Each explosive stretch, from its first date to its peak, first loses its own regression.
    """
    left = np.diff(levels) - np.median(np.diff(levels))
    for first, peak in stretches:
        lagged = levels[first - 1 : peak]
        rows = np.array([np.ones(len(lagged)), lagged - lagged[0]])
        left[first - 1 : peak] = least_squares(rows, left[first - 1 : peak])[1]
    ranks = centred_ranks(left)
    if ranks[1:] @ ranks[:-1] <= 3 * (ranks @ ranks) / len(ranks) ** 0.5:
        return ()
    text = (
        "The first differences are positively autocorrelated, which with no lags passes for a "
        "bubble. Confirm it with lags='bic'."
    )
    return (Note(text, NoteKind.AUTOCORRELATION),)


def heteroskedasticity(levels: Floats) -> Notes:
    """For the iid bootstrap. It looks at second differences, which a bubble hardly raises."""
    diffs = np.diff(levels)
    apart = np.diff(diffs)[::2]  # neighbours share an innovation
    if not (is_heteroskedastic(diffs) or fit_volatility(apart).gain):
        return ()
    text = (
        "The series is heteroskedastic, and bootstrap='iid' assumes constant volatility, so a "
        "volatile stretch can pass for a bubble. Confirm it with bootstrap='wild'."
    )
    return (Note(text, NoteKind.HETEROSKEDASTICITY),)


def jump_at_join(levels: Floats, n_history: int) -> Notes:
    sizes = np.abs(np.diff(levels[: n_history + 1]))
    if len(sizes) < n_history or sizes[-1] <= JUMP_AT_JOIN * sizes[:-1].max():
        return ()
    text = (
        "The first new observation lies far from the history's last. Check that X follows the "
        "history, in the same units."
    )
    return (Note(text, NoteKind.FAR_START),)


def risen_volatility(levels: Floats, n_history: int, alarm: int) -> Notes:
    """For an alarm, whose critical value assumes the volatility of the history's end."""
    sizes, reach = np.abs(np.diff(levels, 2, prepend=[np.nan] * 2)), ALARM_REACH
    usual = np.nanmean(sizes[max(n_history - 6 * reach, 0) : n_history])
    around = sizes[max(alarm - reach, n_history) : alarm + reach]
    latest = np.sqrt(np.mean(sizes[alarm - 3 : alarm + 1] ** 2))
    lasting = np.quantile(around, 0.75) > RISEN_VOLATILITY * usual
    if not (lasting or latest > SUDDEN_VOLATILITY * usual):
        return ()
    text = (
        "The volatility seems to have risen since the history ended, which sets off false alarms. "
        "Confirm the alarm with test on the whole series, under bootstrap='wild'."
    )
    return (Note(text, NoteKind.HETEROSKEDASTICITY),)


def change_of_drift(levels: Floats, peak: int, place: Callable[[int], str]) -> Notes:
    """Warn if one change of drift fits about as well as an explosive stretch up to the `peak`."""
    diffs = np.diff(levels)
    # Second differences give the scale of the innovations, whatever the drift does.
    noise = np.diff(diffs, prepend=diffs[1]) / np.sqrt(2)
    weights = slow_weights(noise) ** 2
    variance = float(np.mean(weights * noise**2)) + tolerances.TINY
    diffs = diffs - np.average(diffs, weights=weights)
    gains = _gains_of_shift(diffs, weights, len(diffs))
    best = gains.max() / variance
    explosive = _gains_of_explosion(diffs, weights, levels[:-1] - levels[peak], peak) / variance
    if best < max(DRIFT_CHANGE_DEVIANCE, explosive - BUBBLE_BEYOND_DRIFT):
        return ()
    text = (
        f"A change of drift after {place(int(gains.argmax()))} fits as well as a bubble, and "
        "passes for one. Test the stretches before and after it separately."
    )
    return (Note(text, NoteKind.DRIFT),)


def _sums_up_to(values: Floats, stop: int) -> Floats:
    """For each start, the sum from it up to `stop`."""
    return values[:stop][::-1].cumsum()[::-1]


def _gains_of_shift(centred: Floats, weights: Floats, stop: int) -> Floats:
    """For each start, the fall in the sum of squares from a mean of its own up to `stop`."""
    inside = _sums_up_to(weights, stop)
    spread = inside * (1 - inside / weights.sum())
    usable = spread > tolerances.TIE * inside
    return _sums_up_to(weights * centred, stop) ** 2 / np.where(usable, spread, np.inf)


def _gains_of_explosion(centred: Floats, weights: Floats, lagged: Floats, stop: int) -> float:
    """The largest such fall when the stretch also has an explosive root."""
    w, x, d, xx, xd = (
        _sums_up_to(weights * each, stop)
        for each in (1.0, lagged, centred, lagged**2, lagged * centred)
    )
    cross, squares = np.maximum(xd - x * d / w, 0), xx - x**2 / w
    of_root = cross**2 / np.where(squares > tolerances.TIE * xx, squares, np.inf)
    return float((_gains_of_shift(centred, weights, stop) + of_root).max())
