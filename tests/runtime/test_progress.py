import io
import re
import sys

import pytest

import ftafast
from ftafast.runtime import progress

from ..support import B


class Terminal(io.StringIO):
    def isatty(self):
        return True


class Notebook(io.StringIO):
    __module__ = "ipykernel.iostream"


@pytest.mark.parametrize(
    ("stream", "setting", "is_shown"),
    [
        (Terminal, "", True),
        (Notebook, "", True),
        (io.StringIO, "", False),
        (Terminal, "off", False),
    ],
)
def test_a_long_call_shows_its_subsets_and_their_rate(stream, setting, is_shown, monkeypatch):
    monkeypatch.setattr(sys, "stderr", stream())
    monkeypatch.setattr(progress, "SECONDS_UNSEEN", 0)
    monkeypatch.setenv("FTAFAST_PROGRESS", setting)
    ftafast.sizes(ftafast.random_fta(26, alphabet=B, seed=1), threads=2)
    shown = sys.stderr.getvalue()
    assert bool(re.search(r"[\d,]+ subsets, [\d,]+ a second", shown)) == bool(shown) == is_shown
    assert not shown or shown.endswith(" \r")  # the line is wiped


def test_a_short_call_shows_nothing(monkeypatch):
    monkeypatch.setattr(sys, "stderr", Terminal())
    ftafast.sizes(ftafast.random_fta(12, seed=1))
    assert sys.stderr.getvalue() == ""
