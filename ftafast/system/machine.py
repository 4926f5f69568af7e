"""The memory and the cores that this process may really use."""

import os
import resource
from collections.abc import Iterator
from contextlib import suppress

CGROUP_ROOT = "/sys/fs/cgroup"
PROC = "/proc"
SHARE_OF_FREE_MEMORY = 0.8  # that work may take by default


def free_memory() -> int:
    """Bytes left under the tightest of physical memory, cgroup limits and resource limits."""
    return max(0, min(_free_physical(), *_free_in_cgroups(), *_free_in_rlimits(), 2**62))


def usable_cores() -> int:
    """Cores left by the affinity mask and the cgroup's CPU quota."""
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    for folder in _cgroup_folders("cpu"):
        words = _words(f"{folder}/cpu.max") or (
            _words(f"{folder}/cpu.cfs_quota_us") + _words(f"{folder}/cpu.cfs_period_us")
        )
        if len(words) == 2 and words[0].isdigit():
            cores = min(cores, -(-int(words[0]) // int(words[1])))
    return max(1, cores)


def _words(path: str) -> list[str]:
    with suppress(OSError), open(path, encoding="utf-8", errors="replace") as file:
        return file.read().split()
    return []


def _field(path: str, name: str) -> int:
    words = _words(path)
    return int(words[words.index(name) + 1]) if name in words else 0


def _free_physical() -> int:
    # macOS does not tell what is available; half of all memory stands in for it.
    return 1024 * _field(f"{PROC}/meminfo", "MemAvailable:") or (
        os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // 2
    )


def _free_in_rlimits() -> Iterator[int]:
    for kind, field in (resource.RLIMIT_AS, "VmSize:"), (resource.RLIMIT_DATA, "VmData:"):
        limit = resource.getrlimit(kind)[0]
        if limit != resource.RLIM_INFINITY:
            yield limit - 1024 * _field(f"{PROC}/self/status", field)


def _free_in_cgroups() -> Iterator[int]:
    for folder in _cgroup_folders("memory"):
        for limit_file, usage_file, cache_field in (
            ("memory.max", "memory.current", "inactive_file"),
            ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
        ):
            words = _words(f"{folder}/{limit_file}") + _words(f"{folder}/{usage_file}")
            if len(words) == 2 and words[0].isdigit():
                yield int(words[0]) - int(words[1]) + _field(f"{folder}/memory.stat", cache_field)


def _cgroup_folders(controller: str) -> Iterator[str]:
    """This process's cgroup and its ancestors, whose limits hold too, in versions 1 and 2."""
    for entry in _words(f"{PROC}/self/cgroup"):
        controllers, _, path = entry.partition(":")[2].partition(":")
        if controllers == "" or controller in controllers.split(","):
            root = f"{CGROUP_ROOT}/{controller}" if controllers else CGROUP_ROOT
            parts = [part for part in path.split("/") if part]
            for depth in range(len(parts) + 1):
                yield "/".join([root, *parts[:depth]])


def default_memory() -> int:
    return int(SHARE_OF_FREE_MEMORY * free_memory())
