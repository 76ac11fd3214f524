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

#endif
