"""What the panel tests share: reading the units, their lags, and the check for spikes."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Generic

import numpy as np

from ..._core.types import Integers
from ..._data.parameters import check_choice
from ..._data.patterns import check_random
from ..._data.problems import (
    Note,
    Notes,
    UnusableSeriesError,
    describe,
    list_names,
    warn,
    warn_of_notes,
)
from ..._data.series import Series, check_length, read_series
from ..._engine.driver import Bootstrap
from ..._engine.inference import Evidence
from ..._models.adjustment import Adjustment
from ..._models.detrending import N_TERMS
from ..._models.lags import check_lags
from ..._models.spikes import hangs_on_spikes, unit_has_spikes, without_spikes
from ..._reporting import cautions
from ..._reporting.question import PANEL, Question
from ..._reporting.result import UnitRootResult
from .conclusion import with_note
from .fit import Fit, ModelT, Outcome, gather_attributes
from .hypothesis import HypothesisTest

if TYPE_CHECKING:
    from typing_extensions import Self

Lags = int | str | Sequence[int | str] | Mapping[Any, int | str]
Results = dict[str, tuple[UnitRootResult, Notes]]  # by statistic


class PanelTest(HypothesisTest, Generic[ModelT]):
    """One question of all columns. Subclasses define `_fit_unit` and `_test_statistics`."""

    trend: str
    lags: Lags
    max_lags: int | None
    statistic: str
    _fewest_rows: int
    _too_short_hint = ""
    _for_one_series: str
    _fits: dict[int, Fit[ModelT]]  # by position in the training data
    _skipped: dict[Hashable, str]

    def _fit_unit(self, values: Any, lags: int | str) -> ModelT:
        raise NotImplementedError

    def _join_units(self) -> None:
        """Estimate what the units have in common, once each has its own model."""

    def _test_statistics(self, names: Sequence[str], bootstrap: Bootstrap, alpha: float) -> Results:
        raise NotImplementedError

    def _question(self) -> Question:
        return PANEL

    def _check_parameters(self) -> None:
        check_choice("trend", self.trend, N_TERMS)
        super()._check_parameters()

    def fit(self, X: Any, y: None = None) -> "Self":
        """Estimate each unit's regression. X has a column per unit."""
        self._fit(X, skip=False)
        return self

    def test(self, X: Any = None, *, alpha: float = 0.05, errors: str = "raise") -> UnitRootResult:
        """Test the fitted panel with `statistic`; ``test(X)`` is ``fit(X).test()``.

        Parameters
        ----------
        X : array-like or data frame, optional
            One column per unit.
        alpha : float, default 0.05
        errors : {"raise", "skip"}, default "raise"
            With "skip", unusable units are listed in ``result.skipped`` and the rest tested.
        """
        self._prepare(X, alpha, errors)
        return self._report([self.statistic], alpha)[self.statistic]

    def _prepare(self, X: Any, alpha: float, errors: str) -> None:
        check_choice("errors", errors, ("raise", "skip"))
        if X is not None:
            self._fit(X, errors == "skip")
        self._check_testable()
        self._check_alpha(alpha)

    def _examine(
        self, X: Any, alpha: float, skip: bool, keep: bool, verdict_only: bool
    ) -> list[Outcome]:
        self._fit(X, skip)
        result, notes = self._run([self.statistic], alpha)[self.statistic]
        return [Outcome(None, None, result, notes)]

    def _report(self, names: Sequence[str], alpha: float) -> dict[str, UnitRootResult]:
        found = self._run(names, alpha)
        self._warn_of_units()
        for note in dict.fromkeys(note for _, notes in found.values() for note in notes):
            warn_of_notes([(None, (note,))])
        return {name: result for name, (result, _) in found.items()}

    def _warn_of_units(self) -> None:
        warn_of_notes(
            (fit.series.name, fit.series.notes + fit.notes) for fit in self._fits.values()
        )
        if self._skipped:
            first = next(iter(self._skipped.values()))
            warn(f"The units {list_names(list(self._skipped))} were skipped. {first}")

    def _fit(self, X: Any, skip: bool) -> None:
        self._check_parameters()
        data = self._read_training(X)
        if data.flat:
            raise ValueError(
                f"A panel needs one column per unit; for one series use {self._for_one_series}."
            )
        self._fits, self._skipped = {}, {}
        for position, lags in enumerate(self._lags_by_unit(data.names)):
            try:
                series = read_series(data, position, self.missing)
                check_length(series, data, self._fewest_rows, self._too_short_hint)
                self._fits[position] = self._fit_series(series, lags)
            except UnusableSeriesError as error:
                reason = self._skipped[data.names[position]] = (
                    f"{describe(data.names[position])} {error}"
                )
                if not skip:
                    raise ValueError(reason) from None
        if not self._fits:
            raise ValueError(
                f"No unit of the panel can be tested. {next(iter(self._skipped.values()))}"
            )
        self._join_units()
        self.__dict__.update(gather_attributes(self._models, flat=False))
        self._remember(data)

    def _fit_series(self, series: Series, lags: int | str) -> Fit[ModelT]:
        check_random(series.values)
        adjustment = Adjustment.of(series, self.trend == "ct", None)
        values = adjustment.apply(series)
        notes = cautions.far_start(values, self.trend) + cautions.season_in_unit(series)
        return Fit(series, self._fit_unit(values, lags), adjustment, notes)

    @property
    def _models(self) -> list[ModelT]:
        return [fit.model for fit in self._fits.values()]

    def _dates_by_unit(self) -> list[Integers]:
        """Each value's place among the dates on which any unit has one."""
        rows = [fit.series.rows for fit in self._fits.values()]
        used = np.zeros(len(self._training.values), bool)
        used[: min(each[0] for each in rows)] = True
        for each in rows:
            used[each] = True
        places = used.cumsum() - 1
        return [places[each] for each in rows]

    def _lags_by_unit(self, names: tuple[Hashable, ...]) -> list[Any]:
        lags: Any = self.lags
        if hasattr(lags, "keys"):
            missing = [name for name in names if name not in lags]
            if missing:
                raise ValueError(f"lags has no entry for the units {list_names(missing)}.")
            each = [lags[name] for name in names]
        else:
            each = list(lags) if np.ndim(lags) == 1 else [lags] * len(names)
        if len(each) != len(names):
            raise ValueError(f"lags has {len(each)} entries for {len(names)} units.")
        for value in each:
            check_lags(value, self.max_lags)
        return each

    @property
    def _lags_asked(self) -> list[Any]:
        each = self._lags_by_unit(self._training.names)
        return [each[position] for position in self._fits]

    def _run(self, names: Sequence[str], alpha: float) -> Results:
        bootstrap = self._start_bootstrap()
        found = self._test_statistics(names, bootstrap, alpha)
        rejected = [name for name, (result, _) in found.items() if result.reject]
        for name, doubt in self._doubts_of_spikes(rejected, bootstrap, alpha) if rejected else ():
            found[name] = with_note(*found[name], doubt)
        return found

    def _doubts_of_spikes(
        self, names: list[str], bootstrap: Bootstrap, alpha: float
    ) -> Iterable[tuple[str, Note]]:
        mended, places = self._bare(), []
        mended._training, mended._fits, mended._skipped = self._training, dict(self._fits), {}
        try:
            for (position, fit), lags in zip(self._fits.items(), self._lags_asked, strict=True):
                if found := without_spikes(fit.series, fit.adjusted):
                    mended._fits[position] = self._fit_series(found[0], lags)
                    places.append(f"{fit.series.name!r} at {found[1]}")
            if not places:
                return []
            mended._join_units()
            again = mended._test_statistics(names, replace(bootstrap, verbose=False), alpha)
        except ValueError:
            return []  # the spikes are all that moves
        more = f" and {len(places) - 3} more units" * (len(places) > 3)
        doubt = hangs_on_spikes("; ".join(places[:3]) + more)
        return [(name, doubt) for name in names if not again[name][0].reject]

    def _warn_of_spikes(self, chosen: Iterable[bool]) -> None:
        """For units that are rejected one by one, where each spike may be the reason."""
        fits = [fit for fit, wanted in zip(self._fits.values(), chosen, strict=True) if wanted]
        found = (
            (fit.series.name, without_spikes(fit.series, fit.adjusted, glaring=True))
            for fit in fits
        )
        warn_of_notes((name, (unit_has_spikes(each[1]),)) for name, each in found if each)

    def _unit_columns(self) -> dict[str, Any]:
        models: list[Any] = self._models
        return {
            "unit": [fit.series.name for fit in self._fits.values()],
            "phi": [model.phi for model in models],
            "lags": [model.lags for model in models],
            "nobs": [model.nobs for model in models],
        }

    def _conclude_panel(
        self, name: str, evidence: Evidence, alpha: float, reverts: Callable[[], bool], units: Any
    ) -> tuple[UnitRootResult, Notes]:
        gapped = [fit.series.name for fit in self._fits.values() if fit.series.notes]
        closed = f"Missing values were left out and closed up in the units {list_names(gapped)}."
        notes = (Note(closed, "gaps", quiet=True),) * bool(gapped) + evidence.notes
        return self._judge(alpha, keep=True).conclude(
            replace(evidence, notes=notes, settings=evidence.settings | {"statistic": name}),
            reverts,
            name=None,
            lags=tuple(units["lags"].tolist()),
            nobs=int(units["nobs"].sum()),
            units=units,
            skipped=dict(self._skipped) or None,
        )
