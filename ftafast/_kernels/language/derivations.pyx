"""How a search reached its vertices, from which it can give a tree with shared subtrees."""

cdef struct Derivation:
    Symbol symbol  # at the root
    int32_t prefix  # the derivation of all children but the last, or NONE
    int32_t last  # the last child, or NONE for a leaf


@cython.final
cdef class Derivations:
    cdef Vec[Derivation] all  # each refers only to earlier ones

    cdef int32_t add(self, int32_t symbol, int32_t prefix, int32_t last) except -1 nogil:
        if self.all.size() == INT32_MAX:
            refuse_size("steps in a search for a tree")
        self.all.push(Derivation(symbol, prefix, last))
        return self.all.size() - 1

    cdef tuple tree(self, int32_t root):
        """The symbol of each subtree, children before parents, and all their children in a row."""
        cdef Vec[int32_t] number, symbols, children
        cdef int32_t subtree, step, first
        with nogil:
            number.assign(root + 1, NONE)
            number[root] = 0
            for subtree in range(root, -1, -1):
                step = NONE if number[subtree] == NONE else subtree
                while step != NONE and self.all[step].last != NONE:
                    number[self.all[step].last] = 0
                    step = self.all[step].prefix
                    spend(STEP)
            for subtree in range(root + 1):
                if number[subtree] == NONE:
                    continue
                number[subtree] = symbols.size()
                symbols.push(self.all[subtree].symbol)
                step, first = subtree, children.size()
                while step != NONE and self.all[step].last != NONE:
                    children.push(number[self.all[step].last])
                    step = self.all[step].prefix
                    spend(STEP)
                reverse(children.at(first), children.at(children.size()))
        return as_array(symbols), as_array(children)
