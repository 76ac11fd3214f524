"""Running replicates and whole series on workers, and turning them into p-values.

`driver.py` runs one kernel's replicates, and `stopping.py` decides how many. `scheduling.py` and
`workers.py` share out many series. `inference.py` turns a statistic and its replicates into a
p-value. None of them knows any particular test.
"""
