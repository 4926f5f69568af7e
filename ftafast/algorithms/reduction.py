"""Simulations, and reduction without determinizing."""

from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, Literal, TypeVar

from .._kernels import tuning
from .._kernels.base import in_units, memory_short_of, work_so_far
from .._kernels.diagram import Diagram, count_listed, count_transitions, useful_part
from .._kernels.images import Steps
from .._kernels.minimize import ContextSets
from .._kernels.reduce import (
    Preorder,
    Residuals,
    as_tries,
    downward_simulation,
    pruned,
    upside_down,
    widened,
)
from ..core.automaton import FTA, checked, useful_diagram
from ..errors import InputError, LimitError, TableError
from ..methods import minimizing
from ..methods.problem import Problem
from ..runtime.checks import shown
from ..runtime.limits import Memory, budget
from ..runtime.routes import Route, until_done, within

if TYPE_CHECKING:
    from numpy import bool_
    from numpy.typing import NDArray

T = TypeVar("T")


def simulation(
    a: FTA, direction: Literal["down", "up"] = "down", *, max_memory: Memory = None
) -> "NDArray[bool_]":
    """The largest simulation preorder on the states.

    Parameters
    ----------
    a : FTA
        Any automaton.
    direction : {"down", "up"}, default "down"
        Down, q simulates p if each transition into p has one into q with the same symbol, whose
        children simulate its own. Up, q simulates p if it is final where p is, and can take its
        place as a child, beside the same siblings, with a target that simulates the old one. On
        strings, these are the backward and the forward simulation.
    max_memory : int or str, optional
        Bytes, or a size such as "8G". By default 80 % of what is free.

    Returns
    -------
    numpy.ndarray
        Of Booleans. Entry [i, j] says whether `a.states[j]` simulates `a.states[i]`.

    Raises
    ------
    FTAError
        If `direction` is neither.
    LimitError
        If the work reaches `max_memory`.

    Examples
    --------
    >>> m = ftafast.FTA([("a", (), 0), ("a", (), 1), ("b", (), 1)], final=[0])
    >>> ftafast.simulation(m, "down").tolist()
    [[True, True], [False, True]]
    """
    if direction not in ("down", "up"):
        raise InputError(f'direction must be "down" or "up", not {shown(direction)}')
    return budget(max_memory=max_memory).run(_matrix, checked(a)._diagram, direction == "up")


def _matrix(diagram: Diagram, is_upward: bool) -> "NDArray[bool_]":
    import numpy as np

    n = diagram.n_states
    _require(n * n + n * n // 8, n, "a byte and a bit")
    order = _simulation(diagram, is_upward)
    matrix = np.zeros((n, n), np.bool_)
    order.fill(matrix)
    return matrix


def _require(size: int, n_states: int, share: str) -> None:
    if limit := memory_short_of(size):
        raise LimitError(
            f"a simulation on {n_states:,} states needs {in_units(size)}, {share} for each pair, "
            f"which is over {limit} (max_memory)"
        )


def _simulation(diagram: Diagram, is_upward: bool) -> Preorder:
    _require(diagram.n_states**2 // 8, diagram.n_states, "a bit")
    return downward_simulation(upside_down(diagram) if is_upward else as_tries(diagram))


def reduce(a: FTA, *, max_memory: Memory = None) -> FTA:
    """A smaller automaton for the same language, which may be nondeterministic.

    It tries the residual automaton of the canonical form, within a fixed amount of work, and
    quotients and pruning by simulations. The same input always gives the same result.

    Parameters
    ----------
    a : FTA
        Any automaton.
    max_memory : int or str, optional
        Bytes, or a size such as "8G". By default 80 % of what is free.

    Returns
    -------
    FTA
        Trim, over the same alphabet, with states numbered from 0. It never has more states or more
        transitions than `a`.

    Raises
    ------
    LimitError
        If the work reaches `max_memory`.

    Examples
    --------
    >>> m = ftafast.FTA([("a", (), 0), ("a", (), 1), ("f", (0, 1), 2), ("f", (1, 0), 2)], [2])
    >>> ftafast.reduce(m)
    <FTA: 2 states, 2 transitions, 2 symbols>
    """
    return FTA._of(budget(max_memory=max_memory).run(_reduced, checked(a)), a.alphabet, trim=True)


def _reduced(a: FTA) -> Diagram:
    trim = useful_diagram(a)
    candidates = [trim, *_through_canonical(FTA._of(trim, a.alphabet, trim=True))]
    # Pruning a deterministic automaton can only merge the states that minimizing has.
    is_settled = trim.is_deterministic and len(candidates) > 1
    fewest = min((each.n_states for each in candidates if _fits(each, a)), default=trim.n_states)
    if not is_settled and fewest * tuning.GOOD_SHRINKING > trim.n_states:
        candidates.append(_shrunk(trim))
    fitting = [each for each in candidates if _fits(each, a)]
    return min(fitting or [useful_part(a._diagram)[0]], key=_size)


def _size(diagram: Diagram) -> tuple[int, int]:
    return diagram.n_states, sum(count_transitions(diagram))


def _fits(diagram: Diagram, a: FTA) -> bool:
    return diagram.n_states <= a.n_states and _size(diagram)[1] <= a.n_transitions


def _shrunk(trim: Diagram, is_upward: bool = False) -> Diagram:
    """Prunes in turn by both simulations, until neither finds anything."""
    if (
        trim.n_states > tuning.MOST_STATES_SIMULATED
        or count_listed(trim) > tuning.MOST_NUMBERS_SIMULATED
    ):
        return trim
    n_idle = 0
    for _ in range(tuning.MOST_STEPS_OF_PRUNING):
        smaller = pruned(trim, _simulation(trim, is_upward), is_upward)
        n_idle = n_idle + 1 if smaller is trim else 0
        if n_idle == 2:
            break
        trim, is_upward = (trim if n_idle else useful_part(smaller)[0]), not is_upward
    return trim


def _through_canonical(a: FTA) -> Iterator[Diagram]:
    work = tuning.WORK_FOR_CANONICAL + tuning.CANONICAL_WORK_PER_PART * a._diagram.size
    minimal = _within(work, minimizing.minimal(Problem(a)))
    most_numbers = work // tuning.WORK_PER_EDGE
    if minimal is None or minimal.n_states ** min(a._diagram.top_rank, 2) > most_numbers:
        return
    canonical = minimal.diagram()
    yield canonical
    if canonical.n_states > tuning.MOST_STATES_SIMULATED or count_listed(canonical) > most_numbers:
        return
    contexts = _within(work, _context_sets(canonical))
    if contexts is None:
        return
    sets = contexts.sets()
    if sets.are_singletons():  # each state has a context of its own, so none can be spared
        return
    residuals = Residuals(canonical.n_states, sets)
    if residuals.n_primes <= a.n_states and (
        residual := residuals.automaton(canonical, most_numbers)
    ):
        for is_upward in False, True:
            yield _polished(
                _shrunk(useful_part(residual)[0], is_upward), int(tuning.SHARE_FOR_POLISHING * work)
            )


def _context_sets(trim: Diagram) -> Route[ContextSets]:
    contexts = ContextSets(Steps(trim))
    yield from until_done(contexts.advance)
    return contexts


def _polished(best: Diagram, work: int) -> Diagram:
    """Widens one state after another, and keeps the result wherever pruning then gains more."""
    deadline, state = work_so_far() + work, 0
    upward = _simulation(best, True)
    while state < best.n_states and work_so_far() + state * best.size < deadline:
        if (wider := widened(best, upward, state)) and _size(tried := _shrunk(wider)) < _size(best):
            best, upward = tried, _simulation(tried, True)
        state += 1
    return best


def _within(work: int, route: Route[T]) -> T | None:
    """A route's result, or None if it takes more work, as a table too large for memory would."""
    with suppress(TableError):
        return within(work, route)
    return None
