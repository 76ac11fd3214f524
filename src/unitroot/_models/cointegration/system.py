"""A few series on common dates, and the regressions that the sample and its replicates share.

The differences, levels and restricted terms are rows of one *stack*. A `Regression` only names
blocks of those rows and their dates, so the kernel can run the same one on each replicate's stack.
Estimates come from the triangular factor of its columns.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress

import numpy as np

from ..._budget.clock import in_turn
from ..._constants import tolerances
from ..._core.least_squares.gram_schmidt import orthonormal_basis
from ..._core.types import Floats, Integers
from ..._data.problems import UnusableSeriesError
from ..description.detrending import scale_rows
from ..description.volatility import common_weights
from ..regression.lags import lag_limit, usual_limit
from .fixed_terms import FixedTerms

# In deviance. They are mild, since a missing lag harms the size far more than a needless one.
OWN_LAG_PENALTY = 2.0  # for each series
COMMON_LAG_PENALTY = 3.0

TRENDS = ("c", "n", "drift", "ct")
_CELLS_AT_ONCE = 4_000_000


@dataclass(frozen=True)
class Regression:
    """Columns as (first row of the stack, count, first date); the last `n_kept` are of interest."""

    blocks: tuple[tuple[int, int, int], ...]
    dates: slice  # of the response
    n_kept: int


@dataclass(frozen=True)
class System:
    levels: Floats  # one series in each row, in working units
    origins: Floats
    scales: Floats
    ticks: Integers
    trend: str
    period: int | None
    fixed_terms: FixedTerms
    # The regimes whose dates are left out of every regression, by their number from 0.
    short_regimes: tuple[int, ...] = ()

    @classmethod
    def of(
        cls,
        values: Floats,
        ticks: Integers,
        trend: str,
        period: int | None,
        fixed_terms: FixedTerms | None = None,
    ) -> "System":
        if period and len(ticks) <= 2 * period:
            raise UnusableSeriesError(
                f"shares {len(ticks)} dates with the other series, too few for period={period}: it "
                "needs two full cycles. Use period=None."
            )
        return cls(
            *scale_rows(values, trend), ticks, trend, period, fixed_terms or FixedTerms(values[:0])
        )

    @property
    def n_series(self) -> int:
        return len(self.levels)

    @property
    def allows_growth(self) -> bool:
        return self.trend in ("drift", "ct")

    def for_lags(self, lags: int) -> "System":
        """Without the regimes that are too short to show their level beside this many lags.

        The first `lags` + 1 dates of a regime each get an impulse, so one that has no more would
        leave its step nothing to explain. Under trend="n" the first has no level to estimate.
        """
        regimes = list(enumerate(self.fixed_terms.regimes()))[self.trend == "n" :]
        return replace(self, short_regimes=tuple(at for at, own in regimes if len(own) < lags + 2))

    @property
    def stepped_breaks(self) -> list[int]:
        """The breaks that have a step, by their number: those that lead to a regime that counts."""
        regimes = range(len(self.fixed_terms.breaks) + 1)
        return [at - 1 for at in regimes if at not in self.short_regimes][1:]

    @cached_property
    def restricted(self) -> Floats:
        """The terms that enter the relations alone: each break's step, then a constant or trend."""
        rows = {"c": [np.ones(len(self.ticks))], "ct": [self.ticks - self.ticks.mean()]}
        return np.vstack([self.fixed_terms.steps()[self.stepped_breaks], *rows.get(self.trend, [])])

    def unrestricted(self, dates: slice) -> Floats:
        """Any constant, centred seasonal dummies and impulses; and last the exogenous columns.

        A break gets an impulse for each date at which it would be among the regression's
        differences (Johansen, Mosconi and Nielsen 2000).
        """
        ticks, period = self.ticks[dates], self.period or 1
        rows, is_odd = np.arange(len(self.ticks))[dates], np.zeros(len(self.ticks), bool)
        for at, own in enumerate(self.fixed_terms.regimes()):
            odd = own if at in self.short_regimes else own[: dates.start]
            is_odd[odd.start : odd.stop] = True
        return np.vstack(
            [
                np.ones((int(self.allows_growth), len(ticks))),
                (ticks % period == np.arange(1, period)[:, None]) - 1 / period,
                rows == rows[is_odd[dates], None],
                self.fixed_terms.exog[:, dates],
            ]
        )

    def terms(self, dates: slice) -> Floats:
        """An orthonormal basis of the unrestricted terms."""
        basis = orthonormal_basis(self.unrestricted(dates))
        return basis[basis.any(axis=1)]

    @cached_property
    def stack(self) -> Floats:
        """The differences, each at its later date; the levels; and any restricted term."""
        diffs = np.diff(self.levels, prepend=self.levels[:, :1])
        return np.vstack([diffs, self.levels, self.restricted])

    def error_correction(self, lags: int) -> Regression:
        """The lagged differences; then the lagged levels and the differences, which are kept."""
        k, n_levels = self.n_series, self.n_series + len(self.restricted)
        lagged = ((0, k, lags - j) for j in range(lags))
        blocks = (*lagged, (k, n_levels, lags), (0, k, lags + 1))
        return Regression(blocks, slice(lags + 1, None), n_levels + k)

    def dynamic_ols(self, reach: int) -> Regression:
        """The others' leads and lags; then their levels and the first series, which are kept."""
        k, first, n_others = self.n_series, reach + 1, self.n_series - 1 + len(self.restricted)
        around = ((1, k - 1, first + shift) for shift in range(-reach, reach + 1))
        blocks = (*around, (k + 1, n_others, first), (k, 1, first))
        return Regression(blocks, slice(first, len(self.ticks) - reach), n_others + 1)

    def columns(self, regression: Regression, rows: slice = slice(None)) -> Floats:
        """Those of the regression, one in each row; on all of its dates, or on some."""
        start, stop, _ = rows.indices(len(self.ticks[regression.dates]))
        blocks = regression.blocks
        return np.vstack([self.stack[r : r + c, d + start : d + stop] for r, c, d in blocks])

    @cached_property
    def weights(self) -> Floats:
        """One for each date: the inverse of the series' common local scale."""
        diffs = np.diff(self.levels)
        return np.append(0, common_weights(diffs - diffs.mean(axis=1, keepdims=True)))

    def triangle(
        self, regression: Regression, *, weighted: bool, path: Floats | float = 0.0
    ) -> Floats:
        """R of the QR factorisation of the terms and the columns.

        The last columns, which are the differences, first lose any `path` of their drift. Columns
        that are too long to hold at once are summed into their cross products, a stretch at a time.
        """
        terms = self.terms(regression.dates)
        n_rows, size = terms.shape[1], len(terms) + sum(count for _, count, _ in regression.blocks)
        paths = np.broadcast_to(path, (self.n_series, n_rows))

        def stretch(rows: slice) -> Floats:
            columns = np.vstack([terms[:, rows], self.columns(regression, rows)])
            columns[-self.n_series :] -= paths[:, rows]
            return columns * self.weights[regression.dates][rows] if weighted else columns

        if (length := max(_CELLS_AT_ONCE // size, size)) >= n_rows:
            return _triangle(stretch(slice(None)))
        products = np.zeros((size, size))
        for start in in_turn(range(0, n_rows, length)):
            columns = stretch(slice(start, start + length))
            products += columns @ columns.T
        sizes = np.sqrt(np.diag(products)) + tolerances.TINY
        values, vectors = np.linalg.eigh(products / sizes / sizes[:, None])
        return _triangle(sizes[:, None] * vectors * np.sqrt(np.maximum(values, 0)))

    def factor(
        self, regression: Regression, *, weighted: bool = False, path: Floats | float = 0.0
    ) -> Floats:
        """Cholesky's factor of the kept columns' cross products, once the others are taken out."""
        triangle = self.triangle(regression, weighted=weighted, path=path)
        sizes = np.linalg.norm(triangle, axis=0)
        repeats = np.abs(np.diag(triangle)) <= tolerances.NEARLY_DEPENDENT * sizes
        if repeats.any():
            raise self._collinear(regression, repeats.tolist())
        return triangle[-regression.n_kept :, -regression.n_kept :].T

    def _collinear(self, regression: Regression, repeats: list[bool]) -> UnusableSeriesError:
        rows = [row for first, count, _ in regression.blocks for row in range(first, first + count)]
        k, found = self.n_series, compress(rows, repeats[-len(rows) :])
        named = (f"series number {row % k + 1} of the {k}" for row in found if row < 2 * k)
        if (culprit := next(named, None)) is None and self.fixed_terms.n_terms:
            return UnusableSeriesError(
                "cannot be tested with these exog, which repeat a break or the trend terms. Leave "
                "those out."
            )
        culprit = culprit or "some series"
        far = " With trend='n' they must also start near zero." if self.trend == "n" else ""
        return UnusableSeriesError(
            f"cannot be tested with the rest, which are collinear: {culprit} is all but a "
            f"combination of the others, of their past or of the trend terms. Leave it out.{far}"
        )

    def most_lags(self) -> int:
        """Those that leave each equation more spare rows than there are series."""
        k, n = self.levels.shape
        n_terms = len(self.restricted) + self.allows_growth + (self.period or 1) - 1
        return (n - 3 - n_terms - self.fixed_terms.n_terms - 2 * k) // (
            k + 1 + len(self.fixed_terms.breaks)
        )


def _triangle(columns: Floats) -> Floats:
    return np.asarray(np.linalg.qr(columns.T, mode="r"))


def choose_lags(system: System, lags: int | str, max_lags: int | None) -> int:
    """The number of lagged differences, as given or by "bic" or "aic" at full rank."""
    return lag_orders(system, lags, max_lags)[1]


def lag_orders(system: System, lags: int | str, max_lags: int | None) -> tuple[int, int]:
    """That number before and after the series' own lags have raised it."""
    (k, n), feasible = system.levels.shape, system.most_lags()
    if feasible < 0:
        raise UnusableSeriesError(
            f"shares {n} dates with the other series, too few for {k} series. Leave some out."
        )
    usual = min(usual_limit(n), n // (4 * k), feasible // 2)
    case = f"shares {n} dates with the other series, too few for {{}} with {k} series"
    case += " and these breaks" * bool(system.fixed_terms.breaks)
    limit = lag_limit(lags, max_lags, usual, feasible, case)
    return best_orders(system, limit, lags) if isinstance(lags, str) and limit else (limit, limit)


def best_orders(system: System, limit: int, rule: str) -> tuple[int, int]:
    """The criterion's order, and that order raised while the series' own next lags improve the fit.

    A whole lag costs k² coefficients, and own lags cost k, or one if they are alike. With many
    series the criterion would go without a lag that every equation needs, and the tests would then
    reject far too often.
    """
    system = system.for_lags(limit)
    k, regression = system.n_series, system.error_correction(limit)
    *lagged, levels, diffs = regression.blocks
    triangle = system.triangle(replace(regression, blocks=(levels, *lagged, diffs)), weighted=True)
    n_rows, first = len(system.ticks) - limit - 1, triangle.shape[1] - k * (limit + 1)
    penalty = math.log(n_rows) if rule == "bic" else 2.0

    def deviance(residuals: Floats) -> float:
        return n_rows * float(np.linalg.slogdet(residuals.T @ residuals)[1])

    def wants_own_lags(order: int) -> bool:
        at = first + k * order
        residuals, own = triangle[at:, -k:], triangle[at:, at : at + k]
        slopes = (own * residuals).sum(axis=0) / ((own**2).sum(axis=0) + tolerances.TINY)
        whitened = np.linalg.pinv(residuals.T @ residuals, hermitian=True) @ own.T
        common = np.trace(whitened @ residuals) / (np.trace(whitened @ own) + tolerances.TINY)
        apart, alike = (deviance(residuals - each * own) for each in (slopes, common))
        best = min(apart + OWN_LAG_PENALTY * k, alike + COMMON_LAG_PENALTY)
        return best < deviance(residuals)

    scores = [
        deviance(triangle[first + k * order :, -k:]) + penalty * k * k * order
        for order in range(limit + 1)
    ]
    order = plain = int(np.argmin(scores))
    while order < limit and wants_own_lags(order):
        order += 1
    return plain, order
