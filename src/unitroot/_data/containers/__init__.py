"""The first step and the last: from users' containers to typed columns, and back.

No other folder knows pandas, Polars, Arrow or xarray.
"""
