import pickle
from dataclasses import is_dataclass

import numpy as np
import pytest
from helpers import ignore_notes, quick
from registry import TESTS, build, fit

from unitroot import HybridADF
from unitroot._engine.transport import realigned

pytestmark = ignore_notes


def sent_askew(value):
    """Unpickled as Dask does it, with every array one byte off."""
    buffers = []
    header = pickle.dumps(value, 5, buffer_callback=buffers.append)
    moved = [memoryview(bytearray(b"-" + bytes(each.raw())))[1:] for each in buffers]
    return pickle.loads(header, buffers=moved)


def arrays_in(value):
    if isinstance(value, np.ndarray):
        return [value]
    value = vars(value) if is_dataclass(value) else value
    parts = value.values() if isinstance(value, dict) else value
    nested = isinstance(value, dict | list | tuple)
    return [array for part in parts for array in arrays_in(part)] if nested else []


def test_fits_are_realigned_and_unchanged(walks):
    fitted = quick(HybridADF).fit(walks)._fitted
    arrived = sent_askew(fitted)
    assert not all(array.flags.aligned for array in arrays_in(arrived))
    for mended, original in zip(arrays_in(realigned(arrived)), arrays_in(fitted), strict=True):
        assert mended.flags.aligned
        np.testing.assert_array_equal(mended, original)


@pytest.mark.parametrize("test", TESTS)
def test_a_fitted_estimator_arrives_aligned(walks, test):
    fitted = fit(build(test), walks)
    arrived = sent_askew(fitted)
    assert all(array.flags.aligned for array in arrays_in(vars(arrived)))
    assert arrived.test().to_dict() == fitted.test().to_dict()
