"""Antichains and learning on their own, since a race shows only its winner."""

from unittest import mock

from hypothesis import assume, given

from ftafast import FTA
from ftafast._kernels import tuning
from ftafast._kernels.images import Steps
from ftafast._kernels.language import Antichains
from ftafast.algorithms.minimization import _by_learning
from ftafast.algorithms.questions import named
from ftafast.core.alphabets.symbols import numbers_in
from ftafast.runtime.limits import budget
from ftafast.runtime.races import finish

from .. import reference
from ..reference import memberships, plain
from ..support import BINARY, MIXED, automata


@given(automata(BINARY, 3, 8), automata(BINARY, 3, 30))
def test_antichains_paused_at_every_step(a, b):
    a, b = a.trim(), b.trim()
    search = Antichains(a._diagram, Steps(b._diagram), numbers_in(b.alphabet, a.alphabet))
    while not search.advance(1):
        pass
    tree = named(search.tree(), a.alphabet)
    assert (tree is None) == ((True, False) not in memberships(plain(a), plain(b)))
    assert tree is None or (a.accepts(tree) and not b.accepts(tree))


@given(automata(MIXED, 3) | automata(BINARY, 5, 20))
def test_learning_ends_with_the_minimal_automaton(m):
    m = m.trim()
    assume(m.n_states)
    with mock.patch.object(tuning, "most_states_to_learn", lambda _: 100):
        learned = budget().run(finish, _by_learning(m._diagram, Steps(m._diagram)))
    assert learned.n_states == reference.canonical_size(reference.determinize(plain(m)))
    same = FTA._of(learned.diagram(), m.alphabet)
    assert memberships(plain(m), plain(same)) <= {(True, True), (False, False)}
