cdef extern from "dispatch.h" nogil:
    # Makes the call on AVX2 where that is selected, and on plain code elsewhere. The function is
    # inline and returns void. It keeps its name in C, as does a struct that its first argument
    # points to, so that one line can give the number and the C types of its arguments:
    #
    #     cdef struct Work "Work":
    #         ...
    #
    #     cdef inline void compute "compute"(Work* w, const Lanes* series) noexcept nogil:
    #         ...
    #
    #     cdef extern from *:
    #         "VECTORISE_2(compute, struct Work*, const lanes_t*)"
    #
    #     vectorised(compute(&work, series))
    void vectorised "VECTORISED"(...) noexcept

    # `Avx2` and `on_avx2` serve a function that has several AVX2 versions and one fallback. As a
    # return type, `Avx2` is void, with the function and all that it inlines compiled for AVX2.
    # Call it by name: Clang refuses a pointer of this type, as `f if ... else g` would make.
    ctypedef void Avx2 "AVX2_VOID"
    bint takes_vector_path(bint selected) noexcept

cdef extern from "vector_ops.h" nogil:
    enum:
        ROW_BLOCK

    ctypedef struct VectorOps:
        double dot(const double* a, const double* b, int n) noexcept nogil
        void add_multiple(double* y, double factor, const double* x, int n) noexcept nogil
        double abs_sum(const double* x, int n) noexcept nogil
        void multiply(double* out, const double* a, const double* b, int n) noexcept nogil
        # out = a * b[rows]
        void multiply_picked(
            double* out, const double* a, const double* b, const int* rows, int n
        ) noexcept nogil
        # Whether no row has sides * (response - columns @ coef) < 0.
        int keeps_sides(
            const double* sides, const double* response, const double** columns, int n, int k,
            const double* coef,
        ) noexcept nogil

        # For the simplex: n is a multiple of ROW_BLOCK, and the design is k columns of n.
        # out = design' x
        void dots(double* out, const double* x, const double* design, int n, int k) noexcept nogil
        # out = response - design @ coef
        void subtract_fit(
            double* out, const double* response, const double* design, int n, int k,
            const double* coef,
        ) noexcept nogil
        # residual += jitter * (relative * |residual| + absolute), then takes its signs.
        void perturb(
            double* residual, double* sign, const double* jitter, double relative,
            double absolute, int n,
        ) noexcept nogil
        # sum(|residual| - sign * residual)
        double wrong_side(const double* residual, const double* sign, int n) noexcept nogil
        # residual -= last_step * rate; rate = design @ edge; then as find_crossings.
        int follow_edge(
            double* residual, double* rate, const double* sign, const double* design, int n,
            int k, const double* edge, double last_step, double horizon, int* crossing,
        ) noexcept nogil
        # Lists the rows where residual - t * rate leaves its sign for some t < horizon.
        int find_crossings(
            const double* residual, const double* rate, const double* sign, int n,
            double horizon, int* crossing,
        ) noexcept nogil


cdef const VectorOps* vector_ops() noexcept nogil
cdef bint avx2_is_selected "avx2_is_selected"() noexcept nogil  # dispatch.h calls it by name
cdef int agree_on_lanes(str module, int n_lanes) except -1


cdef inline bint on_avx2() noexcept nogil:
    return takes_vector_path(avx2_is_selected())
