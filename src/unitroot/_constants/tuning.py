"""Constants that were chosen by trial. Each group names the study to rerun after a change."""

# AdaptiveADF, its volatility filter and its choice of lag rule: studies/adaptive.py.
USUAL_SHARES = (0.76, 0.24)  # of the level: the t ratio, then the coefficient
SHORT_MEMORY_SHARES = (0.2, 0.3, 0.5)  # the third is for the plain Dickey-Fuller coefficient
REWEIGHTING_ROUNDS = 4
MANY_ZERO_DIFFERENCES = 0.1
VOLATILITY_BLOCK_LENGTH = 20
MOST_VOLATILITY_BLOCKS = 20
WEAK_PHI = -0.05  # a series with less pull than this, or than -WEAK_PULL / n, has no short memory
WEAK_PULL = 8.0
SHORT_MEMORY_LOG_ODDS = 0.5  # against all random walks
VERY_SHORT_MEMORY_ROOT = 0.75

# The odds of stationarity: studies/twins.py, on the M3 series that it sets aside for tuning.
# Roots come with their weights.
SECOND_ROOTS = ((0.0, 0.6), (-0.4, 0.1), (-0.2, 0.05), (0.2, 0.1), (0.4, 0.1), (0.6, 0.05))
SEASONAL_ROOTS = ((0.0, 0.9), (0.35, 0.1))
STATIONARY_WEIGHTS = (0.7, 0.15, 0.15)  # AR(2), ARMA(1, 1), and a slow root under noise
WALK_WEIGHTS = (0.5, 0.2, 0.3)  # the same three, with a unit root
FAINT_SHARE = 0.28  # of a shock that lasts, at the peak of the faint walks' weights
FAINT_SHARE_SPREAD = 0.09
SEASONAL_WALK_THETAS = (0.0, 0.3, 0.5, 0.7)
# With a fitted pattern, and without: there a faint seasonal walk looks like noise for some years.
SEASONAL_WALK_WEIGHTS = ((0.15, 0.15, 0.15, 0.1), (0.15, 0.15, 0.15, 2.2))
LOG_ODDS_AT_5 = -0.2  # those whose p-value is 0.05
LOG_ODDS_BEYOND_DOUBT = 0.75
HETEROSKEDASTIC_LOG_ODDS = 5.0  # the most that changing volatility is taken to have cost them
LARGEST_RAISED_PVALUE = 0.25  # larger p-values need no odds, which saves their cost

# The half-life of what persists: studies/front_door.py.
FURTHER_TERM_PENALTY = 0.4  # in log-likelihood, for a second root or a moving average
SELECTION_ALLOWANCE = 1.08  # widens the interval for having chosen the model and the trend
SCALE_NOISE = 6.0  # over a block's length: the inflation that the scales' own errors show
LARGE_TRANSITORY_SHARE = 0.15
EVIDENT_SLOPE = 6.0  # a squared t ratio
DOMINANT_TREND = 0.7  # of the variance
TREND_BESIDE_CYCLE = 0.05

# The hybrid tests' warnings and long-run factor: studies/limits.py.
OBSERVATIONS_PER_HYBRID_LAG = 50
LARGEST_GUARD = 0.5

# BootstrapADF: studies/classical.py.
SPARE_SIEVE_LAGS = 2  # needless ones that do no harm

# SetarRBB: studies/seo.py.
USUAL_REGIME_SIZE = 10
TRIMMED_SHARE = 0.1

# Seasons, BootstrapHEGY and BootstrapKPSS: studies/seasons.py.
SEASON_PRESENT = 0.01  # the p-value under which period="auto" adjusts, harmlessly if needlessly
SEASON_CLEAR = 1e-5  # and that under which an unadjusted pattern is warned of
SEASON_CLEAR_SHARE = 0.1  # of the differences' variance
LONG_PERIOD = 24
HEGY_SHORT_LAGS = 3
HEGY_MOVING_AVERAGE_DEVIANCE = 4.0
HEGY_CLOSE_DEVIANCE = 3.0  # a lead of the fixed pattern that leaves room for doubt
KPSS_NEAREST_ROOT = 1.4  # the null's root stays this many times 1 / sqrt(n) below 1

# AutoDifferencer: studies/m3.py.
STRONG_SEASON = 0.64  # the threshold of R's forecast package
SEASON_BEYOND_NOISE = 0.02  # the level of each of two tests that a season of few cycles may pass
SECOND_LOOK_ROOT = 0.6  # above it, differences forecast better even where the level is stationary
CYCLES_SMOOTHED = 3.0

# Breaks, bubbles and cointegration: studies/breaks.py and studies/bubbles.py.
FAST_PHI = -0.25
NOISE_PHI = -0.8
FITTING_DEVIANCE = 25.0  # by which an AR(1) must win, since a fitted break or relation flatters it
NOISE_DEVIANCE = 5.0  # but no fit makes white noise of a random walk
TWO_BREAK_DEVIANCE = 27.0  # a search for two breaks nearly does
STRONG_MOVING_AVERAGE = 0.6
NEAREST_MOVING_AVERAGE = 3.0  # over sqrt(n): one nearer -1 cannot be told from no unit root
EVIDENT_DRIFT = 3.0  # a squared t ratio
USUAL_BUBBLE_LAGS = 4
DRIFT_CHANGE_DEVIANCE = 6.0  # against a constant drift
BUBBLE_BEYOND_DRIFT = 5.0  # the deviance by which a bubble must fit better than a change of drift
ALARM_REACH = 10  # observations on each side of an alarm that show its volatility
RISEN_VOLATILITY = 2.3  # their upper quartile over the history's mean; it is 1.44 if unchanged
SUDDEN_VOLATILITY = 3.0  # the same for the root mean square of the last four
JUMP_AT_JOIN = 4.0  # times the history's largest difference
KEPT_PATH_NUMBERS = 16_000_000  # replicates times dates; beyond it critical values are interpolated
FLAT_STRETCH = 5  # differences of zero in a row
MOST_CROSS_LAGS = 4

# Cointegration.
ADJUSTMENT_MULTIPLES = (0.0, 0.15, 0.3, 0.5, 0.7, 0.85, 1.0, 1.15, 1.35, 1.7, 2.2, 3.0, 5.0, 10.0)
DOUBTFUL_RANK = 0.05  # the p-value of a lower rank, beyond which intervals get a warning
PLAINLY_HIGHER_RANK = 0.01  # that of their own rank, up to which they do
PLAIN_DRIFT = 10.0  # a squared t ratio, large since any of several series may reach it
# In deviance. They are mild, since a missing lag harms the size far more than a needless one.
OWN_LAG_PENALTY = 2.0  # for each series
COMMON_LAG_PENALTY = 3.0

# Panels: studies/panels.py.
REPEATED_DIFFERENCE = 0.02  # relative: a change within this may be the data's rounding
INTERPOLATED_SHARE = 0.4
DETECTABLE_MOVING_AVERAGE = 1.1  # in standard errors
DATES_PER_PANEL_LAG = 15
FEWEST_UNITS_TO_SHRINK = 4
SHORT_TRENDING_PANEL = 20
SHORT_LAD_PANEL = 25
MANY_LAD_UNITS = 10
WALD_NEAR_MISS = 2.5  # times alpha: a p-value under this may be the statistic's caution alone

# The findings of diagnose, spikes among them: studies/front_door.py.
FEW_OBSERVATIONS = 50
FEWEST_TO_CONCLUDE = 20  # observations: no twin is shorter, so no size is known
FEWEST_CYCLES = 5
CYCLE_CORRELATION = 0.25  # at its trough and at its peak
CYCLE_STANDARD_ERRORS = 7.0  # between the two
GROWTH_CORRELATION = 0.7  # of the ranks with time
LOGS_CORRELATION = (0.2, 0.6)  # of the differences' size with the level: with growth, and without
HEAVY_KURTOSIS = 5.0
BREAK_DEVIANCE = 18.0
LONGEST_SPIKE = 3
SPIKE_SIZE = 8.0  # in typical differences: over five standard deviations of a normal one
SPIKE_REACH = 10  # differences on each side that give the local scale
MOST_SPIKES = 0.1  # as a share of the observations

# n_resamples="auto": studies/stopping.py. A stage and one more is a multiple of 100.
FIRST_STAGE = 99
LAST_STAGE = 12_799
USUAL_RESAMPLES = 1999  # where there is no one verdict to settle
PILOT_RESAMPLES = 199  # the first stage of AutoDifferencer's tests
STAGE_FOR_TABLES = 799  # the first for a p-value in print, or for the dates of a bubble
REPLICATES_BEYOND_LEVEL = 20  # a last stage has at least this many beyond its critical value
ENOUGH_BEYOND = 10  # as extreme as the sample: its p-value is then known to within a third
NUMBERS_IN_LAST_STAGE = 10**8  # replicates times the numbers in each

# The rest set only the speed. The rows that a LAD replicate looks at first: benchmarks/speed.py.
WIDE_LAD_DESIGN = 500  # columns, from which the dependent ones are set aside before the fit
SCREEN_STANDARD_ERRORS = 4.0  # how far a replicate may move a row's fit
SCREEN_WALK_LEVERAGE = 3.5  # of a rebuilt column, against an ordinary one's
SCREEN_OUTLYING_LEVERAGE = 0.01
SCREEN_LARGEST_SHARE = 0.5

# Sharing out the work: benchmarks/scaling.py.
LONG_JOB_SECONDS = 10.0  # a job that looks set to take longer says so
CHUNK_SECONDS = 0.05  # Python sees Ctrl-C between chunks of replicates
LONG_SERIES = 4000  # beyond it AutoDifferencer tries BIC first, and diagnose thins its break test
PAGE_OVER_MAIN_TEST = 1.8  # the time of a long series' page, in that of its AdaptiveADF
MOST_THREADS = 3  # the Python part of each test keeps only a few busy
SERIES_FOR_PROCESSES = 2000  # they take seconds to start, which only many series repay
PAGES_FOR_PROCESSES = 500  # the same for diagnose
SERIES_PER_THREAD = 5  # with fewer, the threads would wait for the last series
OBSERVATIONS_FOR_THREADS = 4000  # with fewer and no replicates, the work is all Python
BATCHES_PER_WORKER = 16
LARGEST_BATCH_OF_TRIALS = 100
LARGEST_BATCH_OF_SERIES = 32  # brief, for the progress bar and for threads that wait for the GIL
BATCH_CELLS = 16_000_000  # observations times replicates
