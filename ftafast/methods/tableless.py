"""The states of the subset automaton and of its quotient, for up to 64 states, without a table."""

from typing import NamedTuple

from .._kernels import tuning
from .._kernels.base import SetList
from .._kernels.determinize import Layered, SubsetStates, index_of_subsets
from .._kernels.diagram import reachable_part, split_like, useful_part
from .._kernels.images import FoundSubsets
from .._kernels.language import reached_together
from .._kernels.strings import moves_of
from ..core.alphabets.alignment import joint
from ..core.automaton import FTA
from ..runtime.jobs import Job
from ..runtime.races import Method, Race, any_input
from ..runtime.routes import Route
from .classes import Minimal
from .counting import COUNTING
from .determinizing import DETERMINIZING
from .minimizing import by_context_masks, by_context_sets, minimal
from .problem import Problem, is_deterministic, is_on_strings_beyond_masks
from .source import Source
from .strings import STRING_SUBSETS


class Found(NamedTuple):
    """All subsets of an automaton."""

    source: Source
    states: SubsetStates

    def __str__(self) -> str:
        return f"{self.states.subsets.count:,} subsets of {self.source}"


MERGING: Job[Found, SubsetStates] = Job(
    "merging subsets",
    lambda: [
        Race(
            Method("context sets", any_input, by_contexts),
            Method("a table, then Hopcroft", any_input, by_table, delay=price_of_a_table),
        )
    ],
)


def all_subsets(automaton: FTA, threads: int) -> Route[Found]:
    problem = Problem(Source(automaton, True), threads)
    diagram = automaton._diagram
    subsets: object
    if is_deterministic(problem):
        subsets = SetList.singletons(reachable_part(diagram)[1])
    elif is_on_strings_beyond_masks(problem):
        subsets = (yield from STRING_SUBSETS.run(moves_of(diagram))).subsets()
    else:
        subsets = (yield from COUNTING.run(problem)).subsets
        subsets = subsets.subsets() if isinstance(subsets, Layered) else subsets
    assert isinstance(subsets, FoundSubsets | SetList)
    return Found(problem.source, SubsetStates(index_of_subsets(diagram.n_states, subsets)))


def price_of_a_table(found: Found) -> float:
    return tuning.WORK_PER_EDGE * float(found.states.subsets.count) ** min(found.source.top_rank, 2)


def by_contexts(found: Found) -> Route[SubsetStates]:
    source = found.source
    contexts = yield from (by_context_masks if source.trim.masks else by_context_sets)(
        Problem(source)
    )
    assert not isinstance(contexts, Minimal)
    return found.states.merged_by_contexts(contexts.signatures, useful_part(source.diagram)[1])


def by_table(found: Found) -> Route[SubsetStates]:
    """That wins where the subsets are few and the context sets many."""
    alphabet = found.source.automaton.alphabet
    table, subsets = yield from DETERMINIZING.run(Problem(Source(found.source.automaton)))
    canonical = (yield from minimal(Problem(Source(FTA._of(table, alphabet))))).diagram()
    _, ranks, same, _ = joint(alphabet, alphabet)
    states, classes = reached_together(
        split_like(table, canonical, same), canonical, ranks, same, same
    )
    masks = [sum(1 << member for member in subsets.elements(state)) for state in states]
    return found.states.merged_by_labels(masks, classes)
