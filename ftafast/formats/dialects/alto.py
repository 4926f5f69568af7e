"""Alto's .auto, and the derivation automaton of its .irtg: `q! -> f(p,r) [weight]`."""

from collections.abc import Iterator
from itertools import pairwise

from ...core.automaton import FTA
from ...core.names import unused_name
from ...errors import InputError
from ...runtime.checks import shown
from .._scanning import Feature, Kind, ScanError, Syntax, Tokens, read_alto_rules, skip_term
from ..reading import Ambiguity, Reading, Wishes, take
from ..writing import spelled, transition_lines, unused_symbols

_SYNTAX = Syntax(
    "(),:!",
    "'\"",
    "",
    Feature.ARROWS | Feature.C_COMMENTS | Feature.BRACKET_TOKENS | Feature.LONG_QUOTES,
)
_BARE = r"(?!interpretation$|feature$|foreach$)[a-zA-Z_*$+](?:(?!->)[a-zA-Z0-9_<>*$@+/.-])*"


def is_named_so(file_name: str) -> bool:
    return file_name.lower().removesuffix(".gz").endswith((".auto", ".irtg"))


def read(text: bytes, wishes: Wishes) -> list[Reading]:
    tokens = Tokens(text, _SYNTAX)
    while tokens.keyword in ("interpretation", "feature") and tokens.peek(2)[0] == Kind.COLON:
        for _ in range(3):
            tokens.next()
        if tokens.peek()[0] == Kind.COLON:  # a class and its method
            tokens.next()
            tokens.next()
            take(tokens, Kind.COLON, "'::'")
        skip_term(tokens)
    if tokens.kind == Kind.END:
        return []
    reading = Reading(tokens, min_weight=wishes.min_weight)
    try:
        read_alto_rules(reading.collected)
    except ScanError:
        if tokens.text.startswith("{") and text[: tokens.start].rstrip().endswith(b"foreach"):
            raise ScanError("a template grammar of Alto is not supported", tokens.start) from None
        raise
    if not reading.collected.final_states():
        if wishes.dialect != "alto":
            raise Ambiguity(
                "no state is final; mark one with !, or if this is Alto's form for the empty "
                'language, name the file .auto or give dialect="alto" (--dialect)',
                reading.start,
            )
        reading.warn("no state is final, so the language is empty", reading.start)
    return [reading]


def write(automaton: FTA) -> Iterator[bytes]:
    """The form declares nothing, so a symbol without transitions gets one that leads nowhere."""
    if not automaton.alphabet:
        raise InputError("Alto's form cannot hold an automaton without symbols")
    for (name, _), (other, _) in pairwise(automaton.alphabet):
        if name == other:
            raise InputError(f"Alto's form cannot hold the name {shown(name)} with two ranks")
    spelling = spelled(automaton, _BARE, _quoted, may_rename_states=True)
    final = set(spelling.final)
    marked = [f"{state}!" if state in final else state for state in spelling.states]
    spare = unused_name("unused", spelling.states)
    yield from transition_lines(
        automaton, spelling._replace(states=marked), _pieces, target_first=True
    )
    for name, rank in unused_symbols(automaton, spelling):
        yield spare.join(_pieces(name, rank)).encode()


def _pieces(symbol: str, rank: int) -> list[str]:
    if rank == 0:
        return ["", f" -> {symbol}\n"]
    return ["", f" -> {symbol}(", *[", "] * (rank - 1), ")\n"]


def _quoted(name: str) -> str:
    for quote in "'\"":
        if quote not in name:
            return quote + name + quote
    raise InputError(f"Alto's form cannot hold the name {shown(name)}: it has both kinds of quote")
