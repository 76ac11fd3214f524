"""Plain NumPy and SciPy versions of the kernels. Only the random draws come from the library."""

import numpy as np
from scipy.linalg import block_diag
from scipy.optimize import linprog

from unitroot._core.random.draws import replicate_weights
from unitroot._engine.driver import WEIGHT_LAWS, draw_key


def weights(replicate, n, law="rademacher", seed=0):
    return replicate_weights(draw_key(seed), replicate, WEIGHT_LAWS[law], n)


def lad(X, y, w=None):
    """LAD coefficients, as the multipliers of HiGHS's solution of the dual problem."""
    w = np.ones(len(y)) if w is None else w
    columns = np.abs(X).max(axis=0)
    columns[columns == 0] = 1
    size = np.abs(y).max() or 1
    found = linprog(
        -y / size, A_eq=(X / columns).T, b_eq=np.zeros(X.shape[1]), bounds=np.column_stack([-w, w])
    )
    assert found.success
    return -found.eqlin.marginals * size / columns


def ols(X, y, w=None):
    root = np.ones(len(y)) if w is None else np.sqrt(w)
    return np.linalg.lstsq(X * root[:, None], y * root, rcond=None)[0]


def terms(n, trend):
    return np.column_stack([np.ones(n), np.arange(n)])[:, : ("n", "c", "ct").index(trend)]


def detrend(y, trend, method):
    if trend == "n":
        return y
    z = terms(len(y), trend)
    a = 0 if method == "ols" else 1 - {"c": 7, "ct": 13.5}[trend] / len(y)
    zq, yq = np.vstack([z[:1], z[1:] - a * z[:-1]]), np.append(y[0], y[1:] - a * y[:-1])
    first = int(method == "cgls")
    return y - z @ ols(zq[first:], yq[first:])


def design(y, lags, trend="n", first=None):
    """Rows of [level, lagged differences, trend terms], and the differences."""
    rows = np.arange(lags + 1 if first is None else first, len(y))
    lagged = [y[rows - j] - y[rows - j - 1] for j in range(1, lags + 1)]
    X = np.column_stack([y[rows - 1], *lagged, terms(len(y), trend)[rows]])
    return X, y[rows] - y[rows - 1]


def choose_lags(y, trend, rule, max_lags):
    z, scores = detrend(y, trend, "ols"), []
    for lags in range(max_lags + 1):
        X, d = design(z, lags, first=max_lags + 1)
        coef = ols(X, d)
        variance = np.mean((d - X @ coef) ** 2)
        tau = coef[0] ** 2 * (X[:, 0] @ X[:, 0]) / variance if rule == "maic" else 0
        price = np.log(len(d)) if rule == "bic" else 2
        scores.append(np.log(variance) + price * (lags + 1 + tau) / len(d))
    return int(np.argmin(scores))


def rebuilt_level(residuals, omega):
    """The lagged level of a hybrid replicate, on the regression's rows."""
    return np.append(0, np.cumsum((omega - 1) * residuals)[:-1])


def pooled_design(designs):
    """One shared first column, and a block of its own for each unit."""
    return np.column_stack(
        [np.concatenate([X[:, 0] for X in designs]), block_diag(*(X[:, 1:] for X in designs))]
    )


def threshold_statistics(y, lags, regimes, min_size):
    """The Wald statistic of every admissible pair of thresholds, by a regression for each."""
    X, d = design(y, lags, "c")
    level, others = X[:, 0], X[:, 1:]

    def rss(columns):
        return np.sum((d - columns @ ols(columns, d)) ** 2)

    cuts = [c for c in np.unique(level) if min_size <= (level <= c).sum() <= len(d) - min_size]
    pairs = [(a, b) for a in cuts for b in cuts if a == b or (regimes == 3 and a < b)]
    return {
        (a, b): len(y)
        * (
            rss(others) / rss(np.column_stack([level * (level <= a), level * (level > b), others]))
            - 1
        )
        for a, b in pairs
    }
