"""The minimal automaton of a list of words: a trie, whose equal subtrees are then merged."""

from libc.stdint cimport int32_t, int64_t, uint8_t

from ftafast._kernels.base cimport (
    LOOKUP, NONE, Borrowed, Keys, Lists, Pair, State, Symbol, Vec, append, pace, packed,
    sort_unique, spend,
)
from ftafast._kernels.diagram cimport Rules

from array import array


def rules_of_words(ranks, Symbol leaf, letters, lengths):
    """`letters` has the words one after the other, as symbols. There is at least one word."""
    cdef Borrowed text = Borrowed(letters, sizeof(int32_t))
    cdef Borrowed sizes = Borrowed(lengths, sizeof(int64_t))
    cdef const int32_t* word = <int32_t*>text.view.buf
    cdef Rules rules = Rules(0, ranks, array("i"))
    cdef Keys edges = Keys()  # (node, symbol); the node that it leads to is its number + 1
    cdef Lists children = Lists()
    cdef Vec[uint8_t] is_final
    cdef int64_t i, j, node
    with nogil:
        for i in range(sizes.count):
            node = 0
            for j in range((<int64_t*>sizes.view.buf)[i]):
                node = edges.intern(packed(node, word[j])) + 1
                pace(j)
            word += (<int64_t*>sizes.view.buf)[i]
            is_final.pad(edges.keys.size() + 1, False)
            is_final[node] = True
            spend(LOOKUP * (1 + (<int64_t*>sizes.view.buf)[i]))
        edges.slots.release()
        for i in range(edges.keys.size()):
            append(children, edges.keys[i] >> 32, <int32_t>edges.keys[i], i + 1)
        edges.keys.release()
        children.group(is_final.size())
        edges.clear()
        merge_subtrees(children, is_final, edges, leaf, rules)
    return rules


cdef int merge_subtrees(
    Lists children, Vec[uint8_t]& is_final, Keys chains, Symbol leaf, Rules rules
) except -1 nogil:
    """Children come after their parents. A node's kind is its edges, interned one after another."""
    cdef Vec[State] state_of, state_of_kind
    cdef int64_t i, node, kind, count
    cdef Pair* edges
    state_of.resize(is_final.size())
    for node in range(is_final.size() - 1, -1, -1):
        edges = children.items.at(children.start[node])
        count = sort_unique(edges, children.start[node + 1] - children.start[node])
        kind = is_final[node]
        for i in range(count):
            edges[i].value = state_of[edges[i].value]
            kind = 2 + chains.intern(packed(2 * kind, edges[i].key))
            kind = 2 + chains.intern(packed(2 * kind + 1, edges[i].value))
        state_of_kind.pad(kind + 1, NONE)
        if state_of_kind[kind] == NONE:
            state_of_kind[kind] = rules.n_states
            for i in range(count):
                rules.numbers.push(edges[i].key)
                rules.numbers.push(rules.n_states)
                rules.numbers.push(edges[i].value)
            if is_final[node]:
                rules.final.push(rules.n_states)
            rules.n_states += 1
        state_of[node] = state_of_kind[kind]
        spend(LOOKUP * (1 + 2 * count))
    rules.numbers.push(leaf)
    rules.numbers.push(state_of[0])
    return 0
