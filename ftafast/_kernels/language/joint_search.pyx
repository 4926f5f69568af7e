"""A cheapest tree that several automata accept, found without their product.

An *item* has a vertex of each automaton, all reached by one tree or by one row of arguments. Items
of one layer with the same cost form a *bucket*. A *task* joins a bucket of nodes with one of
groups, and tasks go by the least cost of a whole tree that they could give. So no pair is ever
tried that costs more than the answer, and an item is cheapest when it first turns up.

Most items have the cost of the answer, and storing one takes far longer than testing it. So all
pairs of one cost are tested for a final tuple before any of their tuples is stored.
"""

cdef extern from *:
    """
    typedef int32_t __attribute__((may_alias)) Half;
    """
    ctypedef int32_t Half  # of a limb
    ctypedef unsigned long long Cost "unsigned __int128"

# One argument of a symbol, in all the automata.
cdef struct Stage:
    int32_t symbol  # in the caller's list
    int32_t position, n_after  # the arguments before it, and after it
    int32_t first_groups, last_groups, last_nodes  # buckets, or NONE
    int32_t waiting  # the latest bucket of nodes that has met all groups so far, or NONE

cdef struct Bucket:
    Cost cost
    int32_t first  # of groups: a place in `grouped`. Of others: an item, linked by `Found.older`.
    int32_t count
    int32_t later  # the next bucket of groups of its stage, or NONE
    int32_t met  # of nodes: the last bucket of groups that it has met, or NONE
    int32_t older_waiting

cdef struct Found:  # an item, but for its vertices
    int32_t derivation
    int32_t older  # in its bucket, or NONE

cdef enum:
    MOST_NODES = 64  # in a bucket, so that no task takes long

cdef enum Kind:
    LEAF  # a leaf symbol gives states
    ENTER  # a bucket of states gives groups
    TEST  # nodes and groups of a last argument may give a final tuple
    JOIN

cdef struct Task:
    Cost bound
    int32_t turn  # among equal bounds: what fills a bucket goes before what reads it
    int32_t serial  # and then by age, so that every heap gives the same order
    Kind kind
    int32_t stage, bucket  # for a LEAF, the symbol is in `stage`


cdef bint is_later(const Task& a, const Task& b) noexcept nogil:
    if a.bound != b.bound:
        return a.bound > b.bound
    return a.turn > b.turn if a.turn != b.turn else a.serial > b.serial


@cython.final
cdef class JointSearch:
    """Each of `symbols` is (rank, cost below 2⁶⁴, its number in each automaton)."""

    cdef list owned
    cdef Vec[void*] diagrams
    cdef int k  # automata
    cdef Vec[int32_t] numbers  # by symbol and automaton
    cdef Vec[Cost] costs  # by symbol
    cdef Cost cheapest_leaf
    cdef Vec[Stage] stages
    cdef Keys tuples  # by item: its stage or NONE for states, and its vertices
    cdef Vec[Found] items
    cdef Vec[int32_t] grouped  # items of groups
    cdef Vec[Bucket] buckets
    cdef int32_t latest_states  # a bucket, or NONE
    cdef Vec[Task] tasks  # a heap
    cdef int32_t n_tasks, n_states
    cdef Derivations derivations
    cdef Vec[uint64_t] key  # the tuple at hand
    cdef Half* row  # its numbers
    cdef Vec[Edges] choices  # by automaton: its heads for the pair at hand
    cdef Vec[int64_t] chosen
    cdef int32_t answer  # a derivation, or NONE so far
    cdef readonly int64_t n_tried, n_heads  # pairs and tasks; and the tuples that they gave
    cdef readonly bint has_overflowed

    def __cinit__(self, list diagrams not None, symbols):
        cdef int32_t symbol, position
        self.owned, self.k = list(diagrams), len(diagrams)
        for diagram in diagrams:
            self.diagrams.push(<void*><Diagram?>diagram)
        self.tuples, self.derivations = Keys(self.k // 2 + 1), Derivations()
        self.answer = self.latest_states = NONE
        self.key.assign(self.tuples.n_limbs, 0)
        self.row = <Half*>self.key.data()
        self.choices.resize(self.k)
        self.cheapest_leaf = <uint64_t>min(
            [cost for rank, cost, _ in symbols if not rank], default=1
        )
        for symbol, (rank, cost, numbers) in enumerate(symbols):
            self.costs.push(<uint64_t>cost)
            for number in numbers:
                self.numbers.push(number)
            if rank == 0:
                self.schedule(self.costs[symbol], LEAF, symbol, NONE)
            elif self.has_layers(symbol):
                for position in range(rank):
                    self.stages.push(
                        Stage(symbol, position, rank - 1 - position, NONE, NONE, NONE, NONE)
                    )
                self.add_root(self.stages.size() - rank)

    def advance(self, int64_t work):
        """Work on for about `work` units. True once `tree` has the answer."""
        cdef int64_t deadline = work_done() + work
        with nogil:
            while self.has_work() and work_done() < deadline:
                pop_heap(self.tasks.data(), self.tasks.at(self.tasks.size()), is_later)
                self.do(self.tasks.pop())
        return not self.has_work()

    def tree(self):
        """As `Derivations.tree` gives it, with the caller's numbers for symbols; or None."""
        return None if self.answer == NONE else self.derivations.tree(self.answer)

    cdef inline bint has_work(self) noexcept nogil:
        return self.tasks.size() and self.answer == NONE and not self.has_overflowed

    cdef inline Layer* layer(self, int automaton, int32_t symbol, int32_t position) noexcept nogil:
        return layer_for(
            <Diagram>self.diagrams[automaton], self.numbers[symbol * self.k + automaton], position
        )

    cdef bint has_layers(self, int32_t symbol) noexcept nogil:
        cdef int automaton
        for automaton in range(self.k):
            if self.layer(automaton, symbol, 0) == NULL:
                return False
        return True

    cdef int schedule(self, Cost bound, Kind kind, int32_t stage, int32_t bucket) except -1 nogil:
        cdef int32_t turn = 1 + self.stages[stage].position if kind >= TEST else 0
        if kind == JOIN and self.stages[stage].n_after == 0:
            turn = INT32_MAX
        self.has_overflowed |= bound >> 120 != 0
        self.n_tasks = (self.n_tasks + 1) & 0x7FFFFFFF
        self.tasks.push(Task(bound, turn, self.n_tasks, kind, stage, bucket))
        push_heap(self.tasks.data(), self.tasks.at(self.tasks.size()), is_later)
        return spend(SETUP)

    cdef int do(self, Task task) except -1 nogil:
        cdef int automaton
        self.n_tried += 8
        if task.kind == ENTER:
            return self.enter(task.stage, task.bucket)
        if task.kind == TEST:
            self.test(task.stage, task.bucket)
            return self.schedule(task.bound, JOIN, task.stage, task.bucket)
        if task.kind == JOIN:
            return self.join(task.stage, task.bucket)
        for automaton in range(self.k):
            self.choices[automaton] = leaves_of(
                <Diagram>self.diagrams[automaton], self.numbers[task.stage * self.k + automaton]
            )
            if self.choices[automaton].count == 0:
                return 0
        return self.add_heads(NONE, task.bound, Derivation(task.stage, NONE, NONE))

    cdef inline const Half* tuple_of(self, int32_t item) noexcept nogil:
        return <const Half*>limbs_at(self.tuples, item)

    cdef inline bint add_tuple(self) except -1 nogil:
        """Number the tuple at hand. True if it is new."""
        cdef int32_t count = self.tuples.count
        return intern_limbs(self.tuples, self.key.data()) == count

    cdef int add_root(self, int32_t stage) except -1 nogil:
        cdef int automaton
        self.row[0] = stage
        for automaton in range(self.k):
            self.row[1 + automaton] = self.layer(automaton, self.stages[stage].symbol, 0).first_node
        self.add_tuple()
        return self.file(stage, self.costs[self.stages[stage].symbol], NONE)

    cdef int enter(self, int32_t stage, int32_t states) except -1 nogil:
        cdef Stage* own = self.stages.at(stage)
        cdef int32_t item = self.buckets[states].first, first = self.grouped.size(), automaton
        self.row[0] = stage
        while item != NONE:
            for automaton in range(self.k):
                self.row[1 + automaton] = group_of(
                    <Diagram>self.diagrams[automaton],
                    self.layer(automaton, own.symbol, own.position),
                    self.tuple_of(item)[1 + automaton],
                )
                if self.row[1 + automaton] == NONE:
                    break
            else:
                self.n_heads += 1
                if self.add_tuple():
                    self.grouped.push(self.items.size())
                    self.items.push(Found(self.items[item].derivation, NONE))
            item = self.items[item].older
            spend(LOOKUP + HOP * self.k)
        if self.grouped.size() == first:
            return 0
        cdef int32_t bucket = self.buckets.size(), waiting = own.waiting
        self.buckets.push(
            Bucket(self.buckets[states].cost, first, self.grouped.size() - first, NONE, NONE, NONE)
        )
        if own.last_groups == NONE:
            own.first_groups = bucket
        else:
            self.buckets[own.last_groups].later = bucket
        own.last_groups, own.waiting = bucket, NONE
        while waiting != NONE:
            bucket, waiting = waiting, self.buckets[waiting].older_waiting
            self.schedule_join(stage, bucket)
        return 0

    cdef inline int32_t next_groups(self, int32_t stage, int32_t nodes) noexcept nogil:
        cdef int32_t met = self.buckets[nodes].met
        return self.stages[stage].first_groups if met == NONE else self.buckets[met].later

    cdef int schedule_join(self, int32_t stage, int32_t nodes) except -1 nogil:
        cdef int32_t groups = self.next_groups(stage, nodes)
        if groups == NONE:
            self.buckets[nodes].older_waiting = self.stages[stage].waiting
            self.stages[stage].waiting = nodes
            return 0
        cdef Cost rest = self.stages[stage].n_after * self.cheapest_leaf
        return self.schedule(
            self.buckets[nodes].cost + self.buckets[groups].cost + rest,
            JOIN if self.stages[stage].n_after else TEST, stage, nodes,
        )

    cdef int test(self, int32_t stage, int32_t nodes) except -1 nogil:
        cdef Bucket groups = self.buckets[self.next_groups(stage, nodes)]
        cdef int32_t at, group, node = self.buckets[nodes].first
        while node != NONE:
            for at in range(groups.first, groups.first + groups.count):
                group = self.grouped[at]
                if self.has_final_heads(self.tuple_of(node) + 1, self.tuple_of(group) + 1):
                    self.answer = self.derivations.add(
                        self.stages[stage].symbol, self.items[node].derivation,
                        self.items[group].derivation,
                    )
                    return 0
            spend(HOP * groups.count)
            node = self.items[node].older
        return 0

    cdef inline bint has_final_heads(
        self, const Half* nodes, const Half* groups
    ) noexcept nogil:
        cdef int automaton
        cdef int64_t i
        cdef Edges edges
        for automaton in range(self.k):
            edges = edges_between(
                <Diagram>self.diagrams[automaton], nodes[automaton], groups[automaton]
            )
            if edges.count == 0 or edge_at(&edges, 0).value == NONE:
                self.n_tried += 1
                return False
            for i in range(edges.count):
                if (<Diagram>self.diagrams[automaton]).final[edge_at(&edges, i).value]:
                    break
            else:
                return False
        return True

    cdef int join(self, int32_t stage, int32_t nodes) except -1 nogil:
        cdef int32_t number = self.next_groups(stage, nodes), node = self.buckets[nodes].first
        cdef Bucket groups = self.buckets[number]
        cdef Cost cost = self.buckets[nodes].cost + groups.cost
        cdef int32_t at, group, following = stage + 1 if self.stages[stage].n_after else NONE
        self.buckets[nodes].met = number
        while node != NONE:
            for at in range(groups.first, groups.first + groups.count):
                group = self.grouped[at]
                if self.find_heads(self.tuple_of(node) + 1, self.tuple_of(group) + 1):
                    self.add_heads(following, cost, Derivation(
                        self.stages[stage].symbol, self.items[node].derivation,
                        self.items[group].derivation,
                    ))
            self.n_tried += groups.count
            spend(HOP * self.k * groups.count)
            node = self.items[node].older
        return self.schedule_join(stage, nodes)

    cdef inline bint find_heads(self, const Half* nodes, const Half* groups) noexcept nogil:
        cdef int automaton
        cdef Edges* edges
        for automaton in range(self.k):
            edges = self.choices.at(automaton)
            edges[0] = edges_between(
                <Diagram>self.diagrams[automaton], nodes[automaton], groups[automaton]
            )
            if edges.count == 0 or edge_at(edges, 0).value == NONE:
                return False
        return True

    cdef inline int add_heads(self, int32_t stage, Cost cost, Derivation how) except -1 nogil:
        """Each tuple of `choices`, as nodes of a stage or, with NONE, as states."""
        cdef int automaton = 0
        self.chosen.assign(self.k, 0)
        self.row[0] = stage
        while automaton < self.k and self.answer == NONE:
            for automaton in range(self.k):
                self.row[1 + automaton] = edge_at(
                    self.choices.at(automaton), self.chosen[automaton]
                ).value
            self.n_heads += 1
            if self.add_tuple():
                self.file(stage, cost, self.derivations.add(how.symbol, how.prefix, how.last))
            automaton = 0
            while (
                automaton < self.k and self.chosen[automaton] + 1 == self.choices[automaton].count
            ):
                self.chosen[automaton] = 0
                automaton += 1
            if automaton < self.k:
                self.chosen[automaton] += 1
                spend(LOOKUP + STEP * self.k)
        return 0

    cdef int file(self, int32_t stage, Cost cost, int32_t derivation) except -1 nogil:
        """Put the new tuple in `row` into the bucket of its cost."""
        cdef int32_t* latest = (
            &self.latest_states if stage == NONE else &self.stages[stage].last_nodes
        )
        cdef int automaton, n_final = 0
        if latest[0] == NONE or self.buckets[latest[0]].cost != cost or (
            stage != NONE and self.buckets[latest[0]].count == MOST_NODES
        ):
            latest[0] = self.buckets.size()
            self.buckets.push(Bucket(cost, NONE, 0, NONE, NONE, NONE))
            if stage == NONE:
                self.schedule_entering(latest[0])
            else:
                self.schedule_join(stage, latest[0])
        self.items.push(Found(derivation, self.buckets[latest[0]].first))
        self.buckets[latest[0]].first = self.items.size() - 1
        self.buckets[latest[0]].count += 1
        if stage != NONE:
            return 0
        for automaton in range(self.k):
            n_final += (<Diagram>self.diagrams[automaton]).final[self.row[1 + automaton]]
        self.answer = derivation if n_final == self.k else NONE
        self.n_states += 1
        return report_states("tuples of states", self.n_states)

    cdef int schedule_entering(self, int32_t states) except -1 nogil:
        cdef int32_t stage
        cdef Stage own
        for stage in range(self.stages.size()):
            own = self.stages[stage]
            self.schedule(
                self.buckets[states].cost + self.costs[own.symbol]
                + (own.position + own.n_after) * self.cheapest_leaf, ENTER, stage, states,
            )
        return 0
