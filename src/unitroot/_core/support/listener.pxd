cdef class Listener:
    # Lets Python run in the midst of one long computation: signal handlers, and a callback.
    cdef object on_progress  # takes the share of the computation that is done; may be None
    cdef object error
    cdef bint stopped

    # True if either raised, now or earlier. The computation should then return at once.
    cdef bint must_stop(self, double share) noexcept with gil
    # Raise what was caught, once the GIL is held again.
    cdef int raise_error(self) except -1
