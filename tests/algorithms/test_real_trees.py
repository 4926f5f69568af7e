"""The kinds of tree automata that real jobs minimize."""

import pytest

import ftafast
from ftafast import FTA, LimitError

from ..support import SHARED, expected, needs_shared

SLOW = ("checking", "lr05", "html", "tw2")


def flags(k):
    """Records of k fields of which at least one is set, with a final state for each field."""
    rules = [("no", (), "any"), ("yes", (), "any"), ("yes", (), "set")]
    rules += [("r", tuple("set" if j == i else "any" for j in range(k)), i) for i in range(k)]
    return FTA(rules, range(k))


@pytest.mark.parametrize("k", [3, 11, 12, 13, 14, 26, 63, 100])
def test_a_match_on_a_wide_record(k):
    m = flags(k)
    minimal = ftafast.minimize(m)
    assert (minimal.n_states, minimal.n_transitions) == (3, 2**k + 1)
    assert minimal._diagram.size < 12 * k + 10
    assert ftafast.count_trees(m, k + 1) == 2**k - 1
    assert ftafast.is_empty(ftafast.difference(m, m))
    assert ftafast.reduce(m).n_states == 3


def test_arrays_that_no_machine_could_hold():
    minimal = ftafast.minimize(flags(80))
    with pytest.raises(
        LimitError, match=r"1,208,925,819,614,629,174,706,177 transitions.*no machine"
    ):
        minimal.to_arrays()
    with pytest.raises(LimitError, match=r"cells would need .* no machine"):
        minimal.table("r")
    with pytest.raises(LimitError, match=r"would need 84 MiB, which is over"):
        ftafast.minimize(flags(20)).to_arrays(max_memory="8M")


@needs_shared
@pytest.mark.parametrize(
    "row",
    [
        pytest.param(
            row, id=row["file"], marks=[pytest.mark.slow] * any(s in row["file"] for s in SLOW)
        )
        for row in expected("trees/answers.tsv", "field")
        if row["canonical"]
    ],
)
def test_canonical_sizes(row):
    m = ftafast.read(SHARED / "field" / row["file"])
    assert ftafast.minimize(m).n_states == int(row["canonical"])
