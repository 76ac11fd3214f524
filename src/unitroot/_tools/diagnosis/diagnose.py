"""The front door: reading a table, and sharing out its pages.

This module checks the arguments, reads the series, and sends them to workers in batches. `pages.py`
does the statistics.
"""

from typing import Any

from ..._budget.clock import one_clock
from ..._core.types import Seed
from ..._data.allowed import JOBS, SEED
from ..._data.arranging.series import Series
from ..._data.parameters import is_integer
from ..._data.problems import warn
from ..._data.reading import read_apart
from ..._docstrings import shared_docs
from ..._engine.driver import Bootstrap, draw_key
from ..._engine.scheduling import OBSERVATIONS_FOR_THREADS, map_samples
from ..._engine.stopping import FIRST_STAGE
from ..._estimators.base.contract import Refusal, check_level, read_columns_apart
from ..._models.description.seasons import with_plain_season
from .pages import TESTS_IN_A_PAGE, PageMaker
from .report import Diagnosis
from .summary import Diagnoses


@shared_docs
def diagnose(
    X: Any,
    *,
    alpha: float = 0.05,
    period: int | str | None = "auto",
    random_state: Seed = None,
    n_jobs: int | None = None,
    verbose: bool = False,
) -> Any:
    """Say whether a series has a unit root, how persistent it is, and what to do next.

    The page leads with its ``conclusion``, which rests on two things: one test that is fixed in
    advance, ``AdaptiveADF(trend="auto", n_resamples="auto")``, and the ``odds`` that the series is
    stationary. Where they cannot decide, it is "unclear". Gaps are closed up, and the page says so.

    Parameters
    ----------
    $X $alpha
    period : {"auto", None} or int, default "auto"
        Remove a deterministic seasonal pattern of this period. "auto" reads the period from the
        dates, or without any tries the usual ones, and adjusts only if the pattern is there.
    $random_state $n_jobs $verbose

    Returns
    -------
    Diagnosis or Diagnoses
        The first for one series, even as a table's only column. The second is for several, and for
        any long table. It lists the series that cannot be tested, and goes on with the rest.

    See Also
    --------
    tabulate : The textbook tests, as a table for a paper.
    AdaptiveADF : The test behind the verdict.

    Examples
    --------
    >>> from unitroot import diagnose
    >>> from unitroot.datasets import load_macro
    >>> page = diagnose(load_macro()["realgdp"], random_state=0)
    >>> page.conclusion, page.order
    ('unit root', 1)
    >>> page.findings[0].split("Next: ")[1]
    'diagnose(np.log(y))'
    """
    SEED.check("random_state", random_state)
    JOBS.check("n_jobs", n_jobs)
    seed = random_state if is_integer(random_state) else draw_key(random_state)[0]
    maker = PageMaker(alpha, period, seed)
    check_level(maker.main_test(), alpha)
    data = read_apart(X)
    if data.absence is not None:
        warn(data.absence)
    columns = read_columns_apart(data, "drop", skip=True)
    # Series of one length share their grids of spectra, so they are taken together.
    series = {at: each for at, each in enumerate(columns) if isinstance(each, Series)}
    if period == "auto":
        series = {at: with_plain_season(each) for at, each in series.items()}
    order = sorted(series, key=lambda at: len(series[at].values))
    # A page of a short series is nearly all Python, so it counts as work without replicates.
    n_drawn = 0 if data.longest < OBSERVATIONS_FOR_THREADS else FIRST_STAGE
    with one_clock(verbose=verbose, n_jobs=n_jobs):
        made = map_samples(
            maker.make_batch,
            [series[at] for at in order],
            Bootstrap.start(seed, n_drawn, n_jobs, verbose=verbose),
            data.longest,
            stops_early=True,
            tests_each=TESTS_IN_A_PAGE,
        )
    pages = {
        at: each if isinstance(each, Refusal) else Diagnosis(**each)
        for at, each in zip(order, made, strict=True)
    }
    done = [pages.get(at, each) for at, each in enumerate(columns)]
    if len(done) == 1 and not data.roles.unit:
        if isinstance(done[0], Refusal):
            raise ValueError(str(done[0]))
        return done[0]
    skipped = {found.name: str(found) for found in done if isinstance(found, Refusal)}
    return Diagnoses((found for found in done if isinstance(found, Diagnosis)), skipped)
