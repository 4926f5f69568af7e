from array import array

from hypothesis import given

from ftafast import FTA, determinize
from ftafast._kernels.diagram import Transitions, count_transitions, reachable_part

from ..support import MIXED, automata


@given(automata(MIXED))
def test_transitions_come_sorted_whatever_the_size_of_a_block(m):
    for each in m, determinize(m):
        cursor, counts = Transitions(each._diagram), count_transitions(each._diagram)
        for symbol, (_, rank) in enumerate(each.alphabet):
            cursor.start(symbol)
            rows = [tuple(row) for row in iter(lambda: cursor.next_block(1), array("i"))]  # noqa: B023
            assert rows == sorted(set(rows))
            assert [len(row) for row in rows] == [rank + 1] * counts[symbol]


@given(automata(MIXED, 6))
def test_the_reachable_part_is_what_subsets_hold(m):
    d = determinize(m)
    part, kept = reachable_part(m._diagram)
    assert {m.states[i] for i in kept} == set().union(*map(d.subset, d.states))
    smaller = FTA._of(part, m.alphabet, [m.states[i] for i in kept])
    reached = set(smaller.states)
    assert set(smaller.transitions()) == {t for t in m.transitions() if reached.issuperset(t[1])}
