"""The unit root test that adapts to tails and volatility.

No one statistic is best for all series, so several are computed on the same replicates, and each
gets a share of the level. The test statistic is the smallest of their ranks, each divided by its
share. Its p-value is then raised if the odds in `_models/description/odds.py` favour a random walk
under noise.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..._constants import tolerances
from ..._core.description.differences import largest_size, nth_smallest_size
from ..._core.description.ranks import smallest_ranks
from ..._core.least_squares.adf import Form
from ..._core.replicates.statistic import LagRule, Statistic
from ..._core.types import Floats, Seed
from ..._data.allowed import Allowed
from ..._data.arranging.series import Series
from ..._data.problems import Note, NoteKind, Notes, UnusableSeriesError
from ..._docstrings import shared_docs
from ..._engine.driver import Bootstrap, Plan
from ..._engine.inference import Evidence
from ..._models.description.memory import Memory
from ..._models.description.odds import Odds
from ..._models.regression.autoregression import COLLINEAR
from ..._models.regression.lags import LagChoice
from ..._reporting import cautions
from ..._reporting.question import Question, unit_root_question
from ..base.allowed import SHARED
from ..base.fit import Fit
from ..base.fitting import adjust
from ..base.hypothesis import SeriesTest
from .model import AdaptiveModel, fit_adaptive

LARGEST_RAISED_PVALUE = 0.25  # larger p-values need no odds, which saves their cost


@dataclass(kw_only=True)
class AdaptiveEvidence(Evidence):
    """Evidence whose p-value the odds of stationarity may have raised."""

    unraised: Evidence
    odds: Odds

    def is_settled(self, alpha: float) -> bool:
        """The odds draw nothing, so where they keep the unit root no replicate can change that."""
        if min(self.odds.faint_walk_pvalue, LARGEST_RAISED_PVALUE) > alpha:
            return True
        return self.unraised.is_settled(alpha) and (self.pvalue <= alpha) == (
            self.unraised.pvalue <= alpha
        )


def _statistics(model: AdaptiveModel) -> Iterator[tuple[Callable[[], Statistic], Floats]]:
    """What makes each part of the union, with that part's values in the sample."""
    for trend, levels in model.levels.items():
        makers: list[Callable[[], Statistic]] = [model.statistic_maker(trend)]
        if len(model.shares) > 2:
            plain = LagChoice(LagRule.FIXED, 0)
            makers.append(
                partial(plain.statistic, len(levels), Form.COEFFICIENT, trend, "ols", "n")
            )
        for make in makers:
            statistic = make()
            observed = statistic.of(levels, statistic.lags_of(levels))
            if not math.isfinite(largest_size(observed)):
                raise UnusableSeriesError(COLLINEAR)
            yield make, observed


@shared_docs
class AdaptiveADF(SeriesTest[AdaptiveModel]):
    """A unit root test that learns the series' tails and volatility: the first to reach for.

    The null is a unit root, phi = 0, in the regression::

        dy[t] = phi * y[t-1] + psi_1 * dy[t-1] + ... + psi_p * dy[t-p] + trend terms + e[t]

    Each observation is divided by its local scale, and large innovations are damped by a Student-t
    score. With normal innovations of constant variance that is close to DF-GLS; otherwise it has
    more power. The p-value comes from a wild bootstrap. It is raised, up to 0.25, where a random
    walk under noise or a seasonal one fits as well as a stationary series.

    Parameters
    ----------
    trend : {"c", "ct", "auto"}, default "c"
        What the series would be stationary around: a constant, a linear trend, or either. "auto" is
        one test of both, so it has the right size whether or not the series drifts.
    lags : {"maic", "rescaled-maic", "aic", "bic"} or int, default "maic"
        The number of lagged differences, or the criterion that chooses it once the volatility is
        evened out. BIC stands in for MAIC on a series whose memory is plainly short.
    $max_lags
    period : {"auto", None} or int, default "auto"
        Remove a deterministic seasonal pattern of this period. "auto" reads the period from the
        dates, and adjusts only if the pattern is there.
    $missing $n_resamples $random_state $n_jobs $verbose

    Attributes
    ----------
    df_ : float
        The degrees of freedom that fit the innovations best: 1, 2, 3, 5, 10 or infinity.
    volatility_ : ndarray
        The scale of each innovation, in the data's units. The first repeats the second.
    $lags_

    See Also
    --------
    diagnose : This test, with a half-life, the order of integration and other findings.
    BootstrapADF : The textbook statistics.

    Notes
    -----
    The statistic is the smallest of several statistics' ranks among their replicates, each divided
    by its share of the level. It is close to the p-value, and means nothing in print. The
    combination is this library's own, and its properties rest on simulation.

    References
    ----------
    Boswijk, H. P. and Zu, Y. (2018). Adaptive wild bootstrap tests for a unit root with
    non-stationary volatility. *Econometrics Journal* 21.

    Harvey, D. I., Leybourne, S. J. and Taylor, A. M. R. (2009). Unit root testing in practice.
    *Econometric Theory* 25.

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

    _shows_statistic = False  # it is only a rank
    _allowed = SHARED | {"trend": Allowed("c", "ct", "auto")}

    def __init__(
        self,
        *,
        trend: str = "c",
        lags: int | str = "maic",
        max_lags: int | None = None,
        period: int | str | None = "auto",
        missing: str = "auto",
        n_resamples: int | str = 1999,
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

    def _question(self) -> Question:
        # Its own p-value allows for the odds of stationarity, so the runner need not.
        return replace(unit_root_question(self.trend), stationary_about=None)

    def _fit_sample(self, sample: Series) -> Fit[AdaptiveModel]:
        values, adjustment, notes = adjust(sample, self.period, trending=self.trend != "c")
        memory = Memory(values, self.trend, adjustment.period, sample.periods)
        model = fit_adaptive(memory, self.lags, self.max_lags)
        return Fit(sample, model, adjustment, notes)

    def _plan(self, fit: Fit[AdaptiveModel], bootstrap: Bootstrap) -> Plan:
        model, null_model = fit.model, fit.model.null_model(fit.period)
        makers, observed = zip(*_statistics(model), strict=True)
        n_trends = len(model.levels)
        shares = [share / n_trends for share in model.shares * n_trends]

        def evidence(*parts: Floats) -> Evidence:
            # A row for each statistic: the sample's, and then the replicates'.
            rows, at = np.empty((len(shares), 1 + len(parts[0]))), 0
            for sample, replicates in zip(observed, parts, strict=True):
                own = slice(at, at + sample.size)
                rows[own, 0], rows[own, 1:], at = sample, replicates.T, own.stop
            united = smallest_ranks(rows, shares, tolerances.TIE)
            found = Evidence(float(united[0]), "left", united[1:], model.choice.settings)
            if found.pvalue >= LARGEST_RAISED_PVALUE:
                return found
            return _against_faint_walks(found, model.memory.odds)

        return Plan(list(map(null_model.kernels, makers)), evidence, _notes)


def _notes(evidence: Evidence, alpha: float) -> Notes:
    if not isinstance(evidence, AdaptiveEvidence) or evidence.unraised.pvalue > alpha:
        return ()
    if evidence.pvalue <= alpha:
        return cautions.faint_walk(evidence.odds)
    text = (
        f"The bootstrap alone would reject, but {cautions.rival_walks(evidence.odds)} fits as well "
        "as a stationary series, and the p-value allows for that. Only a longer series can tell "
        "them apart."
    )
    return (Note(text, NoteKind.FAINT_WALK, quiet=True),)


def _against_faint_walks(evidence: Evidence, odds: Odds) -> Evidence:
    """Raise the statistic until its p-value is that of the odds too."""
    replicates = np.asarray(evidence.reference)
    wanted = min(odds.faint_walk_pvalue, LARGEST_RAISED_PVALUE)
    n_reached = math.ceil(wanted * (len(replicates) + 1) - tolerances.WHOLE) - 1
    statistic = evidence.statistic
    if n_reached > 0:  # the statistics are positive, so their sizes are in their own order
        statistic = max(statistic, nth_smallest_size(replicates, n_reached - 1))
    return AdaptiveEvidence(
        statistic, "left", replicates, evidence.settings, unraised=evidence, odds=odds
    )
