"""Johansen's tests of the cointegration rank."""
