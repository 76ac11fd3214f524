"""Size and power by simulation.

Each trial has a generator of its own, made from the seed and the trial's number. So the rate does
not depend on the workers, and two tests can be compared on the same data.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from .._budget.clock import one_clock
from .._constants import limits
from .._core.types import Floats, Key, Seed
from .._data.allowed import JOBS, SEED
from .._data.parameters import check_integer, check_probability
from .._docstrings import shared_docs
from .._engine.driver import draw_key
from .._engine.workers import parallel_map
from .._estimators.base.contract import check_level, ends_in_test, examine_one, variant
from .._format import Versioned
from .._reporting.table import Table

Process = Callable[[np.random.Generator], Any]


@dataclass(frozen=True, eq=False)
class RejectionRate(Versioned):
    """How often a test rejected: its size under a unit root, and otherwise its power.

    Attributes
    ----------
    rate, standard_error : float
        The share of trials with ``pvalue <= alpha``, and its Monte Carlo error.
    n_trials : int
        The number of draws.
    alpha : float
        The significance level.
    pvalues : ndarray
        One for each trial, for rates at other levels.
    n_warned : int
        Trials whose result carried a warning. They are counted in place of being shown.
    """

    rate: float
    standard_error: float
    n_trials: int
    alpha: float
    pvalues: Floats = field(repr=False)
    n_warned: int = 0

    def __float__(self) -> float:
        return self.rate

    def to_table(self) -> Table:
        """Convert to a table of one row.

        Returns
        -------
        Table
            The rate and its standard error, the trials and the level.
        """
        names = "rate", "standard_error", "n_trials", "alpha"
        return Table({name: [getattr(self, name)] for name in names}, "Rejection rate")


def _trial(
    test: Any, process: Process, entropy: Key, alpha: float, number: int
) -> tuple[float, bool]:
    rng = np.random.default_rng(np.random.SeedSequence(entropy, spawn_key=(number,)))
    data = process(rng)
    if not ends_in_test(test):
        return float(test(data)), False
    seeded = variant(test, random_state=rng, n_jobs=1, verbose=False)
    try:
        result = examine_one(seeded, data, alpha).result
    except ValueError as error:
        raise ValueError(f"Trial {number} failed: {error}") from error
    return result.pvalue, bool(result.notes)


@shared_docs
def rejection_rate(
    estimator: Any,
    process: Process,
    n_trials: int = 1000,
    *,
    alpha: float = 0.05,
    random_state: Seed = None,
    n_jobs: int | None = None,
    verbose: bool = False,
) -> RejectionRate:
    """Run a test on many draws of a process, and count the rejections.

    Parameters
    ----------
    estimator : estimator or callable
        Any of the tests, a pipeline or search that ends in one, or a function
        from data to a p-value.
    process : callable
        Takes a NumPy ``Generator`` and returns one series, or one panel for a panel test.
    n_trials : int, default 1000
        The number of draws.
    $alpha
    random_state : int, Generator or RandomState, optional
        Seeds the data and the tests. Trial i depends on it and i alone, so two tests run with one
        seed see the same data, and `n_jobs` changes nothing.
    n_jobs : int, optional
        Trials run on the active joblib backend.
    $verbose

    Returns
    -------
    RejectionRate
        The size or the power, with its Monte Carlo error.

    See Also
    --------
    Autoregression : The usual process.

    Examples
    --------
    >>> from unitroot import HybridADF
    >>> from unitroot.simulate import Autoregression, rejection_rate
    >>> power = rejection_rate(HybridADF(), Autoregression(200, phi=-0.2), 100, random_state=0)
    >>> power.rate > 0.9
    True
    """
    check_integer("n_trials", n_trials, 1, limits.MAX_TRIALS)
    check_probability("alpha", alpha)
    SEED.check("random_state", random_state)
    JOBS.check("n_jobs", n_jobs)
    if ends_in_test(estimator):
        estimator = variant(estimator)
        check_level(estimator, alpha)
    elif not callable(estimator):
        raise TypeError(f"estimator must be a unit root test or a function; got {estimator!r}.")
    if not callable(process):
        raise TypeError(f"process must be a function of a random generator; got {process!r}.")
    trial = partial(_trial, estimator, process, draw_key(random_state), alpha)
    pvalues, n_warned = np.empty(n_trials), 0
    with one_clock(verbose=verbose, n_jobs=n_jobs):
        options: dict[str, Any] = {"unit": "trial", "prefer": "processes"}
        outcomes = parallel_map(trial, range(n_trials), n_jobs=n_jobs, verbose=verbose, **options)
        for number, (pvalue, warned) in enumerate(outcomes):
            if not 0 <= pvalue <= 1:
                raise ValueError(f"Trial {number} gave {pvalue}, which is not a p-value.")
            pvalues[number] = pvalue
            n_warned += warned
    rate = float(np.mean(pvalues <= alpha))
    error = math.sqrt(rate * (1 - rate) / n_trials)
    return RejectionRate(rate, error, n_trials, alpha, pvalues, n_warned)
