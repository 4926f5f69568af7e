"""An automaton as a plain list of transitions, and the automata that are built from that list."""

cdef enum:
    NUMBERS_PER_BLOCK = 1 << 16


cdef Rules no_rules(int32_t n_states, Vec[int32_t]& ranks):
    return Rules(n_states, as_array(ranks), array("i"))


def listed(Diagram diagram not None):
    """The transitions of the first symbol of each class, in lexicographic order."""
    cdef Rules rules = no_rules(diagram.n_states, diagram.ranks)
    cdef Vec[int32_t] block
    cdef int32_t symbol
    cdef int64_t row, width
    size = count_listed(diagram)
    limit = "what one list can hold" if size > INT32_MAX else memory_short_of(4 * size)
    if limit is not None:
        needed = in_units(min(4 * size, 2**70))
        raise LimitError(f"listing the transitions needs at least {needed}, which is over {limit}")
    rules.numbers.reserve(size)
    from_array(rules.final, diagram.final_states())
    transitions = Transitions(diagram)
    for symbol in range(diagram.ranks.size()):
        if first_in_class(diagram, symbol) != symbol:
            continue
        transitions.start(symbol)
        width = diagram.ranks[symbol] + 1
        while True:
            block.clear()
            from_array(block, transitions.next_block(NUMBERS_PER_BLOCK))
            for row in range(block.size() // width):
                rules.numbers.push(symbol)
                rules.numbers.extend(block.at(row * width), width)
            if block.size() < NUMBERS_PER_BLOCK:
                break
    return rules


def rebuilt(Rules rules not None, Diagram alphabet not None):
    """The Diagram of rules for the first symbol of each class of `alphabet`; the others follow."""
    cdef Builder builder = Builder()
    builder.diagram = rules.to_diagram()
    builder.share_as_in(alphabet)
    return builder.diagram


def as_tries(Diagram diagram not None):
    """The same automaton, in the shape that `downward_simulation` needs."""
    cdef Vec[uint8_t] is_taken
    cdef int64_t i
    cdef int32_t vertex
    cdef bint is_shared = False
    is_taken.assign(diagram.n_vertices, False)
    for i in range(diagram.members.size()):
        vertex = diagram.members[i].value
        is_shared |= is_taken[vertex] and diagram.ranks[layer_at(diagram, vertex).symbol] > 1
        is_taken[vertex] = True
    for i in range(diagram.edges.size()):
        vertex = diagram.edges[i].value
        is_shared |= is_taken[vertex] and vertex >= diagram.n_states
        is_taken[vertex] = True
    return rebuilt(listed(diagram), diagram) if is_shared else diagram


def upside_down(Diagram diagram not None):
    """A string automaton whose downward simulation is this one's upward simulation.

    Its leaf leads to the final states. A letter is a transition without one child and its target,
    and leads from that target to that child.
    """
    cdef Rules source = listed(diagram)
    cdef Rules result = Rules(diagram.n_states, array("i", [0]), array("i"))
    cdef Keys sides = Keys(), letters = Keys()
    cdef Vec[int32_t] after  # by position: a number for the symbol and the children after it
    cdef int64_t i, rank, at = 0
    cdef int32_t before, letter
    cdef const int32_t* rule
    with nogil:
        for i in range(source.final.size()):
            result.numbers.push(0)
            result.numbers.push(source.final[i])
        while at < source.numbers.size():
            rule = source.numbers.at(at)
            rank = source.ranks[rule[0]]
            after.assign(rank + 1, rule[0])
            for i in range(rank - 1, 0, -1):
                after[i] = source.ranks.size() + sides.intern(packed(after[i + 1], rule[i + 1]))
            before = rule[0]
            for i in range(1, rank + 1):
                letter = 1 + letters.intern(packed(before, after[i]))
                result.numbers.push(letter)
                result.numbers.push(rule[rank + 1])
                result.numbers.push(rule[i])
                if i < rank:
                    before = source.ranks.size() + sides.intern(packed(before, rule[i]))
            at += rank + 2
            spend(3 * LOOKUP * rank)
        result.ranks.pad(1 + letters.keys.size(), 1)
    source = sides = letters = None
    return result.to_diagram()
