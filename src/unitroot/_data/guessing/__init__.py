"""Which columns give the time, the unit and the values, as the user says or as we guess.

`roles.py` decides whether a table is long, and `time_source.py` finds its time. `layouts.py`
recognises tables that were misread or lie on their side. Where two readings are possible we raise
or warn, and never pick one in silence.
"""
