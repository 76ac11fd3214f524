"""Chooses between the AVX2 and the portable loops, and sees that the kernels' builds match.

One wheel must run on any x86-64 processor, so each hot loop is compiled both ways and chosen when
the package loads. Both ways add in the same order, and give the same bits.
"""

cdef extern from "vector_ops.h" nogil:
    const VectorOps portable_ops
    const VectorOps avx2_ops
    bint cpu_has_avx2()
    bint cpu_has_avx512()

cdef const VectorOps* active = &portable_ops
cdef dict lanes_by_module = {}


cdef const VectorOps* vector_ops() noexcept nogil:
    return active


cdef bint avx2_is_selected() noexcept nogil:
    return active != &portable_ops


cdef int agree_on_lanes(str module, int n_lanes) except -1:
    for other, theirs in lanes_by_module.items():
        if theirs != n_lanes:
            raise ImportError(
                f"{module} was built for {n_lanes} lanes and {other} for {theirs}, so each would "
                "misread the other's data. Install unitroot again, or set UNITROOT_AVX512=0."
            )
    lanes_by_module[module] = n_lanes
    return 0


def use_avx2(bint wanted):
    """Select the loops for all later work, and say whether they are the AVX2 ones."""
    global active
    active = &avx2_ops if wanted and cpu_has_avx2() else &portable_ops
    return avx2_is_selected()


def has_avx512():
    return cpu_has_avx512()


use_avx2(True)
