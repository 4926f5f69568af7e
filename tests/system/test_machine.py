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
    ],
)
def test_cgroup_limits_count(files, tmp_path, monkeypatch):
    for name, content in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(content)
    monkeypatch.setattr(machine, "CGROUP_ROOT", str(tmp_path))
    monkeypatch.setattr(machine, "PROC", str(tmp_path))
    assert (machine.free_memory(), machine.usable_cores()) == (2500, 1)
