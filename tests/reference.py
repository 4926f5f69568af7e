"""Slow, obvious, set-based versions of what the kernels do."""

from functools import cache
from itertools import product
from typing import NamedTuple


class Plain(NamedTuple):
    states: frozenset
    alphabet: frozenset
    transitions: frozenset
    final: frozenset


def plain(automaton):
    return Plain(
        frozenset(automaton.states),
        frozenset(automaton.alphabet),
        frozenset(automaton.transitions()),
        automaton.final,
    )


def step(m, name, subsets):
    return frozenset(
        target
        for symbol, children, target in m.transitions
        if symbol == name
        and len(children) == len(subsets)
        and all(child in subset for child, subset in zip(children, subsets, strict=True))
    )


def run(m, tree):
    return step(m, tree[0], [run(m, child) for child in tree[1:]])


def accepts(m, tree):
    return bool(run(m, tree) & m.final)


def determinize(m, most=None):
    """None if there are more than `most` subsets."""
    subsets, transitions = set(), set()
    while True:
        before = len(subsets)
        for name, rank in m.alphabet:
            own = m._replace(
                transitions=[t for t in m.transitions if (t[0], len(t[1])) == (name, rank)]
            )
            for children in product(list(subsets), repeat=rank):
                if target := step(own, name, children):
                    transitions.add((name, children, target))
                    subsets.add(target)
                    if most is not None and len(subsets) > most:
                        return None
        if len(subsets) == before:
            final = {subset for subset in subsets if subset & m.final}
            return Plain(frozenset(subsets), m.alphabet, frozenset(transitions), frozenset(final))


def trim(m):
    reached = set()
    while more := {t for _, children, t in m.transitions if reached.issuperset(children)} - reached:
        reached |= more
    live = [t for t in m.transitions if reached.issuperset(t[1])]
    useful = reached & m.final
    while more := {c for _, children, t in live if t in useful for c in children} - useful:
        useful |= more
    kept = frozenset(t for t in live if t[2] in useful)
    return Plain(frozenset(useful), m.alphabet, kept, m.final & useful)


def canonical_size(deterministic):
    """Moore's algorithm."""
    m = trim(deterministic)
    block = {state: state in m.final for state in m.states}
    while True:
        uses = {state: {block[state]} for state in m.states}
        for name, children, target in m.transitions:
            for i, child in enumerate(children):
                uses[child].add((name, children[:i], children[i + 1 :], block[target]))
        numbers = {}
        refined = {s: numbers.setdefault(frozenset(uses[s]), len(numbers)) for s in m.states}
        if len(numbers) == len(set(block.values())):
            return len(numbers)
        block = refined


def memberships(*automata):
    """Every combination of the automata's answers that some tree gets, or none accepting it."""
    alphabet = frozenset().union(*(m.alphabet for m in automata))
    seen = set()
    while True:
        more = {
            tuple(step(m, name, [child[i] for child in children]) for i, m in enumerate(automata))
            for name, rank in alphabet
            for children in product(seen, repeat=rank)
        }
        if more <= seen:
            return {
                tuple(bool(s & m.final) for s, m in zip(sets, automata, strict=True))
                for sets in seen
            }
        seen |= more


def smallest_size(m):
    size = {}
    for _ in m.states:
        for _, children, target in m.transitions:
            if all(child in size for child in children):
                total = 1 + sum(size[child] for child in children)
                size[target] = min(total, size.get(target, total))
    return min((size[state] for state in m.final if state in size), default=None)


def simulation(m, direction):
    """The pairs (p, q) where q simulates p, as a plain fixpoint."""
    pairs = set(product(m.states, repeat=2))

    def holds_down(p, q):
        return all(
            any(
                (g, len(others), target) == (f, len(children), q)
                and pairs.issuperset(zip(children, others, strict=True))
                for g, others, target in m.transitions
            )
            for f, children, own in m.transitions
            if own == p
        )

    def holds_up(p, q):
        return (p in m.final) <= (q in m.final) and all(
            any(
                (f, (*children[:i], q, *children[i + 1 :]), other) in m.transitions
                for other in m.states
                if (target, other) in pairs
            )
            for f, children, target in m.transitions
            for i, child in enumerate(children)
            if child == p
        )

    holds = holds_down if direction == "down" else holds_up
    while failing := {pair for pair in pairs if not holds(*pair)}:
        pairs -= failing
    return pairs


@cache
def all_trees(alphabet, size):
    return [
        (name, *below) for name, rank in alphabet for below in _forests(alphabet, rank, size - 1)
    ]


def _forests(alphabet, count, size):
    if count == 0:
        return [()] * (size == 0)
    return [
        (first, *rest)
        for own in range(1, size - count + 2)
        for first in all_trees(alphabet, own)
        for rest in _forests(alphabet, count - 1, size - own)
    ]


def least_cost(m, cost):
    best = {}
    for _ in m.states:
        for name, children, target in m.transitions:
            if all(child in best for child in children):
                total = cost.get(name, 1) + sum(best[child] for child in children)
                best[target] = min(total, best.get(target, total))
    return min((best[state] for state in m.final if state in best), default=None)


def relabel(m, mapping):
    def names(name, rank):
        value = mapping.get((name, rank), mapping.get(name, name))
        return value if isinstance(value, list) else [value]

    return m._replace(
        alphabet=frozenset((new, rank) for old, rank in m.alphabet for new in names(old, rank)),
        transitions=frozenset(
            (new, children, target)
            for old, children, target in m.transitions
            for new in names(old, len(children))
        ),
    )


def merge_states(m, mapping):
    def labels(states):
        return tuple(mapping.get(state, state) for state in states)

    rules = {(name, labels(children), *labels([t])) for name, children, t in m.transitions}
    return Plain(frozenset(labels(m.states)), m.alphabet, rules, frozenset(labels(m.final)))


def intersection(*automata):
    """Not trimmed. Its states are tuples."""
    rules = {
        (
            own[0][0],
            tuple(zip(*(each[1] for each in own), strict=True)),
            tuple(each[2] for each in own),
        )
        for own in product(*(m.transitions for m in automata))
        if len({(name, len(children)) for name, children, _ in own}) == 1
    }
    return Plain(
        frozenset(product(*(m.states for m in automata))),
        frozenset().union(*(m.alphabet for m in automata)),
        frozenset(rules),
        frozenset(product(*(m.final for m in automata))),
    )


def quotient(a, b, leaf):
    both = intersection(a._replace(final=a.states), b)
    leaves = {(leaf, (), state) for state, _ in trim(both).final}
    others = {rule for rule in a.transitions if rule[:2] != (leaf, ())}
    return a._replace(alphabet=a.alphabet | {(leaf, 0)}, transitions=frozenset(others | leaves))
