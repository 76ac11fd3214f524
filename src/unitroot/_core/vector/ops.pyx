"""Chooses between the AVX2 and the portable loops."""

cdef extern from "vector_ops.h" nogil:
    const VectorOps portable_ops
    const VectorOps avx2_ops
    bint cpu_has_avx2()
    bint cpu_has_avx512()

cdef const VectorOps* active = &portable_ops


cdef const VectorOps* vector_ops() noexcept nogil:
    return active


cdef bint on_avx2() noexcept nogil:
    return active != &portable_ops


def use_avx2(bint wanted):
    """Select the loops for all later work, and say whether they are the AVX2 ones."""
    global active
    active = &avx2_ops if wanted and cpu_has_avx2() else &portable_ops
    return on_avx2()


def has_avx512():
    return cpu_has_avx512()


use_avx2(True)
