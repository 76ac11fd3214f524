"""What all tests share: the common parameters, and their checks."""

import math
from copy import copy
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._core.types import Seed
from ..._data.columns import Columns
from ..._data.parameters import check_jobs, check_probability, check_seed
from ..._data.problems import warn
from ..._engine.driver import Bootstrap, check_resamples
from ..._reporting.question import Question
from .conclusion import Judge
from .fit import Outcome
from .series import SeriesEstimator, defaults_of

if TYPE_CHECKING:
    from typing_extensions import Self

_RUN_PARAMETERS = ("random_state", "n_jobs", "verbose")


class HypothesisTest(SeriesEstimator):
    """Subclasses define `_question` and `_examine`, and extend `_check_parameters`."""

    n_resamples: int
    random_state: Seed
    n_jobs: int | None
    verbose: bool
    # These shape only the draws, so they may change between `fit` and `test`.
    _test_parameters: tuple[str, ...] = ("n_resamples", "weights")

    def _question(self) -> Question:
        raise NotImplementedError

    def _examine(
        self, X: Any, alpha: float, skip: bool, keep: bool, verdict_only: bool
    ) -> list[Outcome]:
        """Fit and test X without warning of the results' notes."""
        raise NotImplementedError

    def _n_replicates(self) -> int:
        return self.n_resamples

    def _check_draws(self) -> None:
        check_resamples(self.n_resamples)

    def _check_parameters(self) -> None:
        self._check_draws()
        check_seed(self.random_state)
        check_jobs(self.n_jobs)

    def _parameters(self) -> dict[str, Any]:
        own_class: type = type(self)
        return {name: getattr(self, name) for name in defaults_of(own_class)}

    def _bare(self, **changes: Any) -> "Self":
        """A checked copy without the fitted data."""
        bare = type(self)(**self._parameters() | changes)
        bare._check_parameters()
        return bare

    def _start_bootstrap(self) -> Bootstrap:
        return Bootstrap.start(self.random_state, self._n_replicates(), self.n_jobs, self.verbose)

    def _remember(self, columns: Columns) -> None:
        super()._remember(columns)
        free = (*_RUN_PARAMETERS, *self._test_parameters)
        self._fitted_with = {k: copy(v) for k, v in self._parameters().items() if k not in free}

    def _check_testable(self) -> None:
        self._check_fitted()
        self._check_parameters()
        for name, fitted in self._fitted_with.items():
            if not np.array_equal(fitted, getattr(self, name)):
                raise ValueError(f"{name} has changed since fit; fit the model again.")

    def _check_alpha(self, alpha: float) -> None:
        check_probability("alpha", alpha)
        count, sides = self._n_replicates(), self._question().sides
        if count and sides / (count + 1) > alpha:
            warn(
                f"n_resamples={count} is too small for alpha={alpha:g}: the test can never "
                f"reject. Use at least {math.ceil(sides / alpha) - 1}."
            )

    def _judge(self, alpha: float, keep: bool) -> Judge:
        return Judge(type(self).__name__, self._parameters(), self._question(), alpha, keep)
