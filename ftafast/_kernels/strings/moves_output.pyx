"""Writes moves as a Diagram, and a deterministic Diagram as a table."""

cdef enum:
    TILE = 256


def diagram_of(Moves source not None):
    """The moves as a Diagram. In a deterministic class, the states of one target form a group."""
    return diagram_of_table(source, NULL)


cdef Diagram diagram_of_table(Moves source, const State* table):
    """Write the Diagram. `table`, if given, has a target or NONE for each state and class."""
    cdef Builder builder = Builder()
    cdef Diagram result = builder.diagram
    cdef Vec[int64_t] ends
    cdef Vec[int32_t] group_of_target, targets
    cdef int64_t index, end, first = 0, n_members = 0
    cdef int32_t symbol
    with nogil:
        builder.begin(source.final.size(), source.alphabet.ranks)
        result.final.clear()
        result.final.extend(source.final.data(), result.n_states)
        result.leaves.extend(source.leaves.data(), source.leaves.size())
        if table:
            transpose(table, result.n_states, source.alphabet.layers.size(), result.members, ends)
        else:
            sort_by_class(source, result.members, ends)
        group_of_target.assign(result.n_states, NONE)
        for index in range(source.alphabet.layers.size()):
            symbol, end = source.alphabet.layers[index].symbol, ends[index]
            if table == NULL and has_repeated_key(result.members.at(first), end - first):
                n_members = add_listed_layer(builder, symbol, first, end, n_members)
            elif first < end:
                group_by_target(result, first, end, group_of_target, targets)
                add_table_layer(builder, symbol, targets)
                n_members = keep_members(builder, first, end, n_members)
            first = end
        result.members.resize(n_members)
        builder.finish()
        builder.share_as_in(source.alphabet)
    return result


cdef int make_room(Vec[Pair]& steps, Vec[int64_t]& counts) except -1 nogil:
    """Turn the counts of the classes into where each starts."""
    cdef int64_t i, total = 0
    for i in range(counts.size()):
        total += counts[i]
        counts[i] = total - counts[i]
    steps.reserve(total)
    steps.resize(total)
    return 0


cdef int transpose(
    const State* table, int64_t n_states, int64_t n_classes, Vec[Pair]& steps, Vec[int64_t]& ends
) except -1 nogil:
    """(state, target) for each transition, class by class. In tiles, which stay in the cache."""
    cdef int64_t state, letter, at, first = 0
    ends.assign(n_classes, 0)
    for state in range(n_states):
        for letter in range(n_classes):
            ends[letter] += table[state * n_classes + letter] != NONE
        pace(state)
    make_room(steps, ends)
    while first < n_states:
        for letter in range(n_classes):
            at = ends[letter]
            for state in range(first, min(first + TILE, n_states)):
                if table[state * n_classes + letter] != NONE:
                    steps[at], at = pair(state, table[state * n_classes + letter]), at + 1
            ends[letter] = at
        first += TILE
        spend(STEP * TILE * n_classes)
    return 0


cdef inline void count_each(uint64_t classes, int64_t* counts) noexcept nogil:
    while classes:
        counts[lowest_bit(classes)] += 1
        classes &= classes - 1


cdef int sort_by_class(Moves source, Vec[Pair]& steps, Vec[int64_t]& ends) except -1 nogil:
    """(state, target) for each transition, class by class."""
    cdef int64_t state, limb, i, row = 0
    cdef int64_t* end
    cdef uint64_t classes, seen
    cdef Pair step
    ends.assign(64 * source.n_limbs, 0)
    for state in range(source.final.size()):
        for limb in range(source.n_limbs):
            seen, end = 0, ends.at(64 * limb)
            for i in range(source.start[row], source.start[row + 1]):
                count_each(seen & source.moves[i].classes, end)
                seen |= source.moves[i].classes
            count_each(seen, end)
            row += 1
        pace(state)
    make_room(steps, ends)
    row = 0
    for state in range(source.final.size()):
        for limb in range(source.n_limbs):
            end = ends.at(64 * limb)
            for i in range(source.start[row], source.start[row + 1]):
                classes, step = source.moves[i].classes, pair(state, source.moves[i].state)
                while classes:
                    steps[end[lowest_bit(classes)]] = step
                    end[lowest_bit(classes)] += 1
                    classes &= classes - 1
            row += 1
        pace(state)
    return 0


cdef int group_by_target(
    Diagram result, int64_t first, int64_t end, Vec[int32_t]& group_of_target, Vec[int32_t]& targets
) except -1 nogil:
    """Turn (state, target) into (state, group), for the layer that is to begin next."""
    cdef int64_t i
    cdef Pair* members = result.members.data()
    targets.clear()
    for i in range(first, end):
        if group_of_target[members[i].value] < result.n_vertices:  # none, or an earlier layer's
            group_of_target[members[i].value] = result.n_vertices + 1 + targets.size()
            targets.push(members[i].value)
        members[i].value = group_of_target[members[i].value]
    return spend(STEP * (end - first))


cdef int64_t keep_members(Builder builder, int64_t first, int64_t end, int64_t to) noexcept nogil:
    """Move members[first:end] down to `to`, as the layer's. Gives their new end."""
    if to < first:
        memmove(
            builder.diagram.members.at(to), builder.diagram.members.at(first),
            (end - first) * sizeof(Pair),
        )
    builder.layer.first_member, builder.layer.end_member = to, to + end - first
    return builder.layer.end_member


cdef int64_t add_listed_layer(
    Builder builder, int32_t symbol, int64_t first, int64_t end, int64_t to
) except -1 nogil:
    """Write a class's layer, with each state as a group of its own."""
    cdef Pair* steps = builder.diagram.members.data()
    cdef int64_t i, own, n_groups = 0, at = first
    cdef int32_t state, first_group = builder.diagram.n_vertices + 1
    while at < end:
        state, own = steps[at].key, builder.diagram.edges.size()
        while at < end and steps[at].key == state:
            builder.diagram.edges.push(pair(first_group + n_groups, steps[at].value))
            at += 1
        i = builder.diagram.edges.size() - own
        if i > 1:
            sort_unique(builder.diagram.edges.at(own), i)
        steps[first + n_groups] = pair(state, first_group + n_groups)
        n_groups += 1
        pace(n_groups)
    builder.diagram.is_deterministic = False
    builder.begin_layer(symbol, 1, n_groups, LISTED)
    builder.diagram.first_edge.pad(builder.layer.end + 1, builder.diagram.edges.size())
    return keep_members(builder, first, first + n_groups, to)


cdef int add_table_layer(Builder builder, int32_t symbol, Vec[int32_t]& targets) except -1 nogil:
    cdef int64_t i
    builder.begin_layer(symbol, 1, targets.size(), UNFILLED_TABLE)
    for i in range(targets.size()):
        write_cell(cell_at(builder.diagram, builder.layer, 0, i), builder.diagram.width, targets[i])
    builder.diagram.first_edge.pad(builder.layer.end + 1, builder.diagram.edges.size())
    return 0


def fill_table(Diagram diagram not None, table):
    """A row for each state and a column for each symbol of rank 1, with -1 for no target."""
    cdef Borrowed borrowed = Borrowed(table, sizeof(int32_t), True)
    cdef int32_t* cells = <int32_t*>borrowed.view.buf
    cdef Moves source = moves_of(diagram)
    cdef Vec[int32_t] class_of_column, by_class
    cdef int64_t _, i, limb, row = 0
    cdef uint64_t classes
    for i in range(diagram.ranks.size()):
        if diagram.ranks[i] == 1:
            class_of_column.push(class_of(diagram, i))
    if borrowed.count != diagram.n_states * class_of_column.size():
        raise ValueError("the table has the wrong size")
    with nogil:
        for _ in range(diagram.n_states):
            by_class.assign(diagram.layers.size() + 1, NONE)
            for limb in range(source.n_limbs):
                for i in range(source.start[row], source.start[row + 1]):
                    classes = source.moves[i].classes
                    while classes:
                        by_class[1 + 64 * limb + lowest_bit(classes)] = source.moves[i].state
                        classes &= classes - 1
                row += 1
            for i in range(class_of_column.size()):
                cells[i] = by_class[class_of_column[i]]
            cells += class_of_column.size()
            spend(STEP + STREAM * class_of_column.size())
