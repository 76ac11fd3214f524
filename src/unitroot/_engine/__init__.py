"""Running replicates and whole series on workers, and turning them into p-values.

`driver.py` runs a test's plan, `stopping.py` decides how many replicates that needs, and
`chunks.py` shares one kernel's replicates among threads. `scheduling.py` and `workers.py` share out
many series. `inference.py` turns a statistic and its replicates into a p-value. None of them knows
any particular test.
"""
