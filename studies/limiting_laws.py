"""Simulates the limiting laws of the textbook statistics, and writes the package's table of them.

Each is a function of Brownian motions, for which random walks stand in. The error that their length
leaves falls with it, so it is extrapolated away from 500 steps and the same walks in 250.
"""

import numpy as np
from joblib import Parallel, delayed

from studies.harness import HERE, arguments, write_csv

TABLE = HERE.parent / "src" / "unitroot" / "_engine" / "limiting_laws.csv"
TAIL = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.075, 0.1, 0.15, 0.2, 0.3, 0.4)
PROBABILITIES = (*TAIL, 0.5, *(round(1 - each, 4) for each in reversed(TAIL)))
MOST_WALKS, STEPS, BATCH = 12, 500, 500
RIGHT_TAILED = ("kpss", "trace", "max-eigenvalue")


def polynomials(n, count):
    return np.linalg.qr(np.vander(np.linspace(-1, 1, n), count, increasing=True))[0]


def less_terms(columns, trend):
    basis = polynomials(columns.shape[-2], {"n": 0, "c": 1, "ct": 2}[trend])
    return columns - basis @ (basis.T @ columns)


def less_gls_trend(walk):
    n = walk.shape[-2]
    terms = polynomials(n, 2)
    ours, theirs = (
        each - (1 - 13.5 / n) * np.insert(each[..., :-1, :], 0, 0, axis=-2)
        for each in (walk, terms)
    )
    return walk - terms @ (np.linalg.pinv(theirs) @ ours)


def dickey_fuller(y, trend):
    """The statistics of detrended walks, one in each row."""
    n, diffs = y.shape[1], np.diff(y)
    squares, product = (y[:, :-1] ** 2).sum(axis=1), (y[:, :-1] * diffs).sum(axis=1)
    variance = ((diffs**2).sum(axis=1) - product**2 / squares) / n
    c, of_last = (13.5, 14.5) if trend.endswith("ct") else (7.0, 7.0)
    return {
        "t": product / np.sqrt(squares * variance),
        "coefficient": n * product / squares,
        "msb": np.sqrt(squares / variance) / n,
        "mpt": (c**2 * squares / n**2 + of_last * y[:, -1] ** 2 / n) / variance,
    }


def of_one_series(shocks):
    walk, found = shocks.cumsum(axis=1), {}
    for trend in ("n", "c", "ct", "gls ct"):
        y = less_gls_trend(walk) if trend == "gls ct" else less_terms(walk, trend)
        found |= {(name, trend, 1): each for name, each in dickey_fuller(y[..., 0], trend).items()}
    for trend in ("c", "ct"):
        sums = less_terms(shocks, trend).cumsum(axis=1)[..., 0]
        found["kpss", trend, 1] = (sums**2).mean(axis=1) / sums.shape[1]
    return found


def orthonormal(columns):
    """In their order, so that the first few span what the first few columns do."""
    factor = np.linalg.cholesky(columns.swapaxes(1, 2) @ columns)
    return columns @ np.linalg.inv(factor).swapaxes(1, 2)


def of_several_series(shocks):
    walks, found = shocks.cumsum(axis=1), {}
    for trend in ("n", "c", "ct"):
        spreads = orthonormal(less_terms(walks, trend)).swapaxes(1, 2).copy()
        for count in range(2, MOST_WALKS + 1):
            found["t", trend, count] = dickey_fuller(spreads[:, count - 1], trend)["t"]
    lagged = walks - shocks
    one, time = np.broadcast_to(
        polynomials(walks.shape[1], 2).T[:, None, :, None], (2, *walks.shape[:2], 1)
    )
    for trend, columns, n_more in (
        ("n", lagged, 0),
        ("c", np.concatenate([one, lagged], axis=2), 1),
        ("drift", np.concatenate([time, less_terms(lagged, "c")], axis=2), 0),
        ("ct", np.concatenate([time, less_terms(lagged, "c")], axis=2), 1),
    ):
        loadings = orthonormal(columns).swapaxes(1, 2) @ shocks
        for count in range(1, MOST_WALKS + 1):
            own = loadings[:, : count + n_more, :count]
            values = np.linalg.eigvalsh(own.swapaxes(1, 2) @ own)
            found["trace", trend, count] = values.sum(axis=1)
            found["max-eigenvalue", trend, count] = values[:, -1]
    return found


def batch(number):
    """From fine steps and from coarse ones. One series is cheap, so every walk serves as one."""
    fine = np.random.default_rng(number).standard_normal((BATCH, STEPS, MOST_WALKS))
    return [
        of_one_series(shocks.swapaxes(1, 2).reshape(BATCH * MOST_WALKS, -1, 1)[::4])
        | of_several_series(shocks)
        for shocks in (fine, (fine[:, ::2] + fine[:, 1::2]) / np.sqrt(2))
    ]


if __name__ == "__main__":
    options = arguments(__doc__, trials=100_000)
    batches = Parallel(options.jobs)(map(delayed(batch), range(options.trials // BATCH)))
    rows = []
    for key in batches[0][0]:
        fine, coarse = (np.concatenate([each[at][key] for each in batches]) for at in (0, 1))
        # A smooth line through the gap between the two, which is noisy far out in the tails.
        own, rough = (np.quantile(each, PROBABILITIES) for each in (fine, coarse))
        weights = np.sqrt(np.minimum(PROBABILITIES, 1 - np.array(PROBABILITIES)))
        if own[0] > 0:
            logs = np.log(own)
            limit = own * np.exp(
                np.polyval(np.polyfit(logs, np.log(own / rough), 1, w=weights), logs)
            )
        else:
            limit = own + np.polyval(np.polyfit(own, own - rough, 1, w=weights), own)
        row = dict(zip(("statistic", "terms", "walks"), key, strict=True))
        row["tail"] = "right" if key[0] in RIGHT_TAILED else "left"
        rows.append(row | {p: f"{q:.5g}" for p, q in zip(PROBABILITIES, limit, strict=True)})
    write_csv(TABLE, rows)
