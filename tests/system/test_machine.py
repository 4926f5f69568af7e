import pytest

from ftafast.system import machine


@pytest.mark.parametrize(
    "files",
    [
        {
            "self/cgroup": "0::/a/b",
            "a/memory.max": "5000",
            "a/memory.current": "3000",
            "a/memory.stat": "inactive_file 500",
            "a/b/memory.max": "max",
            "a/b/memory.current": "1",
            "a/cpu.max": "50000 100000",
        },
        {
            "self/cgroup": "4:memory:/a\n1:cpu,cpuacct:/",
            "memory/a/memory.limit_in_bytes": "4000",
            "memory/a/memory.usage_in_bytes": "1500",
            "cpu/cpu.cfs_quota_us": "100",
            "cpu/cpu.cfs_period_us": "100",
        },
        {
            "self/cgroup": "0::/a job\n",
            "a job/memory.max": "9000",
            "a job/memory.high": "4000",
            "a job/memory.current": "3000",
            "a job/memory.stat": "inactive_file 500\nactive_file 1000",
            "a job/cpu.max": "100 100",
        },
        {
            "self/cgroup": "4:memory,cpu:/",
            "memory/memory.limit_in_bytes": "9223372036854771712",
            "memory/memory.usage_in_bytes": "2000",
            "memory/memory.stat": "hierarchical_memory_limit 4000\ntotal_active_file 500",
            "cpu/cpu.max": "100 100",
        },
    ],
)
def test_cgroup_limits_count(files, tmp_path, monkeypatch):
    for name, content in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(content)
    monkeypatch.setattr(machine, "CGROUP_ROOT", str(tmp_path))
    monkeypatch.setattr(machine, "PROC", str(tmp_path))
    assert (machine.free_memory(), machine.usable_cores()) == (2500, 1)
