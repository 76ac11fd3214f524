"""n_resamples="auto" beside a fixed number: size, and how much the seed matters."""

from functools import partial

import numpy as np
from statsmodels.stats.multitest import multipletests

from studies.harness import Experiment, across, tabulate
from studies.processes import related_walks, series
from unitroot import AdaptiveADF, BootstrapADF, EngleGranger, HybridADF, HybridLAD

COUNTS = (1999, "auto")
MANY_WALKS = 9900
LARGE_COUNT = 409_599


def two_seeds(rng, process):
    y, seeds = process(rng), rng.integers(2**32, size=2).tolist()
    outcomes = {}
    for count in COUNTS:
        first, second = (HybridADF(n_resamples=count, random_state=s).test(y) for s in seeds)
        outcomes[f"{count}: rejects"] = first.reject
        outcomes[f"{count}: the seed turns it"] = first.reject != second.reject
    return outcomes | {"auto: share of 12,799 drawn": first.n_resamples / 12_799}


def adjusted(rng):
    """Of 500 series, 20 have roots from 0.5 to 0.8."""
    roots = np.append(np.linspace(0.5, 0.8, 20), np.ones(480))
    X = np.column_stack([series(100, phi=root - 1)(rng) for root in roots])
    seed, outcomes = int(rng.integers(2**32)), {}
    for count in (*COUNTS, 25_599):
        results = HybridADF(lags=0, n_resamples=count, random_state=seed).test(X)
        for method in ("holm", "bh"):
            outcomes[f"{count}, {method}"] = results.adjust(method).reject[:20].mean()
    return outcomes


def adjusted_among_many(rng):
    """Of 10,000 series, 100 have roots from 0.3 to 0.8."""
    roots = np.append(np.linspace(0.3, 0.8, 100), np.ones(MANY_WALKS))
    X = np.column_stack([series(100, phi=root - 1)(rng) for root in roots])
    test = HybridADF(lags=0, random_state=int(rng.integers(2**32)))

    def pvalues(count, columns):
        return test.set_params(n_resamples=count).test(columns, keep_distribution=False).pvalue

    found = {count: pvalues(count, X) for count in COUNTS}
    # Neither adjustment can reject a larger p-value, so only these get the large number.
    small = found[1999] < 0.01
    found[LARGE_COUNT] = found[1999].copy()
    found[LARGE_COUNT][small] = pvalues(LARGE_COUNT, X[:, small])
    return {
        f"{count}, {name}": multipletests(each, method=method)[0][:100].mean()
        for count, each in found.items()
        for name, method in (("holm", "holm"), ("bh", "fdr_bh"))
    }


def experiments():
    walks = {steps: series(100, steps) for steps in ("normal", "t(3)", "variance break")}
    pairs = {steps: related_walks(100, 2, steps) for steps in walks}
    for test in (HybridADF, HybridLAD, BootstrapADF, AdaptiveADF, EngleGranger):
        processes = pairs if test is EngleGranger else walks
        yield Experiment("auto size", test.__name__, 2000, across(test, {}, processes, "auto"))
        if test in (HybridADF, HybridLAD):  # whose sizes are not near 5% to begin with
            fixed = across(test, {}, processes, 1999)
            yield Experiment("auto size", f"{test.__name__}, a fixed 1,999", 2000, fixed)
    for setting, phi in (("random walks", 0), ("root 0.92", -0.08)):
        trial = partial(two_seeds, process=series(100, phi=phi))
        yield Experiment("auto seeds", setting, 4000, trial, pvalues=False)
    yield Experiment("auto adjusted", "share of the 20 found", 10, adjusted, pvalues=False)
    yield Experiment(
        "auto among many", "share of the 100 found", 3, adjusted_among_many, pvalues=False
    )


EXPERIMENTS = list(experiments())

if __name__ == "__main__":
    tabulate("stopping", EXPERIMENTS, __doc__)
