"""How many lagged differences a regression gets.

A `LagChoice` is a rule with its limit, and the kernel applies it, to the sample and to every
replicate alike. The default rule is Ng and Perron's (2001) modified AIC, and the default limit
Schwert's (1989).
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._constants import limits
from ..._core.least_squares.adf import ADFStatistic, Form
from ..._core.replicates.statistic import LagRule
from ..._core.types import Floats
from ..._data.problems import UnusableSeriesError
from ..description.detrending import N_TERMS, trend_projector
from ..description.volatility import fit_volatility

RESCALED = "rescaled-maic"
RULES = {"maic": LagRule.MAIC, RESCALED: LagRule.MAIC, "aic": LagRule.AIC, "bic": LagRule.BIC}
T_SIG = "t-sig"  # it takes many lags, which only a bootstrap that rebuilds the series can bear
_EVERY_RULE = RULES | {T_SIG: LagRule.T_SIG}


def usual_limit(n: int) -> int:
    return max(min(int(12 * (n / 100) ** 0.25), (n - 10) // 4, limits.MAX_LAGS), 0)


def feasible_lags(n: int, trend: str) -> int:
    """Those that leave twice as many rows as coefficients, as a replicate may weigh only half."""
    return max((n - 3 - 2 * N_TERMS[trend]) // 3, 0)


def lag_limit(lags: int | str, max_lags: int | None, usual: int, feasible: int, case: str) -> int:
    """The order asked for, or the largest that a rule may try. `case` says what limits it."""
    name, wanted = ("max_lags", max_lags) if isinstance(lags, str) else ("lags", lags)
    feasible = max(feasible, 0)
    if wanted is not None and wanted > feasible:
        raise UnusableSeriesError(
            f"{case.format(f'{name}={wanted}')}. Use at most {feasible} lags."
        )
    return min(usual, feasible) if wanted is None else int(wanted)


def rescaling(diffs: Floats) -> Floats | None:
    """The weights that even out the differences' volatility, if it changes."""
    volatility = fit_volatility(diffs)
    return volatility.scales.min() / volatility.scales if volatility.gain else None


@dataclass
class LagChoice:
    """A rule and its limit, as the sample and every replicate apply them."""

    rule: LagRule
    limit: int  # the order itself if the rule is FIXED
    weights: Floats | None = None  # of the differences

    @classmethod
    def of(
        cls,
        levels: Floats,
        lags: int | str,
        max_lags: int | None,
        trend: str,
        usual: int | None = None,
    ) -> "LagChoice":
        n = len(levels)
        feasible = feasible_lags(n, trend)
        case = f"has {n} observations, too few for {{}} with trend={trend!r}"
        limit = lag_limit(
            lags, max_lags, usual_limit(n) if usual is None else usual, feasible, case
        )
        return cls.within(limit, lags, levels)

    @classmethod
    def within(cls, limit: int, lags: int | str, levels: Floats, stride: int = 1) -> "LagChoice":
        if not isinstance(lags, str):
            return cls(LagRule.FIXED, limit)
        if lags != RESCALED or not limit:
            return cls(_EVERY_RULE[lags], limit)
        diffs = levels[stride:] - levels[:-stride]
        return cls(RULES[lags], limit, rescaling(diffs - np.median(diffs)))

    @property
    def settings(self) -> dict[str, object]:
        """What a result must show in place of the `lags` asked for, if BIC may have stood in."""
        return {"lags": "bic"} if self.rule == LagRule.BIC else {}

    def statistic(
        self, n: int, form: Form, trend: str, method: str, terms: str, **options: Any
    ) -> ADFStatistic:
        """Detrend by `method`, then regress with the trend `terms` inside the regression."""
        projectors = trend_projector(n, trend, method), trend_projector(n, trend, "ols")
        return ADFStatistic(
            form,
            *projectors,
            N_TERMS[trend],
            N_TERMS[terms],
            self.rule,
            self.limit,
            self.weights,
            **options,
        )

    def order(self, levels: Floats, trend: str) -> int:
        if self.rule == LagRule.FIXED:
            return self.limit
        return self.statistic(len(levels), Form.T_RATIO, trend, "ols", "n").lags_of(levels)


def select_lags(levels: Floats, lags: int | str, max_lags: int | None, trend: str) -> int:
    return LagChoice.of(levels, lags, max_lags, trend).order(levels, trend)
