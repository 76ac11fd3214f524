"""Cointegration tests on real series that have no relation, with statsmodels beside them."""

from functools import partial

from statsmodels.tsa.stattools import coint
from statsmodels.tsa.vector_ar.vecm import coint_johansen

from studies.harness import RESAMPLES, Experiment, tabulate
from studies.real_groups import m3_strangers, us_strangers
from unitroot import EngleGranger, Johansen


def verdicts(rng, draw):
    X, options = draw(rng), {"n_resamples": RESAMPLES, "random_state": rng}
    model = Johansen(trend="drift", **options).fit(X)
    theirs = coint_johansen(X, 0, max(model.lags_, 1))  # it goes wrong without lags
    return {
        "Johansen": lambda: model.test().reject,
        "weighted-trace": lambda: model.set_params(statistic="weighted-trace").test().reject,
        "statsmodels' Johansen": theirs.lr1[0] > theirs.cvt[0, 1],
        "EngleGranger": lambda: EngleGranger(**options).test(X).reject,
        "statsmodels' coint": coint(X[:, 0], X[:, 1:])[1] <= 0.05,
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
EXPERIMENTS = [
    Experiment("strangers", name, 600, partial(verdicts, draw=draw), pvalues=False)
    for name, draw in STRANGERS.items()
]

if __name__ == "__main__":
    tabulate("strangers", EXPERIMENTS, __doc__)
