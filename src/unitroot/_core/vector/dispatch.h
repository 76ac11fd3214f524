/* Compiling one inline Cython function twice: for any processor, and for AVX2.
 * In a module's second build, with eight lanes, AVX-512 takes the place of AVX2. */
#ifndef UNITROOT_DISPATCH_H
#define UNITROOT_DISPATCH_H

/* UNITROOT_PORTABLE builds on x86-64 what every other processor gets. */
#if defined(__x86_64__) && defined(__GNUC__) && !defined(UNITROOT_PORTABLE)
#define HAVE_AVX2_BUILD 1
#define cpu_has_avx2() __builtin_cpu_supports("avx2")
#define cpu_has_avx512()                                                        \
    (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") && \
     __builtin_cpu_supports("avx512vl"))
#ifdef UNITROOT_AVX512
#define AVX2_VOID __attribute__((target("avx512f,avx512dq,avx512vl"))) void
#else
#define AVX2_VOID __attribute__((target("avx2"))) void
#endif
#else
#define HAVE_AVX2_BUILD 0
#define cpu_has_avx2() 0
#define cpu_has_avx512() 0
#define AVX2_VOID void
#endif

/* Only what is inlined into an AVX2_VOID function is compiled for AVX2, so inlining must be sure. */
#if defined(CYTHON_INLINE) && defined(__GNUC__) && defined(__OPTIMIZE__)
#undef CYTHON_INLINE
#define CYTHON_INLINE inline __attribute__((always_inline))
#endif

#endif
