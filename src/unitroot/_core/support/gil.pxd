# Letting other threads run during a pass over a long series. On a short one, handing over the GIL
# would cost more than the pass. Between the two calls, code must leave Python objects alone.

from cpython.pystate cimport PyThreadState


cdef extern from "Python.h":
    PyThreadState* PyEval_SaveThread()
    void PyEval_RestoreThread(PyThreadState* state)


cdef inline void* release_if_long(size_t n_values) noexcept:
    return PyEval_SaveThread() if n_values >= 10_000 else NULL


cdef inline void reacquire(void* released) noexcept:
    if released != NULL:
        PyEval_RestoreThread(<PyThreadState*> released)
