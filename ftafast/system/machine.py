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


def _text(path: str) -> str:
    with suppress(OSError), open(path, encoding="utf-8", errors="surrogateescape") as file:
        return file.read()
    return ""


def _words(path: str) -> list[str]:
    return _text(path).split()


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
        stat = f"{folder}/memory.stat"
        # Above memory.high a process is throttled to a crawl. A container of version 1 may see
        # its ancestors' limits only in their minimum.
        second = _words(f"{folder}/memory.max") + _words(f"{folder}/memory.high")
        first = _words(f"{folder}/memory.limit_in_bytes")
        first += [str(_field(stat, "hierarchical_memory_limit") or "")]
        for limits, usage_file, prefix in (
            (second, "memory.current", ""),
            (first, "memory.usage_in_bytes", "total_"),
        ):
            # The kernel gives up cached files before it refuses memory.
            cached = sum(_field(stat, f"{prefix}{kind}_file") for kind in ("inactive", "active"))
            for usage in _words(f"{folder}/{usage_file}"):
                yield from (
                    int(each) - max(0, int(usage) - cached) for each in limits if each.isdigit()
                )


def _cgroup_folders(controller: str) -> Iterator[str]:
    """This process's cgroup and its ancestors, whose limits hold too, in versions 1 and 2."""
    for entry in filter(None, _text(f"{PROC}/self/cgroup").split("\n")):
        controllers, _, path = entry.partition(":")[2].partition(":")
        if controllers == "" or controller in controllers.split(","):
            root = f"{CGROUP_ROOT}/{controller}" if controllers else CGROUP_ROOT
            parts = [part for part in path.split("/") if part]
            for depth in range(len(parts) + 1):
                yield "/".join([root, *parts[:depth]])


def default_memory() -> int:
    return int(SHARE_OF_FREE_MEMORY * free_memory())
