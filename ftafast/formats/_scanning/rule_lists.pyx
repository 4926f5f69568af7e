"""The long lists of a file. Each function reads up to the first thing that is not its kind."""


cdef inline bint is_key(Tokens tokens) noexcept nogil:
    """%Final or @NFA, in the formats whose rules are lines."""
    return tokens.kind == NAME and not tokens.is_quoted and tokens.name.text[0] in (c"%", c"@")


cdef inline bint needs_a_look(Tokens tokens) noexcept nogil:
    """Whether a name in a list of states may be a keyword or a range."""
    if tokens.syntax.features & LINES:
        return is_key(tokens)
    return (
        is_keyword(tokens, "final") or is_keyword(tokens, "transitions")
        or is_keyword(tokens, "description") or is_keyword(tokens, "prior")
        or (not tokens.is_quoted and tokens.name.text[tokens.name.length - 1] == c"]")
    )


cdef inline bint starts_with(Tokens tokens, char first) noexcept nogil:
    return not tokens.is_quoted and tokens.bytes[tokens.start] == first


cdef inline int skip(Tokens tokens, Kind kind) except -1 nogil:
    """Whether the current token was of that kind."""
    if tokens.kind != kind:
        return False
    tokens.advance()
    return True


cdef inline int end_line(Tokens tokens) except -1 nogil:
    return 0 if tokens.kind == END else tokens.expect(LINE_END, "the end of the line")


cdef int read_weight(Collector into, int64_t start, int64_t end) except -1 nogil:
    """Check a weight, since anything other than a number may be a rule in disguise."""
    cdef int64_t at
    cdef bint has_digit = False
    for at in range(start, end):
        if c"0" <= into.tokens.bytes[at] <= c"9":
            has_digit = True
        elif not memchr(b"+-.eE \t", into.tokens.bytes[at], 7):
            has_digit = False
            break
    if has_digit and into.weight_at == NONE:
        into.weight_at = start
    if has_digit and into.min_weight >= 0:
        with gil:
            into.weight = weight_between(into.tokens.data, start, end)
    return has_digit


cdef double weight_between(bytes text, int64_t start, int64_t end) except? -1:
    try:
        return float(text[start:end])
    except ValueError:
        found = text[start:end].decode()[:60]
        raise ScanError(f"expected a weight, found {found!r}", start) from None


def read_states(Collector into not None, bint are_final):
    """p, q:0 r. Reads one state, and more up to any that may be a keyword or a range."""
    cdef Tokens tokens = into.tokens
    cdef int32_t state
    with nogil:
        while True:
            state = into.read_state(DECLARED)
            if are_final:
                into.rules.final.push(state)
            if skip(tokens, COLON):
                if not is_keyword(tokens, "0"):
                    tokens.unexpected("0, the rank of a state")
                tokens.advance()
            skip(tokens, COMMA)
            spend(SETUP)
            if tokens.kind != NAME or needs_a_look(tokens):
                break


def read_arrow_rules(Collector into not None, bint have_stops=False, bint have_weights=False):
    """f(p,g(q)) -> r, perhaps with a full stop or a <weight>. Stops at a name that starts none."""
    cdef Tokens tokens = into.tokens
    cdef int32_t symbol, role
    cdef Name first
    with nogil:
        while tokens.kind == NAME:
            first = tokens.name
            if not starts_rule(tokens):
                break
            symbol = into.read_term(True)
            if have_weights and tokens.bytes[first.at] == c"'":  # quotes show that it is a symbol
                symbol = into.symbol(into.uses[symbol].name, into.rules.ranks[symbol], first.at)
            tokens.take(ARROW, "'->'")
            role = TARGET
            if into.uses[symbol].rank == BARE and tokens.kind == NAME:
                if spells(into.symbol_names, into.uses[symbol].name, tokens.name):
                    role = OWN_TARGET
            into.add_rule(symbol, into.read_state(role))
            if have_stops:
                tokens.take(DOT, "'.' after the transition")
            if have_weights and tokens.kind == MARK:
                read_angled_weight(into, tokens)
            into.drop_if_light()


cdef inline int starts_rule(Tokens tokens) except -1 nogil:
    cdef int64_t start = tokens.start
    cdef const uint8_t* after = tokens.bytes + tokens.end
    if (after[0] == c"(" and after[1] != c"*") or (after[0] == 32 and arrow_length(after + 1)):
        return True
    tokens.advance()
    cdef bint found = tokens.kind == OPEN or tokens.kind == ARROW
    tokens.end = start
    tokens.advance()
    return found


cdef inline bint spells(Names names, int32_t number, Name name) noexcept nogil:
    return (
        names.start[number + 1] - names.start[number] == name.length
        and memcmp(names.text.at(names.start[number]), name.text, name.length) == 0
    )


cdef int read_angled_weight(Collector into, Tokens tokens) except -1 nogil:
    tokens.advance()
    if not read_weight(into, tokens.start, tokens.end):
        tokens.unexpected("a weight")
    tokens.advance()
    return tokens.take(MARK, "'>'")


def read_vtf_rules(Collector into not None):
    """r f (p q), or without parentheses for at most one child."""
    cdef Tokens tokens = into.tokens
    cdef int32_t target, name
    cdef int64_t at
    with nogil:
        while tokens.kind != END and not is_key(tokens):
            if skip(tokens, LINE_END):
                pace(tokens.start)
                continue
            target = into.read_state(TARGET)
            tokens.expect(NAME, "a symbol")
            name, at = into.symbol_names.intern(tokens.name.text, tokens.name.length), tokens.start
            tokens.advance()
            if skip(tokens, OPEN):
                into.saw_parentheses = True
                while tokens.kind == NAME:
                    into.add_child(into.state(tokens.name, CHILD), 0, tokens.start)
                    tokens.advance()
                    skip(tokens, COMMA)
                tokens.take(CLOSE, "a state or ')'")
            else:
                if tokens.kind == NAME:
                    into.children.push(into.read_state(CHILD))
                into.bare_end = tokens.start
            end_line(tokens)
            into.add_rule(into.symbol(name, into.children.size(), at), target)


def read_mata_rules(Collector into not None):
    """p letter q, where () is the empty word."""
    cdef Tokens tokens = into.tokens
    cdef int32_t source, symbol
    with nogil:
        while tokens.kind != END and not is_key(tokens):
            if skip(tokens, LINE_END):
                pace(tokens.start)
                continue
            source = into.read_state(0)
            if tokens.kind == NAME:
                symbol = into.symbol_names.intern(tokens.name.text, tokens.name.length)
                symbol = into.symbol(symbol, 1, tokens.start)
                tokens.advance()
                if tokens.kind == MARK and tokens.bytes[tokens.start] == c"&":
                    tokens.advance()
                into.children.push(source)
                into.add_rule(symbol, into.read_state(0))
            else:
                tokens.take(OPEN, "a letter")
                tokens.take(CLOSE, "')'")
                into.rules.epsilon.push(source)
                into.rules.epsilon.push(into.read_state(0))
            end_line(tokens)


def read_alto_rules(Collector into not None):
    """r! -> f(p,q) [weight], each with any number of `[interpretation] term` after it."""
    cdef Tokens tokens = into.tokens
    cdef int32_t target, name
    cdef int64_t at
    with nogil:
        while tokens.kind != END:
            target = read_marked_state(into)
            tokens.take(ARROW, "'->'")
            tokens.expect(NAME, "a symbol")
            name, at = into.symbol_names.intern(tokens.name.text, tokens.name.length), tokens.start
            tokens.advance()
            if skip(tokens, OPEN):
                while tokens.kind != CLOSE:
                    if into.children.size() and not skip(tokens, COMMA):
                        tokens.unexpected("',' or ')'")
                    into.add_child(read_marked_state(into), 0, at)
                tokens.advance()
            into.add_rule(into.symbol(name, into.children.size(), at), target)
            if tokens.kind == BRACKET and read_weight(into, tokens.start + 1, tokens.end - 1):
                tokens.advance()
            into.drop_if_light()
            while skip(tokens, BRACKET):
                pass_over_term(tokens)


cdef int32_t read_marked_state(Collector into) except -1 nogil:
    cdef int32_t state = into.read_state(0)
    if skip(into.tokens, MARK):
        into.rules.final.push(state)
    return state


cdef int pass_over_term(Tokens tokens) except -1 nogil:
    cdef int64_t depth = 0
    tokens.take(NAME, "a term")
    while depth or tokens.kind == OPEN:
        if tokens.kind in (END, ARROW, BRACKET):
            tokens.unexpected("')'")
        depth += (tokens.kind == OPEN) - (tokens.kind == CLOSE)
        tokens.advance()
        spend(VISIT)
    return 0


def skip_term(Tokens tokens not None):
    pass_over_term(tokens)


def read_tiburon_rules(Collector into not None):
    """r -> f(p g(q)) # weight @ tie"""
    cdef Tokens tokens = into.tokens
    cdef int32_t target
    with nogil:
        while tokens.kind != END:
            if skip(tokens, LINE_END):
                pace(tokens.start)
                continue
            target = into.read_state(TARGET)
            tokens.expect(ARROW, "'->'")
            tokens.has_arrows = False  # on the right, one is part of a name
            tokens.advance()
            while True:
                tokens.expect(NAME, "a tree")
                split_off_weight(tokens)
                into.add_rule(into.read_term(False), target)
                while starts_with(tokens, c"#") or starts_with(tokens, c"@"):
                    read_tiburon_number(into, tokens)
                into.drop_if_light()
                if not is_keyword(tokens, "|"):
                    break
                tokens.advance()
            tokens.has_arrows = True
            end_line(tokens)


def read_textbook_rules(Collector into not None):
    """r -> f(p,g(q)) | a, over any number of lines."""
    cdef Tokens tokens = into.tokens
    cdef int32_t target
    with nogil:
        while tokens.kind != END:
            target = into.read_state(TARGET)
            tokens.expect(ARROW, "'->'")
            while True:
                tokens.advance()
                tokens.expect(NAME, "a tree")
                into.add_rule(into.read_term(True), target)
                if tokens.kind != MARK or not starts_with(tokens, c"|"):
                    break


cdef void split_off_weight(Tokens tokens) noexcept nogil:
    """# and @ may be part of a name, as in `C#`, but not in `q -> leaf#0.5`."""
    cdef int64_t at, after
    if tokens.is_quoted or tokens.bytes[tokens.end] == c"(":
        return
    for at in range(tokens.start + 1, tokens.end):
        after = at + 1
        while tokens.bytes[after] in (c" ", c"\t"):
            after += 1
        if tokens.bytes[at] in (c"#", c"@") and memchr(b"0123456789+-.", tokens.bytes[after], 13):
            tokens.end, tokens.name.length = at, at - tokens.start
            return


cdef int read_tiburon_number(Collector into, Tokens tokens) except -1 nogil:
    """`# weight` or `@ tie`, with or without spaces."""
    cdef int64_t weight_at = into.weight_at
    cdef double weight = into.weight
    cdef bint is_tie = starts_with(tokens, c"@")
    tokens.end = tokens.start + 1
    tokens.advance()
    if tokens.kind == NAME:
        split_off_weight(tokens)
    if not read_weight(into, tokens.start, tokens.end):
        tokens.unexpected("a number")
    if is_tie or is_keyword(tokens, "1"):  # which is the weight of a rule without one
        into.weight_at = weight_at
    if is_tie:
        into.weight = weight
    return tokens.advance()
