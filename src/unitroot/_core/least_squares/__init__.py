"""Least squares fits and statistics, with a module for each family of tests.

Most define a `Statistic`, which the replicate loop computes on rebuilt series. `kpss.pyx` is the
shortest.
"""
