"""The fitted regressions of the tests, and the choice of their lags."""
