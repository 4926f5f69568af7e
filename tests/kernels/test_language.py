"""Antichains on their own, since a race shows only its winner."""

from hypothesis import given

from ftafast._kernels.images import Steps
from ftafast._kernels.language import Antichains
from ftafast.algorithms.questions import named
from ftafast.core.alphabets.symbols import numbers_in

from ..reference import memberships, plain
from ..support import BINARY, automata


@given(automata(BINARY, 3, 8), automata(BINARY, 3, 30))
def test_antichains_paused_at_every_step(a, b):
    a, b = a.trim(), b.trim()
    search = Antichains(a._diagram, Steps(b._diagram), numbers_in(b.alphabet, a.alphabet))
    while not search.advance(1):
        pass
    tree = named(search.tree(), a.alphabet)
    assert (tree is None) == ((True, False) not in memberships(plain(a), plain(b)))
    assert tree is None or (a.accepts(tree) and not b.accepts(tree))
