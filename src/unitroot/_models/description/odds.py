"""The odds that a series is stationary: the mean likelihood of stationary spectra over unit roots'.

The unit roots are of two sorts. A bootstrap deals with *plain* random walks. It mistakes the others
for stationary series: a *faint* random walk, which keeps only a small share of each shock, and a
seasonal random walk. So there are two questions: whether stationarity beats all walks, and whether
a rejection by a bootstrap may be the work of the second sort.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from ..._constants import tolerances
from ..._core.description.moving_average import innovations
from ..._core.least_squares.gram_schmidt import least_squares
from ..._core.types import Floats, Integers
from .detrending import trend_terms, working_scaling
from .seasons import with_pattern_refitted
from .spectrum import CosineTransform, Spectra
from .volatility import is_heteroskedastic, slow_weights

# Roots come with their weights.
SECOND_ROOTS = ((0.0, 0.6), (-0.4, 0.1), (-0.2, 0.05), (0.2, 0.1), (0.4, 0.1), (0.6, 0.05))
SEASONAL_ROOTS = ((0.0, 0.9), (0.35, 0.1))
STATIONARY_WEIGHTS = (0.7, 0.15, 0.15)  # AR(2), ARMA(1, 1), and a slow root under noise
WALK_WEIGHTS = (0.5, 0.2, 0.3)  # the same three, with a unit root
FAINT_SHARE = 0.28  # of a shock that lasts, at the peak of the faint walks' weights
FAINT_SHARE_SPREAD = 0.09
SEASONAL_WALK_THETAS = (0.0, 0.3, 0.5, 0.7)
PLAIN_WALK_WEIGHT = 3.0  # against faint walks, where the stationary spectra have 1
LOG_ODDS_AT_5 = 0.3  # against faint walks: those whose p-value is 0.05
LOG_ODDS_BEYOND_DOUBT = 1.75  # and those above which a rejection gets no warning
CONVINCING_LOG_ODDS = 0.7  # against all walks; nearer to 0, the odds are about even

_SECOND_ROOTS, _SECOND_WEIGHTS = np.array(SECOND_ROOTS).T
_MILD_THETAS = (0.0, -0.5, -0.25, 0.3)
_SEASONAL_THETAS = np.array(SEASONAL_WALK_THETAS)


@dataclass(frozen=True)
class Odds:
    """Logs of odds. Each is positive if it favours stationarity."""

    # Against all walks, by the trend that the series would be stationary around. Seasonal walks
    # count only if a season was found.
    by_trend: dict[str, float]
    # Of stationarity or a plain walk, against a faint walk or any seasonal one that dates allow.
    against_faint_walks: float
    has_seasonal_rivals: bool
    root: float  # the larger autoregressive root of the likeliest stationary spectrum
    _parts: dict[str, tuple[float, float, float]]  # those three figures under each trend

    @classmethod
    def of(
        cls, parts: dict[str, tuple[float, float, float]], *, has_seasonal_rivals: bool
    ) -> "Odds":
        by_trend = {trend: own[0] for trend, own in parts.items()}
        against_faint_walks = max(own[1] for own in parts.values())
        root = max(parts.values())[2]
        return cls(by_trend, against_faint_walks, has_seasonal_rivals, root, parts)

    def under(self, trend: str) -> "Odds":
        """As if that trend alone had been asked for."""
        return Odds.of({trend: self._parts[trend]}, has_seasonal_rivals=self.has_seasonal_rivals)

    @property
    def _margin(self) -> float:
        """By how much the odds of a constant mean are convincing. Those of a trend never are."""
        return self.by_trend.get("c", -math.inf) - CONVINCING_LOG_ODDS

    def favour_a_constant_mean(self, alpha: float) -> bool:
        """Whether they alone make the series stationary. No level makes even odds enough."""
        return self._margin > 0 and _as_pvalue(self._margin) < alpha

    @property
    def faint_walk_pvalue(self) -> float:
        """The odds as a p-value for the faint and the seasonal walks."""
        return _as_pvalue(max(self.against_faint_walks - LOG_ODDS_AT_5, self._margin))

    @property
    def are_doubtful(self) -> bool:
        """Whether a rejection of the unit root deserves a warning."""
        is_close = self.against_faint_walks < LOG_ODDS_BEYOND_DOUBT
        return is_close and self._margin < CONVINCING_LOG_ODDS


def _as_pvalue(log_odds: float) -> float:
    """A calibration and no theorem: 0.05 at even odds, inversely proportional, and at most 1."""
    return math.exp(min(math.log(0.05) - log_odds, 0.0))


@dataclass(frozen=True)
class _Prior:
    """The spectra for one length of series, and the weight of each under three hypotheses."""

    spectra: Spectra
    places: Integers  # of the spectra that have any weight
    weights: Floats  # rows: stationary, faint walk, plain walk; a column for each place


def _lasting_weights(gaps: Floats) -> Floats:
    """The weight of each second root and moving average, by the share of a shock that lasts."""
    shares = gaps / (1 - np.maximum(_SECOND_ROOTS, 0))[:, None]
    bell = np.exp(-0.5 * ((shares - FAINT_SHARE) / FAINT_SHARE_SPREAD) ** 2)
    weights = _SECOND_WEIGHTS[:, None] * shares * bell  # the grid is geometric
    return weights / weights.sum()


@lru_cache(maxsize=256)
def _prior(n: int, period: int) -> _Prior:
    near_one = 1 - np.geomspace(0.33, min(8 / n, 0.2), max(8, int(2.5 * math.log(n / 24))))
    roots = np.append(np.linspace(-0.6, 0.6, min(max(13, math.isqrt(n)), 40)), near_one)
    gaps = np.geomspace(min(2 / n, 0.05), 0.55, max(14, int(3.3 * math.log(n / 3.6))))  # 1 - theta
    even, lasting, mild = np.gradient(roots), _lasting_weights(gaps), len(_MILD_THETAS)
    even /= even.sum()
    slow = (roots > 0.6) & ((1 - roots) * n >= 10)
    weights = np.zeros((3, len(roots) + 1, len(_SECOND_ROOTS), mild + len(gaps)))
    stationary, faint, walk = weights  # the last root is 1
    plain, with_moving_average, under_noise = STATIONARY_WEIGHTS
    stationary[:-1, :, 0] = plain * np.outer(even, _SECOND_WEIGHTS)
    stationary[:-1, 0, 1:mild] = with_moving_average * even[:, None] / (mild - 1)
    stationary[:-1][slow, :, mild:] = under_noise * lasting / max(slow.sum(), 1)
    faint[-1, :, mild:] = lasting
    plain, with_moving_average, _ = WALK_WEIGHTS
    walk[-1, :, 0], walk[-1, 0, 1:mild] = plain * _SECOND_WEIGHTS, with_moving_average / (mild - 1)
    first = np.repeat(np.append(roots, 1.0), len(_SECOND_ROOTS))
    second, thetas = np.tile(_SECOND_ROOTS, len(roots) + 1), np.append(_MILD_THETAS, 1 - gaps)
    places, spectra = (
        np.flatnonzero(weights.any(axis=0)),
        Spectra.of(n, period, first, second, thetas),
    )
    return _Prior(spectra, places, weights.reshape(3, -1)[:, places])


def _seasonal_shocks(values: Floats, period: int, *, adjusted: bool) -> Floats:
    """The innovations of the seasonal differences, by seasonal theta."""
    diffs = values[period:] - values[:-period]
    diffs = diffs if adjusted else np.concatenate([values[:period], diffs])
    return innovations(diffs, -_SEASONAL_THETAS, period, exact=adjusted)[:, None]


@lru_cache(maxsize=4)
def _seasonal_terms(n: int, period: int, *, adjusted: bool) -> tuple[Floats, Floats]:
    """The same for the constant, unless `adjusted`, and the trend; and the log determinants."""
    t, thetas = np.arange(n), _SEASONAL_THETAS[:, None]
    counts = np.bincount(t % period)
    line = t - ((np.bincount(t % period, t) / counts)[t % period] if adjusted else (n - 1) / 2)
    terms = [np.full(n, n**-0.5), line / np.sqrt(line @ line)][int(adjusted) :]
    shocks = np.concatenate([_seasonal_shocks(z, period, adjusted=adjusted) for z in terms], axis=1)
    sums = (1 - thetas ** (2 * counts)) / (1 - thetas**2)
    return shocks, np.log(sums / counts).sum(axis=1) if adjusted else np.zeros(len(thetas))


def _seasonal_walks(levels: Floats, period: int, *, adjusted: bool) -> dict[str, Floats]:
    """By trend, the restricted log-likelihood of each second root (row) and seasonal theta.

    If the series was `adjusted` for seasonal means, its first cycle says nothing. If not, the walk
    sets out from no pattern at all.
    """
    terms, determinants = _seasonal_terms(len(levels), period, adjusted=adjusted)
    shocks = np.concatenate([terms, _seasonal_shocks(levels, period, adjusted=adjusted)], axis=1)
    before, roots = shocks[..., :-1], _SECOND_ROOTS[:, None, None, None]
    cross = shocks[..., 1:] @ before.swapaxes(1, 2)
    grams = shocks @ shocks.swapaxes(1, 2) - roots * (cross + cross.swapaxes(2, 1))
    grams += roots**2 * (before @ before.swapaxes(1, 2))
    df, scores = shocks.shape[2], []
    while True:  # sweep out the constant, if there is one, and then the trend
        squares = np.maximum(grams[..., -1, -1], tolerances.TINY)
        scores.append(-0.5 * (determinants + df * np.log(squares)))
        if grams.shape[-1] == 1:
            return {"c": scores[-2], "ct": scores[-1]}
        determinants, df = determinants + np.log(grams[..., 0, 0]), df - 1
        grams = grams[..., 1:, 1:] - grams[..., 1:, :1] * grams[..., :1, 1:] / grams[..., :1, :1]


def _odds_by_trend(
    levels: Floats, trends: Sequence[str], season: int, *, adjusted: bool
) -> Iterator[tuple[float, float, float]]:
    """For each trend: the log odds against all walks, those against faint ones, and the root."""
    prior, transform = _prior(len(levels), season if adjusted else 1), CosineTransform.of(levels)
    seasonal_roots = SEASONAL_ROOTS if season > 1 else ((0.0, 1.0),)
    fits = [transform.likelihoods(prior.spectra, root, season) for root, _ in seasonal_roots]
    walks = _seasonal_walks(levels, season, adjusted=adjusted) if season > 1 else {}
    for trend in trends:
        scores = np.array([fit.under(trend).take(prior.places) for fit in fits])
        top, seasonal = scores.max(), 0.0
        if walks:
            top = max(top, walks[trend].max())
            seasonal = (_SECOND_WEIGHTS @ np.exp(walks[trend] - top)).sum()
        likelihoods = [weight for _, weight in seasonal_roots] @ np.exp(scores - top)
        stationary, faint, plain = (prior.weights @ likelihoods + tolerances.TINY).tolist()
        # Among all walks, the seasonal ones together weigh as the faint ones do. As doubts of a
        # rejection each one does, since a bootstrap mistakes them most often.
        any_walk = plain + WALK_WEIGHTS[2] * (faint + adjusted * seasonal / len(_SEASONAL_THETAS))
        # Most real series with a trend are faint walks, so there no plain walk lifts the doubt.
        harmless = stationary + (PLAIN_WALK_WEIGHT * plain if trend == "c" else 0.0)
        pair = prior.places[(prior.weights[0] * likelihoods).argmax()] // len(prior.spectra.thetas)
        yield (
            math.log(stationary) - math.log(any_walk),
            math.log(harmless) - math.log(faint + seasonal),
            float(max(prior.spectra.first[pair], prior.spectra.second[pair])),
        )


def _rescaled_deviations(levels: Floats, trend: str) -> Floats:
    """The deviations from the trend, over their local scale.

    Rescaling the differences instead would turn white noise into a random walk.
    """
    weights = slow_weights(np.diff(levels))
    weights = np.append(weights[0], weights)
    return least_squares(trend_terms(0, len(levels), trend) * weights, levels * weights)[1]


def stationarity_odds(
    values: Floats, trend: str, period: int | None, calendar_periods: Sequence[int] = ()
) -> Odds:
    """The odds for values that have lost the seasonal means of `period`, if any.

    `calendar_periods` are the seasons that their dates suggest. With `trend="auto"`, the higher of
    the odds against faint walks with and without a trend count.
    """
    trends = {"auto": ("c", "ct"), "n": ("c",)}.get(trend, (trend,))
    levels = with_pattern_refitted(working_scaling(values, "c").apply(values), period)
    season = period or next((each for each in calendar_periods if len(values) >= 3 * each), 1)
    odds_of = partial(_odds_by_trend, season=season, adjusted=period is not None)
    if is_heteroskedastic(levels):
        found = [next(odds_of(_rescaled_deviations(levels, each), [each])) for each in trends]
    else:
        found = list(odds_of(levels, trends))
    return Odds.of(dict(zip(trends, found, strict=True)), has_seasonal_rivals=season > 1)
