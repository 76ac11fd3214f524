"""The unit root test that adapts to tails and volatility."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ..._constants import tolerances, tuning
from ..._core.least_squares.adf import Form
from ..._core.replicates.kernel import Kernel
from ..._core.replicates.statistic import LagRule, Statistic
from ..._core.types import Floats, Seed
from ..._data.parameters import check_choice
from ..._data.problems import Note, NoteKind, UnusableSeriesError
from ..._data.series import Series
from ..._engine.driver import Bootstrap
from ..._engine.inference import Evidence
from ..._models.autoregression import COLLINEAR
from ..._models.lags import LagChoice, check_lags
from ..._models.memory import Memory
from ..._models.null_model import NullModel
from ..._models.seasons import check_period
from ..._reporting.question import Question, unit_root_question
from ..base.fit import Fit
from ..base.fitting import fit_adjusted
from ..base.hypothesis import SeriesTest
from .model import AdaptiveModel, fit_adaptive

_MOVING_AVERAGE = Note(
    "The steps cancel one another so nearly that a series with a small random walk under its noise "
    "looks the same. There this test rejects too often; only a longer series can tell them apart.",
    NoteKind.MOVING_AVERAGE,
)


def _shares(memory: Memory) -> tuple[float, ...]:
    if memory.moving_average:
        return tuning.MOVING_AVERAGE_SHARES
    return tuning.SHORT_MEMORY_SHARES if memory.is_very_short else tuning.USUAL_SHARES


def _kernel(null_model: NullModel, make: Callable[[], Statistic]) -> Kernel:
    return null_model.kernel(make())


def _union(values: Floats, shares: Floats) -> Floats:
    """Each row's smallest rank among all rows, measured against that column's share."""
    united, ranks = np.full(len(values), np.inf), np.empty(len(values))
    for column, share in zip(values.T, shares, strict=True):
        order = column.argsort()
        ordered = column[order]
        ranks[order] = ordered.searchsorted(ordered + tolerances.TIE * np.abs(ordered), "right")
        np.minimum(united, ranks / (share * len(values)), out=united)
    return united


class AdaptiveADF(SeriesTest[AdaptiveModel]):
    """The first test to reach for: it learns the series' tails and volatility, and uses them.

    Each row of a Dickey-Fuller regression is divided by its local scale, and its step is tamed by
    a Student-t score. With normal steps of constant variance that is close to DF-GLS; otherwise it
    has more power. The p-value comes from a wild bootstrap. The combination is this library's own,
    and its properties rest on simulation.

    Parameters
    ----------
    trend : {"c", "ct", "auto"}, default "c"
        What the series would revert to: a constant, a line, or either. "auto" is one test of both,
        so it holds its level whether or not the series drifts.
    lags : {"maic", "aic", "bic"} or int, default "maic"
        A rule is applied to the series with its volatility evened out, so "rescaled-maic" is the
        same as "maic". BIC stands in for MAIC on a series whose memory is plainly short.
    period : {"auto", None} or int, default "auto"
        As for `HybridADF`, but by default a season that the dates suggest is taken out.
    max_lags, missing, n_resamples, random_state, n_jobs, verbose
        As for `HybridADF`.

    Attributes
    ----------
    df_ : float
        The degrees of freedom that fit the steps best: 1, 2, 3, 5, 10 or infinity.
    volatility_ : ndarray
        The scale of the step into each row, in the data's units. The first repeats the second.
    lags_ : int

    Notes
    -----
    The statistic is the smallest of several statistics' ranks among their replicates, each divided
    by its share of the level. It is close to the p-value, and does not compare with any table.

    Examples
    --------
    >>> import numpy as np
    >>> from unitroot import AdaptiveADF
    >>> from unitroot.simulate import Autoregression, StudentT
    >>> y = Autoregression(300, phi=-0.05, steps=StudentT(2))(np.random.default_rng(0))
    >>> model = AdaptiveADF(random_state=0)
    >>> model.test(y).verdict
    'unit root rejected at the 5% level'
    >>> model.df_
    2.0
    """

    def __init__(
        self,
        *,
        trend: str = "c",
        lags: int | str = "maic",
        max_lags: int | None = None,
        period: int | str | None = "auto",
        missing: str = "auto",
        n_resamples: int = 1999,
        random_state: Seed = None,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.trend = trend
        self.lags = lags
        self.max_lags = max_lags
        self.period = period
        self.missing = missing
        self.n_resamples = n_resamples
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _check_parameters(self) -> None:
        check_choice("trend", self.trend, ("c", "ct", "auto"))
        check_lags(self.lags, self.max_lags)
        check_period(self.period)

    def _question(self) -> Question:
        return unit_root_question(self.trend)

    def _fit_sample(self, sample: Series) -> Fit[AdaptiveModel]:
        return fit_adjusted(sample, self.period, self._fit_values, trending=self.trend != "c")

    def _fit_values(self, values: Floats) -> AdaptiveModel:
        return fit_adaptive(values, self.trend, self.lags, self.max_lags)

    def _evaluate(self, fit: Fit[AdaptiveModel], bootstrap: Bootstrap) -> Evidence:
        model, n = fit.model, len(fit.series.values)
        null_model, shares = model.null_model(fit.period), _shares(model.memory)
        columns, n_redraws = [], 0
        for trend, levels in model.levels.items():
            makers: list[Callable[[], Statistic]] = [model.statistic_maker(trend)]
            if len(shares) > 2:
                plain = LagChoice(LagRule.FIXED, 0)
                makers.append(partial(plain.statistic, n, Form.COEFFICIENT, trend, "ols", "n"))
            for make in makers:
                statistic = make()
                observed = statistic.of(levels, statistic.lags_of(levels))
                if not np.isfinite(observed).all():
                    raise UnusableSeriesError(COLLINEAR)
                replicates = bootstrap.run(partial(_kernel, null_model, make))
                columns.append(np.vstack([observed, replicates.values]))
                n_redraws += replicates.n_redraws
        united = _union(np.hstack(columns), np.tile(shares, len(model.levels)) / len(model.levels))
        doubts = (_MOVING_AVERAGE,) if model.memory.at_limit else ()
        return Evidence(float(united[0]), "left", united[1:], n_redraws, doubts=lambda: doubts)
