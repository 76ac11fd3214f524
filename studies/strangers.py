"""Cointegration tests on real series, with statsmodels beside them."""

from functools import partial

import numpy as np
from statsmodels.tsa.stattools import coint
from statsmodels.tsa.vector_ar.vecm import coint_johansen

from studies.harness import RESAMPLES, Experiment, tabulate
from studies.real_groups import m3_strangers, related_pairs, us_strangers
from unitroot import EngleGranger, Johansen


def verdicts(rng, X, trend):
    options = {"n_resamples": RESAMPLES, "random_state": rng}
    model = Johansen(trend=trend, **options).fit(X)
    theirs = coint_johansen(X, 0, max(model.lags_, 1))  # it goes wrong without lags
    return {
        "Johansen": lambda: model.test().reject,
        "weighted-trace": lambda: model.set_params(statistic="weighted-trace").test().reject,
        "statsmodels' Johansen": theirs.lr1[0] > theirs.cvt[0, 1],
        "EngleGranger": lambda: EngleGranger(**options).test(X).reject,
        "statsmodels' coint": coint(X[:, 0], X[:, 1:])[1] <= 0.05,
    }


def strangers(rng, draw):
    return verdicts(rng, draw(rng), "drift")


def relatives(rng, family):
    each = [verdicts(rng, X, "c") for X in related_pairs(family)]
    return {
        name: np.mean([found[name]() if callable(found[name]) else found[name] for found in each])
        for name in each[0]
    }


STRANGERS = {
    "US, 120 months": partial(us_strangers, count=2, per_year=12, years=10),
    "US, 240 months": partial(us_strangers, count=2, per_year=12, years=20),
    "US, 100 quarters": partial(us_strangers, count=2, per_year=4, years=25),
    "US, 120 months, four series": partial(us_strangers, count=4, per_year=12, years=10),
    "M3, 20 years": partial(m3_strangers, count=2, n=20),
    "M3, 40 years": partial(m3_strangers, count=2, n=40),
    "M3, 40 years, four series": partial(m3_strangers, count=4, n=40),
}
FAMILIES = (
    "yields of nearby maturities",
    "the federal funds rate and bills",
    "Aaa and Baa yields",
    "spot and forward rates",
    "Brent and WTI",
)
EXPERIMENTS = [
    *(
        Experiment("strangers", name, 600, partial(strangers, draw=draw), pvalues=False)
        for name, draw in STRANGERS.items()
    ),
    *(
        Experiment("relatives", name, 5, partial(relatives, family=name), pvalues=False)
        for name in FAMILIES
    ),
]

if __name__ == "__main__":
    tabulate("strangers", EXPERIMENTS, __doc__)
