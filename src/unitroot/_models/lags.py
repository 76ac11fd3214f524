"""How many lagged differences a regression gets."""

from typing import Any

from .._core.least_squares.autoregression import LagRule, choose_lags
from .._core.types import Floats
from .._data.parameters import MAX_LAGS, check_integer, is_integer
from .._data.problems import UnusableSeriesError
from .detrending import N_TERMS, detrend

RULES = {"maic": LagRule.MAIC, "aic": LagRule.AIC, "bic": LagRule.BIC}


def check_lags(lags: Any, max_lags: Any) -> None:
    if is_integer(lags):
        check_integer("lags", lags, 0, MAX_LAGS)
    elif not (isinstance(lags, str) and lags in RULES):
        raise ValueError(f"lags must be an integer, 'maic', 'aic' or 'bic'; got {lags!r}.")
    if max_lags is not None:
        check_integer("max_lags", max_lags, 0, MAX_LAGS)


def lag_limit(lags: int | str, max_lags: int | None, n: int, trend: str) -> int:
    """The order asked for, or the largest that a rule may try."""
    name, wanted = ("max_lags", max_lags) if isinstance(lags, str) else ("lags", lags)
    # Twice as many rows as coefficients, since a replicate may give half of them no weight.
    feasible = (n - 3 - 2 * N_TERMS[trend]) // 3
    if wanted is None:
        return min(int(12 * (n / 100) ** 0.25), (n - 10) // 4, MAX_LAGS)
    if wanted > feasible:
        raise UnusableSeriesError(
            f"has {n} rows, too few for {name}={wanted} with trend={trend!r}. "
            f"Use at most {feasible} lags."
        )
    return int(wanted)


def select_lags(levels: Floats, lags: int | str, max_lags: int | None, trend: str) -> int:
    limit = lag_limit(lags, max_lags, len(levels), trend)
    if not isinstance(lags, str):
        return limit
    return choose_lags(detrend(levels, trend, "ols")[0], RULES[lags], limit)
