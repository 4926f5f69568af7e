"""The .fta form of the paper's own experiments: final states, then `'f'(p,q) -> r <weight>`."""

from .._scanning import Feature, Kind, ScanError, Syntax, Tokens, read_arrow_rules
from ..bare_names import settle_left_sides
from ..reading import Reading, Wishes, take
from .timbuk import refuse_stray

_SYNTAX = Syntax("(),<>", "'", "#", Feature.ARROWS)


def read(text: bytes, wishes: Wishes) -> list[Reading]:
    tokens = Tokens(text, _SYNTAX)
    reading = Reading(tokens, min_weight=wishes.min_weight)
    while tokens.kind == Kind.NAME and tokens.peek()[0] not in (Kind.OPEN, Kind.ARROW):
        end = tokens.end
        reading.collected.declare(take(tokens, Kind.NAME, "a final state"), True)
        gap = text[end : tokens.start + 1].decode(errors="replace")
        if tokens.start < len(text) and len(gap.splitlines()) < 2:
            tokens.refuse("the end of the line, after a final state of an .fta file")
    if not tokens.is_quoted:  # or any list of words before some rules would pass for this format
        tokens.refuse("a transition with its symbol in single quotes, as .fta files start")
    read_arrow_rules(reading.collected, have_weights=True)
    if tokens.kind != Kind.END:
        refuse_stray(tokens)
    uses = reading.collected.symbols()
    settle_left_sides(reading, {name for name, rank, _, bare in uses if not rank and not bare})
    if not reading.collected.final_states():
        raise ScanError("no state is final; an .fta file lists those first", reading.start)
    return [reading]
