"""How time and memory grow with rows, units, series and cores."""

import hashlib
import timeit
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from itertools import pairwise

from sklearn.base import clone

from benchmarks.timing import Ratio, in_turns, peak_bytes, seconds_each, show_time, walk, walks
from unitroot import (
    AdaptiveADF,
    BootstrapADF,
    BootstrapHEGY,
    BootstrapKPSS,
    BootstrapLAD,
    BreakADF,
    BubbleADF,
    ELUnitRoot,
    EngleGranger,
    HybridADF,
    HybridLAD,
    Johansen,
    PanelADF,
    PanelLAD,
    SetarRBB,
)

GROWTH_HEADER = ["Job", "From", "To", "Times", "Ratio"]
CORES_HEADER = ["Job", "One core", "Two", "Ratio"]
MEMORY_HEADER = ["Job", "Peak memory"]


def _growth(job, sizes, times, target):
    for (small, large), (before, after) in zip(pairwise(sizes), pairwise(times), strict=True):
        shown = f"{show_time(before)}, {show_time(after)}"
        yield [job, f"{small:,}", f"{large:,}", shown, Ratio(after / before, high=target)]


def growth():
    for estimator, sizes, target in (
        (HybridADF(), (100, 1000, 10_000, 100_000), 15),
        (HybridLAD(lags=1), (100, 1000, 10_000, 100_000), 15),
        (AdaptiveADF(), (1000, 10_000), 15),
        (BreakADF(), (250, 2500), 15),
        (SetarRBB(lags=2), (250, 2500), 15),
        (SetarRBB(lags=2, regimes=3), (250, 2500), 40),
        (ELUnitRoot(lags=1), (100_000, 1_000_000), 15),
    ):
        times = [seconds_each(estimator.test, walks(n, 3 if n < 100_000 else 1)) for n in sizes]
        yield from _growth(f"`{estimator}`, rows", sizes, times, target)
    sizes = (250, 2500, 25_000)
    times = [seconds_each(Johansen(lags=1).test, [walk(n, 4)]) for n in sizes]
    yield from _growth("`Johansen(lags=1)`, 4 series, rows", sizes, times, 15)
    for statistic in ("pooled", "group-mean"):
        estimator = PanelLAD(lags=1, statistic=statistic, n_resamples=499)
        times = [seconds_each(estimator.test, [walk(100, units)]) for units in (20, 200)]
        yield from _growth(f"`{estimator}`, 100 rows, units", (20, 200), times, 15)
    for n in (12, 100):
        times = [seconds_each(PanelADF().test, [walk(n, units)]) for units in (200, 2000)]
        yield from _growth(f"`PanelADF()`, {n} rows, units", (200, 2000), times, 12)


@cache
def _many_series(count, n_jobs):
    estimator, data = HybridADF(n_jobs=n_jobs), walk(250, count)
    return timeit.timeit(lambda: estimator.test(data, keep_distribution=False), number=1)


def many_series():
    few, alone = _many_series(1000, 1), _many_series(10_000, 1)
    yield from _growth("`HybridADF()`, 250 rows, series", (1000, 10_000), (few, alone), 11)


def _cores(job, one, two):
    return [job, show_time(one), show_time(two), Ratio(one / two, low=0.9 * control_gain())]


def _hash_on(n_threads, data):
    with ThreadPoolExecutor(n_threads) as pool:
        list(pool.map(hashlib.sha512, [data] * 20))


@cache
def control_gain():
    """What two cores give here to a job with no serial part."""
    one, two = in_turns([partial(_hash_on, 1), partial(_hash_on, 2)], [bytes(2_000_000)], 4)
    return one / two


def cores():
    yield ["control: hashing, without the GIL", "", "", Ratio(control_gain())]
    for estimator, shape in (
        (HybridLAD(lags=4), (2000,)),
        (HybridADF(), (20_000,)),
        (BootstrapADF(), (2500,)),
        (SetarRBB(lags=2), (1000,)),
        (PanelLAD(lags=1), (612, 5)),
        *(
            (test, (250, 60))
            for test in (AdaptiveADF(), BootstrapADF(), BootstrapKPSS(), PanelADF())
        ),
        *(
            (test, (250, 20))
            for test in (
                BootstrapHEGY(period=12),
                BreakADF(),
                BubbleADF(),
                BootstrapLAD(),
                SetarRBB(),
            )
        ),
        (EngleGranger(), (2500, 2)),
        (HybridLAD(), (250, 40)),
        (HybridADF(), (250, 100)),
        (HybridLAD(), (2000, 3)),
        (ELUnitRoot(), (20_000, 20)),
        (ELUnitRoot(), (250, 200)),
    ):
        job, data = f"`{estimator}`, {' by '.join(f'{n:,}' for n in shape)}", [walk(*shape)]
        tests = [clone(estimator).set_params(n_jobs=n).test for n in (1, 2)]
        yield _cores(job, *in_turns(tests, data, 3))
    yield _cores("`HybridADF()`, 250 by 10,000", _many_series(10_000, 1), _many_series(10_000, 2))


def memory():
    def row(job, estimator, data, **options):
        return [job, f"{peak_bytes(lambda: estimator.test(data, **options)) / 1e6:,.1f} MB"]

    for estimator, sizes in (
        (HybridADF(), (250, 100_000)),
        (HybridLAD(lags=1), (250, 100_000)),
        (SetarRBB(lags=2, regimes=3), (2500, 25_000)),
        (BubbleADF(), (400, 1600)),
    ):
        for n in sizes:
            yield row(f"`{estimator}`, n = {n:,}", estimator, walk(n))
    yield row("`PanelLAD(lags=1)`, 100 by 200", PanelLAD(lags=1), walk(100, 200))
    data = walk(250, 2000)
    yield row("`HybridADF()`, 250 by 2,000", HybridADF(), data)
    yield row("the same, `keep_distribution=False`", HybridADF(), data, keep_distribution=False)
