"""Minimizing a string automaton by guessing the result and proving the guess.

`methods/guessing.py` runs the loop. `Guess` sorts a few subsets into classes, which form an
automaton. `ProductCheck` looks for a word that only the input accepts, and `CoreProof` or
`SubsetProof` for one that only the guess does. Each such word teaches the guess more subsets.

An example: p is initial and q final, p loops on a and b, p goes to q on a, and q goes to r on both
letters. r loops, and goes to q on a. So the words that end in a are accepted.

1. The first test is the context set of the empty word, {q}. It sorts {p} into the class N, and its
   successor {p, q} into the class Y. The guess goes to Y on a, and to N on b.
2. The product check runs the input beside the guess, and meets q only beside Y. So the guess
   accepts all that the input does.
3. The proof starts with the *core* (N, {p}): "p accepts all that N does". On b its successor is
   itself. On a it is (Y, {p, q}), a second core.
4. That core's successors are (Y, {p, q, r}) and (N, {p, r}). Each holds a core, so neither is taken
   up. The two claims prove each other, and the subsets with r are never explored.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t, uint8_t
from libc.string cimport memcpy, memset
from libcpp.algorithm cimport reverse

from ftafast._kernels.base cimport (
    HOP, INTERN, LOOKUP, MERGE, NONE, SETUP, STEP, STREAM, VISIT, Class, Keys, Lists, Pair, State,
    Vec, append, bit, count_bits, dequeue, enqueue, first_with_key, follow, hash_bits,
    import_budget, invariant, limit_sets, low_bits, lowest_bit, pace, packed, pair, report,
    scramble, spend, state_limit, transpose, work_done,
)
from ftafast._kernels.images cimport simd_level, tuned
from ftafast._kernels.strings cimport BitSteps, Moves

from ftafast.errors import CanonicalSizeError

import_budget()

include "arcs.pyx"  # The input, and the successors of a set of its states
include "contexts.pyx"  # Context sets, each with its word
include "guess.pyx"  # Some subsets, sorted into classes
include "product_check.pyx"  # Does the guess accept all that the input does?
include "core_index.pyx"  # Finds a core within a set
include "core_proof.pyx"  # And nothing more?
include "subset_proof.pyx"  # The same question, on whole subsets
