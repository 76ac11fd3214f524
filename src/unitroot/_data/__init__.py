"""From users' containers to series of floats on a calendar.

Data are read once, through `reading.py`. `containers/` opens the input into typed columns,
`guessing/` finds which of them give the time, the units and the values, and `calendars/` reads the
dates. The result is `Observations`, which `arranging/` turns into series in time order. `placing/`
later lays new rows among the training rows.
"""
