"""The vector loops, portable and for AVX2."""
