"""What BubbleADF keeps of a series, and its null model.

The null is a random walk with any evident drift, and with the sample's own flat stretches. For
monitoring it is continued past the history's end.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._budget.clock import Work, check_wanted
from ..._core.least_squares.bubbles import BubbleStatistic
from ..._core.replicates.null_model import Scheme
from ..._core.replicates.statistic import N_LANES
from ..._core.types import Floats, Integers, OnProgress
from ..._models.null.null_model import NullModel, evident_drift, own_lags_fit, stable_ar

FLAT_STRETCH = 5  # differences of zero in a row


@dataclass(frozen=True)
class BubbleModel:
    levels: Floats
    min_window: int
    lags: int

    @property
    def nobs(self) -> int:
        return len(self.levels) - self.lags - 1

    @property
    def first_date(self) -> int:
        """The first at which a window ends."""
        return self.lags + self.min_window

    def is_stationary(self) -> bool:
        return False

    def attributes(self) -> dict[str, Any]:
        return {"lags_": self.lags, "min_window_": self.min_window}

    def direction(self, levels: Floats, at: int) -> str:
        """The test finds an explosive fall just as it does a rise."""
        return "rising" if levels[at] > levels[at - self.min_window : at].mean() else "falling"

    def statistic(self, name: str, marks: Integers, n_new: int = 0) -> BubbleStatistic:
        """With `n_new` later observations, only the windows that end among them count."""
        n = len(self.levels)
        return BubbleStatistic(
            n + n_new, self.min_window, self.lags, name == "sadf", marks, n if n_new else 0
        )

    def null_model(self, scheme: str, period: int | None, horizon: int = 0) -> NullModel:
        """A random walk like the series, which goes on for `horizon` more dates."""
        diffs = np.diff(self.levels)
        flat = _flat_stretches(diffs)
        drift = evident_drift(diffs[~flat])
        psi, shocks = own_lags_fit(np.where(flat, 0, diffs - drift), self.lags, constant=False)
        moving = shocks[~flat]
        if scheme == "iid":
            shocks = moving - moving.mean()
        else:  # the latest innovations are the best guess at the coming ones' scale
            shocks = np.append(shocks, np.resize(moving[::-1], horizon))
        return NullModel(
            Scheme.INDEPENDENT if scheme == "iid" else Scheme.WILD,
            shocks,
            len(self.levels) + horizon,
            ar=stable_ar(psi),
            drift=drift,
            period=period,
            flat=np.append(flat, np.zeros(horizon, bool)) if flat.any() else None,
        )


def _flat_stretches(diffs: Floats) -> NDArray[np.bool_]:
    """Mark the runs of zeros. They make huge t ratios, so the replicates must have them too."""
    window = np.ones(FLAT_STRETCH)
    starts = np.convolve(diffs == 0, window)[FLAT_STRETCH - 1 :] == FLAT_STRETCH
    flat = np.convolve(starts, window)[: len(diffs)] > 0
    return flat & ((~flat).sum() >= 2 * FLAT_STRETCH)


def pace_of_sample(n_replicates: float, *, at_least: bool = False) -> OnProgress:
    """A callback that times a bootstrap by the sample's own statistic, which can take minutes."""
    work = Work(1 + n_replicates / N_LANES, at_least=at_least)

    def on_progress(share: float) -> None:
        check_wanted()
        work.report(share)

    return on_progress
