import errno
import gzip
import io
import os
import shutil
import subprocess
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ftafast
from ftafast import FTA, FTAError, LimitError, parse, read, write

from ..reference import plain
from ..support import EXAMPLE, MIXED, ROOT, automata

FORMATS = ["timbuk", "vtf", "dfta"]
awkward = st.sampled_from(
    [
        "Final",
        "states",
        "Transitions",
        "->",
        "a->b",
        "(*",
        "*)",
        "*",
        "%Root",
        "%transitions",
        "@NTA",
        "#",
        "%@",
        "q1",
        "0",
        "q:0",
        "\ufeff",
    ]
)
printable = st.text(st.characters(exclude_categories=["Cc", "Cs", "Zl", "Zp"]), max_size=3)
names = awkward | printable | st.text("\"'\\(),:.-> \t/*%", max_size=4)


def written(automaton, format):
    file = io.BytesIO()
    write(automaton, file, format)
    return file.getvalue()


@pytest.mark.parametrize("format", FORMATS)
@settings(max_examples=250)
@given(st.tuples(names, names), st.tuples(names, names, names))
def test_any_name_survives(format, symbols, states):
    (a, f), (p, q, idle) = symbols, states
    m = FTA([(a, (), p), (f, (p, q), q), (f, (q,), p)], [q], states=[idle], alphabet=[(idle, 5)])
    back = parse(written(m, format))
    assert (plain(back), back.states) == (plain(m), m.states)


@pytest.mark.parametrize("format", FORMATS)
@given(automata(MIXED, 3))
def test_any_automaton_survives(format, m):
    for each in m, ftafast.determinize(m), ftafast.minimize(m), FTA([("a", (), -5)], ["x"]):
        assert plain(parse(written(each, format))) == plain(each)


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("name", ["two\nlines", "\0", "\ud800", "q1"])
def test_a_name_that_would_not_survive_is_refused(format, name, tmp_path):
    with pytest.raises(FTAError) as caught:
        write(FTA([("a", (), name)], [1]), tmp_path / "m", format)
    assert repr(name) in str(caught.value)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("extension", ["tmb", "vtf", "dfta"])
def test_files_of_the_first_release(extension):
    m = read(ROOT / "tests" / "data" / f"names.{extension}")
    wanted = FTA(
        [("a", (), 0), ("f g", (0, 'it\'s "x"'), 1)], [1], states=["idle"], alphabet={"u": 1}
    )
    assert plain(m) == plain(wanted)


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("m", b"Ops"),
        ("m.VTF", b"@NTA"),
        ("m.dfta.gz", b"%@"),
        ("m.gz", b"Ops"),
        ("m.gv", b"digraph"),
    ],
)
def test_the_extension_gives_the_format(name, start, tmp_path):
    write(EXAMPLE, tmp_path / name)
    data = (tmp_path / name).read_bytes()
    assert (gzip.decompress(data) if name.endswith(".gz") else data).startswith(start)


def test_unknown_formats(tmp_path):
    with pytest.raises(FTAError, match="format must be"):
        write(EXAMPLE, tmp_path / "m", "xml")
    with pytest.raises(FTAError, match=r"\.png"):
        write(EXAMPLE, tmp_path / "m.png")


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = tmp_path / "m"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space") as caught:
        write(EXAMPLE, path)
    assert (caught.value.filename, path.read_text(), list(tmp_path.iterdir())) == (
        str(path),
        "old",
        [path],
    )


def test_links_and_permissions_stay(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.touch(0o600)
    link.symlink_to(real)
    write(EXAMPLE, link)
    assert (link.is_symlink(), real.stat().st_mode & 0o777, read(real).n_states) == (True, 0o600, 4)


def test_billions_of_transitions_are_refused(tmp_path):
    huge = ftafast.complete(ftafast.minimize(EXAMPLE), {"alpha": 0, "sigma": 2, "f": 15})
    with pytest.raises(LimitError, match=f"{5**15 + 26:,}.*max_transitions"):
        write(huge, tmp_path / "m")
    with pytest.raises(LimitError):
        write(EXAMPLE, tmp_path / "m", max_transitions=5)
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
def test_in_dot_a_name_stays_text():
    odd = ['"]; x -> y [', "<b>bold</b>", "\\N\\n", "&lt;", "end\\"]
    source = written(FTA([(name, (name,), name) for name in odd], odd), "dot")
    svg = subprocess.run(["dot", "-Tsvg"], input=source, capture_output=True, check=True).stdout
    texts = [
        node.text for node in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")
    ]
    assert sorted(texts) == sorted(odd * 2)
