"""How a p-value depends on the settings.

Some settings, such as a block length, change the bootstrap and not the fitted model, so a grid
search by forecasts cannot choose them. Every setting gets the same seed, so that p-values differ by
the setting and not by chance.
"""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from sklearn.base import clone
from sklearn.model_selection import ParameterGrid

from .._budget.clock import ON_THE_ESTIMATOR, in_turn, one_clock
from .._core.types import Floats
from .._data.containers.opening import in_memory, is_stream
from .._docstrings import shared_docs
from .._engine.driver import draw_key
from .._estimators.base.contract import (
    ends_in_test,
    is_test,
    last_test,
    outcomes_of,
    presented,
    searched_parameters,
    seeded,
    variant,
)
from .._format import Stored
from .._reporting import plots
from .._reporting.result import UnitRootResult, floor_of
from .._reporting.table import Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Grid = Mapping[str, Sequence[Any]]


class SensitivityTable(Table):
    """What `sensitivity` returns: a `Table` that can plot itself."""

    _stored: ClassVar[Mapping[str, Stored]] = {
        **Table._stored,
        "_varied": Stored("varied"),
        "_alpha": Stored("alpha"),
    }

    def __init__(
        self, columns: Mapping[str, Any], title: str, varied: list[str], alpha: float, floor: Floats
    ):
        super().__init__(columns, title)
        self._varied, self._alpha, self._floor = varied, alpha, floor

    @shared_docs
    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the p-value against the parameter with most values, a line for each of the rest.

        Parameters
        ----------
        $ax

        $returns_axes
        """
        return plots.sensitivity(self, self._varied, self._alpha, ax)


@shared_docs
def sensitivity(
    estimator: Any, X: Any, param_grid: Grid | Sequence[Grid], *, alpha: float = 0.05
) -> SensitivityTable:
    """Run a test at every setting of a grid, from the same seed.

    This shows whether a verdict survives reasonable choices. Do not report the smallest p-value:
    the best of many tries rejects a true unit root far more often than `alpha`.

    Parameters
    ----------
    estimator : estimator
        Any of the tests, with the settings that stay fixed; or a pipeline or search that ends in
        one, whose parameters have names such as "setarrbb__block_length".
    $X
    param_grid : dict or list of dicts
        The values to try for each parameter, as in scikit-learn's ``GridSearchCV``.
    $alpha

    Returns
    -------
    SensitivityTable
        A `Table` that can plot itself. It has a column for each parameter, "series" for several
        series, and "test_statistic", "pvalue", "reject" and "lags_used".

    See Also
    --------
    tabulate : Several tests side by side.

    Examples
    --------
    >>> from unitroot import HybridADF, sensitivity
    >>> from unitroot.datasets import load_macro
    >>> table = sensitivity(HybridADF(random_state=0), load_macro()["m1"], {"lags": [0, 4, 8]})
    >>> table["reject"]
    array([False, False, False])
    """
    if not ends_in_test(estimator):
        raise TypeError(
            "estimator must be a unit root test, or a pipeline or search that ends in one; "
            f"got {estimator!r}."
        )
    settings, test = list(ParameterGrid(param_grid)), last_test(estimator)
    varied = list(dict.fromkeys(name for setting in settings for name in setting))
    if not varied:
        raise ValueError("param_grid is empty; give the values of at least one parameter.")
    if overridden := sorted(searched_parameters(estimator).intersection(varied)):
        raise ValueError(
            f"The search sets {overridden[0]!r} itself, so every row would be the same. Take it "
            "out of the search's own grid."
        )
    X, seed = in_memory(X) if is_stream(X) else X, draw_key(clone(test).random_state)[0]
    rows, floors = [], []
    with one_clock(verbose=test.verbose, n_jobs=test.n_jobs, setter=ON_THE_ESTIMATOR):
        for setting in in_turn(settings):
            model = clone(estimator).set_params(**setting)
            has_seed = is_test(model) and model.random_state is not None
            found = _result(variant(model) if has_seed else seeded(model, seed), X, alpha)
            for result in [found] if isinstance(found, UnitRootResult) else found:
                floors.append(floor_of(result))
                row = {} if result is found else {"series": result.name}
                row |= {name: model.get_params()[name] for name in varied}
                row |= {"test_statistic": result.statistic, "pvalue": result.pvalue}
                rows.append(row | {"reject": result.reject, "lags_used": result.lags})
    columns = {name: [row[name] for row in rows] for name in rows[0]}
    keys = [name for name in columns if name == "series" or name in varied]
    title = f"Sensitivity of {type(test).__name__}"
    return SensitivityTable(columns, title, keys, alpha, np.array(floors))


def _result(model: Any, X: Any, alpha: float) -> Any:
    if is_test(model):
        return model.test(X, alpha=alpha)
    outcomes, is_one = outcomes_of(model, X, alpha)
    return presented(outcomes, is_one=is_one)
