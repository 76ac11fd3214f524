"""Hearing Ctrl-C, and reporting progress, from code that runs without the GIL.

Python handles signals only while it runs. So a long computation asks its listener now and then
whether to stop, and the listener keeps any exception until the GIL is held again.
"""

from cpython.exc cimport PyErr_CheckSignals


cdef class Listener:
    cdef bint must_stop(self, double share) noexcept with gil:
        if self.stopped:
            return True
        try:
            PyErr_CheckSignals()
            if self.on_progress is not None:
                self.on_progress(share)
        except BaseException as error:
            self.error, self.stopped = error, True
        return self.stopped

    cdef int raise_error(self) except -1:
        error, self.error, self.on_progress, self.stopped = self.error, None, None, False
        if error is not None:
            raise error
        return 0
