"""Quick passes over one series that describe it: its spectrum, season, volatility and ranks.

They run once for each series and draw nothing. They are compiled because, among thousands of short
series, they would otherwise cost more than the bootstrap.
"""
