"""The peers that run outside this interpreter, and the NumPy threshold scan."""

import os
import shutil
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

import numpy as np

HERE = Path(__file__).parent
PYQREG_PYTHON = os.environ.get("PYQREG_PYTHON")


def _output(*command):
    if shutil.which(command[0]) is None:
        raise SystemExit("This table needs R (Debian: r-cran-quantreg and r-cran-uroot).")
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout.strip()


def _timed(data, command):
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder) / "data.csv")
        np.savetxt(path, data, delimiter=",")
        return float(_output(*command(path)))


def versions():
    """Those of the peers that are installed. Only the tables that need another one fail."""
    found = {}
    for name in ("quantreg", "uroot") if shutil.which("Rscript") else ():
        with suppress(subprocess.CalledProcessError):
            found[name] = _output("Rscript", "-e", f'cat(format(packageVersion("{name}")))')
    if PYQREG_PYTHON:
        script = "from importlib.metadata import version; print(version('pyqreg'))"
        found["pyqreg"] = _output(PYQREG_PYTHON, "-c", script)
    return found


def quantreg(task, data, option):
    return _timed(data, lambda path: ("Rscript", HERE / "quantreg.R", task, path, str(option)))


def uroot(y, lags):
    """The time of one replicate."""
    return _timed(y, lambda path: ("Rscript", HERE / "uroot.R", path, str(lags)))


def fastest_lad_fit(X, y):
    """The name and the time of the fastest peer."""
    data = np.column_stack([y, X])
    times = {
        "quantreg simplex": quantreg("fit", data, "br"),
        "quantreg interior point": quantreg("fit", data, "fnb"),
    }
    if PYQREG_PYTHON:
        times["pyqreg"] = _timed(data, lambda path: (PYQREG_PYTHON, HERE / "time_pyqreg.py", path))
    return min(times.items(), key=lambda item: item[1])


def numpy_scan(y, lags, regimes, min_size=10):
    """SetarRBB's statistic by the same running sums, vectorised over the splits."""
    y = y - y.mean()
    steps, level = np.diff(y), y[lags:-1]
    lagged = [steps[lags - j : -j] for j in range(1, lags + 1)]
    basis = np.linalg.qr(np.column_stack([np.ones(len(level)), *lagged]))[0]
    errors = steps[lags:] - basis @ (steps[lags:] @ basis)
    order = np.argsort(level)
    sums = (np.column_stack([level, errors, basis])[order] * level[order, None]).cumsum(axis=0)
    lower = sums[min_size - 1 : -min_size]
    upper = sums[-1] - lower
    a, b = (side[:, 0] - (side[:, 2:] ** 2).sum(axis=1) for side in (lower, upper))
    u, v = lower[:, 1] / np.sqrt(a), upper[:, 1] / np.sqrt(b)
    lower, upper = lower[:, 2:] / np.sqrt(a)[:, None], upper[:, 2:] / np.sqrt(b)[:, None]
    if regimes == 2:
        overlap = (lower * upper).sum(axis=1)
    else:
        u, overlap = u[:, None], np.triu(lower @ upper.T)
    gains = (u**2 + v**2 + 2 * u * v * overlap) / (1 - overlap**2)
    gain = (gains if regimes == 2 else np.triu(gains)).max()
    return len(y) * gain / (errors @ errors - gain)


def numpy_block_bootstrap(y, lags, regimes, n_resamples, block=7):
    rng, steps = np.random.default_rng(0), np.diff(y)
    starts = rng.integers(0, len(steps) - block + 1, (n_resamples, len(steps) // block))
    drawn = (steps - steps.mean())[starts[..., None] + np.arange(block)].reshape(n_resamples, -1)
    return [numpy_scan(series, lags, regimes) for series in drawn.cumsum(axis=1)]
