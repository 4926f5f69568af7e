"""The tuning values that can be set. Assigning to one takes effect at once, in the kernels too.

They are those that matter most, or that a test needs to reach a path. All others are constants
beside their use. Work is in the units of base/work.pxd.

No value here changes a result; those that would are in `pinned`. Each may be anywhere in its
`range_of`, and a test draws them so. `scripts/ablation.py --knobs` shows which of them matter.
"""

import sys
from collections.abc import Callable
from types import ModuleType

# Saturation. The measurements are sums over draws of settings A and B, and of rank 3, along the
# whole band at n = 13, 18 and 22.

MOST_STATES_MEASURED_AT_ONCE = 24  # by a sweep, which clears a bit set for each sample
# A bit set of all 2ⁿ sets waits until a hash table has done one look-up for this many of them.
SETS_PER_HASHED_IMAGE = 256
MOST_GENERATORS = 1 << 13  # of a hull; at the peak it has n to 5n, and on the sparse side thousands
MOST_HOLLOWS = 1024  # at the peak a scan meets 60 to 400
LONGEST_LIST = 1 << 20  # of subsets to sample from; all their pairs would take a quarter of an hour
SETS_CLEARED_PER_WORK = 64  # of the bit sets; all pairs get as much work as clearing them takes
MOST_STATES_WALKED_AT_ONCE = 18  # up to here, that is less than starting all pairs costs

# Strings

# Moves have a row for each state and every 64 classes of letters. So they suit few classes, or
# automata with at most so many pairs of a state and a class for each part of their size.
MOST_CLASSES_FOR_MOVES = 1024
MOST_CELLS_PER_PART = 16
STRING_PROBE_WORK = 1 << 20  # shows how a search goes
STRING_HEAD_START = 512  # for each part of the input, before a second method sets up
GUESSING_HANDICAP = 12  # so that it costs sets of search patterns, which it never wins, a tenth

# Sorts

RULES_PER_PAIR = 4  # of states, that a large sort must have
RULES_PER_PART = 4  # of the input; where its product form saves more, layers keep that gain
LEAST_SETS_FOR_LANES = 32  # on the other side, for a row's vector tables to pay
# Either is about half a millisecond, or five times a thread's start.
LEAST_PAIRS_FOR_THREADS = 1 << 19
LEAST_ROWS_FOR_THREADS = 1 << 12
PAIRS_BEFORE_JUDGING = 1 << 20  # whether so few have an image that another method is faster

# Refinement

EDGES_FOR_ROUNDS = 16  # for each vertex, so that a round is cheap beside Hopcroft's algorithm
ROUNDS_WORK_PER_EDGE = 48  # about a third of what that takes

# Races

LEAD = 1 / 8  # that a route may gain before it gives way, since each change empties the caches
SLICE = 1 << 18  # a route's turn; the Python between two turns then costs under 1 %
HEAD_START = 128  # for each part of the input, before a second route sets up
# On automata from model checking, context sets alone take five times as long as learning alone.
CONTEXTS_HANDICAP = 3
SUBSETS_HANDICAP = 12  # if subsets win, their table is still to be written and refined
WORK_BEFORE_AIMING = 1 << 18  # that all pairs of classes get, before a walk for all subsets starts
WORK_PER_EDGE = 100  # to write an edge and refine or index it
WORK_PER_FOUND_EDGE = 25  # the same where the handicap of subsets has paid for a part of it
LEAST_TABLE_FOR_PAIRS = 1 << 14  # bytes; antichains take milliseconds on smaller ones
WORK_PER_REPEAT = 5000  # of a tree, in listing them by cost in Python
SIMULATION_DELAY = 1 << 24  # at least, for a method that cannot pause
SETS_PER_STATE = 16  # context sets, for which max_states leaves room
MOST_STATES_LEARNED = 1024  # then learning withdraws

# Logic

SLOW_STEP = 1 << 23  # from so much work on, a step is in the trace

# Threads. Starting and joining one takes about 0.1 ms.

LEAST_TABLE_FOR_THREADS = 1 << 21
LEAST_ROUND_FOR_THREADS = 1 << 19

# The others may be from an eighth to eight times their default.
_RANGES = {
    "MOST_STATES_MEASURED_AT_ONCE": (0, 26),
    "MOST_STATES_WALKED_AT_ONCE": (0, 24),
}
DEFAULTS = {
    name: value for name, value in dict(vars()).items() if name.isupper() and name[0] != "_"
}


def range_of(name: str) -> tuple[float, float]:
    """The least and the greatest value. Whole numbers stay whole."""
    default = DEFAULTS[name]
    least = max(1, default // 8) if isinstance(default, int) else default / 8
    return _RANGES.get(name, (least, 8 * default))


on_change: list[Callable[[], None]] = []


class _Table(ModuleType):
    """Tells the kernels and the tables of methods when a value is assigned."""

    def __setattr__(self, name: str, value: object) -> None:
        if name.isupper():
            getattr(self, name)  # a misspelt name would change nothing
        super().__setattr__(name, value)
        for follower in on_change:
            follower()


sys.modules[__name__].__class__ = _Table
