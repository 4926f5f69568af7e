"""What becomes of the symbols of string automata that are spliced into a new one."""

from array import array
from collections.abc import Iterable, Sequence
from itertools import chain

from .._kernels.diagram import Rules, useful_part
from ..core.alphabets.copying import copied
from ..core.alphabets.lookup import by_identity
from ..core.alphabets.partition import Partition, joint_partition, partition
from ..core.alphabets.symbols import START, Alphabet, Name, Symbol, ranks_of
from ..core.automaton import FTA
from ..core.listing import State
from ..runtime.checks import MAX_STATES, whole_number

Parts = tuple["array[int]", "array[int]"]


class Plan:
    """The alphabet of a result, and what becomes of the symbols of the automata that it copies."""

    def __init__(self, alphabet: Alphabet, parts: list[Parts], leaf: Symbol) -> None:
        self.alphabet, self.ranks, self.parts = alphabet, ranks_of(alphabet), parts
        self.leaf = alphabet.index(leaf)

    @staticmethod
    def by(cut: Partition, alphabets: Sequence[Alphabet], leaf: Symbol) -> "Plan":
        """The plan for some alphabets, whose letters `cut` has cut into parts."""
        own, flat = iter(cut.parts), []
        for alphabet in alphabets:
            parts = [next(own) if rank else [] for _, rank in alphabet]
            flat.append(Partition(cut.alphabet, parts).flat(0, len(parts)))
        return Plan(cut.alphabet, flat, leaf)

    @staticmethod
    def keeping(alphabet: Alphabet, leaf: Symbol, n_operands: int) -> "Plan":
        at, count = alphabet.index(leaf), len(alphabet)
        starts = array("i", chain(range(at + 1), range(at, count)))
        places = array("i", chain(range(at), range(at + 1, count)))
        return Plan(alphabet, [(starts, places)] * n_operands, leaf)

    def rules(self, n_states: int, final: Iterable[int]) -> Rules:
        count = whole_number(n_states, "the number of states", 0, MAX_STATES)
        return Rules(count, self.ranks, array("i", final))

    def automaton(
        self, rules: Rules, initial: Iterable[int], states: Sequence[State] | None = None
    ) -> FTA:
        """The automaton of these rules and initial states. Without `states`, it is trimmed."""
        rules.extend(all_pairs_of([self.leaf], initial))
        if states is None:
            return FTA._of(useful_part(rules.to_diagram())[0], self.alphabet, trim=True)
        return FTA._of(rules.to_diagram(), self.alphabet, states)


def all_pairs_of(firsts: Iterable[int], seconds: Iterable[int]) -> "array[int]":
    seconds = list(seconds)
    return array("i", [each for first in firsts for second in seconds for each in (first, second)])


def letters_in(alphabet: Alphabet) -> Alphabet:
    return tuple(symbol for symbol in alphabet if symbol[1])


def leaf_in(alphabet: Alphabet) -> Symbol:
    return next((symbol for symbol in alphabet if symbol[1] == 0), (START, 0))


@by_identity
def plan_for(*alphabets: Alphabet) -> Plan:
    leaf = leaf_in(alphabets[0])
    if leaf in alphabets[0] and all(each == alphabets[0] for each in alphabets[1:]):
        return Plan.keeping(alphabets[0], leaf, len(alphabets))
    return Plan.by(joint_partition([*map(letters_in, alphabets), (leaf,)]), alphabets, leaf)


def with_leaf(a: FTA, leaf: Name) -> FTA:
    """The same string automaton with its leaf symbol renamed."""
    cut = partition([symbol if symbol[1] else (leaf, 0) for symbol in a.alphabet])
    return FTA._of(copied([a._diagram], cut), cut.alphabet, a.states)
