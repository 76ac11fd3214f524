"""How close is equal, and how far is too far, in floating point or by chance.

Floating-point results are compared within one of these, so that a tie is a tie on every platform.
The last few are probabilities, which say how unlikely a coincidence must be before we rely on it.
"""

import sys

ROUNDING = 8 * sys.float_info.epsilon  # relative, after a few operations
SINGLE_ROUNDING = 4 * 2.0**-23  # the same for data that were stored as float32
TIE = 1e-9  # relative: statistics this close are equal, and a fitted value this small is zero
WHOLE = 1e-9  # a count computed in floats may miss its integer by this
NEGLIGIBLE = 1e-12  # relative to the largest values in a series
DEPENDENT_COLUMN = 1e-10  # what is left of a column of size 1 that repeats others
NEARLY_DEPENDENT = 1e-5  # the same, where replicates will work with the columns' cross products
DEMEANED_PANEL = 1e-3  # what is left of the units' differences in their sum by date
SMALLEST_DIVISOR = 1e-8  # for a factor whose usual size is 1
TINY = 1e-300  # keeps a logarithm or a ratio finite
LARGEST_ROOT = 0.999  # of a null model's short-run dynamics
LARGEST_GROWTH = 1e5  # over a replicate; beyond it cross products cannot tell its noise
UNSETTLED = 5e-3  # at one stage, the chance of settling a verdict that is exactly on the line
CONVINCING_MATCH = 1e-4  # the chance that new rows would match the training data as well
SUSPICIOUS_MATCH = 1e-2
