"""Johansen's tests, and the intervals of both cointegration tests."""

import math
from functools import partial

import numpy as np
from statsmodels.tsa.vector_ar.vecm import coint_johansen

from studies.harness import FEW_RESAMPLES, RESAMPLES, Experiment, show, tabulate
from studies.processes import USUAL, cointegrated
from unitroot import EngleGranger, Johansen

PHI = -0.2  # of the relation whose intervals are judged
BOTH_STEPS = ("normal", "variance break")


def true_rank_pvalue(rng, process, rank, **options):
    """That one test alone, which takes a fraction of the time of the whole sequence."""
    model = Johansen(n_resamples=FEW_RESAMPLES, random_state=rng, **options).fit(process(rng))
    return model._test_rank(model._select(), rank, model._start_bootstrap()).pvalue


def sizes(rng, n, count, rank):
    return {
        steps: partial(true_rank_pvalue, rng, cointegrated(n, count, rank, steps), rank)
        for steps in USUAL
    }


def sizes_with(rng, options, drift):
    return {
        f"rank {rank}": partial(
            true_rank_pvalue, rng, cointegrated(100, 3, rank, drift=drift), rank, **options
        )
        for rank in (0, 1, 2)
    }


def beside_statsmodels(rng, n, rank, steps):
    X = cointegrated(n, 4, rank, steps)(rng)
    ours = Johansen(n_resamples=FEW_RESAMPLES, random_state=rng).test(X)
    theirs = coint_johansen(X, 0, max(ours.lags, 1))  # it goes wrong without lags
    rejects = [*(theirs.lr1 > theirs.cvt[:, 1]), False]
    return {
        "size": ours.ranks["pvalue"][rank] <= 0.05,
        "statsmodels' size": rejects[rank],
        "right rank": ours.rank == rank,
        "statsmodels' right rank": rejects.index(False) == rank,
    }


def coverage(rng, estimator, count, steps):
    X = cointegrated(250, count, 1, steps, PHI)(rng)
    table = estimator(n_resamples=RESAMPLES, random_state=rng).fit(X).conf_int()
    coef = (1 if estimator is EngleGranger else -1) / (count - 1)
    truth = np.array([*[coef] * (count - 1), PHI / 1.5, *[-PHI / 3] * (count - 1)])
    covers = (table["low"] <= truth) & (truth <= table["high"])
    return {"coefficient": covers[0], "first speed": covers[count - 1], "last speed": covers[-1]}


def half_lives(rng, estimator, steps):
    def interval(rank):
        model = estimator(n_resamples=RESAMPLES, random_state=rng)
        return model.fit(cointegrated(250, 2, rank, steps, PHI)(rng)).half_life().ravel()[1:]

    low, high = interval(1)
    return {
        "covers": low <= math.log(0.5) / math.log(1 + PHI) <= high,
        "finite": high < math.inf,
        "finite for unrelated walks": interval(0)[1] < math.inf,
    }


def experiments():
    for n in (100, 250):
        for count, rank in ((c, r) for c in (2, 4, 6) for r in (0, 1, 2) if r < c):
            trial = partial(sizes, n=n, count=count, rank=rank)
            yield Experiment("rank size", f"n = {n}, {count} series, rank {rank}", 500, trial)
        for rank, steps in ((r, s) for s in BOTH_STEPS for r in (0, 1, 2)):
            trial = partial(beside_statsmodels, n=n, rank=rank, steps=steps)
            setting = f"n = {n}, {steps}, rank {rank}"
            yield Experiment("right rank", setting, 300, trial, pvalues=False)
    for options, drift in (
        ({"trend": "n"}, 0),
        ({"trend": "drift"}, 0),
        ({"trend": "drift"}, 0.5),
        ({"trend": "ct"}, 0.5),
        ({"statistic": "max-eigenvalue"}, 0),
        ({"period": 4}, 0),
    ):
        trial = partial(sizes_with, options=options, drift=drift)
        yield Experiment("rank options", f"{show(options)}, drift {drift}", 1000, trial)
    for estimator, steps in ((e, s) for e in (Johansen, EngleGranger) for s in BOTH_STEPS):
        setting = f"{estimator.__name__}, {steps}"
        for count in (2, 3):
            trial = partial(coverage, estimator=estimator, count=count, steps=steps)
            yield Experiment("coverage", f"{setting}, {count} series", 1000, trial, pvalues=False)
        trial = partial(half_lives, estimator=estimator, steps=steps)
        yield Experiment("relation half-life", setting, 300, trial, pvalues=False)


EXPERIMENTS = list(experiments())

if __name__ == "__main__":
    tabulate("cointegration", EXPERIMENTS, __doc__)
