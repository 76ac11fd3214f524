"""The test for seasonal unit roots.

A seasonal difference has a unit root at each of several frequencies. One regression tests them all:
a t ratio at zero and at half the period, and an F ratio at each of the others. One run of the
bootstrap gives every p-value.
"""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from ..._constants import limits
from ..._core.types import Floats, Seed
from ..._data.allowed import Allowed
from ..._data.arranging.patterns import check_random
from ..._data.arranging.series import Series
from ..._data.problems import Note, NoteKind, Notes, UnusableSeriesError
from ..._docstrings import shared_docs
from ..._engine.driver import Bootstrap, Plan
from ..._engine.inference import Evidence
from ..._models.description.detrending import working_scaling
from ..._models.regression.lags import LagChoice, lag_limit, usual_limit
from ..._reporting.detailed_results import SeasonalResult, common_fields
from ..._reporting.question import Question, Wording
from ..._reporting.result import UnitRootResult
from ..._reporting.table import table_of_pvalues
from ..base.allowed import SHARED
from ..base.fit import Fit
from ..base.hypothesis import SeriesTest
from .model import SeasonalModel, seasonal_null, with_dates_filled, without_terms

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SPARE_ROWS = 4
_MOVING_AVERAGE = Note(
    "A seasonal moving average, as in the airline model, fits almost as well as a fixed pattern, "
    "and under one this test rejects too often. Compare forecasts with and without a seasonal "
    "difference.",
    NoteKind.SEASONAL_MOVING_AVERAGE,
)
_QUESTION = Question(
    "the series has a unit root at every seasonal frequency",
    "at least one seasonal unit root is absent",
    Wording(
        "seasonal unit root",
        "seasonal unit roots rejected",
        "seasonal unit roots not rejected",
        "every part",
    ),
    decides="seasonal",
)


def _in_words(cycles: int, period: int) -> str:
    if cycles == 0:
        return "the long run"
    times = {1: "once", 2: "twice"}.get(cycles, f"{cycles} times")
    return f"{times} a period (every {period / cycles:.3g} rows)"


@dataclass(kw_only=True)
class SeasonalEvidence(Evidence):
    period: int
    by_frequency: tuple[Evidence, ...]  # from zero cycles a period up

    def is_settled(self, alpha: float) -> bool:
        parts = (part.is_settled(alpha) for part in self.by_frequency)
        return super().is_settled(alpha) and all(parts)

    def extend(self, result: UnitRootResult) -> SeasonalResult:
        parts = self.by_frequency
        pvalues = np.array([part.pvalue for part in parts])
        columns = {
            "frequency": [_in_words(cycles, self.period) for cycles in range(len(parts))],
            "cycles": np.arange(len(parts)),
            "ratio": ["t" if part.tail == "left" else "F" for part in parts],
            "statistic": np.array([part.statistic for part in parts]),
            "pvalue": pvalues,
            "reject": pvalues <= result.alpha,
        }
        floor = 1 / (len(self.reference) + 1)
        table = table_of_pvalues(columns, floor, "The unit root at each frequency")
        stationary = result.reject and bool(table["reject"].all())
        result = replace(result, period=self.period, mean_reverting=stationary)
        return SeasonalResult(**common_fields(result), frequencies=table)


@shared_docs
class BootstrapHEGY(SeriesTest[SeasonalModel]):
    """The HEGY test for seasonal unit roots, at any period.

    With S seasons, the seasonal difference is regressed on filters z of the last S levels, which
    each keep one frequency::

        y[t] - y[t-S] = pi_1 * z_1[t-1] + ... + pi_S * z_S[t-1] + its own lags + dummies + e[t]

    The statistic is the F ratio of all seasonal frequencies, and a rejection says that *some*
    seasonal unit root is absent. The result's ``frequencies`` tests each one, and the zero
    frequency; its ``mean_reverting`` is true if they all reject.

    Parameters
    ----------
    period : "auto" or int, default "auto"
        The observations in a cycle, from 2 to 366; "auto" reads it from the dates.
    trend : {"c", "ct"}, default "c"
        The regression has a dummy for each season, and with "ct" a linear trend too.
    lags : {"maic", "rescaled-maic", "aic", "bic"} or int, default "maic"
        The number of lagged seasonal differences, or the criterion that chooses it.
    $max_lags
    missing : {"auto", "raise", "drop"}, default "auto"
        Which gaps to accept: a few short ones in daily or finer data, none, or any. The regression
        needs every date, so a gap is filled by the difference of its season a cycle before.
    $n_resamples $random_state $n_jobs $verbose

    Attributes
    ----------
    period_ : int
        The period that was tested.
    $lags_

    See Also
    --------
    AutoDifferencer : Whether a forecaster should take a seasonal difference.

    References
    ----------
    Hylleberg, S., Engle, R. F., Granger, C. W. J. and Yoo, B. S. (1990). Seasonal integration and
    cointegration. *Journal of Econometrics* 44.

    Examples
    --------
    >>> import numpy as np
    >>> from unitroot import BootstrapHEGY
    >>> walk = np.random.default_rng(0).normal(size=120).cumsum()
    >>> result = BootstrapHEGY(period=4, random_state=0).test(walk + np.tile([3, 0, -1, -2], 30))
    >>> result.frequencies["reject"]
    array([False,  True,  True])
    """

    _allowed = SHARED | {
        "period": Allowed("auto", integers=(2, limits.MAX_HEGY_PERIOD)),
        "trend": Allowed("c", "ct"),
    }

    def __init__(
        self,
        *,
        period: int | str = "auto",
        trend: str = "c",
        lags: int | str = "maic",
        max_lags: int | None = None,
        missing: str = "auto",
        n_resamples: int | str = 1999,
        random_state: Seed = None,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.period = period
        self.trend = trend
        self.lags = lags
        self.max_lags = max_lags
        self.missing = missing
        self.n_resamples = n_resamples
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose

    @shared_docs
    def plot_frequencies(
        self, ax: "Axes | None" = None, *, alpha: float = 0.05, series: Hashable = None
    ) -> "Axes":
        """Run the test, and draw each frequency's p-value.

        Parameters
        ----------
        $ax $alpha $series

        $returns_axes
        """
        return self._test_selected(series, alpha).plot_frequencies(ax)

    def _question(self) -> Question:
        return _QUESTION

    def _period_of(self, series: Series) -> int:
        if not isinstance(self.period, str):
            return int(self.period)
        if not series.periods or series.periods[0] > limits.MAX_HEGY_PERIOD:
            raise UnusableSeriesError(
                "has no dates that suggest a season. Set period, such as 12 for months."
            )
        return series.periods[0]

    def _fit_sample(self, sample: Series) -> Fit[SeasonalModel]:
        check_random(sample.values)
        period, values, trending = self._period_of(sample), sample.values, self.trend == "ct"
        notes: Notes = ()
        if sample.gapped_ticks is not None:
            ticks, first = np.unique(sample.ticks, return_index=True)  # an hour repeats in autumn
            n_filled, n_repeated = int(np.ptp(ticks)) + 1 - len(ticks), len(values) - len(ticks)
            if n_filled > limits.MAX_SHARE_FILLED * (len(values) + n_filled):
                raise UnusableSeriesError(
                    f"lacks {n_filled} of its dates, too many to fill. Use a fuller stretch."
                )
            values = with_dates_filled(values[first], ticks - ticks[0], period)
            text = f"{n_filled} date(s) without a value were filled in."
            if n_repeated:
                text += f" {n_repeated} that the clock repeats were left out."
            notes = (Note(text, NoteKind.FILLED, quiet=True),)
        n, needed = len(values), 3 * period + _SPARE_ROWS
        if n < needed:
            raise UnusableSeriesError(
                f"has too few observations (n_samples={n}) for period={period}; it needs at "
                f"least {needed}."
            )
        levels = working_scaling(values, self.trend).apply(values)
        cleaned = without_terms(levels, period, trending=trending)
        case = f"has {n} observations, too few for {{}} with period={period}"
        usual = min(usual_limit(n), (n - 3 * period) // 6)
        limit = lag_limit(self.lags, self.max_lags, usual, (n - needed) // 2, case)
        choice = LagChoice.within(limit, self.lags, cleaned, period)
        model = SeasonalModel(cleaned, period, trending, choice, 0)
        model = replace(model, lags=model.statistic().lags_of(cleaned))
        check_random(cleaned, rounded_at=levels)
        return Fit(sample, model, notes=notes)

    def _plan(self, fit: Fit[SeasonalModel], bootstrap: Bootstrap) -> Plan:
        model, period = fit.model, fit.model.period
        observed = model.statistic().of(model.levels, model.lags)
        if not np.isfinite(observed).all():
            raise UnusableSeriesError(
                "is fitted exactly by its seasons and its own past, or hardly ever moves. Use "
                "fewer lags or a longer stretch."
            )
        null_model, is_unsure = seasonal_null(model)

        def evidence(replicates: Floats) -> Evidence:
            parts = tuple(
                Evidence(observed[1 + cycles], "right" if 2 * cycles % period else "left", column)
                for cycles, column in enumerate(replicates.T[1:])
            )
            joint = observed[0], "right", replicates[:, 0].copy()
            return SeasonalEvidence(*joint, {"period": period}, period=period, by_frequency=parts)

        def notes(found: Evidence, alpha: float) -> Notes:
            return (_MOVING_AVERAGE,) if is_unsure and found.pvalue <= alpha else ()

        return Plan([null_model.kernels(model.statistic)], evidence, notes)
