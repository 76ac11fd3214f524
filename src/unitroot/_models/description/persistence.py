"""The slowest root of a series: the likeliest ARMA(2, 1), and the half-life of what persists.

A simpler model wins unless a fuller one beats it by a penalty, since on white noise or an AR(1) a
further root can cancel against the moving average, and would be anywhere.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.fft import dct
from scipy.special import chdtri, fdtrc

from ..._core.description.slow_root import penalise, search
from ..._core.types import Floats
from .detrending import working_scaling
from .seasons import with_pattern_refitted
from .spectrum import CosineTransform, Likelihoods, Spectra
from .volatility import likelihood_inflation

SELECTION_ALLOWANCE = 1.08  # widens the interval for having chosen the model and the trend
LARGE_TRANSITORY_SHARE = 0.15
SLOPE_PRESENT = 0.01  # the p-value under which a slope counts as a trend
DOMINANT_TREND = 0.7  # of the variance

_LONG_SERIES = 500


@dataclass(frozen=True)
class Arma:
    """(1 - first L)(1 - second L) y = (1 - theta L) e. Complex roots are each other's conjugate."""

    first: complex
    second: complex
    theta: float

    @property
    def ar_polynomial(self) -> Floats:
        return np.array([1, -(self.first + self.second), self.first * self.second]).real

    def whiten(self, rows: Floats) -> Floats:
        """The rows' cosine transforms over the root of this spectrum, without the constant.

        Least squares on them is generalised least squares. A recursive filter would do the same,
        but for its start: inverting a moving average turns a large first value into a slow wave.
        """
        lag = np.exp(-1j * np.linspace(0, np.pi, rows.shape[1] + 1)[1:-1])
        gains = np.abs((1 - self.first * lag) * (1 - self.second * lag) / (1 - self.theta * lag))
        return dct(rows, norm="ortho")[:, 1:] * gains

    def with_roots_within(self, radius: float) -> "Arma":
        first, second = (r * radius / max(abs(r), radius) for r in (self.first, self.second))
        return Arma(first, second, self.theta)

    @property
    def transitory_share(self) -> float:
        """The share of a shock that the slowest root does not carry, and that goes at once."""
        if self.first.imag:
            return 0.0
        first, second = self.first.real, self.second.real
        if not first:
            return 1.0
        return min(max(1 - (first - self.theta) / max(first - second, 1e-3), 0.0), 1.0)


@dataclass(frozen=True)
class Persistence:
    model: Arma
    # The size of the largest root that is not negative: estimate, low, high.
    roots: tuple[float, float, float]

    @property
    def half_life(self) -> tuple[float, float, float]:
        estimate, low, high = map(half_life_of, self.roots)
        return estimate, low, high


def half_life_of(root: float) -> float:
    if root >= 1:
        return math.inf
    return math.log(0.5) / math.log(root) if root > 0 else 0.0


@dataclass(frozen=True)
class _Grid:
    """Each slow root goes with each real second root, or with its conjugate at each angle."""

    roots: Floats
    seconds: Floats
    angles: Floats
    thetas: Floats

    @classmethod
    def coarse(cls, n: int, fineness: int) -> "_Grid":
        """Each axis has points in proportion to `fineness`."""
        negative = np.linspace(-0.9, 0, 3 * fineness, endpoint=False)
        return cls(
            np.concatenate([[0], 1 - np.geomspace(0.92, 0.5 / n, 8 + 10 * fineness), [1]]),
            np.append(np.arange(-4 * fineness, 4 * fineness + 1) / (4.7 * fineness), 0.95),
            np.geomspace(min(4 * math.pi / n, 0.2), 2.8, 6 * fineness),
            np.append(negative, 1 - np.geomspace(1, n**-0.75, 4 + 6 * fineness)),
        )

    def spectra(self, n: int, period: int) -> Spectra:
        turns = np.append(np.ones(len(self.seconds)), np.exp(1j * self.angles))
        first = self.roots[:, None] * turns
        second = first.conj()
        second[:, : len(self.seconds)] = self.seconds
        return Spectra.of(n, period, first.ravel(), second.ravel(), self.thetas)

    def best(self, scores: Floats) -> Arma:
        pair, theta = divmod(int(scores.argmax()), scores.shape[2])
        at, second = divmod(pair, scores.shape[1])
        root, n_real = complex(self.roots[at]), len(self.seconds)
        if second < n_real:
            return Arma(root, complex(self.seconds[second]), float(self.thetas[theta]))
        root *= complex(np.exp(1j * self.angles[second - n_real]))
        return Arma(root, root.conjugate(), float(self.thetas[theta]))


@lru_cache(maxsize=32)
def _coarse(n: int, period: int, fineness: int) -> tuple[_Grid, Spectra]:
    grid = _Grid.coarse(n, fineness)
    return grid, grid.spectra(n, period)


class MemoryFit:
    """The likelihood of one series that has lost the seasonal means of `period`, if any."""

    def __init__(self, values: Floats, period: int | None, *, rough: bool = False) -> None:
        self._levels = with_pattern_refitted(working_scaling(values, "c").apply(values), period)
        self._period = period or 1
        self._transform = CosineTransform.of(self._levels)
        self._inflation = likelihood_inflation(self._levels)
        self._grid, spectra = _coarse(len(values), self._period, 1 if rough else 2)
        self._likelihoods = self._transform.likelihoods(spectra)
        self._coarse_scores: dict[str, Floats] = {}

    def _scores(
        self, grid: _Grid, likelihoods: Likelihoods, trend: str, most_terms: int = 2
    ) -> Floats:
        """By slow root, second root or angle, and moving average, less Schwarz's penalty."""
        scores = likelihoods.under(trend).reshape(grid.roots.size, -1, grid.thetas.size)
        penalise(scores, grid, self._inflation, math.log(self._levels.size) / 2, most_terms)
        return scores

    def _on_coarse_grid(self, trend: str) -> Floats:
        if trend not in self._coarse_scores:
            self._coarse_scores[trend] = self._scores(self._grid, self._likelihoods, trend)
        return self._coarse_scores[trend]

    def trend(self) -> str:
        """The trend to allow for: a line if its slope is significant, or if it dwarfs all else.

        The slope must pass under the likeliest spectrum and under a flat one too, since in noise or
        a cycle the likeliest can have next to no variance at the slope's frequencies.
        """
        best, df = int(self._on_coarse_grid("ct").argmax()), len(self._levels) - self._period - 1
        squares, cross = self._transform.products[:2].sum(axis=1)
        if cross**2 > DOMINANT_TREND * squares:
            return "ct"
        ratio = min(self._likelihoods.slope_ratio(best), df * cross**2 / (squares - cross**2))
        return "ct" if fdtrc(1, df, ratio / self._inflation) < SLOPE_PRESENT else "c"

    def likeliest(self, trend: str) -> Arma:
        """The likeliest model on the coarse grid."""
        return self._grid.best(self._on_coarse_grid(trend))

    def persistence(self, trend: str, level: float) -> Persistence:
        """The likeliest model, and the slow root's profile interval (Chen and Deo 2009)."""
        drop = SELECTION_ALLOWANCE * float(chdtri(1, 1 - level)) / 2
        searches = [self._search(trend, drop, most_terms=2)]
        if len(self._levels) > _LONG_SERIES:
            # There a spare term can win on the coarse grid by making up for its coarseness.
            searches.append(self._search(trend, drop, most_terms=1))
        top, best = max(searches, key=lambda found: found[0])
        close = [found.roots for score, found in searches if score > top - drop]
        low, high = min(roots[1] for roots in close), max(roots[2] for roots in close)
        return Persistence(best.model, (best.roots[0], low, high))

    def _search(self, trend: str, drop: float, most_terms: int) -> tuple[float, Persistence]:
        """Zoom in until the grid resolves the interval. Also returns the best score."""

        def score_axes(*axes: Floats) -> tuple[_Grid, Floats]:
            grid = _Grid(*axes)
            likelihoods = self._transform.likelihoods(grid.spectra(len(self._levels), self._period))
            return grid, self._scores(grid, likelihoods, trend, most_terms)

        if most_terms == 2:
            scores = self._on_coarse_grid(trend)
        else:
            scores = self._scores(self._grid, self._likelihoods, trend, most_terms)
        grid, scores, top, roots = search(self._grid, scores, score_axes, drop)
        return top, Persistence(grid.best(scores), roots)
