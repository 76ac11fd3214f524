"""The scan over thresholds, for `SetarRBB`.

Its statistic is the largest Wald statistic over all ways to split the sample by its lagged level.
"""
