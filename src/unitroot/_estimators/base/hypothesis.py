"""What all tests share: checking the common parameters, and turning evidence into a result."""

import inspect
import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from copy import copy
from functools import cache
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from ..._core.types import Floats
from ..._data.columns import Columns
from ..._data.parameters import check_probability, is_integer
from ..._data.problems import list_names, warn
from ..._engine.inference import Evidence
from ..._reporting.result import UnitRootResult
from .series import Forecaster

if TYPE_CHECKING:
    from typing_extensions import Self

_RUN_PARAMETERS = ("random_state", "n_jobs", "verbose")
_AROUND = {"n": "zero", "c": "a constant mean", "ct": "a linear trend"}


class Model(Protocol):
    """One fitted series, as plain data."""

    @property
    def lags(self) -> int: ...

    @property
    def residuals(self) -> Floats: ...

    def forecast(self, values: Floats) -> Floats: ...

    def reverts(self) -> bool: ...

    def attributes(self) -> dict[str, Any]: ...


@cache
def _parameter_names(estimator_class: type) -> tuple[str, ...]:
    return tuple(inspect.signature(estimator_class).parameters)


def warn_of_notes(notes_by_name: Iterable[tuple[Hashable, tuple[str, ...]]]) -> None:
    """Give each note once, naming the series it applies to."""
    names_by_note: dict[str, list[Hashable]] = {}
    for name, notes in notes_by_name:
        for note in notes:
            names_by_note.setdefault(note, []).append(name)
    for note, names in names_by_note.items():
        warn(note if names == [None] else f"Series {list_names(names)}: {note}")


class UnitRootTest(Forecaster):
    """The base of the univariate tests and the panel test."""

    trend: str
    # These shape only the draws, so they may change between `fit` and `test`.
    _test_parameters: tuple[str, ...] = ("n_resamples", "weights")

    def _check_parameters(self) -> None:
        raise NotImplementedError

    def _test_one(self, X: Any, alpha: float) -> UnitRootResult:
        """Fit and test one series or panel, leaving any warnings in the result's notes."""
        raise NotImplementedError

    def _parameters(self) -> dict[str, Any]:
        own_class: type = type(self)
        return {name: getattr(self, name) for name in _parameter_names(own_class)}

    def _bare(self) -> "Self":
        """A checked copy without the fitted data."""
        self._check_parameters()
        return type(self)(**self._parameters())

    def _model_parameters(self) -> dict[str, Any]:
        free = (*_RUN_PARAMETERS, *self._test_parameters)
        return {name: value for name, value in self._parameters().items() if name not in free}

    def _remember(self, columns: Columns) -> None:
        super()._remember(columns)
        self._fitted_with = {name: copy(value) for name, value in self._model_parameters().items()}

    def _set_attributes(self, models: Sequence[Model], flat: bool) -> None:
        """For several series, numbers become arrays and arrays become lists."""
        each = [model.attributes() for model in models]
        for name, first in each[0].items() if each else ():
            values = [attributes[name] for attributes in each]
            gathered = values if isinstance(first, np.ndarray) else np.array(values)
            setattr(self, name, first if flat else gathered)

    def _forecast_each(
        self, models: Mapping[int, Model], columns: Columns, record: Floats
    ) -> Floats:
        forecasts = np.full(record.shape, np.nan)
        for position, model in models.items():
            span = self._span(columns, record, position)
            forecasts[span, position][1:] = model.forecast(record[span, position])
        return forecasts

    def _check_testable(self) -> None:
        self._check_fitted()
        self._check_parameters()
        for name, fitted in self._fitted_with.items():
            if not np.array_equal(fitted, getattr(self, name)):
                raise ValueError(f"{name} has changed since fit; fit the model again.")

    def _check_alpha(self, alpha: float) -> None:
        check_probability("alpha", alpha)
        n_resamples = getattr(self, "n_resamples", None)
        sides = 2 if getattr(self, "alternative", None) == "two-sided" else 1
        if n_resamples is not None and sides / (n_resamples + 1) > alpha:
            warn(
                f"n_resamples={n_resamples} is too small for alpha={alpha:g}: the test can never "
                f"reject. Use at least {math.ceil(sides / alpha) - 1}."
            )

    def _hypotheses(self) -> tuple[str, str]:
        reverts = f"it reverts to {_AROUND[self.trend]}"
        alternatives = {
            "stationary": reverts,
            "explosive": "it is explosive",
            "two-sided": f"{reverts}, or is explosive",
        }
        return "the series has a unit root", alternatives[
            getattr(self, "alternative", "stationary")
        ]

    def _conclude(
        self,
        evidence: Evidence,
        alpha: float,
        reverts: Callable[[], bool],
        keep: bool,
        **fields: Any,
    ) -> UnitRootResult:
        """`reverts` is called only on a rejection, to check the fitted model's direction."""
        pvalue, critical_values = evidence.decide(alpha)
        settings = {
            name: value
            for name, value in (self._parameters() | evidence.settings).items()
            if name not in _RUN_PARAMETERS and value is not None
        }
        if is_integer(seed := self._parameters()["random_state"]):
            settings["random_state"] = int(seed)
        null, alternative = self._hypotheses()
        replicates = evidence.reference
        return UnitRootResult(
            test=type(self).__name__,
            statistic=float(evidence.statistic),
            pvalue=pvalue,
            alpha=float(alpha),
            mean_reverting=bool(pvalue <= alpha and reverts()),
            tail=evidence.tail,
            critical_values=critical_values,
            null_distribution=replicates if keep and not isinstance(replicates, str) else None,
            null_hypothesis=null,
            alternative_hypothesis=alternative,
            settings=settings,
            n_redraws=evidence.n_redraws,
            notes=evidence.notes + (evidence.doubts if pvalue <= alpha else ()),
            **fields,
        )
