"""The sizes that the library takes, as docs/reference/limits.md states them. None may be lowered.

Each exists so that a call fails at once, with a clear error, where it would otherwise run for days
or exhaust the memory. A program that an earlier release finished must still finish.
"""

# The data.
MIN_OBSERVATIONS = 10
MIN_OBSERVATIONS_SHORT_PANEL = 6
MIN_OBSERVATIONS_TO_DIFFERENCE = 3
MIN_SHARED_DATES = 5  # for a panel bootstrap that draws dates
MAX_MAGNITUDE = 1e300
SHORT_GAP = 5  # observations of daily or finer data that a holiday or an outage may take
LONG_HOLE_DAYS = 14
MAX_SHARE_CLOSED_UP = 0.1  # by missing="auto"
MAX_SHARE_FILLED = 0.2  # by BootstrapHEGY

# The parameters.
MAX_LAGS = 200
MAX_PERIOD = 10_000
MAX_HEGY_PERIOD = 366
MAX_PERIOD_OF_SYSTEM = 366
MAX_ORDER = 5  # of integration
MAX_RESAMPLES = 10**7
MAX_TRIALS = 10**8

# The work.
MAX_STORED_NUMBERS = 5 * 10**8  # replicates times the numbers in each: 4 GB
MAX_SIMULATED_OBSERVATIONS = 10**8
MAX_GSADF_OBSERVATIONS = 20_000  # its work grows with their square
MAX_TWO_BREAK_OBSERVATIONS = 1000  # and this with their square too
MAX_WALD_EXPONENT = 100  # of the data's scale, in powers of ten; the statistic holds its square
MAX_SERIES_IN_RELATION = 20
MAX_SERIES_IN_SYSTEM = 50
LONGEST_RESPONSE = 100_000  # dates; a half-life beyond it counts as infinite
MAX_VAR_TERMS = 200
MAX_LAD_COLUMNS = 10_000  # the solver's square matrices are indexed by C ints
