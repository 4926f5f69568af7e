"""Which method runs for which input: every threshold, with the measurement behind it.

    Input                                     determinize              sizes
    deterministic                             reachable part           reachable part
    strings, over 24 states                   SparseSubsets, DenseSubsets   the same, over 64 states
    masks, up to 24 states                    Saturation               Saturation
    masks, up to 32 states                    AllPairs                 AllPairs, racing Saturation
    masks, up to 64 states                    AllPairs                 AllPairs
    any other, up to 32 states and rank 12    Layered                  Layered, racing Saturation
    any other                                 Layered                  Layered

*Masks* suit up to 64 states with ranks up to 2, unless the symbols are many or the pairs sparse.
Minimizing is a race of context sets against subsets followed by Hopcroft's algorithm. On strings
and lists a guess with a proof runs too, and on other trees that masks do not suit, learning.

Work is in the units of base/work.pxd. Measurements are from one core of an AMD EPYC with AVX2, and
`scripts/cliffs.py` shows whether a change helps. No threshold changes a language or a size. Those
under "Numbering" decide how `determinize` numbers its states, so they must stay as they are.
"""

import sys
from collections.abc import Callable
from types import ModuleType

# Numbering

MOST_STATES_IN_A_MASK = 64
MOST_STATES_ASCENDING = 24  # up to here the subsets are numbered by their masks, not by discovery
# Arguments of all symbols, so 256 binary symbols or 512 unary ones. Each costs a row for every
# subset, however few transitions it has.
MOST_ARGUMENTS_FOR_MASKS = 512
LEAST_STATES_TO_PROBE = 11  # with fewer, all pairs of subsets take a few milliseconds at most
PROBED_PAIRS = 4096
PROBE_WORK = 1 << 18
PAIRS_PER_SPARSE_IMAGE = 8  # if fewer than one in this many have an image, Layered finds those
LEAST_DENSE_EDGES = 256  # before a last layer is judged
MOST_CELLS_PER_DENSE_EDGE = 4  # so that its table is at most twice the size of a list


def suits_masks(n_states: int, top_rank: int, n_arguments: int) -> bool:
    return (
        n_states <= MOST_STATES_IN_A_MASK
        and top_rank <= 2
        and n_arguments <= MOST_ARGUMENTS_FOR_MASKS
    )


# Saturation. The measurements are sums over draws of settings A and B, and of rank 3, along the
# whole band at n = 13, 18 and 22.

MOST_STATES_SATURATED = 32  # a subset must fit a lane; the two bit sets then take 1 GiB
MOST_LISTED_TRANSITIONS = 1 << 17  # each takes up to 512 bytes in the tables of a ternary symbol
MOST_STATES_MEASURED_AT_ONCE = 24  # by a sweep, which clears a bit set for each sample
# A bit set of all 2ⁿ sets waits until a hash table has done one look-up for this many of them.
SETS_PER_HASHED_IMAGE = 256
WORK_PER_SCANNED_SET = 2  # what walking and scanning are taken to cost, when all pairs might do
WORK_PER_FIND = 200  # sampling goes on while a new subset costs less
SPARSE_SHARE = 32  # walks die out while fewer than one in this many sets are known
LEAST_ROUND_WORK = 4096  # between two choices of a phase
ROUND_WORK_PER_SUBSET = 8
MOST_ROUND_WORK = 1 << 24
SAMPLING_CREDIT_PER_SUBSET = 2  # the most that sampling can save up from its finds
SCAN_PER_TUPLE_WORK = 2  # while subsets are sparse, the scan gets this many times all tuples' work
GROWTH_PER_PASS = 50  # per cent of new subsets, after which a pass starts anew with better hulls
TURN_OF_ALL_TUPLES = 1 << 16
MOST_PROJECTIONS = 1 << 23  # of the subsets on all arguments, for all tuples to be tried
# All tuples are priced exactly, by projecting the subsets, if the search has cost this much for
# each projection, and if a gain by at most this factor would make them the cheaper way.
RIVAL_WORK_PER_PROJECTION = 128
MOST_GAIN_OF_PROJECTING = 16
CONTEXT_WORK_PER_SAMPLE = 1 << 18  # that a sweep's kernel spends before it leaves one to `sizes`
CONTEXT_WORK_PER_SUBSET = 128
MOST_STACKED_TUPLES = 128  # 32 to 1,024 are within a fifth: the scan finds what a short stack drops
MOST_GENERATORS = 512  # of a hull; at the peak it has n to 5n
MOST_GAPS = 1024  # at the peak a scan meets 60 to 400
LONGEST_LIST = 1 << 20  # of subsets to sample from; all their pairs would take a quarter of an hour
WORK_WORTH_A_WARNING = 6 * 10**10  # a minute of all tuples, on too many states for Saturation


def wait_for_bit_sets(n_states: int) -> int:
    """The work that a method with a hash table gets before Saturation may clear its bit sets."""
    return (1 << n_states) // 64


# Strings

MOST_CLASSES_FOR_MOVES = 1024  # unless most are in use: each state has a row for every 64
GUESSING_HANDICAP = 12  # so that it costs Snort's rule sets, which it never wins, a tenth
REVERSAL_HANDICAP = 8  # the least for context sets, which determinize the reversed automaton
RANDOM_STEPS_PER_GUESS = 500
SHORTEST_RANDOM_WORD = 8
RANDOM_WORD_LENGTHS = 4  # each twice the one before
WORK_BETWEEN_BOUNDS = 1 << 15  # after which a guess reports its lower bound
MASKS_PER_LISTED_STATE = 2  # a subset is dense if its bit set has fewer
MASKS_PER_ARC = 4  # that a vector merges in the time of a single chunk
GUESSED_STATES_PER_ERROR = 8  # a check collects an error for so many, before the next guess
MOST_STATES_FOR_SUBSET_PROOF = 512  # its search reads a row for most of them
# Lists are unrolled into strings unless that multiplies a symbol's transitions by more than this.
LETTERS_PER_TRANSITION = 8
SPARE_LETTERS = 1024
MOST_TRANSITIONS_UNROLLED = 1 << 27  # they are listed, at 12 bytes each


def handicap_of_subsets(share_waiting: float, most: int = 8 * GUESSING_HANDICAP) -> float:
    """By the subsets that wait for each that is done. Early on, that is at most 0.2 for the string
    files of nfa-bench on which they win, and 0.8 to 130 for those of Walnut.
    """
    return min(most, 1 + 40 * share_waiting**2)


def suits_moves(top_rank: int, n_classes: int, n_states: int, size: int) -> bool:
    return top_rank <= 1 and (
        n_classes <= MOST_CLASSES_FOR_MOVES or n_states * n_classes <= 16 * size
    )


# Tables

SMALL_INDEX = 1 << 16  # a direct index from masks to cells may be this much larger than the table
LEAST_COLUMNS_PER_BLOCK = 16  # of 64; below that, a look-up for each cell is faster than shuffles
# In the canonical order, a row is first tested against the subsets that have no number yet. That
# pays if it has this many pairs for each of them, and for each look-up of a possible argument.
PAIRS_PER_MISSING = 2
PAIRS_PER_PROBE = 4
MISSING_PER_UPDATE = 8  # their list is sifted whenever one in this many has got its number
WORK_BEFORE_SIZING = 1 << 24  # then the result's least size is taken, whenever the work has grown
WORK_TO_FINISH_SIZING = 1 << 29  # that counting goes on for, to say exactly what would not fit

# Races

LEAD = 1 / 8  # that a route may gain before it gives way, since each change empties the caches
SLICE = 1 << 18  # a route's turn; the Python between two turns then costs under 1 %
HEAD_START = 128  # for each part of the input, before a second route sets up
# Minimizing all of artmc takes 1.1 s by learning alone and 5.4 s by context sets alone.
CONTEXTS_HANDICAP = 3
SUBSETS_HANDICAP = 12  # if subsets win, their table is still to be written and refined
LEAST_STATES_AIMED = 7  # below, all pairs of classes cost less than setting up a race
PAIRS_HANDICAP = 4  # against first finding all subsets, which mostly costs far less than a table
WORK_PER_EDGE = 100  # to write an edge and refine or index it
MINIMIZING_HANDICAP = 16  # against antichains, which are about ten times as fast on artmc
WORK_TO_END_A_SEARCH = 1 << 24  # their head start on strings, if they dwindle as on armc's pairs
# A small result can need a few context sets for each state, so max_states leaves room for them.
SETS_BEYOND_MAX_STATES = 2048
SETS_PER_STATE = 16


def most_states_to_learn(n_states: int) -> int:
    """Learning takes a round for each state, so it suits only automata that shrink a lot."""
    return min(n_states // 3, 128)


# Reduction. These decide which automaton `reduce` gives, and never its language.

# The canonical form gets this much work, and more for each part of the input.
WORK_FOR_CANONICAL = 1 << 21
CANONICAL_WORK_PER_PART = 2000
MOST_STATES_SIMULATED = 1 << 16  # their bit rows take 512 MiB
MOST_NUMBERS_SIMULATED = 1 << 27  # in the list of transitions; as many bytes again
MOST_STEPS_OF_PRUNING = 16
GOOD_SHRINKING = 4  # of the states; after that, simulations on the input are not tried

# Within kernels

SCAN_PER_MEMBER = 32  # states that a scan passes for the cost of sorting one member of a layer
SCAN_PER_LIMB = 16  # the same for the limbs of a set
SCAN_PER_GROUP = 4  # and edges, for the cost of searching for one group's
QUICKLY_GROWING_TABLE = 1 << 16  # a smaller hash table grows fourfold, which spares rehashing
CHUNKS_IN_CACHE = 1 << 15  # in a larger index of sets, each step counts as a cache miss
NAMES_IN_CACHE = 1024  # in a larger table of names, a reader fetches slots ahead
MOST_STEPS_KEPT = 1 << 16  # by a matcher of short words, between its calls
MOST_CANDIDATES = 8  # for one hash, which bounds the cost of collisions
SWEEPS = 3  # over all moves cost about what reversing them does
LEAST_GARBAGE = 1 << 14  # chunks of dead sets that are worth collecting
SWEEPS_WITHOUT_LEVELS = 24  # of a simulation, before it orders its states by levels
MOST_UNFILED = 128  # cores of a state that are searched one by one
MEMBERS_OFFERED = 4  # the latest so many of a class are tried with a new context set
STATES_IN_CACHE = 1 << 17  # above so many, a reader fetches the places of names ahead

# Threads. Starting and joining one takes about 0.1 ms.

LEAST_TABLE_FOR_THREADS = 1 << 21
LEAST_ROUND_FOR_THREADS = 1 << 19
WORK_SIDE_BY_SIDE = 1 << 23  # that two routes of a race do in a thread each, between two choices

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
