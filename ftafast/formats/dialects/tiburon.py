"""Tiburon's regular tree grammars: the start state, then `q -> f(p g(r)) # weight @ tie`."""

import re
from collections.abc import Container, Iterator
from functools import partial

from ...core.automaton import FTA
from ...core.names import unused_name
from ...errors import InputError
from ...runtime.checks import shown
from .._scanning import Feature, Kind, Role, ScanError, Syntax, Tokens, read_tiburon_rules
from ..bare_names import settle_grammar
from ..reading import Ambiguity, Reading, Wishes, skip_line_ends, take
from ..writing import spelled, transition_lines, unused_symbols

_SYNTAX = Syntax("()", '"', "%", Feature.ARROWS | Feature.LINES | Feature.KEPT_QUOTES)
_BARE = r'(?:(?!->)[^\s()"%#@→])+'
_IS_NO_STATE = re.compile(r"[\s#@]|->").search
_FOR_ONE_NAME = "or if it is one name, quote it, or start the file with % TYPE RTG"
TYPE = re.compile(rb"\s*%\s*TYPE\s+(\w+)")


def recognizes(text: bytes) -> bool:
    """Only by its first line, which is optional."""
    return bool(TYPE.match(text))


def read(text: bytes, wishes: Wishes) -> list[Reading]:
    kind = TYPE.match(text)
    if kind and kind[1] != b"RTG":
        cause = f"Tiburon's type {kind[1].decode()[:60]} is not supported, only RTG"
        raise ScanError(cause, kind.start(1))
    tokens = Tokens(text, _SYNTAX)
    skip_line_ends(tokens)
    reading = Reading(tokens, min_weight=wishes.min_weight)
    collected = reading.collected
    start = collected.declare(take(tokens, Kind.NAME, "the start state"), True)
    if tokens.kind != Kind.END:
        take(tokens, Kind.LINE_END, "the end of the line")
    read_tiburon_rules(collected)
    if not collected.role_of(start) & Role.TARGET:
        raise ScanError(
            "the first name has no rule, so this is no grammar of Tiburon's with that start "
            "state; is it a transducer, or another format?",
            reading.start,
        )
    leaves = settle_grammar(reading)
    for leaf, at in leaves:
        _check_commas(reading, leaf, at, is_tiburons=bool(kind))
    bare = [(name, at) for name, _, at, is_bare in collected.symbols() if is_bare]
    for name, at in () if kind else bare + leaves:
        if re.fullmatch(r'[^"|]+\|[^"]+', name):
            raise Ambiguity(f"put spaces around the | in {name[:60]!r}; {_FOR_ONE_NAME}", at)
    return [reading]


def _check_commas(reading: Reading, leaf: str, at: int, is_tiburons: bool) -> None:
    """Treebanks have leaves such as `,` and `1,000`, but people type commas between children."""
    pieces, collected = leaf.split(","), reading.collected
    if len(pieces) == 1 or leaf[0] == '"' or not re.search(r"[^\d,.]", leaf):
        return
    cause = f"{leaf[:60]!r} has a comma, but spaces part the children of a rule"
    if any(collected.role_of(collected.states.find(piece)) & Role.TARGET for piece in pieces):
        raise ScanError(cause, at)
    if not is_tiburons:
        raise Ambiguity(f"{cause}; {_FOR_ONE_NAME}", at)


def write(automaton: FTA) -> Iterator[bytes]:
    """Write a grammar of the useful states, since one without rules would be taken for a leaf."""
    trim = automaton.trim()
    names = {name for name, _ in trim.alphabet}
    spelling = spelled(trim, _BARE, partial(_quoted, names), may_rename_states=True)
    if not set(spelling.symbols).isdisjoint(spelling.states) or any(
        map(_IS_NO_STATE, spelling.states)
    ):
        stem = "q" * (1 + max(len(name) - len(name.lstrip("q")) for name in spelling.symbols))
        states = [f"{stem}{number}" for number in range(trim.n_states)]
        final = [states[number] for number in trim._diagram.final_states()]
        spelling = spelling._replace(states=states, final=final)
    taken = [*spelling.states, *spelling.symbols]
    if len(spelling.final) == 1:
        yield f"% TYPE RTG\n{spelling.final[0]}\n".encode()
    else:
        start = unused_name("start", taken)
        chains = "".join(f"{start} -> {state}\n" for state in spelling.final or [start])
        yield f"% TYPE RTG\n{start}\n{chains}".encode()
    yield from transition_lines(trim, spelling, _pieces, target_first=True)
    spare = unused_name("unused", taken)
    for name, rank in unused_symbols(trim, spelling):
        yield spare.join(_pieces(name, rank)).encode()


def _pieces(symbol: str, rank: int) -> list[str]:
    """Tiburon takes the last # or @ of a line for a weight, so one in a name needs a real one."""
    end = " # 1\n" if re.search("[#@]", symbol) else "\n"
    if rank == 0:
        return ["", f" -> {symbol}{end}"]
    return ["", f" -> {symbol}(", *[" "] * (rank - 1), f"){end}"]


def _quoted(symbols: Container[object], name: str) -> str:
    if re.fullmatch(f'"{_BARE}"', name) and name[1:-1] in symbols:
        return name  # the reader keeps its quotes, since the bare name is there too
    if "%" in name or (name != '"' and ('"' in name or not name)):
        raise InputError(f"Tiburon's form cannot hold the name {shown(name)}")
    return f'"{name}"'
