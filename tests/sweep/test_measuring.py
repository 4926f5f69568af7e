"""Time limits, commands, and models and densities of the caller's."""

import json
import math
import os
import shlex
import shutil
import signal
import sqlite3
import subprocess
import sys
import time
from functools import partial

import numpy as np
import pytest

import ftafast
from ftafast import FTAError, sweep

from ..support import ROOT, command, finished, python
from .test_designs import rows, transitions


def small(**options):
    return sweep.run(
        **{"settings": "B", "states": 4, "samples": 3, "grid": "10,20", "plot": False} | options
    )


def is_running(pid):
    """A zombie is not, whoever may have to reap it."""
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True)
    return state.stdout.strip()[:1] not in ("", "Z")


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_each_way_that_a_measure_can_end(tmp_path):
    def measure(m, kind):
        if kind == 1:
            (tmp_path / "child").write_text(str(subprocess.Popen(["sleep", "1000"]).pid))
            sum(range(10**15))  # in compiled code, which no signal handler interrupts
        if kind == 2:
            raise ValueError('no, "never"')
        if kind == 3:
            os.kill(os.getpid(), signal.SIGKILL)
        return {"pid": os.getpid(), "t": kind}

    first = small(grid=20).samples["seed"][0]
    kinds = [0, 4, 1, 2, 3, 5, 6]
    result = small(
        grid=20,
        samples=7,
        draw=lambda n, d, seed: (ftafast.random_fta(n, d, seed=seed), FTA_OF[kinds[seed - first]]),
        measure=lambda m, marker: measure(m, marker.n_states - 1),
        time_limit=2,
        out=tmp_path / "run",
    )
    samples, (means,) = result.samples, result.means
    assert samples["outcome"].tolist() == ["ok", "ok", "time", "error", "error", "ok", "ok"]
    assert rows(tmp_path / "run" / "samples.csv")[3]["message"] == 'ValueError: no, "never"'
    assert "died" in samples["message"][4]
    assert samples["pid"][0] == samples["pid"][1] != os.getpid()
    assert (samples["determinized"] > 0).all()
    assert (math.isnan(means["t"]), means["t_median"], means["solved"]) == (True, 6, 4 / 7)
    wait_until(lambda: not is_running((tmp_path / "child").read_text()))
    assert not is_running(int(samples["pid"][-1]))


FTA_OF = [ftafast.FTA([], [], states=range(count + 1)) for count in range(7)]


def test_a_time_limit_changes_no_number():
    plain, limited = (small(measure=transitions, time_limit=t, jobs=2).samples for t in (None, 60))
    assert limited[list(plain.dtype.names)].tolist() == plain.tolist()


def test_a_time_limit_alone_is_for_the_sizes():
    samples = small(states=[4, 40], grid=20, samples=1, time_limit=1).samples
    assert samples[["outcome", "canonical"]].tolist()[1] == ("time", -1)
    assert samples["outcome"][0] == "ok"


def test_only_a_longer_limit_tries_again(tmp_path):
    options = {"grid": 20, "samples": 1, "out": tmp_path, "command": "sh -c 'sleep 0.3' {0}"}
    assert small(time_limit=0.05, **options).samples["outcome"].tolist() == ["time"]
    assert small(time_limit=60, accept_changes=True, **options).samples["seconds"][0] >= 0.3
    with pytest.raises(FTAError, match="not a shorter one"):
        small(time_limit=1, **options)


@pytest.mark.parametrize(
    "options", [{"measure": lambda _: 1 / 0, "time_limit": 60}, {"command": "false {0}"}]
)
def test_it_stops_if_the_first_samples_all_fail(options, tmp_path):
    with pytest.raises(
        FTAError, match=r"the first \d+ samples all failed.*(ZeroDivision|exit code 1)"
    ):
        small(samples=40, out=tmp_path, **options)
    mended = {"measure": transitions} if "measure" in options else {"command": "true {0}"}
    assert set(small(out=tmp_path, samples=40, grid=20, **options | mended).samples["outcome"]) == {
        "ok"
    }


def test_commands_get_the_same_independent_draws(tmp_path, monkeypatch):
    (odd := tmp_path / "a b; $c").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(odd))
    commands = {
        name: [
            "sh",
            "-c",
            f'cat "$0" "$1" >> {shlex.quote(str(tmp_path / name))}; rm "$0"',
            "{0}",
            "{1}",
        ]
        for name in "xy"
    }
    commands["large"] = [
        sys.executable,
        "-c",
        "b'x' * 200_000_000 and bytearray(b'x') * 200_000_000",
        "{0}",
    ]
    result = small(command=commands, format="vtf", grid=20, samples=2, sizes=False)
    assert (text := (tmp_path / "x").read_text()) == (tmp_path / "y").read_text()
    seeds = [seed + more * 10**9 for seed in result.samples["seed"].tolist() for more in (0, 1)]
    drawn = [ftafast.random_fta(4, alphabet="alpha:0,sigma:2,delta:2", seed=seed) for seed in seeds]
    files = ftafast.read_all(tmp_path / "x").values()
    assert text.startswith("@NTA")
    assert all(ftafast.is_equivalent(*pair) for pair in zip(files, drawn, strict=True))
    assert (result.samples["large_memory"] > 2e8).all()
    assert (result.samples["x_memory"] < 2e7).all() or "asan" in os.environ.get("LD_PRELOAD", "")
    assert "determinized" not in result.samples.dtype.names
    assert not list(odd.iterdir())


def test_the_command_line_compares_tools(tmp_path):
    tools = ["fast=true {0}", "no=sh -c 'echo no; exit 1' {0}", "slow=sh -c 'sleep 100' {0}"]
    options = ["--states", 200, "--densities", "1e-3,2e-3", "--samples", 1, "--setting", "A"]
    options += [word for tool in tools for word in ("--command", tool)]
    status, out, err = command(
        "sweep", *options, "--no-sizes", "--time-limit", 0.5, "--ok-codes", "0,1", "--out", tmp_path
    )
    assert (status, err, "slow_seconds" in out) == (0, "", True)
    found = rows(tmp_path / "samples.csv")
    assert [row["density"] for row in found] == ["0.002", "0.001"]
    outcomes = [found[0][f"{name}outcome"] for name in ("fast_", "no_", "slow_", "")]
    assert outcomes == ["ok", "ok", "time", "time"]
    assert rows(tmp_path / "means.csv")[0]["slow_solved"] == "0"
    assert {path.name for path in tmp_path.glob("*.png")} == {"cactus-A.png", "measures-A.png"}


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"command": "no-such-program {0}"}, "no program 'no-such-program'"),
        ({"command": "true"}, "place holders"),
        ({"command": "true '{0}"}, "cannot split"),
        ({"command": ["true {0}", "true {1}"]}, "same name"),
        ({"command": "true {0}", "format": "png"}, "format must be"),
        ({"format": "vtf"}, "goes with a command"),
        ({"command": "-O2=true {0}"}, "spreadsheet"),
        ({"ok_codes": 1}, "of a command"),
        ({"command": "true {0}", "ok_codes": "1"}, "ok_codes"),
        ({"time_limit": 0}, "positive"),
        ({"time_limit": math.nan}, "positive"),
        ({"sizes": False}, "needs a measure or a command"),
        ({"densities": 0.1}, "not both"),
        ({"grid": None, "densities": "2"}, "at most 1"),
        ({"grid": None, "densities": "a"}, "densities"),
        ({"executor": 2}, "Executor or a Dask Client"),
        ({"leaf_density": 0}, "no automaton is trim; change that$"),
    ],
)
def test_bad_arguments_are_refused_before_anything_runs(options, cause, tmp_path):
    with pytest.raises(FTAError, match=cause):
        small(out=tmp_path / "run", **options)
    assert not (tmp_path / "run").exists()


def test_explicit_densities_and_a_model_of_ones_own(tmp_path):
    peak = ftafast.peak_density(4)
    row = small(grid=None, densities=[peak, 1]).samples[-1]
    m = ftafast.random_fta(4, peak, "alpha:0,sigma:2,delta:2", seed=int(row["seed"]))
    assert (row["x"], row["density"], row["canonical"]) == (20, peak, ftafast.sizes(m).canonical)
    options = {
        "settings": None,
        "grid": None,
        "densities": "1.5-2:0.5",
        "out": tmp_path,
        "plot": True,
    }
    options["draw"] = lambda n, ratio, seed: 2 * [ftafast.random_fta(n, ratio / n**2, seed=seed)]
    result = small(measure=lambda a, b: {"same": a is b}, **options)
    assert result.means[["density", "same"]].tolist() == [(2, 1), (1.5, 1)]
    assert sweep.load(tmp_path).samples.tolist() == result.samples.tolist()
    with pytest.raises(FTAError, match="draw must give an automaton"):
        small(draw=lambda *_: 3)


def test_a_folder_of_the_callers_goes_on_only_if_they_vouch_for_it(tmp_path):
    same = {"measure": lambda _: {"t": 1}, "command": "true {0}", "out": tmp_path}
    same["draw"] = lambda n, density, seed: ftafast.random_fta(n, density, seed=seed)
    small(**same)
    with pytest.raises(FTAError, match="accept_changes=True"):
        small(**same)
    same |= {"samples": 4, "accept_changes": True}
    for change, cause in (
        ({"measure": transitions}, "the measure <lambda>, not the measure transitions"),
        ({"command": "true {1}"}, r"true \{0\}.*not.*true \{1\}"),
        ({"ok_codes": [0, 1]}, "ok codes"),
        ({"draw": partial(ftafast.random_fta)}, "not the model random_fta"),
        ({"measure": lambda _: {"u": 1}}, "gave 't', and this one gives 'u'"),
    ):
        with pytest.raises(FTAError, match=cause):
            small(**same | change)
    assert small(**same | {"measure": lambda _: {"t": 2}}).samples["t"].tolist() == 2 * [1, 1, 1, 2]


def test_only_the_named_codes_are_ok():
    options = {"command": "sh -c 'echo cannot parse; exit 1' {0}", "samples": 1}
    assert set(small(**options).samples["outcome"]) == {"error"}
    assert set(small(**options, ok_codes=[0, 1]).samples["outcome"]) == {"ok"}


def test_a_folder_of_format_2_resumes_and_gets_real_json(tmp_path):
    folder = shutil.copytree(ROOT / "tests" / "data" / "sweep-format-2-nan", tmp_path / "run")
    before = sweep.load(folder).samples

    def measure(_):
        return {"nan": math.nan, "high": math.inf, "low": -math.inf}

    after = small(measure=measure, samples=4, out=folder, plot=True, accept_changes=True).samples
    assert str(after[after["sample"] < 3].tolist()) == str(before.tolist())
    assert np.isnan(after["nan"]).all() and (after["low"] == -math.inf).all()
    with sqlite3.connect(folder / "results.sqlite") as database:
        assert set(database.execute("SELECT json_valid(data) FROM sizes")) == {(1,)}
    assert json.loads((folder / "run.json").read_text())["format_version"] == 4


def test_a_folder_of_format_3_opens():
    result = sweep.load(ROOT / "tests" / "data" / "sweep-format-3")
    assert result.samples[["density", "a_outcome", "b_outcome"]].tolist() == 2 * [
        (0.1, "ok", "time")
    ]


@pytest.mark.parametrize(("name", "answer"), [("3-measure", ""), ("4", "=1")])
def test_a_stored_folder_with_a_measure_and_a_command_goes_on(name, answer, tmp_path):
    def states(automaton):
        return {"states": automaton.n_states}

    folder = shutil.copytree(ROOT / "tests" / "data" / f"sweep-format-{name}", tmp_path / "run")
    before, options = sweep.load(folder).samples, {"command": {"t": "sh -c 'echo =1' {0}"}}
    after = small(grid=20, measure=states, out=folder, accept_changes=True, **options).samples
    assert after[:2].tolist() == before.tolist()
    assert after["t_answer"].tolist() == [answer, answer, "=1"]


def test_panels_with_nothing_to_draw(tmp_path):
    pytest.importorskip("matplotlib")

    def measure(m):
        return {"nan": math.nan, "huge": 1e308, "wide": m.n_transitions**9.0}

    result = small(settings=None, states=[2, 9], measure=measure, out=tmp_path, plot=True)
    scales = [axes.get_yscale() for axes in result.figure("measures-A").axes]
    assert scales[:4] == 4 * ["linear"] and "log" in scales[4:]


def test_tools_share_their_axes():
    pytest.importorskip("matplotlib")
    tools = {"_$a$": "true {0}", "slow": "sh -c 'sleep 99' {0}"}
    result = small(command=tools, states=[3, 14], samples=1, time_limit=0.2)
    measures, cactus = result.figure("measures-B"), result.figure("cactus-B")
    assert [axes.get_title() for axes in measures.axes] == 3 * ["n = 3", "n = 14"]
    labels = [r" _\$a\$", "slow", "time limit"]
    for figure, wanted in (measures, [*labels, "slow: out of time"]), (cactus, labels):
        assert [line.get_label() for line in figure.axes[0].lines] == wanted
        assert [text.get_text() for text in figure.legends[0].texts] == wanted
        assert figure._repr_png_().startswith(b"\x89PNG")
    assert all(tick % 1 == 0 for tick in cactus.axes[0].get_xticks())
    assert measures.axes[2].get_yticklabels()[1].get_text().endswith(" MB")
    assert [axes.get_yscale() for axes in result.figure("sizes-B").axes] == ["linear", "log"]
    with pytest.raises(FTAError, match="sizes-B, cactus-B"):
        result.figure("sizes")


SLOW = {
    "a measure": "measure=lambda a: (mark(os.getpid()), time.sleep(1000)), jobs=2",
    "a time limit": "measure=lambda a: (mark(os.getpid()), time.sleep(1000)), time_limit=999",
    "a command": "command=\"sh -c 'echo $$ > pid; sleep 1000' {0}\", jobs=2",
}


@pytest.mark.parametrize("kind", SLOW)
def test_one_ctrl_c_stops_all(kind, tmp_path):
    code = "import os, time, pathlib, ftafast.sweep as s\n"
    code += "mark = lambda pid: pathlib.Path('pid').write_text(f'{pid}\\n')\n"
    restore = partial(signal.signal, signal.SIGINT, signal.default_int_handler)
    process = python(
        "-c", f"{code}s.run('A', 3, 3, {SLOW[kind]})", cwd=tmp_path, preexec_fn=restore
    )
    pids = []
    wait_until(
        lambda: (
            (tmp_path / "pid").exists()
            and not pids.extend((tmp_path / "pid").read_text().split())
            and pids
        )
    )
    process.send_signal(signal.SIGINT)
    assert "KeyboardInterrupt" in finished(process)[2]
    wait_until(lambda: not is_running(pids[0]))


def test_each_run_of_a_program_starts_clean():
    script = 'test ! -e "$0.left" && touch "$0.left" && test "$1" = "{""2}" && kill -XFSZ $$'
    found = small(command={"t": ["sh", "-c", script, "{0}", "{{2}}"]}, samples=1).samples
    assert set(found["message"]) == {signal.strsignal(signal.SIGXFSZ)}


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere only the group is ended")
@pytest.mark.parametrize("kind", ["measure", "command"])
def test_an_orphan_in_another_session_is_ended_at_the_limit(kind, tmp_path):
    script = f"(setsid sh -c 'echo $$ > {tmp_path}/pid; exec sleep 1000' &); sleep 1000"
    own = {"measure": lambda _: os.system(script), "command": {"t": ["sh", "-c", script, "{0}"]}}
    result = small(grid=20, samples=1, sizes=False, time_limit=1, **{kind: own[kind]})
    assert result.samples["outcome"].tolist() == ["time"]
    assert not is_running((tmp_path / "pid").read_text().strip())


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
@pytest.mark.parametrize(
    "option",
    ["measure=lambda a: os.system(script), time_limit=999", "command=f'sh -c {script!r} {{0}}'"],
)
def test_a_killed_sweep_leaves_nothing(option, number, tmp_path):
    code = "import os, ftafast.sweep as s; script = 'echo $$ > pid; exec sleep 1000'"
    process = python("-c", f"{code}; s.run({option})", cwd=tmp_path, env={"TMPDIR": str(tmp_path)})
    wait_until(lambda: (tmp_path / "pid").exists() and (tmp_path / "pid").read_text())
    process.send_signal(number)
    finished(process)  # its pipes stay open until the supervisor has gone too
    assert not is_running((tmp_path / "pid").read_text().strip())
    assert [path.name for path in tmp_path.iterdir()] == ["pid"]


def test_a_pool_with_many_open_files_and_a_measure_that_prints(tmp_path):
    (tmp_path / "study.py").write_text(
        """
import concurrent.futures, os, resource, ftafast.sweep as s
def measure(a): return print("note", end="") or {"v": 1}
if __name__ == "__main__":
    resource.setrlimit(resource.RLIMIT_NOFILE, (2048, 2048))
    files = [open(os.devnull) for _ in range(1050)]
    with concurrent.futures.ProcessPoolExecutor(1) as pool:
        s.run("A", 3, 2, grid=20, measure=measure, command="true {0}", time_limit=99, executor=pool)
"""
    )
    status, out, _ = finished(python("study.py", cwd=tmp_path, env={"TMPDIR": str(tmp_path)}))
    assert (status, out, len(list(tmp_path.iterdir()))) == (0, "notenote", 1)


def test_an_answer_names_files_without_their_folder():
    result = small(command={"a": "echo {0} {1}", "b": "echo {0} {1}"}, grid=20)
    assert set(result.samples["a_answer"]) == {"0.tmb 1.tmb"} and "No two tools" in str(result)


def test_answers_are_kept_and_compared(tmp_path):
    prints = {"a": "working\\n=1+1\\n\\n", "b": "=1+1", "c": "time" + 300 * "x", "d": "time"}
    tools = {name: ["sh", "-c", f"printf '{text}'", "{0}"] for name, text in prints.items()}
    result = small(command=tools, grid=20, out=tmp_path)
    first = result.samples[0]
    assert [first[f"{name}_answer"] for name in "abc"] == ["=1+1", "=1+1", "time" + 196 * "x"]
    assert rows(tmp_path / "samples.csv")[0]["a_answer"] == "'=1+1"
    assert "different answers on 3 of" in str(result) and f"seed {first['seed']}" in str(result)
    agreeing = {"a": tools["a"], "b": tools["b"], "slow": "sh -c 'echo 0; sleep 99' {0}"}
    assert "No two tools" in str(small(command=agreeing, grid=20, samples=1, time_limit=0.5))
