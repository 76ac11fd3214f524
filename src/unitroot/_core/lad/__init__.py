"""Least absolute deviations: the simplex, and the bootstraps built on it.

Start with `simplex.pyx`, which solves one fit. The other modules prepare a problem for it, or run
it for each replicate.
"""
