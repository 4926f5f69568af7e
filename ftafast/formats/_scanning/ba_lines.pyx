"""The .ba format: each line is a state or a move, and names are whatever lies between."""


cdef inline Name stripped(Tokens tokens, int64_t start, int64_t end) noexcept nogil:
    while start < end and tokens.bytes[start] in (c" ", c"\t"):
        start += 1
    while start < end and tokens.bytes[end - 1] in (c" ", c"\t"):
        end -= 1
    return Name(<const char*>tokens.bytes + start, end - start, start)


cdef int next_line(Tokens tokens, Name* line) except -1 nogil:
    """The next that is no comment and not blank, without its outer blanks. False at the end."""
    cdef int64_t start, at = line.at + line.length
    while at < tokens.size:
        start = at
        while at < tokens.size and tokens.bytes[at] not in (c"\n", c"\r"):
            if tokens.bytes[at] < 32 and tokens.bytes[at] != c"\t":
                fail("a control character", at)
            at += 1
        line[0] = stripped(tokens, start, at)
        spend(SETUP + at - start)
        if line.length and line.text[0] != c"%":
            return True
        at += 1
    return False


cdef int add_named_move(Collector into, Name source, Name letter, Name target) except -1 nogil:
    cdef int32_t symbol = into.symbol_names.intern(letter.text, letter.length)
    into.children.push(into.state(source, CHILD))
    return into.add_rule(into.symbol(symbol, 1, letter.at), into.state(target, TARGET))


cdef int64_t arrow_in(Name line, int64_t first) noexcept nogil:
    """The first that is outside brackets, or else the first, or NONE."""
    cdef int64_t at, depth = 0, found = NONE
    for at in range(first, line.length - 1):
        depth += (line.text[at] == c"[") - (line.text[at] == c"]")
        if line.text[at] == c"-" and line.text[at + 1] == c">":
            if depth == 0:
                return at
            found = at if found == NONE else found
    return NONE if depth == (line.text[line.length - 1] == c"]") else found


cdef bint is_cut_move(Collector into, Name line) except -1 with gil:
    """Whether a line that should name a state starts as a transition does, and names none."""
    text = line.text[:line.length].decode()
    letter, comma, _ = text.partition(",")
    return comma and "[" not in letter and into.states.find(text) == NONE


def read_ba_lines(Collector into not None, str leaf):
    """Initial states, then letter,source->target, then final states."""
    cdef Tokens tokens = into.tokens
    cdef Name letter, source, target, line = Name(NULL, 0, 0)
    cdef int64_t comma, arrow
    cdef int32_t state, n_initial = 0
    with nogil:
        while next_line(tokens, &line):
            if arrow_in(line, 0) == NONE:
                if into.n_rules and is_cut_move(into, line):
                    fail("expected letter,source->target", line.at)
                state = into.state(line, DECLARED)
                if into.n_rules:
                    into.rules.final.push(state)
                else:
                    n_initial = into.rules.n_states
                continue
            if into.rules.final.size():
                fail("a transition after the final states", line.at)
            comma = 0
            while comma < line.length and line.text[comma] != c",":
                comma += 1
            arrow = arrow_in(line, comma)
            if arrow == NONE:
                fail("expected letter,source->target", line.at)
            letter = stripped(tokens, line.at, line.at + comma)
            source = stripped(tokens, line.at + comma + 1, line.at + arrow)
            target = stripped(tokens, line.at + arrow + 2, line.at + line.length)
            if letter.length == 0 or source.length == 0 or target.length == 0 or (
                arrow_in(target, 0) != NONE
            ):
                fail("expected letter,source->target", line.at)
            add_named_move(into, source, letter, target)
    for state in range(max(1, n_initial) if into.n_rules else 0):
        into.add_leaf(leaf, state)
    for state in range(0 if into.rules.final.size() else into.rules.n_states):
        into.rules.final.push(state)
