"""The bounded functions of She's scores, which in NumPy would cost more than their likelihood.

Bounding both the level and the innovation is what frees her tests from any condition on the
moments.
"""

from libc.math cimport sqrt

import numpy as np


def bounded(const double[:] values):
    """v / sqrt(1 + v^2). It is 1 to the last digit long before the square could overflow."""
    cdef Py_ssize_t t
    cdef double value
    found = np.empty(values.shape[0])
    cdef double[::1] out = found
    for t in range(values.shape[0]):
        value = min(max(values[t], -1e100), 1e100)
        out[t] = value / sqrt(1 + value * value)
    return found
