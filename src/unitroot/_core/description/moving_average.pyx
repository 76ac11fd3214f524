"""Undoing a moving average.

Given the values of an MA(1), this recovers its innovations by the innovations algorithm (Brockwell
and Davis 1991, section 5.2). Their squares give the likelihood by which seasonal models are
compared.
"""

from libc.math cimport sqrt

import numpy as np


def innovations(const double[::1] diffs, const double[::1] thetas, int lag=1, *, bint exact=True):
    """For each theta, the innovations of e[t] + theta e[t - lag], scaled to one variance.

    If not `exact`, the innovations before the first are taken as zero.
    """
    cdef Py_ssize_t j, t, n = diffs.shape[0]
    cdef double[:, ::1] out = np.empty((thetas.shape[0], n))
    cdef double theta, variance, carry = 0, scale = 1
    for j in range(thetas.shape[0]):
        theta, variance = thetas[j], 0
        for t in range(n):
            if not exact:
                carry, scale = theta, 1
            elif t % lag == 0:
                carry = theta * scale if t else 0
                variance = 1 + theta * theta - carry * carry
                scale = 1 / sqrt(variance)
            out[j, t] = (diffs[t] - (carry * out[j, t - lag] if t >= lag else 0)) * scale
    return out.base
