"""Comparisons with the reference that several test files make."""

import io

import ftafast
from ftafast import FTA, determinize, minimize, sizes
from ftafast.algorithms.counting import canonical_size

from . import reference


def by_subsets(d):
    subset = {state: d.subset(state) for state in d.states}
    transitions = [(f, tuple(map(subset.get, below)), subset[t]) for f, below, t in d.transitions()]
    assert len(transitions) == d.n_transitions
    return reference.Plain(
        frozenset(subset.values()),
        frozenset(d.alphabet),
        frozenset(transitions),
        frozenset(map(subset.get, d.final)),
    )


def text(automaton):
    file = io.StringIO()
    ftafast.write(automaton, file)
    return file.getvalue()


def check_against_reference(m, wanted):
    d, c = determinize(m), minimize(m)
    assert by_subsets(d) == wanted
    assert d.n_states == len(wanted.states)
    assert c.n_states == canonical_size(m) == reference.canonical_size(wanted)
    assert sizes(m) == (d.n_states, c.n_states)
    # Without its origin, and listed or not, a deterministic automaton goes through refinement.
    listed = FTA(d.transitions(), d.final, alphabet=d.alphabet)
    bare = FTA._of(d._diagram, d.alphabet)
    bare.is_trim()
    assert text(c) == text(minimize(d)) == text(minimize(listed)) == text(minimize(bare))
    assert text(c) == text(minimize(bare)) == text(minimize(c))
    assert sizes(listed) == sizes(m)
