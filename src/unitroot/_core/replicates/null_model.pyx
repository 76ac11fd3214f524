"""Series rebuilt from resampled residuals.

Every scheme takes the same steps: draw shocks from the residuals, pass them through any moving
average and autoregression, sum them into levels, and take out any season as the sample's was.
`_models/null/null_model.py` describes the fields.
"""

import numpy as np

from ..random.draws cimport Key, draw_indices, draw_words, open_stream
from ..vector.lanes cimport LANES, cell, check_lanes, flip, new_lanes, signed_by, splat
from ..vector.ops cimport vectorised

check_lanes(__name__)


cdef class Rebuilder:
    def __cinit__(self, *args, **kwargs):
        self.arena = Arena()

    cdef void rebuild(self, Stream* streams) noexcept nogil:
        pass

    def rebuilt_series(self, Key key, uint64_t replicate):
        """The first series that a replicate draws."""
        cdef Stream[LANES] streams
        cdef int lane, t
        for lane in range(LANES):
            open_stream(streams + lane, key, replicate)
        self.rebuild(streams)
        self.arena.check()
        return np.array([cell(self.series, t, 0)[0] for t in range(self.length)])


cdef void pick_residuals(Recipe* r, Stream* stream, int lane) noexcept nogil:
    cdef int t, index, block = r.block_length
    if r.scheme == BLOCKS:
        draw_indices(stream, r.n_residuals - block + 1, r.indices, (r.n_dates - 1) // block + 1)
        for t in range(r.n_diffs):
            index = r.indices[r.dates[t] // block] + r.dates[t] % block
            cell(r.diffs, t, lane)[0] = r.residuals[index]
    elif r.scheme == SYMMETRIC:
        draw_indices(stream, 2 * r.n_residuals, r.indices, r.n_dates)
        for t in range(r.n_diffs):
            index = r.indices[r.dates[t]]
            cell(r.diffs, t, lane)[0] = r.residuals[index >> 1] * (1 - 2 * (index & 1))
    else:
        draw_indices(stream, r.n_residuals, r.indices, r.n_dates)
        for t in range(r.n_diffs):
            cell(r.diffs, t, lane)[0] = r.residuals[r.indices[r.dates[t]]]


cdef inline void flip_residuals(Recipe* r) noexcept nogil:
    cdef int t, date
    if r.n_dates == r.n_diffs:  # then step t has date t
        for t in range(0, r.n_diffs, 64):
            flip(r.residuals + t, r.words + t // 64 * LANES, min(r.n_diffs - t, 64), r.diffs + t)
        return
    for t in range(r.n_diffs):
        date = r.dates[t]
        r.diffs[t] = signed_by(r.residuals[t], r.words + (date >> 6) * LANES, date & 63)


cdef void draw_lasting_signs(Recipe* r, Stream* stream, int lane) noexcept nogil:
    """A byte decides at each date whether the sign turns, and the first one the sign itself."""
    cdef uint64_t word = 0, bits = 0, sign = 0
    cdef int t, turns = max(<int> (128 * (1 - r.memory) + 0.5), 1)
    for t in range(r.n_dates):
        if t % 8 == 0:
            draw_words(stream, &word, 1, 1)
        sign ^= <int> (word >> 8 * (t % 8) & 255) < (turns if t else 128)
        bits = (bits if t % 64 else 0) | sign << t % 64
        r.words[t // 64 * LANES + lane] = bits


cdef inline void recolour(Recipe* r) noexcept nogil:
    """Four differences at a time take the lags that all of them know, oldest first."""
    cdef Lanes* diffs = r.diffs
    cdef const double* ar = r.ar
    cdef Lanes[4] sums
    cdef int t, lag, c, block
    for block in range((r.n_diffs + 3) // 4):
        t = 4 * block
        for c in range(4):
            sums[c] = diffs[t + c]
        for lag in range(r.n_ar, 3, -1):
            for c in range(4):
                sums[c] = sums[c] + ar[lag - 1] * diffs[t + c - lag]
        for c in range(4):
            for lag in range(3, 0, -1):
                if lag <= r.n_ar:
                    sums[c] = (
                        sums[c] + ar[lag - 1] * (sums[c - lag] if lag <= c else diffs[t + c - lag])
                    )
            diffs[t + c] = sums[c]
    for c in range(4):
        diffs[r.n_diffs + c] = splat(0)


cdef inline void cumulate(Recipe* r) noexcept nogil:
    cdef Lanes* diffs = r.diffs
    cdef Lanes level = splat(r.start)
    cdef double drift
    cdef int t, lag
    r.levels[0] = level
    if r.pull != 0:
        for t in range(r.n_diffs):
            for lag in range(r.n_ar, 0, -1):
                diffs[t] = diffs[t] + r.ar[lag - 1] * diffs[t - lag]
            diffs[t] = diffs[t] + r.pull * level
            level = level + diffs[t]
            r.levels[t + 1] = level
        return
    if r.n_ar:
        recolour(r)
    if r.stride > 1:
        for t in range(r.n_diffs):
            r.levels[t + r.stride] = r.levels[t] + diffs[t]
        return
    if r.moving:
        for t in range(r.n_diffs):
            drift = r.drifts[t * r.drift_stride]
            diffs[t] = r.moving[t] * (diffs[t] + drift) - drift
    for t in range(r.n_diffs):
        level = level + (diffs[t] + r.drifts[t * r.drift_stride])
        r.levels[t + 1] = level


cdef inline void remove_season(Recipe* r, Lanes* series, int n) noexcept nogil:
    """As the sample lost its own: each season's mean difference, less the mean of those."""
    cdef Lanes total, mean = splat(0), level = splat(0), centre = splat(0)
    cdef int season, t, count
    for season in range(r.period):
        total, count, t = splat(0), 0, season if season else r.period
        while t < n:
            total = total + (series[t] - series[t - 1])
            count, t = count + 1, t + r.period
        r.pattern[season] = total * (1.0 / count)
        mean = mean + r.pattern[season] * (1.0 / r.period)
    for season in range(r.period):
        level = level + (r.pattern[season] - mean)
        r.pattern[season] = level
        centre = centre + level * (1.0 / r.period)
    for season in range(r.period):
        t = season
        while t < n:
            series[t] = series[t] - (r.pattern[season] - centre)
            t += r.period


cdef inline void finish "finish"(Recipe* shared) noexcept nogil:
    cdef Recipe own = shared[0]  # which no store to a series can alter
    cdef Recipe* r = &own
    cdef int t
    if r.scheme == WILD or r.scheme == DEPENDENT_WILD:
        flip_residuals(r)
    if r.moving_average != 0:
        for t in range(r.n_diffs - 1, r.stride - 1, -1):
            r.diffs[t] = r.diffs[t] + r.moving_average * r.diffs[t - r.stride]
    cumulate(r)
    if r.period:
        remove_season(r, r.levels + r.burn_in, r.n_diffs + r.stride - r.burn_in)


cdef extern from *:
    "VECTORISE_1(finish, struct Recipe*)"


cdef class SeriesRebuilder(Rebuilder):
    """Rebuilds one series as a `NullModel` describes."""

    cdef tuple arrays
    cdef Recipe recipe

    def __init__(self, model):
        cdef Recipe* r = &self.recipe
        self.length = model.length
        r.scheme, r.block_length, r.memory = model.scheme, model.block_length, model.memory
        r.start, r.pull, r.period = model.start, model.pull, model.period or 0
        r.stride, r.burn_in, r.moving_average = model.stride, model.burn_in, model.moving_average
        r.n_diffs, r.n_ar = self.length + r.burn_in - r.stride, len(model.ar)
        own_dates = np.arange(r.n_diffs) if model.dates is None else model.dates
        # Copies, since arrays that came over a network may not be aligned.
        self.arrays = np.array(model.residuals), np.append(model.ar, 0), own_dates.astype(np.intc)
        cdef const double[::1] residuals = self.arrays[0], ar = self.arrays[1]
        cdef const int[::1] dates = self.arrays[2]
        r.residuals, r.n_residuals, r.ar = &residuals[0], residuals.shape[0], &ar[0]
        r.dates, r.n_dates = &dates[0], dates[r.n_diffs - 1] + 1
        if dates.shape[0] != r.n_diffs or (self.flips() and r.n_residuals != r.n_diffs):
            raise ValueError("A null model needs a date, and in place a residual, for each step.")
        cdef const double[::1] moving, drifts = np.array(model.drift, float, ndmin=1)
        if drifts.shape[0] not in (1, r.n_diffs):
            raise ValueError("A null model needs one drift, or one for each step.")
        self.arrays += (drifts,)
        r.drifts, r.drift_stride = &drifts[0], drifts.shape[0] > 1
        if model.flat is not None:
            moving = np.where(model.flat, 0.0, np.ones(r.n_diffs))
            self.arrays += (moving,)
            r.moving = &moving[0]
        r.words = <uint64_t*> new_lanes(self.arena, r.n_dates // 64 + 1)
        r.indices = self.arena.ints(r.n_dates)
        # Zeros stand before the first step, for the recolouring to start from.
        r.diffs = new_lanes(self.arena, r.n_ar + r.n_diffs + 4) + r.n_ar
        r.levels = new_lanes(self.arena, self.length + r.burn_in)
        r.pattern = new_lanes(self.arena, r.period)
        self.series = r.levels + r.burn_in

    cdef bint flips(self) noexcept nogil:
        return self.recipe.scheme == WILD or self.recipe.scheme == DEPENDENT_WILD

    cdef void rebuild(self, Stream* streams) noexcept nogil:
        cdef Recipe* r = &self.recipe
        cdef int lane
        for lane in range(LANES):
            if r.scheme == DEPENDENT_WILD:
                draw_lasting_signs(r, streams + lane, lane)
            elif r.scheme == WILD:
                draw_words(streams + lane, r.words + lane, (r.n_dates + 63) // 64, LANES)
            else:
                pick_residuals(r, streams + lane, lane)
        vectorised(finish(r))
