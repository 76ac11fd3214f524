"""The founding tests after a scaler and a search, and the p-value that pays for the search."""

from functools import partial

import numpy as np
from scipy.signal import detrend, lfilter
from sklearn.model_selection import GridSearchCV, TimeSeriesSplit
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import FunctionTransformer, MinMaxScaler, RobustScaler, StandardScaler

from studies.harness import RESAMPLES, Experiment, tabulate
from unitroot import CalibratedTest, ELUnitRoot, HybridADF, HybridLAD, PanelLAD, SetarRBB, result_of

FOUNDING = (HybridADF, HybridLAD, ELUnitRoot, SetarRBB, PanelLAD)
N, UNITS, TWINS = 150, 4, 19


def seeded(test, rng, **settings):
    count = {} if test is ELUnitRoot else {"n_resamples": RESAMPLES}
    return test(random_state=int(rng.integers(2**31)), **count, **settings)


def draw(rng, test=HybridADF, root=1.0, ma=0.0):
    shocks = rng.normal(size=(N, UNITS if test is PanelLAD else 1))
    return 10 + lfilter([1, ma], [1, -root], shocks, axis=0)


def first_pvalue(results):
    return float(np.ravel(results.pvalue)[0])


def searched_after_a_scaler(rng, test):
    trends = ["n", "c"] if test in (ELUnitRoot, SetarRBB) else ["n", "c", "ct"]
    pipeline = Pipeline([("scale", StandardScaler()), ("test", seeded(test, rng))])
    grid = {"test__lags": [0, 1, 2], "test__trend": trends}
    search = GridSearchCV(pipeline, grid, cv=TimeSeriesSplit(3)).fit(draw(rng, test))
    as_given = search.best_estimator_[-1].test(as_given=True)
    return {"searched": first_pvalue(result_of(search)), "as given": first_pvalue(as_given)}


def prepared(rng, test):
    X, model = draw(rng, test), partial(seeded, test, rng)
    return {
        "standard scaler": first_pvalue(model(trend="n").test(StandardScaler().fit_transform(X))),
        "robust scaler": first_pvalue(model(trend="n").test(RobustScaler().fit_transform(X))),
        "min-max scaler": first_pvalue(model(trend="n").test(MinMaxScaler().fit_transform(X))),
        "detrended": first_pvalue(model().test(detrend(X, axis=0))),
        "detrended, as given": first_pvalue(model().test(detrend(X, axis=0), as_given=True)),
    }


def less_moving_average(X, window=20):
    """Each value less the mean of the last `window`, which leaves any random walk stationary."""
    return (X - lfilter(np.ones(window) / window, 1, X, axis=0))[window - 1 :]


def search(rng):
    grid = {"lags": [0, 1, 2, 4], "trend": ["c", "ct"]}
    return GridSearchCV(seeded(HybridADF, rng), grid, cv=TimeSeriesSplit(3))


def filtered(rng):
    steps = [("filter", FunctionTransformer(less_moving_average)), ("test", seeded(HybridADF, rng))]
    return Pipeline(steps)


def calibrated(rng, model, **process):
    y = draw(rng, **process)
    (result,) = CalibratedTest(model(rng), n_resamples=TWINS, random_state=rng).test(y)
    return {
        "default test": seeded(HybridADF, rng).test(y[:, 0]).reject,
        "uncalibrated": result.uncalibrated_pvalue <= 0.05,
        "calibrated": result.reject,
    }


PROCESSES = {"a walk": {}, "a walk with MA -0.5": {"ma": -0.5}, "a root of 0.9": {"root": 0.9}}
EXPERIMENTS = [
    *(Experiment("prepared", t.__name__, 1000, partial(prepared, test=t)) for t in FOUNDING),
    *(
        Experiment("searched", t.__name__, 400, partial(searched_after_a_scaler, test=t))
        for t in FOUNDING
    ),
    *(
        Experiment(
            "calibrated",
            f"{title}, {name}",
            150 if "root" in process else 1000 if process and model is search else 300,
            partial(calibrated, model=model, **process),
            pvalues=False,
        )
        for title, model in (("a search", search), ("a moving average taken out", filtered))
        for name, process in PROCESSES.items()
    ),
]

if __name__ == "__main__":
    tabulate("pipelines", EXPERIMENTS, __doc__)
