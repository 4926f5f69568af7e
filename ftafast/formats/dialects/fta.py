"""The .fta form of the paper's own experiments: final states, then `'f'(p,q) -> r <weight>`."""

from .._scanning import Feature, Kind, Syntax, Tokens, read_arrow_rules
from ..bare_names import settle_left_sides
from ..reading import Reading, take
from .timbuk import refuse_stray

_SYNTAX = Syntax("(),<>", "'", "#", Feature.ARROWS)


def read(text: bytes) -> list[Reading]:
    tokens = Tokens(text, _SYNTAX)
    reading = Reading(tokens)
    while tokens.kind == Kind.NAME and tokens.peek()[0] not in (Kind.OPEN, Kind.ARROW):
        reading.collected.declare(take(tokens, Kind.NAME, "a final state"), True)
    read_arrow_rules(reading.collected, have_weights=True)
    if tokens.kind != Kind.END or not reading.collected.n_rules:
        refuse_stray(tokens)
    uses = reading.collected.symbols()
    settle_left_sides(reading, {name for name, rank, _, bare in uses if not rank and not bare})
    reading.doubt_if_none_is_final()
    return [reading]
