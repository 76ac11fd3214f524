"""The one path of every test, and the plain functions that tests share.

    read X into samples -> fit each -> evaluate each fit -> checks -> result

`hypothesis.py` has the base class, and `runner.py` the path.
"""
