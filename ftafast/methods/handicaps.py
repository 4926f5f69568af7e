"""How much each method of minimizing counts in its race, and how long it waits."""

from .._kernels import tuning
from .._kernels.diagram import count_listed
from .._kernels.sorts import SortedSubsets
from ..runtime.routes import Progress
from .problem import Problem

LOSING = 96  # the handicap of a method whose progress shows that it is unlikely to win

# Strings
QUEUE_HANDICAP = 40
REVERSAL_HANDICAP = 12  # as that of guessing, since either wins about half of the provers' steps
CLASSES_PER_HANDICAP = 512

# Trees
SIZE_PER_PATTERN = 8  # rewrite systems have 6 for each state, and model checking 15 to 350
SUBSETS_PER_PATTERN = 4
PATTERNS_HANDICAP = 1 / 8
SIZE_PER_DENSE_STATE = 32
HEAD_START_OF_CONTEXTS = 1024  # for each part of a dense input, which mostly needs 300 to 800
CALM_SHARE_WAITING = 0.55  # a search that ends soon falls below it, and one that explodes does not
SHRINKING_TO_LEARN = 6
HANDICAP_OF_A_LARGE_HYPOTHESIS = 24
PRUNING_DELAY = 1 << 28  # so that only a minimization that is slow anyway tries it
WORK_PER_PRUNED_NUMBER = 100  # in the list of transitions, and one more for each state


def handicap_of_string_subsets(_: Problem, work: int, progress: Progress) -> float:
    """A queue that stays long predicts an explosion.

    For each subset that is done, at most 0.2 wait where the search soon ends, and over 0.8 in the
    steps of provers. The square leaves the former next to free.
    """
    if work < tuning.STRING_PROBE_WORK:
        return 1
    return min(LOSING, 1 + QUEUE_HANDICAP * (progress.waiting * progress.steadiness) ** 2)


def handicap_of_string_contexts(_: Problem, _work: int, progress: Progress) -> float:
    """Once it has the context sets its end is sure, since classes are never more than subsets."""
    return tuning.CONTEXTS_HANDICAP if progress.supersedes else REVERSAL_HANDICAP


def handicap_of_guessing(problem: Problem, _work: int, _progress: Progress) -> float:
    """The guess takes each class of letters by itself, where its rivals take 64 at a time."""
    n_classes = problem.source.diagram.n_layers
    return tuning.GUESSING_HANDICAP * (1 + n_classes // CLASSES_PER_HANDICAP)


def handicap_of_layers(problem: Problem, _: int, progress: Progress) -> float:
    """Where each state has about one rule, it stands for a pattern, and the subsets are few."""
    diagram = problem.source.trim.diagram
    if (
        diagram.size <= SIZE_PER_PATTERN * diagram.n_states
        and progress.found <= SUBSETS_PER_PATTERN * diagram.n_states
    ):
        return PATTERNS_HANDICAP
    return tuning.SUBSETS_HANDICAP


def handicap_of_context_sets(problem: Problem, work: int, progress: Progress) -> float:
    """Many rules for each state predict few context sets, and a long queue an explosion."""
    diagram = problem.source.trim.diagram
    is_dense = diagram.size >= SIZE_PER_DENSE_STATE * diagram.n_states
    if is_dense and work < HEAD_START_OF_CONTEXTS * diagram.size:
        return 0
    return tuning.CONTEXTS_HANDICAP if progress.waiting < CALM_SHARE_WAITING else LOSING


def handicap_of_learning(problem: Problem, _: int, progress: Progress) -> float:
    """Learning pays only while the hypothesis is far smaller than the input."""
    is_small = SHRINKING_TO_LEARN * progress.found < problem.source.trim.diagram.n_states
    return 1 if is_small else HANDICAP_OF_A_LARGE_HYPOTHESIS


def delay_of_guessing(problem: Problem) -> float:
    return tuning.SLICE + tuning.STRING_HEAD_START * problem.source.diagram.size


def delay_of_string_contexts(problem: Problem) -> float:
    """Reversing costs more to set up than guessing does."""
    return 2 * delay_of_guessing(problem)


def head_start_of_layers(problem: Problem) -> float:
    return tuning.SUBSETS_HANDICAP * tuning.HEAD_START * problem.source.trim.diagram.size


def delay_of_context_sets(problem: Problem) -> float:
    """There is none once sorts have shown that the subsets are too many for a quick table."""
    is_shown = isinstance(problem.counted.subsets, SortedSubsets)
    return 0 if is_shown else head_start_of_layers(problem)


def price_of_pruning(problem: Problem) -> float:
    """It cannot pause, so the others first get a few times what it is likely to take."""
    diagram = problem.source.trim.diagram
    listed = min(count_listed(diagram), 2**62)
    return PRUNING_DELAY + listed * (WORK_PER_PRUNED_NUMBER + diagram.n_states)
