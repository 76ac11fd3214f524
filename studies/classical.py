"""The sizes of BootstrapADF's textbook statistics and lag rules."""

from studies.harness import FEW_RESAMPLES, Experiment, across_with_warnings, show, tabulate
from studies.processes import FOR_OPTIONS, series
from unitroot import BootstrapADF

OPTIONS = [
    {"statistic": "mz-t"},
    {"statistic": "msb"},
    {"statistic": "mpt"},
    {"statistic": "phillips-perron"},
    {"lags": "t-sig"},
    {"lags": "t-sig", "detrend": "ols"},
    {"lags": 8, "detrend": "ols"},
]


def experiments():
    walks = {steps: series(100, steps) for steps in FOR_OPTIONS}
    for trend in ("c", "ct"):
        for options in OPTIONS:
            options = {"trend": trend} | options
            trial = across_with_warnings(BootstrapADF, options, walks, FEW_RESAMPLES)
            yield Experiment("classical size", show(options), 1000, trial)


EXPERIMENTS = list(experiments())

if __name__ == "__main__":
    tabulate("classical", EXPERIMENTS, __doc__)
