"""Formulas, each kept once and simplified as it is built.

"Or" is the negation of an "and", and "for all" that of an "exists". A *condition* is a formula of
bits and connectives alone, and speaks of one letter. What is said of one node, or of all nodes,
is merged into one condition, since that takes a decision diagram in place of a product of automata.
"""

BIT = "bit"  # a Boolean variable is true; in a condition, a variable's bit is 1
NOT, AND, IFF, EXISTS = "not", "and", "iff", "exists"
AT = "at"  # a condition holds at a node variable
AT_TERM = "at term"  # or at a node that a term defines
EVERYWHERE = "everywhere"
PATH = "path"  # the last variable is at a path below the first, or below the root
SHIFT = "shift"  # the second set has the left, or the right, children of the first
UP = "up"  # or their parents
BEFORE = "before"  # the first node is an ancestor of the second, strictly or not
LITERAL = "literal"  # a set has just the nodes with these paths
CALL = "call"  # of a relation

cdef enum:
    DEEPEST_PUSH = 40  # levels that a quantifier moves inward, which bounds the stack
    BYTES_PER_FORMULA = 500
    BYTES_PER_VARIABLE = 50  # in a set


@cython.final
@cython.trashcan(True)  # or a deep one would be freed by a deep recursion
cdef class Formula:
    cdef readonly str kind
    cdef readonly tuple parts
    cdef readonly tuple variables  # an atom's arguments, or those that a quantifier binds
    cdef readonly object detail
    cdef readonly frozenset free
    cdef readonly Py_ssize_t place  # where it first stood in the text
    cdef readonly double size  # its subformulas, each as often as it occurs
    cdef Formula negation  # once it is known


def conjuncts(Formula formula not None):
    return formula.parts if formula.kind is AND else (formula,)


def is_negated(Formula formula not None, str kind):
    return formula.kind is NOT and (<Formula>formula.parts[0]).kind is kind


cdef class Formulas:
    cdef public Py_ssize_t place  # for the formulas that are made next
    cdef public Py_ssize_t n_parts  # of all conjunctions that were asked for
    cdef readonly Formula true, false
    cdef Py_ssize_t n_bytes  # about, since Python holds them and no budget sees that
    cdef dict known, quantified

    def __cinit__(self):
        self.known, self.quantified = {}, {}
        self.true = self.made(AND, (), ())
        self.false = self.negated(self.true)

    cpdef Formula made(
        self, str kind, tuple parts, tuple variables, detail=None, frozenset free=None
    ):
        """The formula as it is given. By default all variables in it are free."""
        key = kind, parts, variables, detail
        cdef Formula part, formula = self.known.get(key)
        if formula is not None:
            return formula
        formula = self.known[key] = Formula.__new__(Formula)
        formula.kind, formula.parts, formula.variables, formula.detail = key
        formula.place, formula.size = self.place, 1
        for part in parts:
            formula.size += part.size
        formula.free = free_in(parts, variables) if free is None else free
        self.n_bytes += BYTES_PER_FORMULA + BYTES_PER_VARIABLE * len(formula.free) * (free is None)
        require_memory(self.n_bytes)
        return formula

    def bit(self, variable):
        return self.made(BIT, (), (variable,))

    cpdef Formula negated(self, Formula formula):
        cdef Formula negation = formula.negation
        if negation is None:
            if is_at_a_node(formula):
                parts = (self.negated(formula.parts[0]),)
                negation = self.made(formula.kind, parts, formula.variables, None, formula.free)
            else:
                negation = self.made(NOT, (formula,), (), None, formula.free)
            formula.negation, negation.negation = negation, formula
        return negation

    cdef Formula local(self, like, Formula condition):
        """A condition at the node, or everywhere, that these formulas all speak of."""
        if not condition.free:
            return condition
        cdef Formula first = like[0]
        return self.made(first.kind, (condition,), first.variables, None, free_in(like, ()))

    cpdef Formula everywhere(self, Formula condition):
        return self.made(EVERYWHERE, (condition,), ()) if condition.free else condition

    cpdef Formula all(self, parts):
        cdef dict flat = {}, local = {}
        cdef list like, kept = []
        cdef Formula part
        for part in parts:
            if part.kind is AND:
                for each in part.parts:
                    flat[each] = None
            else:
                flat[part] = None
        self.n_parts += len(flat)
        for part in flat:
            if part.negation in flat or part is self.false:
                return self.false
            if is_at_a_node(part) or part.kind is EVERYWHERE:
                local.setdefault((part.kind, part.variables), []).append(part)
            else:
                kept.append(part)
        for like in local.values():
            part = like[0]
            if len(like) > 1:
                part = self.local(like, self.all([(<Formula>each).parts[0] for each in like]))
            if part is self.false:
                return self.false
            kept.append(part)
        return kept[0] if len(kept) == 1 else self.made(AND, tuple(kept), ())

    cpdef Formula any(self, parts):
        return self.negated(self.all([self.negated(each) for each in parts]))

    cpdef Formula iff(self, Formula one, Formula other):
        if one is other or one.negation is other:
            return self.true if one is other else self.false
        if one is self.true or one is self.false:
            return other if one is self.true else self.negated(other)
        if other is self.true or other is self.false:
            return self.iff(other, one)
        if is_at_a_node(one) and one.kind is other.kind and one.variables == other.variables:
            return self.local((one, other), self.iff(one.parts[0], other.parts[0]))
        return self.made(IFF, (one, other), ())

    cpdef Formula exists(self, tuple variables, Formula body, int depth=0):
        variables = tuple([each for each in variables if each in body.free])
        if not variables:
            return body
        key = variables, body
        if key not in self.quantified:
            self.quantified[key] = self.pushed(variables, body, depth + 1)
        return self.quantified[key]

    cdef Formula pushed(self, tuple variables, Formula body, int depth):
        """With the quantifiers as far inward as they go."""
        cdef Formula inner = body.parts[0] if body.parts else None
        if depth > DEEPEST_PUSH:
            return self.bound(variables, body)
        if body.kind is AND:
            return self.pushed_into_parts(variables, body, depth)
        if body.kind is NOT and inner.kind is AND:
            return self.any(
                [self.exists(variables, self.negated(each), depth) for each in inner.parts]
            )
        if body.kind is EXISTS:
            return self.exists(variables + body.variables, inner, depth)
        if body.kind is AT and body.variables[0] in variables:
            if body.variables[0] not in inner.free:
                somewhere = self.negated(self.everywhere(self.negated(inner)))
                return self.exists(variables, somewhere, depth)
        return self.bound(variables, body)

    cdef Formula pushed_into_parts(self, tuple variables, Formula body, int depth):
        """Each variable that only one conjunct has goes there."""
        cdef dict uses = dict.fromkeys(variables, 0)
        cdef frozenset all_bound = frozenset(variables)
        cdef list owns = [all_bound & (<Formula>each).free for each in body.parts]
        for own in owns:
            for variable in own:
                uses[variable] += 1
        shared = tuple([each for each in variables if uses[each] > 1])
        if shared == variables:  # parts without any stay, since they may cut the subsets down
            return self.bound(variables, body)
        parts = [
            self.exists(tuple(sorted([each for each in own if uses[each] == 1])), part, depth)
            for part, own in zip(body.parts, owns)
        ]
        return self.exists(shared, self.all(parts), depth)

    cdef Formula bound(self, tuple variables, Formula body):
        return self.made(EXISTS, (body,), variables, None, body.free.difference(variables))


cdef inline bint is_at_a_node(Formula formula):
    return formula.kind is AT or formula.kind is AT_TERM


cdef frozenset free_in(parts, tuple variables):
    cdef set found = set(variables)
    cdef Formula part
    for part in parts:
        found |= part.free
    return frozenset(found)
