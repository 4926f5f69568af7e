cpdef enum Role:
    DECLARED = 1  # in a list of states or of final states
    TARGET = 2  # of a rule
    CHILD = 4  # in a rule
    OWN_TARGET = 8  # of the rule x -> x, which shows nothing about x

cpdef enum Source:
    NO_SOURCE = -1  # the symbol is a symbol
    ITS_CHILD = -2  # it is a letter that stands for the empty word

cdef enum:
    BARE = 0x7FFFFFFF  # in place of the rank of a name without parentheses, which may be a state

cdef struct Use:
    int32_t name  # of a symbol
    int32_t rank  # or BARE
    int64_t at  # where it first occurred

cdef struct OpenTerm:
    int32_t name  # of its symbol
    int64_t first  # where its children start in `children`
    int64_t at  # where it starts in the text


@cython.final
cdef class Collector:
    cdef readonly Tokens tokens  # what is read
    cdef readonly Rules rules  # so far; its symbols are the indices of `uses`
    cdef readonly Names states  # a nested term's is a NUL, then its symbol and children
    cdef Vec[uint8_t] roles  # by state: a sum of Roles
    cdef Vec[int64_t] state_at  # by state: where it first occurred
    cdef Names symbol_names  # each once, whatever its ranks
    cdef Vec[Use] uses  # by symbol
    cdef Keys use_keys  # (name, rank), numbered as `uses`
    cdef Vec[int32_t] latest_symbol  # by name, which mostly spares a look in `use_keys`
    cdef Vec[int32_t] children  # of the terms that are open, outermost first
    cdef Vec[OpenTerm] open_terms  # outermost first
    cdef Vec[char] key  # room to spell the state of a nested term
    cdef int64_t max_states, max_rank  # the limits
    cdef public int64_t n_declared  # the states below this are DECLARED, and need no other Role
    cdef readonly int64_t n_rules  # read so far
    cdef readonly int64_t weight_at  # where the first weight stands, or NONE
    cdef public double min_weight  # lighter rules are left out; negative if all are kept
    cdef double weight  # of the latest rule, while `min_weight` asks for it
    cdef int64_t latest_rule  # where it starts in `rules.numbers`
    cdef readonly int64_t bare_end  # .vtf: where the latest rule ended, if without parentheses
    cdef readonly int64_t last_symbol_at  # where the latest rule's symbol stands
    cdef readonly bint saw_parentheses  # .vtf: whether any rule had them

    cdef int32_t state(self, Name name, int role) except -1 nogil
    cdef int32_t read_state(self, int role) except -1 nogil
    cdef int32_t symbol(self, int32_t name, int32_t rank, int64_t at) except -1 nogil
    cdef int add_child(self, int32_t state, int64_t first, int64_t at) except -1 nogil
    cdef int add_rule(self, int32_t symbol, int32_t target) except -1 nogil
    cdef void drop_if_light(self) noexcept nogil
    cdef int32_t read_term(self, bint has_commas) except -1 nogil
    cdef int close_term(self, OpenTerm term) except -1 nogil
