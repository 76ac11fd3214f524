"""The vector loops, portable and for AVX2, and the lanes."""
