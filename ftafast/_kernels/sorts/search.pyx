"""Finds all subsets, patch by patch. The cost is about a nanosecond for each pair of rows.

Given context sets, only the first set of each class goes on, and the result is minimal.
"""

cdef int64_t PAIRS_PER_STEP = 1 << 16
cdef int64_t PAIRS_IN_THREADS = 1 << 25  # between two merges of what the threads have found
cdef int64_t LEAST_PAIRS_FOR_THREADS = follow("LEAST_PAIRS_FOR_THREADS", &LEAST_PAIRS_FOR_THREADS)
cdef int64_t LEAST_ROWS_FOR_THREADS = follow("LEAST_ROWS_FOR_THREADS", &LEAST_ROWS_FOR_THREADS)


@cython.final
cdef class SortedSubsets:
    """`share(function)` calls `function(part, n_parts)` in several threads; or it is None."""

    cdef Patches patches
    cdef Classes classes  # or None, for a plain subset construction
    cdef Rows rows
    cdef bint keeps_rows  # whether `Side.row_of` is filled, as writing a Diagram needs
    cdef Vec[Pair] states  # (sort, place in its `onward`)
    cdef Vec[Pair] leaves  # (symbol, state)
    cdef Vec[void*] sorts_with_news, pending_sides
    cdef int64_t n_read  # of `sorts_with_news`, which is a queue
    cdef int64_t n_passed_on  # states, when that queue was last empty
    cdef readonly int64_t n_pairs, n_images  # the pairs tried, and those that had an image
    cdef object share
    cdef dict helpers  # the Rows of each thread
    cdef void* shared_side  # whose rows up to `shared_end` the threads take
    cdef int64_t shared_end
    cdef void* shared_sort  # whose sides they take

    def __cinit__(self, Sorts partition not None, contexts, bint keeps_rows, share=None):
        cdef uint64_t[MOST_LIMBS] mask
        cdef int64_t symbol, i
        cdef Edges targets
        self.patches = Patches(partition)
        self.rows = Rows(self.patches)
        self.keeps_rows, self.share, self.helpers = keeps_rows, share, {}
        if contexts is not None:
            self.classes = Classes(partition, contexts.of_vertices())
        mask[0] = 1
        self.add(<Sort>self.patches.sorts[partition.n_sorts - 1], mask)
        for symbol in range(partition.diagram.ranks.size()):
            targets = leaves_of(partition.diagram, symbol)
            for i in range(MOST_LIMBS):
                mask[i] = 0
            for i in range(targets.count):
                place = partition.place[targets.listed[i].value]
                mask[place >> 6] |= bit(place)
            if targets.count:
                sort = <Sort>self.patches.sorts[partition.sort_of[targets.listed[0].value]]
                self.leaves.push(Pair(symbol, self.add(sort, mask)))

    @property
    def n_states(self):
        return self.states.size()

    @property
    def work_ahead(self):
        cdef int64_t i
        cdef double pairs = 0
        for i in range(self.pending_sides.size()):
            pairs += pairs_ahead(<Side>self.pending_sides[i])
        return int(STREAM * pairs)

    def least_bytes(self):
        """A layer has at least as many rows and columns as each of its patches."""
        cdef int64_t at
        cdef double total = 0, width = cell_width(self.states.size())
        for at in range(0, self.patches.sides.size(), 2):
            total += patch_bytes(self.patches, <Side>self.patches.sides[at], width)
        return int(total), False

    def count_classes(self, contexts, originals=None):
        """Without the dead one. The context sets may be those of a part with these states."""
        cdef Classes classes = Classes(self.patches.partition, contexts.sets(), originals)
        cdef int64_t state
        with nogil:
            for state in range(self.states.size()):
                classes.number(
                    <Sort>self.patches.sorts[self.states[state].key], self.mask_of(state)
                )
        return classes.count - classes.has_dead

    def subsets(self):
        """The set behind each state of the result."""
        cdef SetList sets = SetList()
        cdef Union gathered = Union(self.patches.partition.diagram.n_states)
        cdef int64_t state
        with nogil:
            for state in range(self.states.size()):
                gather_vertices(
                    self.patches.partition, <Sort>self.patches.sorts[self.states[state].key],
                    self.mask_of(state), gathered,
                )
                sets.take(gathered)
                spend(VISIT)
        return sets

    cdef inline const uint64_t* mask_of(self, int64_t state) noexcept nogil:
        cdef void* sort = self.patches.sorts[self.states[state].key]
        return (<Sort>sort).onward.at(<int64_t>self.states[state].value * (<Sort>sort).n_limbs)

    def advance(self, int64_t work):
        """Work on for about `work` units. True once all subsets are found."""
        cdef int64_t deadline = work_done() + work
        with nogil:
            while self.has_work() and work_done() < deadline:
                if self.n_read == self.sorts_with_news.size():
                    self.n_passed_on = self.states.size()
                # The rows keep up with the states, so that `least_bytes` can tell.
                if self.pending_sides.size() and self.states.size() <= 2 * self.n_passed_on:
                    self.meet_rows(<Side>self.pending_sides[self.pending_sides.size() - 1])
                else:
                    self.n_read += 1
                    self.pass_on(<Sort>self.sorts_with_news[self.n_read - 1])
        return not self.has_work()

    cdef inline bint has_work(self) noexcept nogil:
        return self.pending_sides.size() or self.n_read < self.sorts_with_news.size()

    cdef int32_t add(self, Sort sort, const uint64_t* mask) except -1 nogil:
        """Add a set, unless it is known. Gives its class."""
        cdef int32_t number = intern_limbs(sort.found, mask), place = sort.onward_states.size()
        cdef int32_t new = self.states.size() if sort.is_of_states else place
        if number < sort.class_of.size():
            return sort.class_of[number]
        sort.class_of.push(new if self.classes is None else self.classes.number(sort, mask))
        if sort.class_of[number] == new:
            sort.onward.extend(mask, sort.n_limbs)
            sort.onward_states.push(new)
            if not sort.has_news:
                sort.has_news = True
                self.sorts_with_news.push(<void*>sort)
            if sort.is_of_states:
                self.states.push(Pair(sort.number, place))
                report_states("subsets", self.states.size())
        spend(VISIT)
        return sort.class_of[number]

    cdef int pass_on(self, Sort sort) except -1 nogil:
        """Take a sort's new sets through its views, to the sides that find new rows in them."""
        cdef int64_t i, n_new = 0
        cdef void* side
        sort.has_news = False
        for i in range(sort.views.size()):
            update_view(<View>sort.views[i], sort)
        for i in range(sort.sides.size()):
            side = sort.sides[i]
            n_new += (<Side>side).view.projections.count - (<Side>side).n_taken
        if self.share is not None and n_new >= LEAST_ROWS_FOR_THREADS:
            self.shared_sort = <void*>sort
            with gil:
                self.share(self.number_part)
        for i in range(sort.sides.size()):
            side = sort.sides[i]
            self.rows.number_rows(<Side>side, self.keeps_rows)
            if (<Side>side).n_done < (<Side>side).n_rows and not (<Side>side).is_pending:
                (<Side>side).is_pending = True
                self.pending_sides.push(side)
        return spend(STEP * (sort.views.size() + sort.sides.size()))

    def number_part(self, int64_t part, int64_t n_parts):
        """One thread's share of the sides in `pass_on`."""
        cdef Rows rows = self.rows_of(part)
        cdef Sort sort = <Sort>self.shared_sort
        cdef int64_t i
        with nogil:
            for i in range(sort.sides.size()):
                if scramble(i) % n_parts == <uint64_t>part:
                    rows.number_rows(<Side>sort.sides[i], self.keeps_rows)

    cdef Rows rows_of(self, int64_t part):
        if part not in self.helpers:
            self.helpers[part] = Rows(self.patches)
        return self.helpers[part]

    cdef int meet_rows(self, Side side) except -1 nogil:
        cdef int64_t row, n_columns = 1 + (<Side>side.opposite).n_done
        cdef bint is_shared = (
            self.share is not None and pairs_ahead(side) >= LEAST_PAIRS_FOR_THREADS
        )
        cdef int64_t end = min(
            side.n_rows,
            side.n_done + 1 + (PAIRS_IN_THREADS if is_shared else PAIRS_PER_STEP) // n_columns,
        )
        if is_shared:
            self.shared_side, self.shared_end = <void*>side, end
            with gil:
                for rows in self.share(self.meet_part):
                    self.take_fresh(side, rows)
        else:
            self.rows.fresh.reset(side.target.n_limbs)
            for row in range(side.n_done, end):
                self.rows.meet_sets(side, row)
            self.take_fresh(side, self.rows)
        self.n_pairs += (end - side.n_done) * (n_columns - 1)
        side.n_done = end
        if end == side.n_rows:
            side.is_pending = False
            self.pending_sides.pop()
        return 0

    def meet_part(self, int64_t part, int64_t n_parts):
        """One thread's share of `meet_rows`. The sorts do not change meanwhile."""
        cdef Rows rows = self.rows_of(part)
        cdef Side side = <Side>self.shared_side
        cdef int64_t row = side.n_done + part
        with nogil:
            rows.fresh.reset(side.target.n_limbs)
            while row < self.shared_end:
                rows.meet_sets(side, row)
                row += n_parts
        return rows

    cdef int take_fresh(self, Side side, Rows rows) except -1 nogil:
        cdef int64_t i
        for i in range(rows.fresh.count):
            self.add(side.target, limbs_at(rows.fresh, i))
        side.n_images += rows.n_images
        self.n_images += rows.n_images
        rows.n_images = 0
        return 0


cdef inline double pairs_ahead(Side side) noexcept nogil:
    return <double>(side.n_rows - side.n_done) * (<Side>side.opposite).n_done


cdef inline double share_with_images(Side left, Side right) noexcept nogil:
    """Among the pairs that a patch has tried."""
    return (left.n_images + right.n_images) / max(1.0, <double>left.n_done * right.n_done)


cdef int update_view(View view, Sort sort) except -1 nogil:
    cdef uint64_t[MOST_LIMBS] cut
    cdef int64_t i, limb, first = view.n_taken, count = sort.onward_states.size()
    for i in range(first, count):
        for limb in range(sort.n_limbs):
            cut[limb] = sort.onward[i * sort.n_limbs + limb] & view.used[limb]
        if meet(cut, cut, sort.n_limbs):
            intern_limbs(view.projections, cut)
    view.n_taken = count
    return spend(HOP * (count - first))
