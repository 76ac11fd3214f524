"""From observations in the caller's order to series in time order, each on its calendar.

A wide table becomes `Columns`, which share one calendar, and a long table `SeparateSeries`, which
each have their own. A test then takes each column as a `Series`, without its missing values.
"""
