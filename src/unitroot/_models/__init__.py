"""What is fitted to a series, and how it is rebuilt under a null.

These modules take arrays or one `Series`, and draw no replicates. Start with `autoregression.py`,
the regression that most tests share, and `null_model.py`, which describes a replicate. `odds.py`
and `memory.py` judge a series by its likelihood.
"""
