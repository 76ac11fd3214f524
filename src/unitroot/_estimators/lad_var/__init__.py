"""LADVAR, and its system of equations.

`equation.py` has the regressors and the forecasts, and `estimator.py` the fit and its intervals.
"""
