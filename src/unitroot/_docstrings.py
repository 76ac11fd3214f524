"""The text that several public docstrings share. A line of `$name`s stands for their entries.

So a parameter such as `lags` is described once, and reads the same in every estimator. The
decorator `shared_docs` expands the names when the class is defined, and `help` shows the full text.
"""

import re
import textwrap
from typing import TypeVar

Documented = TypeVar("Documented")

_ENTRIES = """
X : array-like, series or data frame
    One series, one column for each series, or a long table. Without dates, the oldest observation
    comes first.
y : None
    Ignored; it is there for scikit-learn's pipelines.
trend : {"c", "ct", "n"}, default "c"
    The deterministic terms: a constant, a constant and a linear trend, or none.
lags : {"maic", "rescaled-maic", "aic", "bic"} or int, default "maic"
    The number of lagged differences, or the information criterion that chooses it. MAIC is Ng and
    Perron's modified AIC, and "rescaled-maic" makes it robust to heteroskedasticity.
max_lags : int, optional
    The most lags that a criterion may choose; by default 12 (n / 100) ** 0.25, and fewer for a
    short series.
weights : {"rademacher", "mammen", "exponential", "lognormal", "mixture"}, default "rademacher"
    The distribution of the bootstrap's random weights. Rademacher weights are 0 or 2.
residuals : {"regression", "differences"}, default "regression"
    The residual-based bootstrap, or the difference-based one, which takes the first differences
    without removing phi * y[t-1]. That costs a little power.
period : {None, "auto"} or int, default None
    Remove a deterministic seasonal pattern of this period, such as 12 for months. "auto" reads the
    period from the dates, and adjusts only if the pattern is there.
missing : {"auto", "raise", "drop"}, default "auto"
    What to do about missing values inside a series. "auto" closes up a few short gaps in daily or
    finer data, with a warning; "drop" closes up any; "raise" refuses all.
n_resamples : int or "auto", default 1999
    The number of bootstrap replicates. "auto" is advised: it stops once the verdict is settled,
    often at 99, and goes on to 12,799 where it is close. Among many series, small p-values go on
    until they can be adjusted for their number. Intervals then use 1,999.
breaks : date or list of dates, optional
    The last observation before each known shift in the level of the relations, such as "2008Q4";
    without dates, its row number. The dates must come from history, and not from these data.
random_state : int, Generator or RandomState, optional
    An integer makes the result repeatable. None draws fresh entropy, and ignores
    ``np.random.seed``.
n_jobs : int, optional
    The number of workers, or -1 for all cores. Results do not depend on it.
verbose : bool, default False
    Whether to show a progress bar.
alpha : float, default 0.05
    The significance level.
errors : {"raise", "skip"}, default "raise"
    With "skip", unusable series are listed in the result's ``skipped``, and the rest are tested.
keep_distribution : bool, default True
    False saves the memory of the bootstrap statistics, 8 bytes a replicate.
as_given : bool, default False
    Data that were centred or detrended, as by a scaler, get the test with the trend terms that they
    lost. True keeps the settings as they are, as some papers do, and then rejects too often.
level : float, default 0.95
    The confidence level.
ax : matplotlib.axes.Axes, optional
    Where to draw; by default in a new figure.
series : hashable, optional
    The name of the series, if several were fitted.
backend : {"pandas", "polars", "pyarrow"}, optional
    The library; by default the first of these that is installed.
input_features : array-like of str, optional
    The names of the training data's columns, which are checked if given.
noise : callable, default Normal()
    The distribution of the underlying innovations, called as ``noise(rng, size)``.
steps : callable, default Normal()
    The distribution of the innovations, called as ``steps(rng, size)``.
lags_ : int
    The number of lagged differences in the test regression.
coef_ : ndarray
    The coefficient phi on the lagged level, which is 0 under a unit root, then those on the lagged
    differences. With several series, each number here becomes an array, and each array a list.
intercept_, trend_coef_ : float
    The rest of the forecasting equation, with time counted in observations from 0.
residuals_ : ndarray
    Those of the regression, in the data's units.
"""
_FRAGMENTS = {
    re.split("[ ,]", entry)[0]: entry for entry in re.split(r"\n(?=\w)", _ENTRIES.strip())
} | {
    "returns_axes": "Returns\n-------\nmatplotlib.axes.Axes\n    The axes that were drawn on.",
    "li_leng_tsai": (
        "Li, G., Leng, C. and Tsai, C.-L. (2014). A hybrid bootstrap approach to unit root tests.\n"
        "*Journal of Time Series Analysis* 35."
    ),
    "zheng_wu_li_li": (
        "Zheng, Y., Wu, J., Li, W. K. and Li, G. Least absolute deviations estimation for\n"
        "nonstationary vector autoregressive time series models with pure unit roots."
    ),
}
_PLACEHOLDERS = re.compile(r"^( *)(\$\w+(?: \$\w+)*)$", re.MULTILINE)


def _expanded(line: re.Match[str]) -> str:
    entries = (_FRAGMENTS[name.removeprefix("$")] for name in line[2].split())
    return textwrap.indent("\n".join(entries), line[1])


def shared_docs(documented: Documented) -> Documented:
    if documented.__doc__:  # python -OO drops it
        documented.__doc__ = _PLACEHOLDERS.sub(_expanded, documented.__doc__)
    return documented
