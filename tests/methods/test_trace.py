import logging
import re

import pytest

import ftafast
from ftafast import LimitError
from ftafast._kernels import tuning
from ftafast.methods.minimizing import MINIMIZING

from ..support import EXAMPLE, B, command, events, finished, kth_from_end, permutations, python


def test_the_logger_says_which_methods_ran_why_and_for_how_long(caplog):
    m = permutations(40, [0, 1], range(20))
    ftafast.minimize(m)
    assert not caplog.records
    with caplog.at_level(logging.DEBUG, "ftafast"):
        ftafast.minimize(m)
    assert caplog.messages[0].startswith("minimizing: context masks starts on 40 states")
    assert caplog.messages[0].endswith("(suits masks once trim)")
    assert re.fullmatch(
        r"minimizing: all pairs, then Hopcroft won after [\d,]+ units of work", caplog.messages[-2]
    )
    assert caplog.messages[-1].startswith("minimizing: context masks stopped after")


def test_verbose_prints_the_trace(tmp_path):
    ftafast.write(EXAMPLE, tmp_path / "m.tmb")
    _, quiet, nothing = command("size", tmp_path / "m.tmb")
    code, out, trace = command("size", tmp_path / "m.tmb", "--verbose")
    assert (code, out, nothing) == (0, quiet, "")
    assert "ftafast: counting: walk and scan won after" in trace


def test_a_trace_that_is_off_imports_no_logging():
    code = "import sys; from ftafast import FTA, sizes; sizes(FTA([], []))"
    code += "; print('logging' in sys.modules)"
    assert finished(python("-c", code))[1] == "False\n"


def test_learning_withdraws_from_a_large_hypothesis(monkeypatch):
    monkeypatch.setattr(tuning, "MOST_STATES_LEARNED", 64)
    m, learning = ftafast.random_fta(7, alphabet=B, seed=1), "learning (Rivest and Schapire)"
    with MINIMIZING.forcing(learning, must_win=False), events() as seen:
        assert ftafast.minimize(m).n_states == ftafast.sizes(m).canonical > 64
    assert ("minimizing", learning, "withdrew") in seen


def test_a_lower_bound_over_the_limit_ends_the_race(monkeypatch):
    monkeypatch.setattr(tuning, "GUESSING_HANDICAP", 0.001)
    monkeypatch.setattr(tuning, "SLICE", 1000)
    monkeypatch.setattr(tuning, "STRING_HEAD_START", 0)
    with events() as seen, pytest.raises(LimitError, match="minimal automaton has at least"):
        ftafast.minimize(kth_from_end(70), max_states=1000)
    assert ("minimizing", "guess and prove", "failed") in seen
    assert ("minimizing", "subsets of strings, then Hopcroft", "stopped") in seen


def test_a_table_that_cannot_fit_ends_the_race():
    m = ftafast.random_fta(20, alphabet=B, seed=1)
    with events() as seen, pytest.raises(LimitError, match="its tables need"):
        ftafast.minimize(m, max_memory="100M")
    ends = [event for job, _, event in seen if job == "building classes" and event != "starts"]
    assert ends == ["failed", "stopped"]
