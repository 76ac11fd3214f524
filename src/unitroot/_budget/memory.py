"""Refusing at once the work that this process could never hold in memory.

On Linux a process that outgrows its limit is killed without a message. So callers state the least
that their work needs, and it is compared with the tightest of the machine's memory, the process's
address space and its control groups.
"""

import math
import sys
from pathlib import Path, PurePosixPath

_WORTH_ASKING = 2**28  # bytes
_VERSION_1 = "/sys/fs/cgroup/memory", "memory.limit_in_bytes"
_VERSION_2 = "/sys/fs/cgroup", "memory.max"


def lack_of_memory(n_bytes: float, what: str) -> str | None:
    """The reason why work cannot fit, if it cannot. `n_bytes` must be a lower bound."""
    if n_bytes <= _WORTH_ASKING or n_bytes <= (limit := memory_limit()):
        return None
    return (
        f"{what} would need at least {n_bytes / 1e9:,.1f} GB of memory, beyond this process's "
        f"limit of {limit / 1e9:,.1f} GB."
    )


def check_memory(n_bytes: float, what: str, remedy: str) -> None:
    if reason := lack_of_memory(n_bytes, what):
        raise ValueError(f"{reason} {remedy}")


def memory_limit() -> float:
    """The most bytes that this process could still take. Only Linux has a fixed limit."""
    if sys.platform != "linux":
        return math.inf
    import resource

    machine, own = _sizes("/proc/meminfo"), _sizes("/proc/self/status")
    limit = min(machine.get("MemTotal", math.inf), _container_limit()) + machine.get("SwapTotal", 0)
    address_space = resource.getrlimit(resource.RLIMIT_AS)[0]
    if address_space != resource.RLIM_INFINITY:
        limit = min(limit, address_space - own.get("VmSize", 0))
    return limit


def _read(path: str) -> str:
    try:
        return Path(path).read_text("ascii", "replace")
    except OSError:
        return ""


def _sizes(path: str) -> dict[str, float]:
    """The lines such as "MemTotal: 8000 kB", in bytes."""
    lines = (line.split() for line in _read(path).splitlines() if line.endswith(" kB"))
    return {words[0].rstrip(":"): 1024 * float(words[1]) for words in lines}


def _container_limit() -> float:
    """The tightest limit on this process's control groups and those above them, in v1 or v2.

    A container may see its own group as the root, so the paths that do not exist are passed over.
    """
    limits = [math.inf]
    for line in _read("/proc/self/cgroup").splitlines() or ["0::/"]:
        _, controllers, group = line.split(":", 2)
        if not controllers or "memory" in controllers.split(","):
            root, name = _VERSION_1 if controllers else _VERSION_2
            own = PurePosixPath(group)
            texts = (_read(f"{root}{each}/{name}").strip() for each in (own, *own.parents))
            limits += [float(text) for text in texts if text.isdigit()]
    return min(limits)
