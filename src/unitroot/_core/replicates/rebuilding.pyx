"""A replicate as a null model and a statistic.

Lanes must share their lag order. So once each series' order is chosen, it waits in a bucket for
others of the same order, and the statistic runs on full buckets. If the statistic makes a digest
of the series, that waits in its place.
"""

from libc.math cimport isfinite

from ..random.draws cimport Key, Stream, open_stream
from ..vector.lanes cimport LANES, Lanes, cell, check_lanes, new_lanes
from .kernel cimport FAILED, MAX_REDRAWS, SINGULAR, SOLVED, Kernel, Status
from .null_model cimport Rebuilder
from .statistic cimport FIXED, Statistic

check_lanes(__name__)

cdef enum:
    BUCKET_ROWS = 1 << 19  # in all buckets together


cdef struct Bucket:
    int lags, count
    long long[LANES] replicates
    Lanes* series


cdef class RebuildingKernel(Kernel):
    cdef Rebuilder rebuilder
    cdef Statistic statistic
    cdef Bucket* buckets
    cdef int n_buckets, bucket_length
    cdef Lanes* values
    cdef Lanes* lags
    cdef Stream[LANES] streams
    # The chunk in hand.
    cdef long long first
    cdef double* out

    def __init__(self, Rebuilder rebuilder, Statistic statistic):
        cdef int j, n = rebuilder.length
        if n != statistic.length:
            raise ValueError("The null model and the statistic differ in length.")
        self.rebuilder, self.statistic = rebuilder, statistic
        self.arenas += rebuilder.arena, statistic.arena
        self.listener = statistic.listener
        self.width, self.granule = statistic.width, LANES
        self.values, self.lags = new_lanes(self.arena, self.width), new_lanes(self.arena, 1)
        self.bucket_length = n = statistic.digest_length or n
        if statistic.rule != FIXED:
            self.n_buckets = min(statistic.max_lags + 1, max(BUCKET_ROWS // n, 2))
            self.granule = LANES * min(self.n_buckets, 16)
            self.buckets = <Bucket*> self.arena.take(self.n_buckets, sizeof(Bucket))
            for j in range(self.n_buckets):
                self.buckets[j].series = new_lanes(self.arena, n)

    def scratch_bytes(self):
        return self.arena.n_bytes + self.rebuilder.arena.n_bytes + self.statistic.arena.n_bytes

    cdef void compute(self, Bucket* bucket) noexcept nogil:
        cdef int lane, j
        if bucket.count and self.statistic.digest != NULL:
            self.statistic.resume(bucket.series, bucket.lags, self.values)
        elif bucket.count:
            self.statistic.compute(bucket.series, bucket.lags, bucket.count, self.values)
        for lane in range(bucket.count):
            for j in range(self.width):
                self.out[(bucket.replicates[lane] - self.first) * self.width + j] = (
                    cell(self.values, j, lane)[0]
                )
        bucket.count = 0

    cdef Bucket* bucket_for(self, int lags) noexcept nogil:
        """The one with this order, or an empty one, or the fullest once it has been computed."""
        cdef Bucket* fullest = self.buckets
        cdef Bucket* empty = NULL
        cdef int j
        if self.n_buckets > self.statistic.max_lags:
            return self.buckets + lags
        for j in range(self.n_buckets):
            if self.buckets[j].count == 0:
                empty = self.buckets + j
            elif self.buckets[j].lags == lags:
                return self.buckets + j
            elif self.buckets[j].count > fullest.count:
                fullest = self.buckets + j
        if empty != NULL:
            return empty
        self.compute(fullest)
        return fullest

    cdef void deal(self, Bucket* drawn) noexcept nogil:
        """Compute a freshly rebuilt batch, or put its lanes into their buckets."""
        cdef Bucket* bucket
        cdef const double* source
        cdef double* target
        cdef int lane, lags
        cdef Py_ssize_t t
        cdef bint alike = True
        drawn.series, drawn.lags = self.rebuilder.series, self.statistic.max_lags
        if self.n_buckets:
            self.statistic.choose(drawn.series, self.lags)
            if self.statistic.digest != NULL:
                drawn.series = self.statistic.digest
            drawn.lags = <int> cell(self.lags, 0, 0)[0]
            for lane in range(drawn.count):
                alike &= cell(self.lags, 0, lane)[0] == drawn.lags
        if alike:
            self.compute(drawn)
            return
        for lane in range(drawn.count):
            lags = <int> cell(self.lags, 0, lane)[0]
            bucket = self.bucket_for(lags)
            source, target = cell(drawn.series, 0, lane), cell(bucket.series, 0, bucket.count)
            for t in range(self.bucket_length):
                target[t * LANES] = source[t * LANES]
            bucket.lags, bucket.replicates[bucket.count] = lags, drawn.replicates[lane]
            bucket.count += 1
            if bucket.count == LANES:
                self.compute(bucket)

    cdef Status redraw(self, Key key, long long replicate) noexcept nogil:
        cdef Bucket alone
        cdef int lane, _
        for lane in range(LANES):
            open_stream(self.streams + lane, key, replicate)
        self.rebuilder.rebuild(self.streams)
        for _ in range(MAX_REDRAWS - 1):
            self.redraws += 1
            self.rebuilder.rebuild(self.streams)
            alone.count, alone.replicates[0] = 1, replicate
            self.deal(&alone)
            if isfinite(self.out[(replicate - self.first) * self.width]):
                return SOLVED
        return SINGULAR

    cdef Status fill(self, Key key, long long first, long long count, double* out) noexcept nogil:
        cdef Bucket drawn
        cdef long long b = 0
        cdef int j
        self.first, self.out = first, out
        while b < count:
            drawn.count = min(count - b, <long long> LANES)
            for j in range(LANES):
                drawn.replicates[j] = first + b + j
                open_stream(self.streams + j, key, first + b + j)
            self.rebuilder.rebuild(self.streams)
            self.deal(&drawn)
            b += LANES
        for j in range(self.n_buckets):
            self.compute(self.buckets + j)
        for b in range(count):
            if self.statistic.failed or self.listener.stopped:
                return FAILED
            if not isfinite(out[b * self.width]) and self.redraw(key, first + b) != SOLVED:
                return SINGULAR
        return FAILED if self.statistic.failed else SOLVED
