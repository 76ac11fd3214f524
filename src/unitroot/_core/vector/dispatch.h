/* Compiling one inline Cython function twice: for AVX2, and for the x86-64 processors without it.
 * In a module's second build, with eight lanes, AVX-512 takes the place of AVX2. */
#ifndef UNITROOT_DISPATCH_H
#define UNITROOT_DISPATCH_H

/* Only what is inlined into an AVX2_VOID function is compiled for AVX2, and only there do its loops
 * unroll. GCC can be told to inline all that one function calls. Clang would stop at the first
 * level, so it must inline everywhere, which takes much longer to compile. */
#if defined(__GNUC__) && defined(__OPTIMIZE__)
#define INLINES_ALL __attribute__((flatten))
#if defined(__clang__) && defined(CYTHON_INLINE)
#undef CYTHON_INLINE
#define CYTHON_INLINE inline __attribute__((always_inline))
#endif
#else
#define INLINES_ALL
#endif

/* UNITROOT_PORTABLE builds on x86-64 what every other processor gets. */
#if defined(__x86_64__) && defined(__GNUC__) && !defined(UNITROOT_PORTABLE)
#define HAVE_AVX2_BUILD 1
#define cpu_has_avx2() __builtin_cpu_supports("avx2")
#define cpu_has_avx512()                                                        \
    (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") && \
     __builtin_cpu_supports("avx512vl"))
#ifdef UNITROOT_AVX512
#define AVX2_VOID INLINES_ALL __attribute__((target("avx512f,avx512dq,avx512vl"))) void
#else
#define AVX2_VOID INLINES_ALL __attribute__((target("avx2"))) void
#endif
#else
#define HAVE_AVX2_BUILD 0
#define cpu_has_avx2() 0
#define cpu_has_avx512() 0
#define AVX2_VOID INLINES_ALL void
#endif

/* Whether to call the AVX2_VOID version. In the other builds it runs wherever the module is loaded,
 * so the compiler drops the fallback. */
#if HAVE_AVX2_BUILD && !defined(UNITROOT_AVX512)
#define takes_vector_path(selected) (selected)
#else
#define takes_vector_path(selected) 1
#endif

/* VECTORISE_2(f, the types of its two arguments) defines on_avx2_f, which is f compiled for AVX2.
 * VECTORISED(f(a, b)) calls whichever of the two is selected. ops.pxd has an example. */
#define VECTORISED(call) (takes_vector_path(avx2_is_selected()) ? on_avx2_##call : call)

/* Cython places this before its own declarations. The typedef declares any struct that the first
 * argument points to, and the prototype makes the compiler refuse types that do not match. */
#define DEFINE_ON_AVX2(name, First, parameters, arguments) \
    typedef First first_argument_of_##name;                \
    static void name parameters;                           \
    static AVX2_VOID on_avx2_##name parameters { name arguments; }

#define VECTORISE_1(name, A) \
    DEFINE_ON_AVX2(name, A, (A a), (a))
#define VECTORISE_2(name, A, B) \
    DEFINE_ON_AVX2(name, A, (A a, B b), (a, b))
#define VECTORISE_3(name, A, B, C) \
    DEFINE_ON_AVX2(name, A, (A a, B b, C c), (a, b, c))
#define VECTORISE_4(name, A, B, C, D) \
    DEFINE_ON_AVX2(name, A, (A a, B b, C c, D d), (a, b, c, d))
#define VECTORISE_5(name, A, B, C, D, E) \
    DEFINE_ON_AVX2(name, A, (A a, B b, C c, D d, E e), (a, b, c, d, e))
#define VECTORISE_6(name, A, B, C, D, E, F) \
    DEFINE_ON_AVX2(name, A, (A a, B b, C c, D d, E e, F f), (a, b, c, d, e, f))

#endif
