"""Automata on lists, as string automata. A symbol with its leaves beside the spine is a letter."""

from typing import TYPE_CHECKING, Any, NamedTuple

from .._kernels.diagram import Diagram, useful_part
from .._kernels.minimize import quotient
from ..core import listing
from ..core.automaton import FTA

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Rows = NDArray[Any]


class Unrolled(NamedTuple):
    strings: FTA  # its symbols are numbers: first those of the leaves, then the letters
    letters: list[tuple[int, list[int]]]  # the symbol and the leaves of each


def unrolled(trim: FTA, spines: list[int]) -> Unrolled | None:
    """None if the letters would be far more than the transitions."""
    import numpy as np

    tables, final, n_states = listing.to_arrays(
        trim._diagram, trim.alphabet, trim._transition_counts()
    )
    strings: dict[int, Rows] = dict(enumerate(tables.values()))
    strings = {symbol: rows for symbol, rows in strings.items() if rows.shape[1] == 1}
    leaf_of = np.repeat(list(strings), [len(rows) for rows in strings.values()])
    reached = np.concatenate([np.empty((0, 1), np.int32), *strings.values()])[:, 0]
    leaf_of = leaf_of[np.argsort(reached, kind="stable")]
    counts = np.bincount(reached, minlength=n_states)
    firsts, letters = np.cumsum(counts) - counts, list[tuple[int, list[int]]]()
    for symbol, rows in enumerate(tables.values()):
        beside = [at for at in range(rows.shape[1] - 1) if at != spines[symbol]]
        if rows.shape[1] == 1 or len(rows) == 0:
            continue
        if counts[rows[:, beside]].prod(axis=1, dtype=float).sum() > 8 * len(rows) + 1024:
            return None
        letter = np.zeros(len(rows), np.int64)
        for at in beside:  # a state becomes each of the leaves that reach it
            copies = counts[rows[:, at]]
            rows, letter = rows.repeat(copies, axis=0), letter.repeat(copies)
            which = np.arange(len(rows)) - (np.cumsum(copies) - copies).repeat(copies)
            rows[:, at] = leaf_of[firsts[rows[:, at]] + which]
            letter = np.unique(letter * len(tables) + rows[:, at], return_inverse=True)[1]
        rows = rows[np.argsort(letter.astype(np.min_scalar_type(letter.max())), kind="stable")]
        for part in np.split(rows, np.cumsum(np.bincount(letter))[:-1]):
            strings[len(tables) + len(letters)] = part[:, [spines[symbol], -1]]
            letters.append((symbol, part[0, beside].tolist()))
    return Unrolled(FTA._of(*listing.from_arrays(strings, final, n_states)), letters)


def rolled_up(minimal: Diagram, form: Unrolled, trim: FTA, spines: list[int]) -> Diagram:
    """The minimal automaton of the lists, from that of their strings.

    Each leaf first gets a state of its own, since it may stand beside the spine.
    """
    import numpy as np

    strings = FTA._of(minimal, form.strings.alphabet)
    tables, final, n = listing.to_arrays(minimal, strings.alphabet, strings._transition_counts())
    first_letter = len(trim.alphabet)
    starts = np.full(first_letter, n)  # the state of each leaf, on the spine
    parts: list[list[Rows]] = [[np.empty((0, rank + 1), int)] for _, rank in trim.alphabet]
    for (name, rank), rows in tables.items():
        assert isinstance(name, int)
        if rank == 0:
            starts[name] = rows[0, 0] if len(rows) else n
            parts[name].append(np.array([[n + name]]))
            continue
        targets = np.full(n + 1, -1)
        targets[rows[:, 0]] = rows[:, 1]
        targets = np.concatenate([targets[:n], targets[starts]])
        (sources,) = np.nonzero(targets >= 0)
        symbol, leaves = form.letters[name - first_letter]
        columns = [np.full(len(sources), n + leaf) for leaf in leaves]
        columns.insert(spines[symbol], sources)
        parts[symbol].append(np.stack([*columns, targets[sources]], axis=1))
    final = np.concatenate([final, n + np.nonzero(np.isin(starts, final))[0]])
    transitions = dict(zip(trim.alphabet, map(np.concatenate, parts), strict=True))
    return quotient(useful_part(listing.from_arrays(transitions, final, n + first_letter)[0])[0])
