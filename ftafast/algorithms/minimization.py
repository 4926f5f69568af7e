"""Minimization: a race of context sets, learning, and subsets with refinement. Each can explode."""

from __future__ import annotations  # or each call would evaluate those of its inner functions

from array import array
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from .._kernels import tuning
from .._kernels.base import check_states
from .._kernels.determinize import (
    AllPairs,
    AllPairsOutput,
    Layered,
    LayeredOutput,
    least_bytes_of_pairs,
)
from .._kernels.diagram import Diagram, number_canonically, useful_part
from .._kernels.images import Holders, MaskAutomaton, Steps
from .._kernels.language import Antichains, all_trees_like
from .._kernels.minimize import ContextMasks, ContextSets, Learner, Signatures, quotient
from .._kernels.strings import (
    DenseSubsets,
    Moves,
    SparseSubsets,
    Unrolling,
    diagram_of,
    minimal_moves,
    moves_of,
)
from ..core.automaton import DFTA, FTA, checked, useful_diagram
from ..errors import CanonicalSizeError, LimitError, TableError
from ..runtime.checks import whole_number
from ..runtime.limits import Memory, budget
from ..runtime.races import Entrant, Route, Withdrawn, finish, race, until_done
from .guessing import guessing
from .moves import string_contexts, string_subsets, suits_moves
from .subsets import as_masks, refuse_large_table, saturation, while_it_fits, written

_ADVICE = "sizes() counts the states without a table (ftafast size)"


def minimize(
    automaton: FTA, *, max_states: int | None = None, max_memory: Memory = None, threads: int = 1
) -> DFTA:
    """The canonical automaton: minimal, deterministic, partial, and numbered by its language.

    Call it on the original automaton. It is often much cheaper than `determinize`.

    Parameters
    ----------
    automaton : FTA
        Any automaton.
    max_states : int, optional
        The most sets or pairs of states to construct. By default there is no limit.
    max_memory : int or str, optional
        Bytes, or a size such as "8G". By default 80 % of what is free.
    threads : int, default 1
        How many threads share long searches and large tables. Results do not depend on it.

    Returns
    -------
    DFTA
        It has no dead state. Equal languages over equal alphabets give equal automata.

    Raises
    ------
    LimitError
        If the work reaches `max_states` or `max_memory`.

    Examples
    --------
    >>> m = ftafast.FTA([("a", (), 0), ("a", (), 1), ("f", (0, 1), 1)], final=[1])
    >>> ftafast.minimize(m)
    <DFTA: 2 states, 3 transitions, 2 symbols>
    """
    diagram = budget(max_states, max_memory).run(
        canonical_diagram, checked(automaton), whole_number(threads, "threads", 1)
    )
    return DFTA._of(diagram, automaton.alphabet, trim=True)


def canonical_diagram(automaton: FTA, threads: int = 1) -> Diagram:
    """Needs a running budget."""
    minimal = finish(minimizing_any(automaton, threads))
    diagram = minimal.diagram()
    if not minimal.is_numbered:
        number_canonically(diagram)
    return diagram


class Minimal(NamedTuple):
    """A minimal automaton whose size is known, and whose tables may be yet to be written."""

    n_states: int
    diagram: Callable[[], Diagram]
    is_numbered: bool = False


class MaskContexts(NamedTuple):
    masks: MaskAutomaton
    signatures: Signatures


Equivalence = Minimal | MaskContexts | ContextSets


def minimizing_any(automaton: FTA, threads: int) -> Route[Minimal]:
    diagram = automaton._simplest()._diagram
    if suits_moves(diagram):
        return (yield from minimizing_strings(automaton, threads))
    trim = useful_diagram(automaton)
    if minimal := (yield from minimizing_lists(automaton, trim, threads)):
        return minimal
    return (yield from minimizing(trim, threads))


def minimizing_strings(
    automaton: FTA, threads: int, subsets: SparseSubsets | DenseSubsets | None = None
) -> Route[Minimal]:
    """`subsets`, if given, are all of them."""
    diagram = automaton._simplest()._diagram
    if diagram.is_deterministic:
        return _of_moves(moves_of(diagram))
    live = cache(lambda: moves_of(diagram).without_dead_ends())
    has_contexts = False

    def by_refinement() -> Route[Minimal]:  # for Snort's rule sets
        found = subsets or (yield from string_subsets(live()))
        if subsets:  # a state's classes share few moves
            yield tuning.WORK_PER_EDGE * found.n_states * (1 + diagram.n_layers // 16)
        deterministic = found.moves()
        del found  # its subsets take more memory than refinement does
        return _of_moves(deterministic)

    def by_guessing() -> Route[Minimal]:  # for pisotfaceeq, and most others from Walnut
        route = guessing(live())
        while not has_contexts:  # with those, the classes need no guess
            try:
                yield next(route)
            except StopIteration as finished:
                return _of_moves(finished.value)
        raise Withdrawn

    def by_contexts() -> Route[Minimal]:  # for rudinpseudo, r3ef and armc's largest
        nonlocal has_contexts
        trim = useful_diagram(automaton)
        steps, contexts = yield from string_contexts(
            trim, live() if trim is diagram else moves_of(trim)
        )
        has_contexts = True
        reversal.handicap = tuning.CONTEXTS_HANDICAP  # classes are never more than subsets
        return (yield from _classes_under(steps, contexts, threads))

    head_start = tuning.SLICE + 4 * tuning.HEAD_START * diagram.size
    reversal = Entrant(by_contexts, tuning.REVERSAL_HANDICAP, 2 * head_start)
    entrants = (
        Entrant(by_refinement),
        reversal,
        # The guess takes each class of letters by itself.
        Entrant(by_guessing, tuning.GUESSING_HANDICAP * (1 + diagram.n_layers // 512), head_start),
    )
    return (yield from race(*entrants, fatal=(CanonicalSizeError,), threads=threads))


def minimizing_lists(automaton: FTA, trim: Diagram, threads: int) -> Route[Minimal | None]:
    """None unless its trees are lists, and it is too large for masks."""
    if trim.is_deterministic or trim.top_rank < 2 or trim.n_states <= tuning.MOST_STATES_IN_A_MASK:
        return None
    lists = Unrolling(trim)
    if not lists.is_on_lists or not (unrolled := lists.strings()):
        return None
    strings = yield from minimizing_any(FTA._of(unrolled, ()), threads)
    minimal = quotient(useful_part(lists.rolled_up(strings.diagram()))[0])
    check_states(minimal.n_states)
    return Minimal(minimal.n_states, lambda: minimal)


def _of_moves(deterministic: Moves) -> Minimal:
    minimal = minimal_moves(deterministic)
    return Minimal(minimal.n_states, lambda: diagram_of(minimal), True)


def minimizing(trim: Diagram, threads: int = 1) -> Route[Minimal]:
    winner = yield from telling_apart(trim, threads)
    if isinstance(winner, Minimal):
        return winner
    if isinstance(winner, MaskContexts):
        pairs = yield from _mask_classes(*winner, threads)
        return Minimal(
            pairs.n_states, lambda: written(AllPairsOutput(pairs, winner.signatures), threads), True
        )
    return (yield from _classes_under(winner.steps, winner.of_states, threads))


def context_sets(trim: Diagram) -> Route[ContextSets]:
    contexts = ContextSets(Steps(trim))
    yield from until_done(contexts.advance)
    return contexts


def _classes_under(steps: Steps, contexts: Holders, threads: int) -> Route[Minimal]:
    classes = Layered(steps, contexts, keeps_entries=True)
    yield from while_it_fits(classes, _ADVICE)
    return Minimal(classes.n_states, lambda: written(LayeredOutput(classes), threads))


def telling_apart(
    trim: Diagram, threads: int, masks: MaskAutomaton | None = None, seeds: Sequence[int] = ()
) -> Route[Equivalence]:
    """The context sets, or the minimal automaton if refinement gets there first."""
    if trim.is_deterministic:
        return _refined(trim)
    if masks := masks or as_masks(trim):
        return (yield from _telling_masks_apart(trim, masks, threads))
    steps = Steps(trim)
    if universal := _if_universal(trim, steps):
        return universal

    def by_contexts() -> Route[Equivalence]:
        contexts = ContextSets(steps, seeds)
        yield from until_done(contexts.advance)
        return contexts

    def by_refinement() -> Route[Equivalence]:
        layered = Layered(steps, None, keeps_entries=True)
        yield from while_it_fits(layered, _ADVICE)
        yield tuning.WORK_PER_EDGE * layered.n_edges_found // 4
        return _refined(written(LayeredOutput(layered), threads))

    head_start = tuning.SUBSETS_HANDICAP * tuning.HEAD_START * trim.size
    entrants = [
        Entrant(by_refinement, tuning.SUBSETS_HANDICAP),
        Entrant(by_contexts, tuning.CONTEXTS_HANDICAP, delay=head_start),
    ]
    if trim.top_rank > 1:  # for artmc's A700
        entrants.append(Entrant(lambda: _by_learning(trim, steps), delay=head_start))
    return (yield from race(*entrants))


def _by_learning(trim: Diagram, steps: Steps) -> Route[Equivalence]:
    learner, symbols = Learner(trim), array("i", range(trim.n_symbols))
    while True:
        classes = Layered(steps, learner.contexts, keeps_entries=True)
        yield from while_it_fits(classes, _ADVICE)
        hypothesis = written(LayeredOutput(classes), 1)
        search = Antichains(hypothesis, steps, symbols)
        yield from until_done(search.advance)
        if search.tree() is None:
            search = Antichains(trim, Steps(hypothesis), symbols)
            yield from until_done(search.advance)
        tree = search.tree()
        if tree is None:
            return Minimal(hypothesis.n_states, lambda: hypothesis)  # noqa: B023
        learner.learn(hypothesis, classes.subsets(), *tree)
        if hypothesis.n_states > tuning.most_states_to_learn(trim.n_states):
            raise Withdrawn
        yield 0


def _if_universal(trim: Diagram, steps: Steps) -> Minimal | None:
    """Dense automata mostly accept every tree, which a few steps of antichains can prove."""
    everything = all_trees_like(trim)
    if everything is None:
        return None
    search = Antichains(everything, steps, array("i", range(trim.n_symbols)))
    if search.advance(tuning.HEAD_START * trim.size) and search.tree() is None:
        return Minimal(1, lambda: everything, True)
    return None


def _telling_masks_apart(trim: Diagram, masks: MaskAutomaton, threads: int) -> Route[Equivalence]:
    def by_contexts() -> Route[Equivalence]:
        contexts = ContextMasks(masks)
        yield from until_done(contexts.advance)
        return MaskContexts(masks, contexts.signatures)

    def by_refinement() -> Route[Equivalence]:
        pairs = AllPairs(masks, None)
        yield from while_it_fits(pairs, _ADVICE)
        yield tuning.WORK_PER_EDGE * least_bytes_of_pairs(pairs)
        return _refined(written(AllPairsOutput(pairs, None), threads))

    def by_guessing() -> Route[Equivalence]:
        return _of_moves((yield from guessing(moves_of(trim))))

    with suppress(LimitError, MemoryError):  # nearly always enough, and cheaper than a race
        contexts = ContextMasks(masks)
        if contexts.advance(tuning.SLICE):
            return MaskContexts(masks, contexts.signatures)
    entrants = [Entrant(by_contexts), Entrant(by_refinement)]
    if not masks.has_pairs:
        entrants.append(Entrant(by_guessing, 3, 64 * tuning.SLICE))
    return (yield from race(*entrants, fatal=(CanonicalSizeError,)))


def _mask_classes(masks: MaskAutomaton, signatures: Signatures, threads: int) -> Route[AllPairs]:
    """Where the classes are many, knowing them all beforehand spares most of their pairs."""

    def pairing() -> Route[AllPairs]:
        pairs = AllPairs(masks, signatures)
        yield from while_it_fits(pairs, _ADVICE)
        return pairs

    def aiming() -> Route[AllPairs]:
        found = saturation(masks, threads)
        yield from until_done(found.advance)
        n_classes = found.count_classes(signatures)
        check_states(n_classes)
        if n_classes == found.n_subsets:
            refuse_large_table(found, True, _ADVICE)
        found.list_ascending()
        pairs = AllPairs(masks, signatures)
        pairs.aim_at(found, n_classes)
        return pairs

    if not (
        masks.has_pairs and tuning.LEAST_STATES_AIMED <= masks.n <= tuning.MOST_STATES_SATURATED
    ):
        return (yield from pairing())
    wait = tuning.wait_for_bit_sets(masks.n)
    entrants = Entrant(pairing, tuning.PAIRS_HANDICAP), Entrant(aiming, delay=wait)
    winner = yield from race(*entrants, fatal=(TableError,))
    yield from while_it_fits(winner, _ADVICE)
    return winner


def _refined(deterministic: Diagram) -> Minimal:
    if suits_moves(deterministic):
        return _of_moves(moves_of(deterministic))
    minimal = quotient(deterministic)
    return Minimal(minimal.n_states, lambda: minimal)
