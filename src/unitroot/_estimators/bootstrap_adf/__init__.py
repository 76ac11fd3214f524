"""BootstrapADF, and the parts that only it needs.

`estimator.py` has the tests, and `persistence.py` the intervals for the root and the half-life.
"""
