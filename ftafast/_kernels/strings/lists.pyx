"""Automata on lists, as string automata.

A tree is a *list* if each node goes on at one child, the *spine*, and has only leaves beside it.
A symbol together with those leaves is then a letter: cons(x, cons(y, nil)) is the word that starts
at nil, and has the letters cons(y, ·) and cons(x, ·).
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t

from ftafast._kernels.base cimport (
    LOOKUP, NONE, STEP, Keys, Lists, Node, Pair, State, Symbol, Vec, append, as_array, from_array,
    pace, packed, spend,
)
from ftafast._kernels.diagram cimport (
    Diagram, Edges, Layer, Rules, edge_at, edges_between, edges_from, layer_for,
)

from array import array

from ftafast._kernels import tuning
from ftafast._kernels.diagram import Transitions, count_transitions


@cython.final
cdef class Unrolling:
    """Turns a trim automaton on lists into one on strings, and the minimal one of those back."""

    cdef Diagram trim
    cdef readonly bint is_on_lists
    cdef Vec[int32_t] spines  # by symbol: the position at which its lists go on
    cdef Lists leaves_into  # by state: the leaf symbols that reach it
    cdef Keys prefixes  # (prefix, leaf) for a symbol's first few leaves; (0, symbol) for none
    cdef Keys letters  # the prefixes that have all their leaves
    cdef Vec[int32_t] picks  # by position: which of its child's leaves the letter at hand has

    def __cinit__(self, Diagram trim not None):
        self.trim, self.leaves_into, self.prefixes, self.letters = trim, Lists(), Keys(), Keys()
        with nogil:
            self.is_on_lists = self.find_spines()

    def strings(self):
        """The string automaton, or None if it has far more transitions than the input.

        It keeps the leaf symbols' numbers, and its letters follow all of the input's symbols.
        """
        cdef Rules rules = Rules(self.trim.n_states, array("i"), self.trim.final_states())
        cdef Vec[int32_t] rows
        cdef Symbol symbol
        cdef int64_t i, most
        for i in range(self.trim.leaves.size()):
            append(self.leaves_into, self.trim.leaves[i].value, self.trim.leaves[i].key, 0)
            rules.numbers.push(self.trim.leaves[i].key)
            rules.numbers.push(self.trim.leaves[i].value)
        self.leaves_into.group(self.trim.n_states)
        cursor, counts = Transitions(self.trim), count_transitions(self.trim)
        if sum(counts) > tuning.MOST_TRANSITIONS_UNROLLED:
            return None
        for symbol in range(self.trim.ranks.size()):
            most = tuning.LETTERS_PER_TRANSITION * counts[symbol] + tuning.SPARE_LETTERS
            most = rules.numbers.size() + 3 * most
            cursor.start(symbol)
            while self.trim.ranks[symbol] and (block := cursor.next_block(1 << 16)):
                rows.clear()
                from_array(rows, block)
                for i in range(rows.size() // (self.trim.ranks[symbol] + 1)):
                    if not self.add_letters(
                        rules, symbol, rows.at(i * (self.trim.ranks[symbol] + 1)), most
                    ):
                        return None
        rules.ranks.assign(self.trim.ranks.size(), 0)
        rules.ranks.pad(self.trim.ranks.size() + self.letters.keys.size(), 1)
        return rules.to_diagram()

    def rolled_up(self, Diagram minimal not None):
        """A deterministic automaton of the lists, from the minimal one of their strings.

        Each leaf symbol gets a state of its own, since it may stand beside the spine.
        """
        cdef int64_t i, n = minimal.n_states
        cdef Rules rules = Rules(
            n + self.trim.ranks.size(), as_array(self.trim.ranks), minimal.final_states()
        )
        cdef Lists starting = Lists()  # by state: the states of the leaves whose words start there
        cdef Pair leaf
        with nogil:
            for i in range(self.trim.ranks.size()):
                if self.trim.ranks[i] == 0:
                    rules.numbers.push(i)
                    rules.numbers.push(n + i)
            for i in range(minimal.leaves.size()):
                leaf = minimal.leaves[i]
                append(starting, leaf.value, n + leaf.key, 0)
                if minimal.final[leaf.value]:
                    rules.final.push(n + leaf.key)
            starting.group(n)
            for i in range(self.letters.keys.size()):
                self.add_transitions(rules, minimal, starting, i)
        return rules.to_diagram()

    cdef bint find_spines(self) except -1 nogil:
        """Find each symbol's spine. False if two of its positions can have more than leaves."""
        cdef Vec[uint8_t] is_inner
        cdef Layer* layer
        cdef int64_t i
        cdef Symbol symbol
        cdef int position
        mark_inner_targets(self.trim, is_inner)
        for symbol in range(self.trim.ranks.size()):
            self.spines.push(NONE)
            for position in range(self.trim.ranks[symbol]):
                layer = layer_for(self.trim, symbol, position)
                if layer == NULL:
                    break
                for i in range(layer.first_member, layer.end_member):
                    if is_inner[self.trim.members[i].key]:
                        if self.spines[symbol] != NONE:
                            return False
                        self.spines[symbol] = position
                        break
            self.spines[symbol] = max(0, self.spines[symbol])
        return True

    cdef bint add_letters(
        self, Rules rules, Symbol symbol, const State* row, int64_t most_numbers
    ) except -1 nogil:
        """Add a transition once for each choice of leaves. False if the rules get too long."""
        cdef int position, rank = self.trim.ranks[symbol], spine = self.spines[symbol]
        cdef const int64_t* start = self.leaves_into.start.data()
        cdef int32_t prefix
        cdef Symbol leaf
        self.picks.assign(rank, 0)
        while rules.numbers.size() < most_numbers:
            prefix = self.prefixes.intern(packed(0, symbol))
            for position in range(rank):
                if position != spine:
                    leaf = self.leaves_into.items[start[row[position]] + self.picks[position]].key
                    prefix = self.prefixes.intern(packed(prefix + 1, leaf))
            rules.numbers.push(self.trim.ranks.size() + self.letters.intern(prefix))
            rules.numbers.push(row[spine])
            rules.numbers.push(row[rank])
            spend(LOOKUP * rank)
            for position in range(rank):
                self.picks[position] += position != spine
                if 0 < self.picks[position] < start[row[position] + 1] - start[row[position]]:
                    break
                self.picks[position] = 0
            else:
                return True
        return False

    cdef int add_transitions(
        self, Rules rules, Diagram minimal, Lists starting, int32_t letter
    ) except -1 nogil:
        """Add those of one letter, from each state and from each leaf that starts there."""
        cdef Layer* layer = layer_for(minimal, self.trim.ranks.size() + letter, 0)
        cdef Vec[int32_t] row
        cdef int64_t i, j
        cdef Pair member
        cdef Edges edges
        cdef int spine = self.spell(letter, minimal.n_states, row)
        for i in range(layer.first_member if layer else 0, layer.end_member if layer else 0):
            member = minimal.members[i]
            edges = edges_between(minimal, layer.first_node, member.value)
            if edges.count == 0 or edge_at(&edges, 0).value == NONE:
                continue
            row[1 + spine], row[row.size() - 1] = member.key, edge_at(&edges, 0).value
            rules.numbers.extend(row.data(), row.size())
            for j in range(starting.start[member.key], starting.start[member.key + 1]):
                row[1 + spine] = starting.items[j].key
                rules.numbers.extend(row.data(), row.size())
            pace(i)
        return 0

    cdef int spell(self, int32_t letter, State first_leaf, Vec[int32_t]& row) except -1 nogil:
        """Write a letter as a rule, all but its spine and its target. Returns the spine."""
        cdef Vec[int32_t] backwards  # its leaves from the last to the first, and then its symbol
        cdef int32_t position, prefix = self.letters.keys[letter]
        while prefix != NONE:
            backwards.push(<int32_t>self.prefixes.keys[prefix])
            prefix = (self.prefixes.keys[prefix] >> 32) - 1
        cdef Symbol symbol = backwards.pop()
        row.assign(self.trim.ranks[symbol] + 2, symbol)
        for position in range(self.trim.ranks[symbol]):
            if position != self.spines[symbol]:
                row[1 + position] = first_leaf + backwards.pop()
        return self.spines[symbol]


cdef int mark_inner_targets(Diagram diagram, Vec[uint8_t]& is_inner) except -1 nogil:
    """Mark the states that a tree other than a leaf reaches."""
    cdef int64_t i, j
    cdef Node node
    cdef Edges edges
    is_inner.assign(diagram.n_states, False)
    for i in range(diagram.layers.size()):
        if diagram.layers[i].is_last:
            for node in range(diagram.layers[i].first_node, diagram.layers[i].first_group):
                edges = edges_from(diagram, node)
                for j in range(edges.count):
                    if edge_at(&edges, j).value != NONE:
                        is_inner[edge_at(&edges, j).value] = True
                spend(STEP * edges.count)
    return 0
