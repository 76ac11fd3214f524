"""Our time beside a peer's. Each function yields the rows of one table."""

import pickle
from functools import partial

import exuber
import numpy as np
import tsecon
from arch.unitroot import ADF
from sklearn.linear_model import QuantileRegressor
from statsmodels.tsa.stattools import adfuller, coint, zivot_andrews
from statsmodels.tsa.vector_ar.vecm import coint_johansen

from benchmarks import peers
from benchmarks.timing import (
    RESAMPLES,
    Ratio,
    daily_cycle,
    in_turns,
    regression,
    seconds,
    seconds_each,
    show_time,
    walk,
    walks,
)
from studies import m3
from unitroot import (
    AdaptiveADF,
    BootstrapADF,
    BootstrapHEGY,
    BreakADF,
    BubbleADF,
    ELUnitRoot,
    EngleGranger,
    HybridADF,
    HybridLAD,
    Johansen,
    LADRegressor,
    PanelADF,
    PanelLAD,
    SetarRBB,
    diagnose,
)
from unitroot.datasets import load_macro

HEADER = ["Job", "Ours", "Peer", "Peer's time", "Times as fast"]
LOOK_UP_HEADER = [
    "Series",
    "Lags",
    "`adfuller`",
    "tsecon",
    "`HybridADF`",
    "`BootstrapADF`",
    "`AdaptiveADF`",
]
OWN_HEADER = ["Job", "Time"]


def row(job, ours, peer, theirs, target=None):
    return [job, show_time(ours), peer, show_time(theirs), Ratio(theirs / ours, low=target)]


def real_series():
    """Each kind of data, as a few series. The M3 ones are every hundredth of the monthly."""
    macro = load_macro()
    return {
        "walks, n = 250": walks(250),
        "walks, n = 1,000": walks(1000, 3),
        "US unemployment": [macro["unemp"]],
        "US inflation": [macro["infl"]],
        "M3 monthly": [history for history, _ in m3.load("monthly")[::100]],
        "daily cycle, n = 3,000": [daily_cycle(3000)],
        "daily cycle, n = 30,000": [daily_cycle(30_000)],
    }


def against_table_look_ups():
    for name, series in real_series().items():
        targets = {HybridADF: 0.5, BootstrapADF: 0.6, AdaptiveADF: 1}
        theirs, fastest, *ours = in_turns(
            [adfuller, tsecon.adf, *(test().test for test in targets)], series
        )
        lags = round(sum(HybridADF().fit(y).lags_ for y in series) / len(series))
        cells = [
            Ratio(time / theirs, high=target)
            for time, target in zip(ours, targets.values(), strict=True)
        ]
        yield [name, lags, show_time(theirs), f"{fastest / theirs:.2f}", *cells]


def against_other_tests():
    def versus(job, test, name, peer, data, target):
        ours, theirs = in_turns([test, peer], data)
        return row(job, ours, name, theirs, target)

    yield versus(
        "`ELUnitRoot()`, n = 250",
        ELUnitRoot().test,
        "arch `ADF`",
        lambda y: ADF(y).pvalue,
        walks(250),
        1,
    )
    for n in (250, 1000):
        yield versus(
            f"`BreakADF()`, n = {n:,}",
            BreakADF().test,
            "statsmodels `zivot_andrews`",
            zivot_andrews,
            walks(n, 2),
            1 / 3,
        )
    yield versus(
        "`EngleGranger()`, 250 by 2",
        EngleGranger().test,
        "statsmodels `coint`",
        lambda X: coint(*X.T),
        [walk(250, 2, seed=s) for s in range(5)],
        1,
    )
    systems = [walk(250, 4, seed=s) for s in range(5)]
    ours, theirs = in_turns([Johansen(lags=1).test, lambda X: coint_johansen(X, 0, 1)], systems)
    peer = "statsmodels `coint_johansen`, for each replicate and rank"
    yield row("`Johansen(lags=1)`, 250 by 4", ours, peer, 4 * 1999 * theirs, 200)
    X = walk(2400, 29)
    theirs = 29 * RESAMPLES * seconds(partial(coint_johansen, X, 0, 1))
    yield row("`Johansen()`, 2,400 by 29", seconds(partial(Johansen().test, X), 0, 1), peer, theirs)
    yield versus(
        "`PanelADF()`, 100 by 20",
        PanelADF().test,
        "one `adfuller` call",
        lambda X: adfuller(X[:, 0]),
        [walk(100, 20)],
        1 / 20,
    )
    for n, draws in ((400, 200), (1600, 20)):
        y = walk(n)
        theirs = seconds(partial(exuber.radf_wb_cv, y, nboot=draws), 0) * RESAMPLES / draws
        yield row(
            f"`BubbleADF()`, n = {n:,}",
            seconds(partial(BubbleADF().test, y), 0),
            "pyexuber `radf_wb_cv`",
            theirs,
            15,
        )
    y = walk(144)
    for lags in (0, 2):
        test = BootstrapHEGY(period=12, lags=lags)
        yield row(
            f"`{test}`, n = 144",
            seconds(partial(test.test, y)),
            "uroot `hegy.boot.pval`",
            peers.uroot(y, lags) * RESAMPLES,
            200,
        )
    histories = [history for history, _ in m3.load("monthly")]
    jobs = [
        lambda _: m3.our_orders(m3.as_columns(histories), 12),
        lambda _: m3.their_orders(histories, 12),
    ]
    yield versus(
        "`AutoDifferencer(period=12)`, M3's 1,428 monthly series",
        jobs[0],
        "statsforecast `nsdiffs`, `ndiffs`",
        jobs[1],
        [None],
        1,
    )
    X = walk(250, 10_000)
    ours = seconds(partial(HybridADF().test, X, keep_distribution=False), 0, 1)
    yield row(
        "`HybridADF()`, 250 by 10,000",
        ours,
        "tsecon `adf`",
        seconds(lambda: [tsecon.adf(y) for y in X.T.copy()], 0, 1),
        0.5,
    )


def on_their_own():
    y, X = walk(250), walk(250, 2000)
    fitted, few = BootstrapADF().fit(y), HybridADF(n_resamples=19)
    stored = pickle.dumps((few.test(X), few._fitted))
    for job, time, target in (
        ("`diagnose`, n = 250", seconds(partial(diagnose, y)), 0.3),
        ("`BootstrapADF.conf_int`, n = 250", seconds(fitted.conf_int), 0.15),
        (
            "`HybridADF` for each of 2,000 columns, all but its replicates",
            seconds(partial(few.test, X), 3) / 2000,
            1e-4,
        ),
    ):
        yield [job, Ratio(time, high=target).shown_as(show_time(time))]
    unpickling = seconds(partial(pickle.loads, stored), 1) / 2000
    yield ["only unpickling each column's fit and result", show_time(unpickling)]


def against_bootstrap_loops():
    for n, orders in ((250, {1: 30, 4: 45}), (1000, {1: 30, 4: 30}), (200, {12: 30})):
        for lags, target in orders.items():
            estimator, series = HybridLAD(lags=lags), walks(n, 3)
            theirs = sum(peers.quantreg("hybrid", y, lags) for y in series) / 3 * RESAMPLES
            ours = seconds_each(estimator.test, series)
            yield row(f"`{estimator}`, n = {n:,}", ours, "quantreg loop", theirs, target)
    series, test = walks(250, 3), HybridLAD(lags=1).test
    rounded = seconds_each(test, [y.round() for y in series])
    job = "`HybridLAD(lags=1)`, n = 250, rounded to integers"
    yield row(job, rounded, "itself, unrounded", seconds_each(test, series))
    panel, estimator = walk(612, 5), PanelLAD(lags=1, n_resamples=1000)
    yield row(
        "`PanelLAD(lags=1).test_all`, 612 by 5, 1,000 resamples",
        seconds(lambda: estimator.test_all(panel)),
        "quantreg loop",
        1000 * peers.quantreg("hybrid", panel, 1),
        30,
    )
    y = walk(250)
    for regimes in (2, 3):
        estimator = SetarRBB(lags=2, regimes=regimes)
        statistic = estimator.test(y).statistic
        assert abs(peers.numpy_scan(y, 2, regimes) / statistic - 1) < 1e-8
        theirs = seconds(lambda r=regimes: peers.numpy_block_bootstrap(y, 2, r, RESAMPLES))
        ours = seconds(lambda e=estimator: e.test(y))
        yield row(f"`{estimator}`, n = 250", ours, "NumPy scan", theirs, 10)


def on_real_series():
    """At the lags that MAIC takes, which are many."""
    macro = load_macro()
    for name, label in (("unemp", "unemployment"), ("infl", "inflation")):
        y = macro[name]
        lags = HybridLAD().fit(y).lags_
        ours, theirs = (
            seconds(partial(HybridLAD(lags=lags).test, y)),
            peers.quantreg("hybrid", y, lags),
        )
        yield row(
            f"`HybridLAD`, US {label}, {lags} lags", ours, "quantreg loop", theirs * RESAMPLES
        )
        theirs = seconds(partial(peers.numpy_block_bootstrap, y, lags, 2, RESAMPLES))
        ours = seconds(partial(SetarRBB(lags=lags).test, y))
        yield row(f"`SetarRBB`, US {label}, {lags} lags", ours, "NumPy scan", theirs)
    panel = np.column_stack([macro[name] for name in ("unemp", "infl", "tbilrate", "realint")])
    lags = round(PanelLAD().fit(panel).lags_.mean())
    ours, theirs = (
        seconds(partial(PanelLAD(lags=lags).test, panel)),
        peers.quantreg("hybrid", panel, lags),
    )
    yield row(f"`PanelLAD`, four US rates, {lags} lags", ours, "quantreg loop", theirs * RESAMPLES)


def single_lad_fits():
    for n, k in ((250, 3), (1000, 6), (5000, 6), (100_000, 6)):
        X, y = regression(n, k)
        job, ours = (
            f"`LADRegressor`, {n:,} by {k}",
            seconds(lambda X=X, y=y: LADRegressor().fit(X, y)),
        )
        yield row(job, ours, *peers.fastest_lad_fit(X, y), 2)
        if n == 5000:
            theirs = seconds(lambda X=X, y=y: QuantileRegressor(alpha=0).fit(X, y))
            yield row(job, ours, "scikit-learn `QuantileRegressor`", theirs, 100)
