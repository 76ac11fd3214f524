"""The one path of every test, and the plain functions that tests share.

    read X into samples -> fit each -> its plan -> the driver's evidence -> notes -> result

`hypothesis.py` has the base class, and `runner.py` the path.
"""
