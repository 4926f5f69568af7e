"""`ftafast relabel`, `quotient` and `merge-states`."""

from collections.abc import Callable

from ..algorithms.rewiring import merge_states, quotient, relabel
from ..core.listing import State
from ..runtime.console import YES, Commands, Options, Parser, add_command, add_limits, limits_of
from .assignments import assignment, symbol_key
from .files import add_choice, add_output, load_all, save, state_named


def add_commands(commands: Commands) -> None:
    def add(name: str, summary: str, example: str, run: Callable[[Options], int]) -> Parser:
        parser = add_command(commands, name, summary, example, run)
        n_files = 2 if name == "quotient" else 1
        parser.add_argument("files", nargs=n_files, metavar="FILE", help="an automaton, or -")
        add_choice(parser)
        add_limits(parser)
        add_output(parser)
        return parser

    parser = add(
        "relabel", "rename, merge, copy or drop symbols", "a.tmb alpha=a sigma:2=f,g", _relabel
    )
    parser.add_argument(
        "changes", nargs="+", metavar="OLD=NEW", help="OLD may have a :rank, and NEW is a list"
    )
    summary = "accept the trees whose LEAF can be replaced by trees of the second"
    parser = add("quotient", summary, "a.tmb b.tmb alpha", _quotient)
    parser.add_argument("leaf", metavar="LEAF", help="the name of a symbol of rank 0")
    parser = add("merge-states", "make one state of several", "a.tmb 0,1=p 2,3=q", _merge)
    parser.add_argument("changes", nargs="+", metavar="STATES=LABEL", help="STATES is a list")


def _relabel(options: Options) -> int:
    mapping: dict[object, list[str]] = {}
    for old, new in (assignment(text, "OLD=NEW") for text in options.changes):
        mapping.setdefault(symbol_key(old), []).extend(filter(None, new.split(",")))
    (automaton,) = load_all(options.files, options)
    save(relabel(automaton, mapping, **limits_of(options)), options)
    return YES


def _quotient(options: Options) -> int:
    a, b = load_all(options.files, options)
    save(quotient(a, b, options.leaf, **limits_of(options)), options)
    return YES


def _merge(options: Options) -> int:
    (automaton,) = load_all(options.files, options)
    mapping: dict[State, State] = {}
    for states, label in (assignment(text, "STATES=LABEL") for text in options.changes):
        names = [states] if states in automaton.states else states.split(",")
        mapping.update({state_named(automaton, name): label for name in names})
    save(merge_states(automaton, mapping, **limits_of(options)), options)
    return YES
