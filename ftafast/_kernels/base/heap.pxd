# A queue of numbers that gives out the lowest priority first, and among equals the lowest number.


cdef inline int enqueue(Vec[uint64_t]& heap, int32_t priority, int32_t number) except -1 nogil:
    heap.push(~packed(priority, number))
    push_heap(heap.data(), heap.at(heap.size()))
    return 0


cdef inline int32_t dequeue(Vec[uint64_t]& heap) noexcept nogil:
    pop_heap(heap.data(), heap.at(heap.size()))
    return <int32_t>(~heap.pop() & 0x7FFFFFFF)


cdef inline int32_t lowest_priority(Vec[uint64_t]& heap) noexcept nogil:
    return ~heap[0] >> 32
