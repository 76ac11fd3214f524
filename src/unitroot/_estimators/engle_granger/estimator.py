"""The test of whether a spread reverts."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import partial, reduce
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray
from sklearn.base import TransformerMixin

from ..._core.types import Floats, Integers, Seed
from ..._data.alignment import align
from ..._data.columns import Columns
from ..._data.parameters import check_choice, check_flag, check_probability
from ..._data.patterns import check_random
from ..._data.problems import Note, Notes, UnusableSeriesError, describe, naming, warn_of_notes
from ..._data.series import MIN_ROWS, Series, check_length, read_series
from ..._engine.driver import Bootstrap
from ..._engine.inference import Evidence
from ..._engine.scheduling import map_series, one_by_one
from ..._models.autoregression import t_ratio
from ..._models.detrending import N_TERMS
from ..._models.lags import check_lags
from ..._models.spikes import hangs_on_spikes, without_spikes
from ..._reporting import cautions, plots
from ..._reporting.question import Question, Wording
from ..._reporting.result import UnitRootResult
from ..._reporting.result_set import UnitRootResults
from ..base.fit import Outcome
from ..base.hypothesis import HypothesisTest
from .model import SpreadModel, SpreadNull, fit_spread

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from typing_extensions import Self

MAX_SERIES = 20
_QUESTION = Question(
    "the series are not cointegrated: their spread has a unit root",
    "the spread reverts",
    Wording("cointegration", "cointegration found", "no cointegration found"),
    decides=None,
)


def _shared_rows(group: Sequence[Series]) -> Integers:
    return reduce(partial(np.intersect1d, assume_unique=True), (series.rows for series in group))


class EngleGranger(TransformerMixin, HypothesisTest):
    """The cointegration test of Engle and Granger (1987): does a fitted spread revert?

    The first column is regressed on the others, and the statistic is the ADF t ratio of what is
    left, so the order of the columns matters. Every replicate refits that regression. A spread
    that was fitted must not go to a one-series test, which would reject far too often.

    Parameters
    ----------
    trend : {"c", "ct", "n"}, default "c"
        The terms in the regression of the first column on the others.
    lags, max_lags, missing, n_resamples, random_state, n_jobs, verbose
        As for `HybridADF`. BIC stands in for MAIC on a spread that plainly reverts fast. Only
        the dates that all series have are used.

    Attributes
    ----------
    coef_ : ndarray of shape (n_series - 1,)
        The spread is the first column, less ``coef_`` times the others and the trend terms.
    intercept_, trend_coef_ : float
    lags_ : int

    Examples
    --------
    >>> import numpy as np
    >>> from unitroot import EngleGranger
    >>> rng = np.random.default_rng(0)
    >>> x = rng.normal(size=250).cumsum()
    >>> model = EngleGranger(random_state=0)
    >>> model.test({"y": 2 * x + rng.normal(size=250), "x": x}).verdict
    'cointegration found at the 5% level'
    >>> model.coef_.round(1)
    array([2.])
    """

    coef_: Floats
    intercept_: float
    trend_coef_: float

    def __init__(
        self,
        *,
        trend: str = "c",
        lags: int | str = "maic",
        max_lags: int | None = None,
        missing: str = "auto",
        n_resamples: int = 1999,
        random_state: Seed = None,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.trend = trend
        self.lags = lags
        self.max_lags = max_lags
        self.missing = missing
        self.n_resamples = n_resamples
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose

    def fit(self, X: Any, y: Any = None) -> "Self":
        """Regress the first column of X on the others. `y` is ignored."""
        self._check_parameters()
        data = self._read_training(X)
        self._group = []
        for position, name in enumerate(data.names):
            with naming(name):
                self._group.append(self._read_series(data, position))
        self._check_width(data, MAX_SERIES)
        with naming(data.names[0]):
            self._model = self._fit_group(self._group, data.ticks)
        self.__dict__.update(self._model.attributes())
        self._remember(data)
        return self

    def test(self, X: Any = None, *, alpha: float = 0.05) -> UnitRootResult:
        """Test the fitted spread; ``test(X)`` is ``fit(X).test()``."""
        outcome = self._examine(X, alpha, False, True, False)[0]
        self._check_alpha(alpha)
        warn_of_notes([(None, outcome.notes)])
        assert outcome.result is not None
        return outcome.result

    def test_pairs(
        self, X: Any, *, alpha: float = 0.05, errors: str = "raise", keep_distribution: bool = True
    ) -> UnitRootResults:
        """Test every pair of columns on the dates that both have, the earlier column on the later.

        The results are named ``(first, second)``. Among many pairs some reject by luck, so
        `UnitRootResults.adjust` them; "by" and "holm" allow for pairs that share a series. The
        arguments are those of `HybridADF.test`, and the estimator's own fit is left as it was.
        """
        check_choice("errors", errors, ("raise", "skip"))
        check_flag("keep_distribution", keep_distribution)
        bare, usable, skipped = self._bare(), [], {}
        self._check_alpha(alpha)
        data = bare._read_training(X)
        self._check_width(data, None)
        for position, name in enumerate(data.names):
            try:
                usable.append(self._read_series(data, position))
            except UnusableSeriesError as error:
                skipped[name] = f"{describe(name)} {error}"
                if errors == "raise":
                    raise ValueError(skipped[name]) from None
        work = partial(bare._test_pair, data.ticks, alpha, keep_distribution, errors == "skip")
        pairs = list(combinations(usable, 2))
        bootstrap = self._start_bootstrap()
        done = map_series(one_by_one(work), pairs, bootstrap, self.n_jobs, len(data.values))
        warn_of_notes((outcome.name, outcome.notes) for outcome in done)
        skipped |= {outcome.name: outcome.reason for outcome in done if outcome.reason}
        return UnitRootResults((outcome.result for outcome in done if outcome.result), skipped)

    def transform(self, X: Any) -> Floats:
        """The spread, as one column; NaN where a series has no value."""
        columns = self._read_like_training(X)
        record = align(self._training, columns, self.missing).together()
        columns = record.new
        for position in range(len(columns.names)):
            record.stretches(position, record.column(position), self.missing)
        spread = columns.values[:, 0] - columns.values[:, 1:] @ self.coef_ - self.intercept_
        spread -= self.trend_coef_ * record.ticks[record.new_rows[:, 0]]
        return columns.as_given(spread[:, None])

    def plot_spread(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the fitted spread on the dates that all series share."""
        self._check_fitted()
        rows, first = _shared_rows(self._group), self._group[0]
        values = self._model.spread.levels * self._model.scale
        spread = replace(first, values=values, first_row=int(rows[0]), gapped_rows=rows)
        return plots.spread(spread, ax)

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """The one name, "spread"."""
        self._input_names(input_features)
        return np.array(["spread"], dtype=object)

    def _check_parameters(self) -> None:
        check_choice("trend", self.trend, N_TERMS)
        check_lags(self.lags, self.max_lags)
        super()._check_parameters()

    def _question(self) -> Question:
        return _QUESTION

    def _check_width(self, data: Columns, most: int | None) -> None:
        width = len(data.names)
        if width < 2:
            raise ValueError(
                "EngleGranger needs a column for each of two or more series; got 1 feature(s)."
            )
        if most is not None and width > most:
            raise ValueError(
                f"X has {width} series, beyond the limit of {most} in one spread. For every pair, "
                "use test_pairs."
            )

    def _read_series(self, data: Columns, position: int) -> Series:
        series = read_series(data, position, self.missing)
        check_length(series, data, MIN_ROWS)
        check_random(series.values)
        notes = tuple(
            replace(note, text=f"{describe(series.name)}: {note}")
            for note in series.notes + cautions.season_in_unit(series)
            if isinstance(note, Note)
        )
        return replace(series, notes=notes)

    def _fit_group(self, group: Sequence[Series], ticks: Integers) -> SpreadModel:
        rows, needed = _shared_rows(group), max(MIN_ROWS, len(group) + 5)
        if len(rows) < needed:
            raise UnusableSeriesError(
                f"shares {len(rows)} rows with the other series; a test needs at least {needed}."
            )
        values = np.array([series.values[np.searchsorted(series.rows, rows)] for series in group])
        for series, shared in zip(group, values, strict=True):
            if not np.ptp(shared):
                raise UnusableSeriesError(
                    f"cannot be tested, since {series.name!r} is constant on the shared dates."
                )
        return fit_spread(values, ticks[rows], self.trend, self.lags, self.max_lags)

    def _weigh(self, model: SpreadModel, bootstrap: Bootstrap) -> Evidence:
        replicates = bootstrap.run(SpreadNull.of(model).kernel)
        return Evidence(
            t_ratio(model.spread), "left", replicates.values[:, 0], replicates.n_redraws
        )

    def _test_group(
        self,
        group: Sequence[Series],
        model: SpreadModel,
        ticks: Integers,
        bootstrap: Bootstrap,
        alpha: float,
        keep: bool,
    ) -> Outcome:
        evidence, name = self._weigh(model, bootstrap), tuple(series.name for series in group)
        notes: Notes = tuple(note for series in group for note in series.notes)
        if evidence.decide(alpha)[0] <= alpha:
            notes += self._doubt_of_spikes(group, ticks, replace(bootstrap, verbose=False), alpha)
        spread = model.spread
        result, notes = self._judge(alpha, keep).conclude(
            replace(evidence, notes=notes),
            spread.reverts,
            name=name,
            lags=spread.lags,
            nobs=spread.nobs,
        )
        return Outcome(name, None, result, notes)

    def _doubt_of_spikes(
        self, group: Sequence[Series], ticks: Integers, bootstrap: Bootstrap, alpha: float
    ) -> Notes:
        found = [without_spikes(series, series.values) for series in group]
        places = [f"{each[0].name!r} at {each[1]}" for each in found if each]
        if not places:
            return ()
        mended = [each[0] if each else series for each, series in zip(found, group, strict=True)]
        try:
            pvalue = self._weigh(self._fit_group(mended, ticks), bootstrap).decide(alpha)[0]
        except UnusableSeriesError:
            return ()  # the spikes are all that moves
        return (hangs_on_spikes("; ".join(places)),) if pvalue > alpha else ()

    def _test_pair(
        self,
        ticks: Integers,
        alpha: float,
        keep: bool,
        skip: bool,
        bootstrap: Bootstrap,
        pair: tuple[Series, Series],
    ) -> Outcome:
        name: Hashable = (pair[0].name, pair[1].name)
        try:
            return self._test_group(
                pair, self._fit_group(pair, ticks), ticks, bootstrap, alpha, keep
            )
        except UnusableSeriesError as error:
            reason = f"In the pair {name!r}, the first {error}"
            if not skip:
                raise ValueError(reason) from None
            return Outcome(name, reason=reason)

    def _examine(
        self, X: Any, alpha: float, skip: bool, keep: bool, verdict_only: bool
    ) -> list[Outcome]:
        check_probability("alpha", alpha)
        if X is not None:
            self.fit(X)
        self._check_testable()
        with naming(self._training.names[0]):
            ticks, bootstrap = self._training.ticks, self._start_bootstrap()
            return [self._test_group(self._group, self._model, ticks, bootstrap, alpha, keep=True)]
