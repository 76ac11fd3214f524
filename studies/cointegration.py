"""Johansen's tests of ranks and restrictions; and both tests' intervals and known breaks."""

import math
from functools import partial
from itertools import product

import numpy as np
from statsmodels.tsa.vector_ar.vecm import coint_johansen

from studies.harness import FEW_RESAMPLES, RESAMPLES, Experiment, show, tabulate
from studies.processes import GROWTH, USUAL, cointegrated, series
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


def restrictions(rng, steps, phi, growth=None):
    """Three series, of which the last does not adjust, in the relation y - x / 2 - z / 2."""
    gap, x, z = (series(100, steps, own)(rng) for own in (phi, 0.0, 0.0))
    path = GROWTH[growth or "none"](np.arange(100) / 100).cumsum()
    x, z = x + gap / 2 + path, z + path
    model = Johansen(trend="drift" if growth else "c", n_resamples=FEW_RESAMPLES, random_state=rng)
    model.fit({"y": gap + (x + z) / 2, "x": x, "z": z})
    relations, found = [{"y": 1, "x": 1, "z": 1}], {}
    for name, hypothesis in (
        ("relation", {"relations": relations}),
        ("exogeneity", {"weakly_exogenous": "z"}),
        ("both", {"relations": relations, "weakly_exogenous": "z"}),
    ):
        result = model.test_restrictions(**hypothesis)
        found |= {name: result.pvalue, f"{name}, χ²": result.asymptotic_pvalue}
    return found | {"a false relation": model.test_restrictions(relations={"y": 1, "x": 1}).pvalue}


def shifted(rng, estimator, steps, **options):
    """The first series shifts by 8 standard deviations of an innovation, after 60 of 120 dates."""

    def pvalue(rank, shift, **known):
        X = cointegrated(120, 2, rank, steps, drift=0.5 * bool(options))(rng)
        X[60:, 0] += shift
        model = estimator(n_resamples=FEW_RESAMPLES, random_state=rng, **options, **known)
        return lambda: model.test(X).pvalue

    return {
        "size": pvalue(0, 8, breaks=59),
        "size, no shift": pvalue(0, 0, breaks=59),
        "power": pvalue(1, 8, breaks=59),
        "power, date not given": pvalue(1, 8),
    }


def experiments():
    for steps, phi in product(("normal", "t(3)", "variance break"), (-0.5, -0.3)):
        trial = partial(restrictions, steps=steps, phi=phi)
        yield Experiment("restrictions", f"{steps}, root {1 + phi:g}", 1000, trial)
    for growth in ("steady", "falls to 0.3", "fades"):
        trial = partial(restrictions, steps="normal", phi=-0.5, growth=growth)
        yield Experiment("restrictions", f"growth: {growth}, root 0.5", 500, trial)
    for estimator, options in (
        (Johansen, {}),
        (Johansen, {"trend": "drift"}),
        (EngleGranger, {}),
        (EngleGranger, {"trend": "ct"}),
    ):
        for steps in ("normal", "AR 0.5"):
            trial = partial(shifted, estimator=estimator, steps=steps, **options)
            setting = f"{estimator.__name__}, {show(options)}, {steps}"
            yield Experiment("known shift", setting, 600, trial)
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
