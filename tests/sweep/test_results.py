import csv
import math
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest

import ftafast
from ftafast import FTAError, sweep
from ftafast.sweep import command, paper, running
from ftafast.sweep.plan import SETTINGS

from ..support import expected, finished, needs_shared, python

CSV_FILES = ("samples.csv", "peaks.csv", "trim.csv")


def contents(folder):
    return [(folder / name).read_bytes() for name in CSV_FILES]


def rows(path):
    with open(path) as file:
        return list(csv.DictReader(file))


def test_end_to_end(tmp_path):
    process = python(
        "-m", "ftafast.sweep", "--states", "2-3,6", "--samples", 3, "--no-plot", cwd=tmp_path
    )
    status, out, err = finished(process)
    assert (status, err, out.count("Table 1"), out.count("Table 2")) == (0, "", 2, 2)
    assert "0.0635" in out  # the paper's, for n = 6
    folder = tmp_path / "sweep-1"
    assert [data.split(b"\n")[0] for data in contents(folder)] == [
        b"setting,n,x,density,sample,seed,determinized,canonical",
        b"setting,n,measure,predicted,observed,low,high,bootstrap_low,bootstrap_high,limited",
        b"setting,n,density,trials,trim_ratio",
    ]
    samples = rows(folder / "samples.csv")
    assert len(samples) == len({row["seed"] for row in samples}) == 2 * 3 * 41 * 3
    for row in samples:
        m = ftafast.random_fta(
            int(row["n"]), float(row["density"]), SETTINGS[row["setting"]], seed=int(row["seed"])
        )
        assert ftafast.determinize(m).n_states == int(row["determinized"])
        assert ftafast.minimize(m).n_states == int(row["canonical"])
    assert sweep.load(folder).samples["canonical"].tolist() == [
        int(r["canonical"]) for r in samples
    ]
    finished(python("-m", "ftafast.sweep", "--states", 2, "--no-plot", cwd=tmp_path))
    assert len(rows(folder / "samples.csv")) == len(samples)
    assert (tmp_path / "sweep-2" / "samples.csv").exists()


@pytest.mark.parametrize("alphabet", ["a:0,u:1,v:1", "a:0,b:0,u:1,f:2,g:3"])
def test_other_alphabets(alphabet):
    samples = sweep.run(alphabet=alphabet, states=3, samples=2).samples
    assert len(samples) == 82
    for row in samples:
        by_rank = {int(name[8:]): row[name] for name in samples.dtype.names if "_" in name}
        m = ftafast.random_fta(3, by_rank or row["density"], alphabet, seed=row["seed"])
        assert ftafast.sizes(m) == (row["determinized"], row["canonical"])


def test_results_do_not_depend_on_who_computes(tmp_path):
    options = {"settings": ["B", "strings"], "states": [4, 10], "samples": 6, "plot": False}
    sweep.run(out=tmp_path / "1", jobs=1, **options)
    sweep.run(out=tmp_path / "3", jobs=3, **options)
    with ProcessPoolExecutor(2, get_context("spawn")) as executor:
        sweep.run(out=tmp_path / "pool", executor=executor, **options)
    assert contents(tmp_path / "1") == contents(tmp_path / "3") == contents(tmp_path / "pool")
    sweep.run(out=tmp_path / "other", seed=2, **options)
    assert contents(tmp_path / "other")[0] != contents(tmp_path / "1")[0]


def test_the_pieces_in_flight_are_bounded(monkeypatch):
    counts = []

    def counting_wait(futures, **options):
        counts.append(len(futures))
        return wait(futures, **options)

    wait = running.wait
    monkeypatch.setattr(running, "wait", counting_wait)
    monkeypatch.setattr(running, "SECONDS_PER_REMOTE_PIECE", 1e-4)
    with ThreadPoolExecutor(2) as executor:
        sweep.run("A", 4, 50, executor=executor, jobs=2)
    assert len(counts) > 20
    assert max(counts) == 2 * running.PIECES_PER_WORKER


@pytest.mark.parametrize("options", [{"settings": "strings"}, {"settings": "A", "max_states": 50}])
def test_cheap_samples_of_many_states_share_their_pieces(options, monkeypatch):
    """Each piece costs a write to the disk, or a message."""
    pieces, run_piece = [], running.run_piece
    monkeypatch.setattr(running, "run_piece", lambda *a: pieces.append(a) or run_piece(*a))
    assert len(sweep.run(states=30, samples=10, jobs=1, **options).samples) == 410
    assert len(pieces) < 10


def test_the_fit_and_its_intervals():
    few, many = (sweep.run("B", 5, samples) for samples in (20, 500))
    weights = many.samples["determinized"].reshape(41, -1).mean(axis=1)
    logs = np.log(ftafast.peak_density(5)) * np.arange(41) / 20
    mean = np.average(logs, weights=weights)
    margin = 1.96 * math.sqrt(np.average((logs - mean) ** 2, weights=weights) / 41)
    peak, rough = many.peaks[0], few.peaks[0]
    assert [peak[name] for name in ("low", "observed", "high")] == pytest.approx(
        np.exp([mean - margin, mean, mean + margin])
    )
    assert peak["bootstrap_low"] < peak["observed"] < peak["bootstrap_high"]
    shrinking = (rough["bootstrap_high"] - rough["bootstrap_low"]) / (
        peak["bootstrap_high"] - peak["bootstrap_low"]
    )
    assert 3.5 < shrinking < 7
    assert many._repr_html_().count("<table>") == 2


@needs_shared
@pytest.mark.parametrize(
    "states", [range(2, 10), pytest.param(range(2, 14), marks=pytest.mark.slow)]
)
def test_against_the_paper_and_the_known_means(states):
    result = sweep.run(states=states, samples=300)
    peaks = result.peaks[
        (result.peaks["setting"] == "B") & (result.peaks["measure"] == "determinized")
    ]
    for peak, row in zip(peaks, expected("paper_table1.tsv"), strict=False):
        assert peak["observed"] == pytest.approx(float(row["observed"]), rel=0.05)
        assert paper.PEAKS[peak["n"]] == tuple(
            float(row[key]) for key in ("observed", "low", "high")
        )
    ratios = {(r["n"], r["density"]): r["trim_ratio"] for r in result.trim if r["setting"] == "B"}
    for row in expected("paper_table2.tsv"):
        n, density, ratio = int(row["n"]), float(row["density"]), float(row["trim_ratio"])
        assert paper.TRIM_PERCENT[density][n] == round(100 * ratio)
        assert n not in states or ratios[n, density] == pytest.approx(ratio, abs=0.04)
    known = {(r["setting"], int(r["n"]), int(r["x"])): r for r in expected("grid_means.tsv")}
    scores = []
    for point in result.samples.reshape(-1, 300):
        row = known[point[0]["setting"], point[0]["n"], point[0]["x"]]
        for name in "determinized", "canonical":
            variance = point[name].var() / 300 + float(row[f"{name}_sd"]) ** 2 / int(row["samples"])
            scores.append(
                (point[name].mean() - float(row[f"{name}_mean"])) / math.sqrt(variance + 1e-6)
            )
    assert np.abs(scores).max() < 4.5
    assert np.std(scores) < 1.1


def test_a_draw_at_a_limit_does_not_end_the_sweep(monkeypatch):
    def draw(*_):
        raise ftafast.LimitError("out of memory")

    monkeypatch.setattr("ftafast.sweep.work.draw", draw)
    samples = sweep.run("A", 3, 2, grid=20, max_memory="1G").samples
    assert samples["determinized"].tolist() == [-1, -1]


def test_samples_at_a_limit_are_shown_and_tried_again(tmp_path):
    options = {"settings": "B", "states": [3, 7], "samples": 5, "plot": False}
    whole = sweep.run(out=tmp_path / "whole", **options)
    limited = sweep.run(out=tmp_path / "limited", max_states=50, **options)
    large = whole.samples["determinized"] > 50
    assert np.array_equal(
        limited.samples["canonical"], np.where(large, -1, whole.samples["canonical"])
    )
    assert np.isnan(limited.peaks["observed"]).tolist() == [False, False, True, True]
    assert f"{large.sum()} in B, n = 7" in str(limited)
    assert contents(tmp_path / "limited")[0].count(b"limit,limit") == large.sum() > 0
    sweep.run(out=tmp_path / "limited", **options)
    assert contents(tmp_path / "limited") == contents(tmp_path / "whole")


def test_figures(tmp_path):
    pytest.importorskip("matplotlib")
    sweep.run("A", [3, 6], 3, out=tmp_path, max_states=20)
    for name in "sizes-A", "peaks":
        assert (tmp_path / f"{name}.png").read_bytes().startswith(b"\x89PNG")
        assert (tmp_path / f"{name}.pdf").read_bytes().startswith(b"%PDF")


def test_the_tables_print_before_the_figures_are_drawn(tmp_path, monkeypatch, capsys):
    printed = []
    monkeypatch.setattr(
        command, "draw_figures", lambda *_, **__: printed.append(capsys.readouterr().out)
    )
    assert command.main(["--states", "3", "--samples", "2", "--out", str(tmp_path)]) == 0
    assert [text.count("Table") for text in printed] == [4]


def test_without_matplotlib_the_rest_is_written(tmp_path, monkeypatch):
    monkeypatch.delitem(sys.modules, "ftafast.sweep.plot", raising=False)
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.warns(UserWarning, match="pip install matplotlib"):
        sweep.run("A", 3, 1, out=tmp_path)
    assert all(contents(tmp_path))


@pytest.mark.parametrize(
    "options",
    [
        {"settings": "C"},
        {"states": 1},
        {"states": []},
        {"samples": 0},
        {"jobs": 0},
        {"seed": -1},
        {"alphabet": "f:2"},
        {"alphabet": "a:0"},
        {"alphabet": "a:0,f:19"},
        {"alphabet": "a:0,f:2", "settings": "A"},
    ],
)
def test_bad_options_make_no_folder(options, tmp_path):
    with pytest.raises(FTAError):
        sweep.run(out=tmp_path / "run", **options)
    assert not list(tmp_path.iterdir())


def test_two_processes_draw_the_same_figures(tmp_path):
    pytest.importorskip("matplotlib")
    drawn = []
    for jobs in 1, 2:
        out = tmp_path / str(jobs)
        options = "--states", 3, "--samples", 2, "--jobs", jobs, "--out", out
        assert finished(python("-m", "ftafast.sweep", *options))[0] == 0
        drawn.append({path.name: path.read_bytes() for path in out.glob("*.p[nd][gf]")})
    assert len(drawn[0]) == 6 and drawn[0] == drawn[1]


def test_states_as_text():
    assert set(sweep.run("A", states="4-5,7", samples=1).samples["n"]) == {4, 5, 7}
