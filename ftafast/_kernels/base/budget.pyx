"""Limits on states and memory, Ctrl-C and progress, for every kernel at once.

`Budget.run` makes a budget the current one of its thread. From then on each Vec charges it, and
kernels call `spend` as they work, with the weights of work.pxd.
"""

# A small result can need a few context sets for each state, so max_states leaves room for them.
cdef int64_t SETS_BEYOND_MAX_STATES = 2048
cdef int64_t SETS_PER_STATE = follow("SETS_PER_STATE", &SETS_PER_STATE)

cdef extern from "base/budget.hpp" nogil:
    cdef struct ThreadState:
        void* budget  # the current Budget, or NULL
        int64_t work  # all units that this thread has spent
        int64_t next_clock_check  # the work at which to read the clock again
        double next_poll  # the time at which to check for Ctrl-C again

    ThreadState* thread_state()
    double seconds_now()
    void advise_huge_pages(void* block)

cdef enum:
    WORK_PER_CLOCK_CHECK = 1 << 16
    # Asking the system what is free takes longer than a small call does in all.
    BYTES_WITHOUT_ASKING = 8 << 20
    HUGE_BLOCK = 4 << 20

cdef double SECONDS_PER_POLL = 0.05

# The default limit is on this total, so that concurrent calls cannot each take what is free.
cdef int64_t process_bytes = 0


class Cancelled(BaseException):
    """Another thread called the work off."""


@cython.final
cdef class Budget:
    """`on_poll(what, count)` is called 20 times a second, and may raise to stop the work.

    In its place, `display` makes an object to `update` and `close`, once a call has run that long.
    """

    cdef int64_t max_states  # INT64_MAX if there is no limit
    cdef int64_t max_memory  # in bytes, or -1 for the default
    cdef int64_t used  # bytes that the Vecs under this budget hold
    cdef int64_t default_memory  # what the default came to, once the system was asked
    cdef int64_t process_ceiling  # the default as a bound on `process_bytes`; -1 until then
    cdef int64_t count  # how many of `what` there are so far
    cdef const char* what  # a literal such as "subsets", or NULL before the first report
    cdef bint refused  # whether a limit, and not the system, denied the last allocation
    cdef object on_poll  # a function, or None
    cdef object display, shown  # None; or what makes a display, and the one that it has made
    cdef int depth  # calls of `run` under way, in all threads
    cdef public bint cancelled  # set by another thread to stop the work at the next poll

    def __init__(self, max_states=None, max_memory=None, on_poll=None, display=None):
        self.max_states = INT64_MAX if max_states is None else min(max_states, INT64_MAX)
        self.max_memory = -1 if max_memory is None else min(max_memory, INT64_MAX)
        self.process_ceiling = -1
        self.on_poll = on_poll
        self.display = display

    def run(self, function, *arguments):
        """Call `function` under this budget."""
        cdef ThreadState* thread = thread_state()
        cdef void* outer = thread.budget
        thread.budget = <void*>self
        self.depth += 1
        try:
            return function(*arguments)
        except MemoryError:
            message = self.memory_message()
        except LimitError as error:
            message = str(error)
        finally:
            thread.budget = outer
            self.depth -= 1
            if self.depth == 0 and self.shown is not None:
                self.shown.close()
        # A new error, since the old one's traceback would keep the work's memory alive.
        raise LimitError(message)

    cdef str memory_message(self):
        if self.what == NULL:
            progress = "at the start"
        elif self.count < 0:
            progress = self.what.decode()
        else:
            progress = f"after {self.count:,} {self.what.decode()}"
        if not self.refused:
            return (
                f"the system gave no more memory {progress}; "
                "max_memory (--max-memory) can go no higher than the process's own limit"
            )
        limit = self.memory_limit()
        return f"reached {limit} {progress}; raise max_memory (--max-memory) to go further"

    cdef str memory_limit(self):
        if self.max_memory >= 0:
            return f"the memory limit of {in_units(self.max_memory)}"
        return f"the default memory limit of {in_units(self.default_memory)}"

    cdef int ask_system(self) except -1 with gil:
        self.default_memory = self.used + default_memory()
        self.process_ceiling = process_bytes - self.used + self.default_memory
        return 0

    cdef bint admits(self, int64_t more) except -1 nogil:
        if self.max_memory >= 0:
            self.refused = more > self.max_memory - self.used
        elif self.used + more > BYTES_WITHOUT_ASKING:
            if self.process_ceiling < 0:
                self.ask_system()
            self.refused = more > self.process_ceiling - process_bytes
        else:
            self.refused = False
        return not self.refused


def current_budget():
    """This thread's budget, or one without limits of its own if none is running."""
    cdef void* budget = thread_state().budget
    return Budget() if budget == NULL else <Budget>budget


def require_memory(size):
    """Raise MemoryError unless the current budget has room for `size` bytes held elsewhere."""
    if memory_short_of(size):
        raise MemoryError


def memory_short_of(size):
    """The limit, in words, that `size` more bytes would pass; None if there is room for them."""
    cdef void* budget = thread_state().budget
    if budget == NULL or (<Budget>budget).admits(min(size, INT64_MAX // 2)):
        return None
    return (<Budget>budget).memory_limit()


def work_so_far():
    return work_done()


def check_states(int64_t count):
    report_states("states", count)


def report_progress(bytes what not None, int64_t count=-1):
    """`report` for Python. `what` is a module's constant. Without a count it stands alone."""
    report(what, count)


def check_interrupt():
    """Raise if the work has been called off. For a long loop in Python."""
    spend(WORK_PER_CLOCK_CHECK)


def check_sets(int64_t count, int64_t n_states):
    limit_sets(count, n_states)


UNITS = ("PiB", 2**50), ("TiB", 2**40), ("GiB", 2**30), ("MiB", 2**20), ("KiB", 2**10)


def in_units(size):
    for unit, scale in UNITS:
        if size >= scale:
            return f"{size / scale:.4g} {unit}"
    return f"{size} bytes"


cdef void* resize_block(void* block, size_t old_bytes, size_t new_bytes) except? NULL nogil:
    """Reallocate, and charge the budget. On NULL, the pending error or MemoryError is raised."""
    cdef void* budget = thread_state().budget
    cdef int64_t more = <int64_t>new_bytes - <int64_t>old_bytes
    if new_bytes == 0:
        free(block)
        block = NULL
    else:
        if budget != NULL and not (<Budget>budget).admits(more):
            return NULL
        block = realloc(block, new_bytes)
        if block == NULL:
            return NULL
        if new_bytes >= HUGE_BLOCK:
            advise_huge_pages(block)
    atomic_add(&process_bytes, more, RELAXED)
    if budget != NULL:
        atomic_add(&(<Budget>budget).used, more, RELAXED)
    return block


cdef int poll(void* current) except -1 with gil:
    PyErr_CheckSignals()
    if current == NULL:
        return 0
    cdef Budget budget = <Budget>current
    if budget.cancelled:
        raise Cancelled
    if budget.on_poll is None and budget.display is not None:
        budget.shown = budget.display()
        budget.on_poll = budget.shown.update
    if budget.on_poll is not None:
        budget.on_poll("" if budget.what == NULL else budget.what.decode(), budget.count)
    return 0


cdef int spend(int64_t work) except -1 nogil:
    cdef ThreadState* thread = thread_state()
    thread.work += work
    if thread.work < thread.next_clock_check:
        return 0
    thread.next_clock_check = thread.work + WORK_PER_CLOCK_CHECK
    cdef double now = seconds_now()
    if now < thread.next_poll:
        return 0
    thread.next_poll = now + SECONDS_PER_POLL
    return poll(thread.budget)


cdef int64_t work_done() noexcept nogil:
    return thread_state().work


cdef void report(const char* what, int64_t count) noexcept nogil:
    """Say how far the work is, for progress bars and errors. `what` is a literal."""
    cdef void* budget = thread_state().budget
    if budget != NULL:
        (<Budget>budget).what = what
        (<Budget>budget).count = count


cdef int refuse_states(int64_t limit, const char* what, int64_t count) except -1 with gil:
    raise LimitError(
        f"reached the limit of {limit:,} states after {count:,} {what.decode()}; "
        "raise max_states (--max-states) to go further"
    )


cdef int64_t state_limit() noexcept nogil:
    cdef void* budget = thread_state().budget
    return INT64_MAX if budget == NULL else (<Budget>budget).max_states


cdef int report_states(const char* what, int64_t count) except -1 nogil:
    """`report` for a count that max_states bounds."""
    report(what, count)
    return refuse_states(state_limit(), what, count) if count > state_limit() else 0


cdef int limit_sets(int64_t count, int64_t n_states) except -1 nogil:
    """Hold the sets that a method needs on its way to max_states, with some room to spare."""
    if count - SETS_BEYOND_MAX_STATES - SETS_PER_STATE * n_states > state_limit():
        refuse_states(state_limit(), "sets of states", count)
    return 0


cdef int refuse_size(const char* what) except -1 nogil:
    with gil:
        raise LimitError(f"more than 2,147,483,647 {what.decode()}; no option raises this limit")
