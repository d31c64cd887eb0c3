"""Refusing work that cannot fit in memory, before any of it is allocated."""

import math
import sys
from pathlib import Path

import numpy as np

# Asking the system costs more than a request this small could.
_ALWAYS_FITS = 32 * 2**20

_CGROUPS = Path("/sys/fs/cgroup")
# Limit, usage and the name of reclaimable page cache, for cgroup versions 2 and 1.
_CGROUP_FILES = (
    ("", "memory.max", "memory.current", "inactive_file"),
    ("memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
)


class TooLargeError(MemoryError, ValueError):
    """The request cannot fit in the memory that is free. Nothing was allocated or changed."""


def index_dtype(count: int) -> type[np.signedinteger]:
    """The narrowest of int32 and int64 that can number `count` things."""
    return np.int32 if count < 2**31 else np.int64


def require_memory(n_bytes: float, what: str, advice: str) -> None:
    """Raise TooLargeError unless `n_bytes` more can be allocated."""
    if n_bytes > _ALWAYS_FITS and n_bytes > (free := free_memory()):
        raise TooLargeError(
            f"{what} needs {amount(n_bytes)} bytes, but {amount(free)} are free. {advice}"
        )


def amount(number: float) -> str:
    """A count for a message, of any size."""
    if number < 10**15:
        return f"{int(number):,}"
    exponent = math.log10(number)
    return f"{10 ** (exponent % 1):.1f}e{int(exponent)}"


def free_memory() -> int:
    """Bytes left under the tightest of the machine's, the container's and the process's limits."""
    import psutil

    free = [psutil.virtual_memory().available, *_free_in_container()]
    if sys.platform == "linux":
        import resource

        used = psutil.Process().memory_info()
        for kind, taken in ((resource.RLIMIT_AS, used.vms), (resource.RLIMIT_DATA, used.data)):
            limit = resource.getrlimit(kind)[0]
            if limit != resource.RLIM_INFINITY:
                free.append(limit - taken)
    return max(min(free), 0)


def _free_in_container() -> list[int]:
    free = []
    for controller, limit_file, usage_file, cache_name in _CGROUP_FILES:
        for folder in _cgroup_folders(controller):
            try:
                limit = int((folder / limit_file).read_text())
                usage = int((folder / usage_file).read_text())
                stats = dict(map(str.split, (folder / "memory.stat").read_text().splitlines()))
            except (OSError, ValueError):  # no such controller, or the limit is "max"
                continue
            free.append(limit - usage + int(stats.get(cache_name, 0)))
    return free


def _cgroup_folders(controller: str) -> list[Path]:
    """This process's group and every group above it, since any of them may hold the limit."""
    try:
        entries = [line.split(":", 2) for line in Path("/proc/self/cgroup").read_text().split()]
    except OSError:
        return []
    own = Path(next((entry[2] for entry in entries if entry[1:2] == [controller]), "/").lstrip("/"))
    return [_CGROUPS / controller / group for group in (own, *own.parents)]
