"""The compiled kernels. They know arrays only, and import nothing from the package above.

Most kernels compute several replicates at once, one in each *lane* of a vector register. Read
`vector/lanes.pxd` first, then `replicates/`, and then `least_squares/kpss.pyx` as the shortest
example.
"""

from .vector.eight_lanes import prefer_eight_lanes

prefer_eight_lanes()
