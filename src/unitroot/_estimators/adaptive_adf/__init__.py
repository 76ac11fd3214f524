"""AdaptiveADF, and the parts that only it needs.

`model.py` learns the series' tails and volatility, and `estimator.py` combines several statistics
into one p-value.
"""
