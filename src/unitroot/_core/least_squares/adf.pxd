cpdef enum Form:
    T_RATIO
    COEFFICIENT
    MZ_ALPHA
    PHILLIPS_PERRON
    T_AND_PRECISION  # the t ratio, and the inverse of phi's standard error
    MZ_T
    MSB
    MPT
