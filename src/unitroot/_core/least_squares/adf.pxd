cpdef enum Statistic:
    T_RATIO
    COEFFICIENT
    MZ_ALPHA
