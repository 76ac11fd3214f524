/* The high half of a 64 by 64 bit product, which C cannot say portably. */
#include <stdint.h>

#ifdef _MSC_VER
#include <intrin.h>
#define multiply_high __umulh
#else
static inline uint64_t multiply_high(uint64_t a, uint64_t b) {
    return (uint64_t)((unsigned __int128)a * b >> 64);
}
#endif
