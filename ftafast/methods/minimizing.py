"""Minimizing. Subsets, context sets and guesses can each explode where the others do not.

A method gives the minimal automaton, or all context sets, from which `classes.py` builds it and
`counting.py` counts its states.
"""

from array import array

from .._kernels import tuning
from .._kernels.base import check_states
from .._kernels.determinize import AllPairs, AllPairsOutput, Layered, LayeredOutput
from .._kernels.diagram import Diagram, number_canonically, useful_part
from .._kernels.images import Steps
from .._kernels.language import Antichains, all_trees_like
from .._kernels.minimize import ContextMasks, ContextSets, Learner, quotient
from .._kernels.sorts import SortedSubsets
from .._kernels.strings import Moves, Unrolling, diagram_of, minimal_moves, moves_of
from ..core.automaton import FTA, FlatTree
from ..errors import CanonicalSizeError
from ..runtime.jobs import Job
from ..runtime.races import Method, Race
from ..runtime.routes import Route, Withdrawn, finish, in_one_turn, unless, until_done
from .classes import CLASSES, Minimal, classes_in_layers
from .counting import COUNTING
from .guessing import guessing
from .problem import Contexts, Problem, any_input, fits_moves
from .strings import has_a_dense_reversal, patience_with_lists, string_contexts, string_subsets
from .subsets import while_it_fits, written

Equivalence = Minimal | Contexts

# fmt: off
MINIMIZING: Job[Problem, Equivalence] = Job("minimizing", lambda: [
    Method("Hopcroft on moves", is_deterministic_on_strings, in_one_turn(by_refining_moves)),
    Race(
        Method("subsets of strings, then Hopcroft", is_on_strings_beyond_masks, by_string_subsets,
               handicap_of_string_subsets),
        Method("context sets of strings", is_on_strings_beyond_masks, by_string_contexts,
               handicap_of_string_contexts, delay_of_string_contexts),
        Method("guess and prove", is_on_strings_beyond_masks, by_guessing,
               handicap_of_guessing, delay_of_guessing),
        fatal=(CanonicalSizeError,), in_threads=True,
        shared=lambda problem: problem.has_all_subsets or problem.live_moves,
    ),
    Method("Hopcroft", is_deterministic_once_trim, in_one_turn(by_refining)),
    Race(
        Method("context masks", suits_masks, by_context_masks),
        Method("all pairs, then Hopcroft", suits_masks, by_all_pairs),
        Method("guess and prove", is_on_strings_within_masks, by_guessing,
               tuning.NARROW_GUESSING_HANDICAP, delay_of_narrow_guessing),
        fatal=(CanonicalSizeError,),
    ),
    Method("lists as strings", may_be_on_lists, by_unrolling),
    Method("universality by antichains", accepts_a_tree, in_one_turn(by_proving_universal)),
    Race(
        Method("layers, then Hopcroft", any_input, by_layers, handicap_of_layers),
        Method("context sets", any_input, by_context_sets,
               handicap_of_context_sets, delay_of_context_sets),
        Method("learning (Rivest and Schapire)", branches, by_learning,
               handicap_of_learning, head_start_of_layers),
        shared=lambda problem: problem.trim.steps,
    ),
])
# fmt: on


def minimal(problem: Problem) -> Route[Minimal]:
    """The minimal automaton, with its tables perhaps yet to be written."""
    found = yield from MINIMIZING.run(problem, problem.threads)
    if isinstance(found, Minimal):
        return found
    trim = problem.trim
    trim.contexts = found
    return (yield from CLASSES.run(trim))


def canonical_diagram(automaton: FTA, threads: int = 1) -> Diagram:
    """The minimal automaton's diagram, numbered canonically. Call it within a budget."""
    found = finish(minimal(Problem(automaton._simplest(), threads)))
    diagram = found.diagram()
    if not found.is_numbered:
        number_canonically(diagram)
    return diagram


def canonical_count(problem: Problem) -> Route[int]:
    """The canonical size, without a table where possible."""
    found = yield from MINIMIZING.run(problem, problem.threads)
    if isinstance(found, Minimal):
        return found.n_states
    trim = problem.trim
    if trim is not problem and isinstance(problem.subsets, SortedSubsets):
        return problem.subsets.count_classes(found, useful_part(problem.diagram)[1])
    trim.contexts = found
    return (yield from COUNTING.run(trim))


def is_deterministic_on_strings(problem: Problem) -> bool:
    return problem.is_on_strings and problem.diagram.is_deterministic


def is_on_strings_beyond_masks(problem: Problem) -> bool:
    return problem.is_on_strings and not problem.fits_masks


def is_deterministic_once_trim(problem: Problem) -> bool:
    return problem.trim.diagram.is_deterministic


def suits_masks(problem: Problem) -> bool:
    return problem.trim.masks is not None


def is_on_strings_within_masks(problem: Problem) -> bool:
    return problem.trim.top_rank <= 1 and suits_masks(problem)


def accepts_a_tree(problem: Problem) -> bool:
    return problem.trim.diagram.n_states > 0


def branches(problem: Problem) -> bool:
    return problem.trim.top_rank > 1


def may_be_on_lists(problem: Problem) -> bool:
    return branches(problem) and problem.trim.diagram.n_states > tuning.MOST_STATES_IN_A_MASK


def handicap_of_queue(share_waiting: float, most: float) -> float:
    """A search gets fewer turns, the more subsets wait for each one that is done."""
    return min(most, 1 + tuning.QUEUE_HANDICAP * share_waiting**2)


def handicap_of_string_subsets(problem: Problem, work: int) -> float:
    if not problem.forwards or problem.has_all_subsets:
        return 1
    share = problem.forwards.share_waiting
    if work < patience_with_lists(problem.live_moves.n_arcs):
        share *= problem.trend.steadiness(share)  # in a long search it falls long before the end
    if work < tuning.STRING_PROBE_WORK:
        return 1
    return handicap_of_queue(share, tuning.MOST_SUBSETS_HANDICAP)


def handicap_of_string_contexts(problem: Problem, work: int) -> float:
    least = tuning.REVERSAL_HANDICAP
    if problem.has_all_contexts:  # and the classes are never more than the subsets
        return tuning.CONTEXTS_HANDICAP
    if not problem.backwards:
        return least
    share = problem.backwards.share_waiting
    if not has_a_dense_reversal(problem):
        return max(least, handicap_of_queue(share, tuning.MOST_REVERSAL_HANDICAP))
    more = max(0, handicap_of_queue(share, tuning.MOST_DENSE_REVERSAL_HANDICAP) - least)
    return least + more * problem.backwards_work / max(1, work)  # its probe has no queue


def handicap_of_guessing(problem: Problem, _: int) -> float:
    """The guess takes each class of letters by itself, where its rivals take 64 at a time."""
    return tuning.GUESSING_HANDICAP * (1 + problem.diagram.n_layers // tuning.CLASSES_PER_HANDICAP)


def handicap_of_layers(problem: Problem, _: int) -> float:
    """Where each state has about one rule, it stands for a pattern, and the subsets are few."""
    n_states, size = problem.trim.diagram.n_states, problem.trim.diagram.size
    if (
        size <= tuning.SIZE_PER_PATTERN * n_states
        and problem.n_found <= tuning.SUBSETS_PER_PATTERN * n_states
    ):
        return tuning.PATTERNS_HANDICAP
    return tuning.SUBSETS_HANDICAP


def handicap_of_context_sets(problem: Problem, work: int) -> float:
    """Where each state has many rules they go first, and mostly end before learning gets far."""
    diagram = problem.trim.diagram
    density = min(1, diagram.size / (tuning.SIZE_PER_DENSE_STATE * diagram.n_states))
    if work < tuning.HEAD_START_OF_CONTEXTS * diagram.size * density**4:
        return 0
    excess = (problem.share_of_basis_waiting / tuning.CALM_SHARE_WAITING) ** 4
    return tuning.CONTEXTS_HANDICAP * (1 + min(excess, tuning.MOST_EXCESS_OF_CONTEXTS))


def handicap_of_learning(problem: Problem, _: int) -> float:
    """Learning pays only while the hypothesis is far smaller than the input."""
    excess = (tuning.SHRINKING_TO_LEARN * problem.n_learned / problem.trim.diagram.n_states) ** 4
    return 1 + min(excess, tuning.MOST_EXCESS_OF_LEARNING)


def delay_of_guessing(problem: Problem) -> int:
    return tuning.SLICE + tuning.STRING_HEAD_START * problem.diagram.size


def delay_of_string_contexts(problem: Problem) -> int:
    return tuning.REVERSAL_DELAY * delay_of_guessing(problem)


def delay_of_narrow_guessing(_: Problem) -> int:
    return tuning.NARROW_GUESSING_DELAY


def head_start_of_layers(problem: Problem) -> int:
    return tuning.SUBSETS_HANDICAP * tuning.HEAD_START * problem.trim.diagram.size


def delay_of_context_sets(problem: Problem) -> int:
    """There is none once sorts have shown that the subsets are too many for a quick table."""
    return 0 if isinstance(problem.subsets, SortedSubsets) else head_start_of_layers(problem)


def by_refining_moves(problem: Problem) -> Equivalence:
    return _refined_moves(moves_of(problem.diagram))


def by_refining(problem: Problem) -> Equivalence:
    return _refined(problem.trim.diagram)


def by_string_subsets(problem: Problem) -> Route[Equivalence]:
    """Determinize, and refine. That wins where subsets are few, as for sets of search patterns."""
    try:
        if problem.has_all_subsets and (found := problem.forwards):
            moves_per_state = 1 + problem.diagram.n_layers // tuning.CLASSES_PER_MOVE
            yield tuning.WORK_PER_EDGE * found.n_states * moves_per_state
        else:
            found = yield from string_subsets(problem, problem.live_moves)
        deterministic = found.moves()
    finally:
        problem.forwards = found = None  # its subsets take more memory than refinement does
    return _refined_moves(deterministic)


def by_string_contexts(problem: Problem) -> Route[Equivalence]:
    """Sort subsets by all context sets. That wins where few of those are no unions of others."""
    contexts = yield from string_contexts(problem)
    problem.has_all_contexts = True
    return (yield from classes_in_layers(problem.trim, contexts))


def by_guessing(problem: Problem) -> Route[Equivalence]:
    """Guess the result, and prove it. That wins where only the classes are few, as in provers."""
    moves = (problem if is_on_strings_beyond_masks(problem) else problem.trim).live_moves
    return _refined_moves((yield from unless(lambda: problem.has_all_contexts, guessing(moves))))


def by_context_masks(problem: Problem) -> Route[Equivalence]:
    masks = problem.trim.masks
    assert masks
    contexts = ContextMasks(masks)
    yield from until_done(contexts.advance)
    return contexts


def by_all_pairs(problem: Problem) -> Route[Equivalence]:
    """Determinize, and refine. That wins where the subsets are few and the context sets many."""
    masks = problem.trim.masks
    assert masks
    found = AllPairs(masks, None)
    yield from while_it_fits(found)
    yield tuning.WORK_PER_EDGE * found.least_bytes()[0]
    return _refined(written(AllPairsOutput(found, None), problem.threads))


def by_unrolling(problem: Problem) -> Route[Equivalence]:
    lists = Unrolling(problem.trim.diagram)
    if not lists.is_on_lists or not (unrolled := lists.strings()):
        raise Withdrawn
    strings = yield from minimal(Problem(FTA._of(unrolled, ()), problem.threads))
    result = quotient(useful_part(lists.rolled_up(strings.diagram()))[0])
    check_states(result.n_states)
    return Minimal(result.n_states, lambda: result)


def by_proving_universal(problem: Problem) -> Equivalence:
    """Dense automata mostly accept every tree, which a few steps of antichains can prove."""
    trim = problem.trim
    if everything := all_trees_like(trim.diagram):
        search = Antichains(everything, trim.steps, array("i", range(trim.diagram.n_symbols)))
        if search.advance(tuning.HEAD_START * trim.diagram.size) and search.tree() is None:
            return Minimal(1, lambda: everything, True)
    raise Withdrawn


def by_layers(problem: Problem) -> Route[Equivalence]:
    found = Layered(problem.trim.steps, None, keeps_entries=True)
    for ahead in while_it_fits(found):
        problem.n_found = found.n_states
        yield ahead
    yield tuning.WORK_PER_FOUND_EDGE * found.n_edges_found
    return _refined(written(LayeredOutput(found), problem.threads))


def by_context_sets(problem: Problem) -> Route[Equivalence]:
    contexts = ContextSets(problem.trim.steps, problem.trim.seeds)
    while not contexts.advance(tuning.SLICE):
        problem.share_of_basis_waiting = contexts.share_waiting
        yield 0
    return contexts


def by_learning(problem: Problem) -> Route[Equivalence]:
    """Learn the context sets that matter, one a round. That wins where the result is small."""
    trim, steps = problem.trim.diagram, problem.trim.steps
    learner, symbols = Learner(trim), array("i", range(trim.n_symbols))
    while True:
        classes = Layered(steps, learner.contexts, keeps_entries=True)
        yield from while_it_fits(classes)
        problem.n_learned = classes.n_states
        if classes.n_states > tuning.MOST_STATES_LEARNED:
            raise Withdrawn
        hypothesis = written(LayeredOutput(classes), 1)
        if (tree := (yield from _wrong_tree(hypothesis, problem.trim, symbols))) is None:
            break
        learner.learn(hypothesis, classes.subsets(), *tree)
        yield 0
    return Minimal(hypothesis.n_states, lambda: hypothesis)


def _wrong_tree(
    hypothesis: Diagram, trim: Problem, symbols: "array[int]"
) -> Route[FlatTree | None]:
    """One that only one of the two accepts.

    A tree that only the hypothesis accepts teaches more, but the search for a deep one can be long.
    So that search soon makes way for the other direction, which is only a product.
    """
    extra = Antichains(hypothesis, trim.steps, symbols)
    if extra.advance(tuning.SEARCH_BEFORE_A_PRODUCT * trim.diagram.size) and extra.tree():
        return extra.tree()
    for search in Antichains(trim.diagram, Steps(hypothesis), symbols), extra:
        yield from until_done(search.advance)
        if tree := search.tree():
            return tree
    return None


def _refined(deterministic: Diagram) -> Minimal:
    if deterministic.top_rank <= 1 and fits_moves(deterministic):
        return _refined_moves(moves_of(deterministic))
    result = quotient(deterministic)
    return Minimal(result.n_states, lambda: result)


def _refined_moves(deterministic: Moves) -> Minimal:
    result = minimal_moves(deterministic)
    return Minimal(result.n_states, lambda: diagram_of(result), True)
