@cython.final
cdef class Rules:
    cdef Vec[int32_t] numbers  # for each transition: symbol, children, target
    cdef Vec[int32_t] epsilon  # for each epsilon rule: source, target
    cdef Vec[int32_t] ranks  # by symbol
    cdef Vec[int32_t] final  # states, in any order
    cdef int32_t n_states  # above every state in these lists
