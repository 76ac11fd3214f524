"""Whether each tuned constant matters: how many of a study's outcomes turn when it is changed.

Each is halved and doubled, unless `OTHER_VALUES` says otherwise, and the same draws are judged
again. The constants that set only the speed or the stopping of a bootstrap are not among them.
"""

import importlib
import re
import sys
import warnings
from functools import partial

import numpy as np
from joblib import Parallel, delayed
from tqdm import tqdm

from studies import harness, m3, twins
from studies.processes import STEPS, dated, series
from studies.real_series import tuning_cases
from unitroot import AdaptiveADF, diagnose
from unitroot._estimators.differencer.bounds import is_lone_bound

EVEN = (1 / 3, 1 / 3, 1 / 3)
OTHER_VALUES = {
    "USUAL_SHARES": [(0.5, 0.5), (0.95, 0.05)],
    "SHORT_MEMORY_SHARES": [EVEN, (0.05, 0.05, 0.9)],
    "SEASONAL_ROOTS": [((0.0, 1.0),), ((0.0, 0.5), (0.35, 0.5))],
    "STATIONARY_WEIGHTS": [EVEN, (0.9, 0.05, 0.05)],
    "WALK_WEIGHTS": [EVEN, (0.7, 0.2, 0.1)],
    "LOGS_CORRELATION": [(0.2, 0.2), (0.6, 0.6)],
    "VERY_SHORT_MEMORY_ROOT": [0.45, 1.0],
    "SELECTION_ALLOWANCE": [1.0, 1.16],
    "DOMINANT_TREND": [0.35, 1.0],
    "GROWTH_CORRELATION": [0.35, 0.95],
    "LARGEST_FACTOR_FLOOR": [0.25, 1.0],
    "STRONG_SEASON": [0.5, 0.8],
    "SHORT_PANEL_SHARE": [0.5, 1.0],
    "FEWEST_STEPS": [3, 6],
    "LARGEST_LEVEL_ROOT": [0.35, 1.0],
}


def pages():
    """Conclusions, findings and the half-life's upper end: on known series, twins and M3."""
    rng, cases = np.random.default_rng(0), [case.y for case in tuning_cases()]
    for number in filter(twins.is_for_tuning, range(1, 3004, 2)):
        values, period = twins.source(number)
        cases.append(dated(values, period))
        if len(values) >= twins.FEWEST_OBSERVATIONS:
            cases.append(dated(twins.twin_of(number).draw(rng), period))
    for y in cases:
        page = diagnose(y, random_state=0)
        is_bounded = page.half_life[2] < np.inf
        yield page.conclusion, page.result.reject, page.order, page.findings, is_bounded


def adaptive():
    rng = np.random.default_rng(0)
    for steps in STEPS:
        for n, phi in ((50, 0.0), (50, -0.5), (200, 0.0), (200, -0.05), (200, -1.0)):
            X = np.column_stack([series(n, steps, phi)(rng) for _ in range(30)])
            yield from AdaptiveADF(n_resamples=99, random_state=0).test(X).reject


def orders():
    for frequency, period in m3.PERIODS.items():
        yield from m3.our_orders(m3.as_columns([y for y, _ in m3.load(frequency)]), period)


def bounds():
    """Whether M3's real changes, and upper bounds for them, are taken for bounds."""
    for past, later in m3.load("yearly"):
        changes = np.diff(past)
        yield is_lone_bound(np.diff(later), changes)
        yield is_lone_bound(np.full(6, changes.mean() + 1.28 * changes.std()), changes)


def trials_of(study, topics, n_trials):
    for experiment in importlib.import_module(f"studies.{study}").EXPERIMENTS:
        if re.fullmatch(topics, experiment.topic):
            for values in harness.simulate(experiment.trial, {}, n_trials, 0).values():
                yield from np.less_equal(values, 0.05) if experiment.pvalues else values


SCORECARDS = {
    "pages": pages,
    "AdaptiveADF": adaptive,
    "M3's orders": orders,
    "bounds": bounds,
    "half-lives": partial(trials_of, "front_door", "half-life", 25),
    "seasons": partial(trials_of, "seasons", "hegy.*|kpss|noise seasons", 40),
    "limits": partial(trials_of, "limits", "weaknesses|panel weaknesses", 15),
    "classical": partial(trials_of, "classical", ".*", 30),
    "breaks": partial(trials_of, "breaks", "break options.*|break size", 10),
    "bubbles": partial(trials_of, "bubbles", ".*", 20),
    "cointegration": partial(trials_of, "cointegration", "rank size|right rank", 5),
    "drift": partial(trials_of, "drift", "slowing (ranks|founding)", 15),
    "combinations": partial(trials_of, "combinations", "misleading|wild price", 15),
    "panels": partial(trials_of, "panels", "panel noise|panel power", 12),
    "short panels": partial(trials_of, "panel_cointegration", ".*", 10),
}
CONSTANTS = {
    "pages": """SEASONAL_ROOTS STATIONARY_WEIGHTS WALK_WEIGHTS FAINT_SHARE FAINT_SHARE_SPREAD
        PLAIN_WALK_WEIGHT CONVINCING_LOG_ODDS LOG_ODDS_AT_5 LOG_ODDS_BEYOND_DOUBT SLOPE_PRESENT
        DOMINANT_TREND SEASON_PRESENT SEASON_CLEAR SEASON_CLEAR_SHARE FEWEST_CYCLES
        CYCLE_CORRELATION CYCLE_STANDARD_ERRORS GROWTH_CORRELATION LOGS_CORRELATION BREAK_DEVIANCE
        LONGEST_SPIKE SPIKE_SIZE SPIKE_REACH MOST_SPIKES INTERPOLATED_SHARE""",
    "AdaptiveADF": """USUAL_SHARES SHORT_MEMORY_SHARES VERY_SHORT_MEMORY_ROOT REWEIGHTING_ROUNDS
        MANY_ZERO_DIFFERENCES VOLATILITY_BLOCK_LENGTH MOST_VOLATILITY_BLOCKS WEAK_PHI
        LOCAL_TO_UNITY""",
    "M3's orders": "STRONG_SEASON CYCLES_SMOOTHED LARGEST_LEVEL_ROOT",
    "bounds": "LONE_BOUND FEWEST_STEPS",
    "half-lives": "SELECTION_ALLOWANCE",
    "seasons": """HEGY_SHORT_LAGS HEGY_MOVING_AVERAGE_DEVIANCE HEGY_CLOSE_DEVIANCE KPSS_NEAREST_ROOT
        SEASON_BEYOND_NOISE""",
    "limits": "OBSERVATIONS_PER_HYBRID_LAG LARGEST_FACTOR_FLOOR",
    "classical": "SPARE_SIEVE_LAGS",
    "breaks": "FITTED_LOG_ODDS NOISE_ROOT",
    "bubbles": """EVIDENT_DRIFT USUAL_BUBBLE_LAGS DRIFT_CHANGE_DEVIANCE BUBBLE_BEYOND_DRIFT
        ALARM_REACH RISEN_VOLATILITY SUDDEN_VOLATILITY""",
    "cointegration": "OWN_LAG_PENALTY COMMON_LAG_PENALTY",
    "drift": "PATH_DEGREE CHANCE_MARGIN PLAIN_PATH",
    "combinations": "LEFT_OF_FUNCTION PLAIN_LAG OTHER_HALF_LIFE HARMLESS_LAGS",
    "panels": """DETECTABLE_MOVING_AVERAGE DATES_PER_PANEL_LAG SMOOTH_DIFFERENCES
        LEAST_VARIANCE_LEFT""",
    "short panels": "SHORT_PANEL_SHARE",
}


def modules():
    return [module for name, module in sys.modules.items() if name.startswith("unitroot.")]


def value_of(name):
    return next(vars(module)[name] for module in modules() if name in vars(module))


def set_everywhere(name, value):
    for module in modules():
        if name in vars(module):
            setattr(module, name, value)
        for member in vars(module).values():
            getattr(member, "cache_clear", lambda: None)()


def outcomes(scorecard, name=None, value=None):
    warnings.simplefilter("ignore")
    if name is None:
        return list(SCORECARDS[scorecard]())
    usual = value_of(name)
    set_everywhere(name, value)
    try:
        return list(SCORECARDS[scorecard]())
    finally:
        set_everywhere(name, usual)


def other_values(name):
    usual = value_of(name)
    return OTHER_VALUES.get(name, [type(usual)(usual / 2), usual * 2] if np.isscalar(usual) else [])


if __name__ == "__main__":
    options = harness.arguments(__doc__)
    path, asked = harness.HERE / "results" / "constants.csv", options.only
    rows = [row for row in harness.read_csv(path) if row["constant"] not in asked] if asked else []
    run = Parallel(options.jobs, return_as="generator", batch_size=1)
    for scorecard, listed in CONSTANTS.items():
        names = [name for name in listed.split() if not asked or name in asked]
        changes = [(name, value) for name in names for value in other_values(name)]
        if not changes:
            continue
        usual, *changed = tqdm(
            run(delayed(outcomes)(scorecard, *each) for each in [(), *changes]), scorecard
        )
        turned = [sum(a != b for a, b in zip(usual, each, strict=False)) for each in changed]
        for name, lower, higher in zip(names, turned[::2], turned[1::2], strict=True):
            row = {"constant": name, "study": scorecard, "outcomes": len(usual)}
            rows.append(row | {"turned by one change": lower, "by the other": higher})
        harness.write_csv(path, rows)
