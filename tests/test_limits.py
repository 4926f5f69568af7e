import multiprocessing
import pickle
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import ftafast
from ftafast import FTAError, LimitError, ParseError, determinize, minimize, sizes
from ftafast.runtime.limits import memory_in_bytes, watching
from ftafast.system import machine

from .support import EXAMPLE, B, finished, kth_from_end, needs_plain_allocator, python

EXPLOSIVE = {"narrow": kth_from_end(22), "wide": kth_from_end(50), "general": kth_from_end(90)}


@pytest.mark.parametrize("path", EXPLOSIVE)
@pytest.mark.parametrize("function", [determinize, minimize, sizes, ftafast.complement])
def test_limits_say_how_far_the_work_got(function, path):
    with pytest.raises(LimitError, match=r"1,000 states after [\d,]+ subsets.*max_states"):
        function(EXPLOSIVE[path], max_states=1000)
    with pytest.raises(LimitError, match=r"2 MiB after [\d,]+ subsets.*max_memory"):
        function(EXPLOSIVE[path], max_memory="2M")
    assert sizes(EXAMPLE) == (4, 4)


@pytest.mark.parametrize(
    "m", [kth_from_end(5), kth_from_end(5, 6), kth_from_end(5, 12), minimize(kth_from_end(5))]
)
@pytest.mark.parametrize("function", [determinize, minimize, sizes])
def test_the_limit_on_states_is_exact(function, m):
    function(m, max_states=32)
    with pytest.raises(LimitError):
        function(m, max_states=31)


@pytest.mark.parametrize(
    "function", [ftafast.union, ftafast.intersection, ftafast.difference, ftafast.is_included]
)
def test_operations_have_limits(function):
    a, b = kth_from_end(12), kth_from_end(12, 2)
    for limit in {"max_states": 5}, {"max_memory": 500}:
        with pytest.raises(LimitError):
            function(a, b, **limit)


def test_any_allocation_may_fail():
    m = ftafast.random_fta(4, alphabet="a:0,u:1,f:2,g:3", seed=5)
    for function in determinize, minimize, ftafast.complement, ftafast.witness:
        wanted, outcomes = repr(function(m)), set()
        for step in range(130):
            try:
                outcomes.add(repr(function(m, max_memory=int(50 * 1.1**step))))
            except LimitError:
                outcomes.add(None)
        assert outcomes == {None, wanted}


def test_any_allocation_of_a_search_may_fail():
    m = ftafast.random_fta(9, alphabet="a:0,b:0,g:3", seed=1)
    outcomes = set()
    for step in range(80):
        try:
            outcomes.add(sizes(m, max_memory=int(2000 * 1.1**step)))
        except LimitError:
            outcomes.add(None)
    assert outcomes == {None, sizes(m)}


def test_a_table_too_large_for_the_machine_is_refused():
    with pytest.raises(LimitError, match="default memory limit"):
        determinize(ftafast.random_fta(22, alphabet=B, seed=3))


@needs_plain_allocator
@pytest.mark.parametrize(
    ("limit", "cause"), [(None, "default memory limit"), (2**50, "no more memory")]
)
def test_an_address_space_limit(limit, cause, tmp_path):
    ftafast.write(kth_from_end(90), tmp_path / "m")
    code = f"""
import resource, ftafast
resource.setrlimit(resource.RLIMIT_AS, (200 << 20, 200 << 20))
for _ in range(2):
    try:
        ftafast.determinize(ftafast.read("m"), max_memory={limit})
    except ftafast.LimitError as error:
        print(error)
print(ftafast.sizes(ftafast.random_fta(12, seed=1)))
"""
    status, out, _ = finished(python("-c", code, cwd=tmp_path))
    assert (status, out.count(cause), "Sizes" in out) == (0, 2, True)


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


def test_sizes_of_memory():
    assert [memory_in_bytes(size) for size in ("8G", "1.5 MiB", "10", 8e9)] == [
        2**33,
        3 << 19,
        10,
        8 * 10**9,
    ]
    for bad in "lots", "-1G", 0, 1.5, True:
        with pytest.raises(FTAError, match="max_memory"):
            memory_in_bytes(bad)


@pytest.mark.parametrize(
    "call",
    [
        "sizes(random_fta(24, alphabet=B, seed=1))",
        "sizes(random_fta(24, alphabet=B, seed=1), threads=2)",
        "sizes(random_fta(24, 3e-5, 'a:0,h:4', seed=1))",
        "determinize(random_fta(40, alphabet='a:0,b:0,g:3', seed=1))",
        "determinize(random_fta(40, alphabet=B, seed=1))",
        "determinize(random_fta(100, alphabet=B, seed=1))",
        "minimize(random_fta(100, alphabet=B, seed=1))",
        "intersection(*[random_fta(3000, alphabet=B, seed=1)] * 2)",
        "random_fta(10**6, leaf_density=0.001, seed=1)",
    ],
)
def test_ctrl_c_stops_a_kernel(call):
    code = f"""
import signal
from ftafast import *
from ftafast.runtime.limits import watching
signal.signal(signal.SIGINT, signal.default_int_handler)
B, polls = {B}, []
def announce(*_):
    polls.append(0)
    if len(polls) == 3:
        print("running", flush=True)
try:
    with watching(announce):
        {call}
except KeyboardInterrupt:
    print("stopped", sizes(random_fta(3, seed=1)))
"""
    process = python("-c", code)
    assert process.stdout.readline() == "running\n"
    process.send_signal(signal.SIGINT)
    assert finished(process)[1].startswith("stopped Sizes")


@pytest.mark.parametrize("path", EXPLOSIVE)
@pytest.mark.parametrize("function", [determinize, minimize, sizes])
@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_while_the_free_memory_is_read(function, path, threads, monkeypatch):
    def interrupted():
        raise KeyboardInterrupt

    monkeypatch.setattr("ftafast._kernels.base.free_memory", interrupted)
    with pytest.raises(KeyboardInterrupt):
        function(EXPLOSIVE[path], threads=threads)
    assert sizes(EXAMPLE) == (4, 4)


def test_kernels_release_the_gil():
    """Between two polls a kernel runs no Python, so another thread moves only without the GIL."""
    ticks, seen, done = [0], [], threading.Event()

    def tick():
        while not done.wait(0.001):
            ticks[0] += 1

    def watcher(*_):
        seen.append(ticks[0])
        if len(seen) == 12:
            raise StopAsyncIteration

    thread = threading.Thread(target=tick)
    thread.start()
    try:
        with watching(watcher), pytest.raises(StopAsyncIteration):
            sizes(ftafast.random_fta(24, alphabet=B, seed=1))
    finally:
        done.set()
        thread.join()
    assert seen[-1] - seen[0] > 2 * len(seen)


def measured(seed):
    return sizes(ftafast.random_fta(19, alphabet=B, seed=seed), threads=2)


@pytest.mark.filterwarnings("ignore:.*fork")
def test_several_threads_and_a_fork():
    wanted = [measured(seed) for seed in range(4)]
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(measured, range(4))) == wanted
    with multiprocessing.get_context("fork").Pool(2) as processes:
        assert processes.map_async(measured, range(4)).get(120) == wanted


def test_errors_can_be_pickled():
    assert str(pickle.loads(pickle.dumps(ParseError("cause", "f", 1, 2)))) == "f:1:2: cause"
