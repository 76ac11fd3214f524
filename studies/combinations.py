"""Each test at settings that are drawn at random, on plain data; and combinations that mislead.

A draw goes wrong if it crashes, rejects 30% of true nulls in silence, or misses 70% of the plainest
alternatives in silence. Each such draw is printed.
"""

import warnings
from functools import partial

import numpy as np
from scipy.signal import lfilter

import unitroot
from studies.harness import FEW_RESAMPLES, Experiment, show, tabulate
from studies.processes import as_long_table, planted_bubble
from studies.settings import draw_dates, draw_settings, is_refusal
from unitroot import (
    BootstrapHEGY,
    BootstrapKPSS,
    BubbleADF,
    EngleGranger,
    Johansen,
    PanelEngleGranger,
)

N, UNITS, PERIOD = 100, 5, 4
N_NULLS, N_ALTERNATIVES = 30, 10
TESTS = [each for each in map(vars(unitroot).get, unitroot.__all__) if hasattr(each, "_question")]


def walks(rng, *shape, ar=0.6):
    return lfilter([1], [1, -ar], rng.normal(size=shape), axis=0).cumsum(axis=0)


def fading(rng, *shape, root=0.3):
    return lfilter([1], [1, -root], rng.normal(size=shape), axis=0)


def plain_sample(rng, test, *, null):
    """Walks with autocorrelated differences; or else series, or spreads, with a root of 0.3."""
    if isinstance(test, EngleGranger | Johansen | PanelEngleGranger):
        x, z = walks(rng, N, UNITS), rng.normal(size=(N, UNITS))
        y = walks(rng, N, UNITS) if null else x + fading(rng, N, UNITS)
        values = np.array([y, x, z][: 3 if test.exog else 2])
        if isinstance(test, PanelEngleGranger):
            return as_long_table(values, first_year=0)
        return dict(zip("yxz", values[..., 0], strict=False))
    if isinstance(test, BootstrapHEGY) and null:
        return walks(rng, N // PERIOD, PERIOD, ar=0).ravel()
    if isinstance(test, BubbleADF) and not null:
        return planted_bubble(rng, N, 65, 25, 1.06)
    if getattr(test, "alternative", None) == "explosive" and not null:
        return fading(rng, N, root=1.08)
    values = (walks if null != isinstance(test, BootstrapKPSS) else fading)(rng, N, UNITS)
    return values if type(test).__name__.startswith("Panel") else values[:, 0]


def silent_verdict(test, X):
    """Whether it rejects; None if it refuses, or has a note. Every warning is also a note."""
    try:
        result = test.test(X)
    except ValueError as error:
        if is_refusal(error):
            return None
        raise
    return None if result.notes else result.reject


def drawn_test(rng, estimator):
    """One whose settings go together, and suit a sample of this length."""
    while True:
        examples = {
            "lags": [0, 1, 2, 4],
            "max_lags": [1, 4, 8],
            "period": [PERIOD],
            "block_length": [2, 12],
            "breaks": [draw_dates(rng, N, 4)],
            "date": [draw_dates(rng, N, 2)],
            "n_breaks": [1, 2],
            "trim": [0.1, 0.15, 0.25],
            "regimes": [2, 3],
            "min_regime_size": [5, 20],
            "min_window": [12, 30],
            "scale": [0.5, 2.0],
            "exog": ["z"],
            "rank": [1],
        }
        settings = draw_settings(rng, estimator, examples)
        count = {"n_resamples": FEW_RESAMPLES} if "n_resamples" in estimator().get_params() else {}
        test = estimator(random_state=rng, **settings, **count)
        try:
            test.fit(plain_sample(rng, test, null=True))
        except ValueError as error:
            if is_refusal(error):
                continue
        return test, settings


def drawn(rng, estimator):
    test, settings = drawn_test(rng, estimator)
    outcomes = dict.fromkeys(("crashes", "false findings", "misses"), False)
    try:
        nulls, others = (
            [silent_verdict(test, plain_sample(rng, test, null=null)) for _ in range(count)]
            for null, count in ((True, N_NULLS), (False, N_ALTERNATIVES))
        )
        outcomes["false findings"] = nulls.count(True) >= 0.3 * N_NULLS
        outcomes["misses"] = others.count(False) >= 0.7 * N_ALTERNATIVES
    except Exception:
        outcomes["crashes"] = True
    for name in filter(outcomes.get, outcomes):
        print(f"{name}: {estimator.__name__}({show(settings)})")
    return outcomes


def short_regime(rng, breaks):
    return Johansen(trend="drift", breaks=breaks), walks(rng, 200, 3, ar=0.7)


def moved_level(rng, size, *, is_dummy=False, with_lag=False):
    X, moves = dict(zip("abc", walks(rng, 200, 3, ar=0).T, strict=True)), rng.normal(size=201)
    if is_dummy:
        moves = (np.arange(201) == rng.integers(20, 180)).astype(float)
    exog = {"now": moves[1:]} | ({"lag": moves[:-1]} if with_lag else {})
    return Johansen(exog=list(exog)), X | {"a": X["a"] + size * moves[1:]} | exog


def kuznets(rng, estimator, n, powers=2):
    units = 21 if estimator is PanelEngleGranger else 1
    income = 9 + rng.normal(size=units) + rng.normal(0.02, 0.025, (n, units)).cumsum(axis=0)
    values = np.array(
        [0.02 * walks(rng, n, units, ar=0), *(income ** (j + 1) for j in range(powers))]
    )
    return estimator(), as_long_table(values) if units > 1 else values[..., 0].T


def misleading(rng, case):
    test, X = case(rng)
    result = test.set_params(n_resamples=FEW_RESAMPLES, random_state=rng).test(X)
    return {"rejects": result.reject, "in silence": result.reject and not result.notes}


def wild_price(rng, size):
    """A pair's half-life is 13.5, and its spread's innovations have a scale of 0.005."""
    common = 0.02 * walks(rng, 750, ar=0)
    X = np.column_stack([common + 0.005 * fading(rng, 750, root=0.95), common])
    X[rng.integers(50, 700), rng.integers(2)] -= size
    outcomes = {}
    for estimator in (EngleGranger, Johansen):
        with warnings.catch_warnings(record=True) as said:
            warnings.simplefilter("always")
            model = estimator(n_resamples=FEW_RESAMPLES, random_state=rng).fit(X)
            _, low, high = model.half_life().ravel()
        outcomes[f"{estimator.__name__} misses in silence"] = not (low <= 13.5 <= high or said)
        outcomes[f"{estimator.__name__} warns"] = bool(said)
    return outcomes


MISLEADING = {
    "two close breaks": partial(short_regime, breaks=[188, 190]),
    "a break near the end": partial(short_regime, breaks=[196]),
    "exog that moves nothing": partial(moved_level, size=0),
    "exog that moves a level a little": partial(moved_level, size=0.3),
    "exog that moves a level": partial(moved_level, size=2),
    "the same, with its lag": partial(moved_level, size=2, with_lag=True),
    "a dummy for an outlier of 5": partial(moved_level, size=5, is_dummy=True),
    "a dummy for an outlier of 20": partial(moved_level, size=20, is_dummy=True),
    "a square, in a panel of 21 dates": partial(kuznets, estimator=PanelEngleGranger, n=21),
    "a square, in a panel of 30 dates": partial(kuznets, estimator=PanelEngleGranger, n=30),
    "a square and a cube, in a panel": partial(
        kuznets, estimator=PanelEngleGranger, n=30, powers=3
    ),
    "a square, in EngleGranger": partial(kuznets, estimator=EngleGranger, n=50),
    "a square, in Johansen": partial(kuznets, estimator=Johansen, n=50),
}
EXPERIMENTS = [
    *(
        Experiment(
            "drawn settings", each.__name__, 63, partial(drawn, estimator=each), pvalues=False
        )
        for each in TESTS
    ),
    *(
        Experiment("misleading", name, 400, partial(misleading, case=case), pvalues=False)
        for name, case in MISLEADING.items()
    ),
    *(
        Experiment(
            "wild price", f"off by {size}", 200, partial(wild_price, size=size), pvalues=False
        )
        for size in (0, 0.05, 0.1, 0.5, 5)
    ),
]

if __name__ == "__main__":
    tabulate("combinations", EXPERIMENTS, __doc__)
