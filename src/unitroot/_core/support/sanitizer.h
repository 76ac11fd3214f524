/* AddressSanitizer reports any access to poisoned memory. In other builds poisoning does nothing. */
#ifndef UNITROOT_SANITIZER_H
#define UNITROOT_SANITIZER_H

#if defined(__SANITIZE_ADDRESS__)
#define UNDER_ASAN 1
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define UNDER_ASAN 1
#endif
#endif

#ifdef UNDER_ASAN
#include <sanitizer/asan_interface.h>
#else
#define UNDER_ASAN 0
#define ASAN_POISON_MEMORY_REGION(start, n_bytes) ((void)0)
#define ASAN_UNPOISON_MEMORY_REGION(start, n_bytes) ((void)0)
#endif

#endif
