"""The test for explosive episodes."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray
from scipy.stats import rankdata

from .._constants import limits, tolerances, tuning
from .._core.least_squares.bubbles import BubbleStatistic
from .._core.replicates.kernel import Kernel
from .._core.replicates.null_model import Scheme
from .._core.replicates.statistic import N_LANES
from .._core.types import Floats, Integers, Seed
from .._data.parameters import check_choice, check_integer
from .._data.problems import Note, NoteKind, Notes, UnusableSeriesError
from .._data.series import Series
from .._data.table import Table
from .._engine.driver import Bootstrap
from .._engine.inference import Evidence
from .._models.detrending import working_scaling
from .._models.lags import LagChoice, check_lags, lag_limit
from .._models.null_model import NullModel, evident_drift, own_lags_fit, stable_ar
from .._models.seasons import check_period
from .._reporting.detailed_results import BubbleResult, common_fields
from .._reporting.plots import Picture
from .._reporting.question import Question, Wording
from .._reporting.result import UnitRootResult
from .base.fit import Fit
from .base.fitting import fit_adjusted
from .base.hypothesis import SeriesTest
from .base.results import DetailedEvidence

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_AUTOCORRELATED = Note(
    "Even outside any episode the steps are positively autocorrelated, which with no lags passes "
    "for a bubble. Confirm it with lags='bic'.",
    NoteKind.AUTOCORRELATION,
)
_QUESTION = Question(
    "the series has a unit root throughout, with or without drift",
    "it is explosive for a while",
    Wording("bubble", "bubble found", "no bubble found", "neither"),
    decides=None,
)


def _is_autocorrelated(diffs: Floats) -> bool:
    """Whether the ranks of neighbouring differences are correlated beyond chance."""
    ranks = rankdata(diffs) - 1 - (len(diffs) - 1) / 2
    return len(diffs) > 2 and bool(ranks[1:] @ ranks[:-1] > 3 * (ranks @ ranks) / len(diffs) ** 0.5)


def _flat_stretches(diffs: Floats) -> NDArray[np.bool_]:
    """Mark the runs of zeros. They make huge t ratios, so the replicates must have them too."""
    window = np.ones(tuning.FLAT_STRETCH)
    starts = np.convolve(diffs == 0, window)[tuning.FLAT_STRETCH - 1 :] == tuning.FLAT_STRETCH
    flat = np.convolve(starts, window)[: len(diffs)] > 0
    return flat & ((~flat).sum() >= 2 * tuning.FLAT_STRETCH)


@dataclass(frozen=True)
class BubbleModel:
    levels: Floats
    min_window: int
    lags: int

    @property
    def nobs(self) -> int:
        return len(self.levels) - self.lags - 1

    def is_stationary(self) -> bool:
        return False

    def attributes(self) -> dict[str, Any]:
        return {"lags_": self.lags, "min_window_": self.min_window}


@dataclass(frozen=True, kw_only=True)
class BubbleEvidence(DetailedEvidence):
    fit: Fit[BubbleModel]
    path: Floats  # at each date, the largest t ratio of the windows that end there
    date_pvalues: Floats

    def notes_at(self, alpha: float, *, rejects: bool) -> Notes:
        model = self.fit.model
        if not rejects or model.lags:
            return ()
        calm = np.diff(model.levels)[self.date_pvalues[1:] > alpha]
        return (_AUTOCORRELATED,) if _is_autocorrelated(calm) else ()

    def extend(self, result: UnitRootResult) -> BubbleResult:
        series, path = self.fit.series, self.path
        runs = _long_runs((self.date_pvalues <= result.alpha) & result.reject)
        peaks = [first + int(path[first:stop].argmax()) for first, stop in runs]
        columns = {
            "start": [series.label(first) for first, _ in runs],
            "peak": [series.label(peak) for peak in peaks],
            "end": [series.label(stop - 1) for _, stop in runs],
            "rows": runs[:, 1] - runs[:, 0],
            "statistic": path[peaks],
        }
        picture = Picture(series, spans=tuple((int(first), int(stop) - 1) for first, stop in runs))
        episodes = Table(columns, "Explosive episodes")
        return BubbleResult(**common_fields(result), episodes=episodes, _picture=picture)


def _long_runs(explosive: NDArray[np.bool_]) -> Integers:
    """The start and the stop of each run of at least log n explosive dates."""
    runs = np.flatnonzero(np.diff(explosive, prepend=False, append=False)).reshape(-1, 2)
    return runs[runs[:, 1] - runs[:, 0] >= math.log(len(explosive))]


class BubbleADF(SeriesTest[BubbleModel]):
    """The test of Phillips, Shi and Yu (2015) for explosive episodes, with a wild bootstrap.

    The statistic is the largest ADF t ratio over all windows. If it rejects, the result's
    `episodes` table lists each run of at least log n dates on which the largest t ratio of the
    windows that end there passes its own bootstrap quantile. Pass prices in logs, since steady
    growth is explosive in levels.

    Parameters
    ----------
    statistic : {"gsadf", "sadf"}, default "gsadf"
        All windows, or only those that start at the first row. "gsadf" takes time that grows
        with the square of the rows, and at most 20,000 of them.
    min_window : int, optional
        The fewest rows in a window's regression; by default n (0.01 + 1.8 / sqrt(n)).
    lags : int or {"bic", "aic", "maic", "rescaled-maic"}, default 0
        A rule chooses one order for all windows, by default up to 4. With no lags, steps that
        are positively autocorrelated pass for a bubble.
    max_lags, period, missing, n_resamples, random_state, n_jobs, verbose
        As for `HybridADF`.

    Attributes
    ----------
    lags_, min_window_ : int

    Examples
    --------
    >>> import numpy as np
    >>> from unitroot import BubbleADF
    >>> y = 100 + np.random.default_rng(0).normal(size=200).cumsum()
    >>> y[120:150] += 2 * 1.12 ** np.arange(30)
    >>> result = BubbleADF(random_state=0).test(y)
    >>> result.verdict
    'bubble found at the 5% level'
    >>> result.episodes["peak"]
    array([149])
    """

    _test_parameters = ("n_resamples", "statistic")

    def __init__(
        self,
        *,
        statistic: str = "gsadf",
        min_window: int | None = None,
        lags: int | str = 0,
        max_lags: int | None = None,
        period: int | str | None = None,
        missing: str = "auto",
        n_resamples: int = 1999,
        random_state: Seed = None,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.statistic = statistic
        self.min_window = min_window
        self.lags = lags
        self.max_lags = max_lags
        self.period = period
        self.missing = missing
        self.n_resamples = n_resamples
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose

    def plot_episodes(
        self, ax: "Axes | None" = None, *, alpha: float = 0.05, series: Hashable = None
    ) -> "Axes":
        """Test, and draw the series with its episodes. `series` names one of several columns."""
        return self._test_selected(series, alpha).plot_episodes(ax)

    def _check_parameters(self) -> None:
        check_choice("statistic", self.statistic, ("gsadf", "sadf"))
        check_lags(self.lags, self.max_lags)
        if self.min_window is not None:
            check_integer("min_window", self.min_window, 4)
        check_period(self.period)

    def _question(self) -> Question:
        return _QUESTION

    def _fit_sample(self, sample: Series) -> Fit[BubbleModel]:
        return fit_adjusted(sample, self.period, self._fit_values, trending=True)

    def _fit_values(self, values: Floats) -> BubbleModel:
        n, levels = len(values), working_scaling(values, "c").apply(values)
        window = int(self.min_window or n * (0.01 + 1.8 / math.sqrt(n)))
        if window >= n:
            raise UnusableSeriesError(
                f"has {n} rows, too few for min_window={window}. Use at most {n - 1}."
            )
        case = f"has {n} rows, too few for {{}} with min_window={window}"
        feasible = min(window - 4, n - 1 - window, (n - 7) // 3)
        limit = lag_limit(
            self.lags, self.max_lags, min(tuning.USUAL_BUBBLE_LAGS, window // 5), feasible, case
        )
        return BubbleModel(
            levels, window, LagChoice.within(limit, self.lags, levels).order(levels, "ct")
        )

    def _null_model(self, fit: Fit[BubbleModel]) -> NullModel:
        model, diffs = fit.model, np.diff(fit.model.levels)
        flat = _flat_stretches(diffs)
        drift = evident_drift(diffs[~flat])
        psi, shocks = own_lags_fit(np.where(flat, 0, diffs - drift), model.lags, constant=False)
        return NullModel(
            Scheme.WILD,
            shocks,
            len(model.levels),
            ar=stable_ar(psi),
            drift=drift,
            period=fit.period,
            flat=flat if flat.any() else None,
        )

    def _evaluate(self, fit: Fit[BubbleModel], bootstrap: Bootstrap) -> Evidence:
        model, null_model, n = fit.model, self._null_model(fit), len(fit.model.levels)
        if self.statistic == "gsadf" and n > limits.MAX_GSADF_OBSERVATIONS:
            raise UnusableSeriesError(
                f"has {n:,} rows, beyond the limit of {limits.MAX_GSADF_OBSERVATIONS:,} for "
                "statistic='gsadf'. Use statistic='sadf', a shorter stretch, or fewer rows a day."
            )
        shape = n, model.min_window, model.lags, self.statistic == "sadf"
        sample, counters = BubbleStatistic(*shape), []
        on_progress = bootstrap.forewarning(N_LANES)
        statistic, path = float(sample.of(model.levels, model.lags, on_progress)[0]), sample.path

        def make_kernel() -> Kernel:
            counters.append(
                counter := BubbleStatistic(*shape, path - tolerances.TIE * np.abs(path))
            )
            return null_model.kernel(counter)

        replicates = bootstrap.run(make_kernel)
        by_date = (1 + np.sum([each.reached for each in counters], axis=0)) / (
            1 + bootstrap.n_resamples
        )
        return BubbleEvidence(
            statistic,
            "right",
            replicates.values[:, 0],
            replicates.n_redraws,
            settings={"min_window": model.min_window},
            fit=fit,
            path=path,
            date_pvalues=by_date,
        )
