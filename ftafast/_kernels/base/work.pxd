# A *unit of work* is about a nanosecond on a core of 3 GHz. Kernels count units and never read a
# clock, so that a race in one thread always has the same winner. The weights are what one operation
# costs, loop and branches included. They need to be right only within a factor of two.

cdef enum:
    STREAM = 1  # an item of a loop without branches, or a lane of a vector
    MERGE = 2  # a mask that is ORed into a bit set
    STEP = 4  # an item with a branch or an indirection: an edge, a member, a child
    HOP = 8  # a link to follow, or an item to append to a list
    WIDE_IMAGE = 12  # an image of a mask of over 32 states, and its look-up
    LOOKUP = 16  # a probe of a hash table, or a binary search
    SORT = 32  # an item's share of a sort
    VISIT = 32  # taking up a vertex or a set: finding its lists, and testing whether it is new
    INTERN = 48  # hashing and comparing a set of any size
    SETUP = 64  # preparing a loop: a row, a layer, or a trip through a heap
    TABULATE = 256  # the look-up tables of a row of masks
    PACE = 1024  # steps between two reports of `pace`
