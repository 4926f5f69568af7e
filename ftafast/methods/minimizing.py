"""Minimizing. Subsets, context sets and guesses can each explode where the others do not.

A method gives the minimal automaton, or all context sets, from which `classes.py` builds it and
`counting.py` counts its states.
"""

from array import array
from contextlib import suppress

from .._kernels import pinned, tuning
from .._kernels.determinize import AllPairs, AllPairsOutput, Layered, LayeredOutput
from .._kernels.diagram import Diagram, number_canonically, useful_part
from .._kernels.images import Steps
from .._kernels.language import Antichains
from .._kernels.minimize import ContextMasks, ContextSets, Learner, quotient
from .._kernels.sorts import SortedSubsets
from .._kernels.strings import Moves, diagram_of, minimal_moves, moves_of
from ..core.automaton import FTA, FlatTree
from ..errors import CanonicalSizeError, LimitError
from ..runtime import trace
from ..runtime.jobs import Job
from ..runtime.races import Method, Race, any_input
from ..runtime.routes import (
    PAUSE,
    Progress,
    Route,
    Withdrawn,
    finish,
    in_one_turn,
    reporting,
    until_done,
    within,
)
from .classes import CLASSES, Minimal, classes_in_layers
from .counting import COUNTING
from .guessing import guessing
from .handicaps import (
    delay_of_context_sets,
    delay_of_guessing,
    delay_of_string_contexts,
    handicap_of_context_sets,
    handicap_of_guessing,
    handicap_of_layers,
    handicap_of_learning,
    handicap_of_string_contexts,
    handicap_of_string_subsets,
    head_start_of_layers,
    price_of_pruning,
)
from .problem import (
    Contexts,
    Counted,
    Problem,
    branches,
    is_deterministic_on_strings,
    is_deterministic_once_trim,
    is_on_strings_beyond_masks,
    is_on_strings_within_masks,
    suits_masks_once_trim,
)
from .pruning import shrunk
from .source import Source, fits_moves
from .strings import STRING_SUBSETS, string_contexts
from .subsets import while_it_fits, written

CLASSES_PER_MOVE = 16  # about so many share a target, in a deterministic automaton of many classes
NARROW_GUESSING_HANDICAP = 3  # up to 64 states
NARROW_GUESSING_DELAY = 1 << 24
SHRINKING_BY_PRUNING = 1.05  # of the states, for minimizing to start anew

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
        shared=lambda problem: problem.counted.moves or problem.source.live_moves,
    ),
    Method("Hopcroft", is_deterministic_once_trim, in_one_turn(by_refining)),
    Race(
        Method("context masks", suits_masks_once_trim, by_context_masks),
        Method("all pairs, then Hopcroft", suits_masks_once_trim, by_all_pairs),
        Method("guess and prove", is_on_strings_within_masks, by_guessing,
               NARROW_GUESSING_HANDICAP, lambda _: NARROW_GUESSING_DELAY),
        fatal=(CanonicalSizeError,),
    ),
    Race(
        Method("layers, then Hopcroft", any_input, by_layers, handicap_of_layers),
        Method("context sets", any_input, by_context_sets,
               handicap_of_context_sets, delay_of_context_sets),
        Method("learning (Rivest and Schapire)", branches, by_learning,
               handicap_of_learning, head_start_of_layers),
        Method("pruning by simulations first", branches, by_pruning_first, delay=price_of_pruning),
        shared=lambda problem: problem.source.trim.steps,
    ),
])
# fmt: on

SEARCH_BEFORE_A_PRODUCT = 64  # work for each part of the input


def minimal(problem: Problem) -> Route[Minimal]:
    """The minimal automaton, with its tables perhaps yet to be written."""
    found = yield from MINIMIZING.run(problem, problem.threads)
    if isinstance(found, Minimal):
        return found
    return (yield from CLASSES.run(Problem(problem.source.trim, problem.threads, contexts=found)))


def canonical_diagram(automaton: FTA, threads: int = 1) -> Diagram:
    """The minimal automaton's diagram, numbered canonically. Call it within a budget."""
    found = finish(minimal(Problem(Source(automaton._simplest()), threads)))
    diagram = found.diagram()
    if not found.is_numbered:
        number_canonically(diagram)
    return diagram


def work_for_a_try(automaton: FTA) -> int:
    """What minimizing gets where it is only one way among others."""
    return pinned.WORK_FOR_CANONICAL + pinned.CANONICAL_WORK_PER_PART * automaton._diagram.size


def minimal_if_cheap(automaton: FTA) -> FTA | None:
    with suppress(LimitError):  # it was only a try, and the call may well stay within the limit
        if found := within(work_for_a_try(automaton), minimal(Problem(Source(automaton)))):
            return FTA._of(found.diagram(), automaton.alphabet, trim=True)
    return None


def after_counting(problem: Problem, counted: Counted) -> Problem:
    """The problem of minimizing, without the subsets that are of no use for that."""
    source = problem.source
    if (simplest := source.automaton._simplest()) is not source.automaton:
        return problem._replace(source=Source(simplest))
    if counted.subsets and source.trim is not source and not _is_by_sorts(counted):
        return problem._replace(source=source.trim)
    return Problem(source, problem.threads, counted, None, problem.may_warn)


def _is_by_sorts(counted: Counted) -> bool:
    return isinstance(counted.subsets, SortedSubsets)


def canonical_count(problem: Problem) -> Route[int]:
    """The canonical size, without a table where possible."""
    found = yield from MINIMIZING.run(problem, problem.threads)
    if isinstance(found, Minimal):
        return found.n_states
    source, counted = problem.source, problem.counted
    if source.trim is not source and isinstance(counted.subsets, SortedSubsets):
        return counted.subsets.count_classes(found, useful_part(source.diagram)[1])
    rest = Problem(source.trim, problem.threads, counted, found, problem.may_warn)
    return (yield from COUNTING.run(rest)).n_states


def by_refining_moves(problem: Problem) -> Equivalence:
    return _refined_moves(moves_of(problem.source.diagram))


def by_refining(problem: Problem) -> Equivalence:
    return _refined(problem.source.trim.diagram)


def by_string_subsets(problem: Problem) -> Route[Equivalence]:
    """Determinize, and refine. That wins where subsets are few, as for sets of search patterns."""
    if deterministic := problem.counted.moves:
        moves_per_state = 1 + problem.source.diagram.n_layers // CLASSES_PER_MOVE
        yield Progress(tuning.WORK_PER_EDGE * problem.counted.n_states * moves_per_state)
    else:  # its subsets take more memory than refinement does, so they are not kept
        deterministic = (yield from STRING_SUBSETS.run(problem.source.live_moves)).moves()
    return _refined_moves(deterministic)


def by_string_contexts(problem: Problem) -> Route[Equivalence]:
    """Sort subsets by all context sets. That wins where few of those are no unions of others."""
    contexts = yield from string_contexts(problem.source)
    yield (building := Progress(supersedes=("guess and prove",)))
    route = classes_in_layers(Problem(problem.source.trim, problem.threads), contexts)
    return (yield from reporting(route, lambda own: building._replace(ahead=own.ahead)))


def by_guessing(problem: Problem) -> Route[Equivalence]:
    """Guess the result, and prove it. That wins where only the classes are few, as in provers."""
    source = problem.source if is_on_strings_beyond_masks(problem) else problem.source.trim
    return _refined_moves((yield from guessing(source.live_moves)))


def by_context_masks(problem: Problem) -> Route[Equivalence]:
    masks = problem.source.trim.masks
    assert masks
    contexts = ContextMasks(masks)
    yield from until_done(contexts.advance)
    return contexts


def by_all_pairs(problem: Problem) -> Route[Equivalence]:
    """Determinize, and refine. That wins where the subsets are few and the context sets many."""
    masks = problem.source.trim.masks
    assert masks
    found = AllPairs(masks, None)
    yield from while_it_fits(found)
    yield Progress(tuning.WORK_PER_EDGE * found.least_bytes()[0])
    return _refined(written(AllPairsOutput(found, None), problem.threads))


def by_layers(problem: Problem) -> Route[Equivalence]:
    found = Layered(problem.source.trim.steps, None, keeps_entries=True)
    yield from while_it_fits(found)
    yield Progress(tuning.WORK_PER_FOUND_EDGE * found.n_edges_found, found=found.n_states)
    return _refined(written(LayeredOutput(found), problem.threads))


def by_context_sets(problem: Problem) -> Route[Equivalence]:
    contexts = ContextSets(problem.source.trim.steps)
    while not contexts.advance(tuning.SLICE):
        yield Progress(waiting=contexts.share_waiting)
    return contexts


def by_learning(problem: Problem) -> Route[Equivalence]:
    """Learn the context sets that matter, one a round. That wins where the result is small."""
    trim, steps = problem.source.trim.diagram, problem.source.trim.steps
    learner, symbols = Learner(trim), array("i", range(trim.n_symbols))
    n_learned = 0

    def progress(own: Progress) -> Progress:
        return Progress(own.ahead, found=n_learned)

    while True:
        classes = Layered(steps, learner.contexts, keeps_entries=True)
        yield from reporting(while_it_fits(classes), progress)
        if (n_learned := classes.n_states) > tuning.MOST_STATES_LEARNED:
            raise Withdrawn
        hypothesis = written(LayeredOutput(classes), 1)
        search = _wrong_tree(hypothesis, problem.source.trim, symbols)
        if (tree := (yield from reporting(search, progress))) is None:
            break
        learner.learn(hypothesis, classes.subsets(), *tree)
        yield progress(PAUSE)
    return Minimal(hypothesis.n_states, lambda: hypothesis)


def _wrong_tree(hypothesis: Diagram, trim: Source, symbols: "array[int]") -> Route[FlatTree | None]:
    """One that only one of the two accepts.

    A tree that only the hypothesis accepts teaches more, but the search for a deep one can be long.
    So that search soon makes way for the other direction, which is only a product.
    """
    extra = Antichains(hypothesis, trim.steps, symbols)
    if extra.advance(SEARCH_BEFORE_A_PRODUCT * trim.diagram.size) and extra.tree():
        return extra.tree()
    for search in Antichains(trim.diagram, Steps(hypothesis), symbols), extra:
        yield from until_done(search.advance)
        if tree := search.tree():
            return tree
    return None


def by_pruning_first(problem: Problem) -> Route[Equivalence]:
    """Drop what simulations show to be needless, and start anew if that drops states."""
    trim = problem.source.trim
    try:
        smaller = shrunk(trim.diagram, is_upward=True)
    except MemoryError:
        raise Withdrawn from None
    if SHRINKING_BY_PRUNING * smaller.n_states > trim.diagram.n_states:
        raise Withdrawn
    source = Source(FTA._of(smaller, trim.automaton.alphabet, trim=True))
    rivals = "layers, then Hopcroft", "context sets", "learning (Rivest and Schapire)"
    rest = minimal if not problem.source.is_only_counted else _counted_only
    route = rest(Problem(source, problem.threads, may_warn=problem.may_warn))
    return (yield from reporting(route, lambda own: own._replace(supersedes=rivals)))


def _counted_only(problem: Problem) -> Route[Minimal]:
    n_states = yield from canonical_count(problem)
    return Minimal(n_states, lambda: finish(minimal(problem)).diagram())


def _quotient(deterministic: Diagram) -> Diagram:
    result, method, reason = quotient(deterministic)
    trace.choice("refining", method, reason)
    return result


def _refined(deterministic: Diagram) -> Minimal:
    if deterministic.top_rank <= 1 and fits_moves(deterministic):
        return _refined_moves(moves_of(deterministic))
    result = _quotient(deterministic)
    return Minimal(result.n_states, lambda: result)


def _refined_moves(deterministic: Moves) -> Minimal:
    result = minimal_moves(deterministic)
    return Minimal(result.n_states, lambda: diagram_of(result), True)
