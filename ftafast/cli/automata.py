"""The commands that read automata and give an automaton, an answer or a tree."""

import re
import shlex
import sys
from collections.abc import Callable, Sequence
from functools import partial

import ftafast  # for `strings`, which loads NumPy only when it is used

from ..algorithms import determinization, minimization, operations, questions, reduction
from ..core.alphabets.lookup import index_of
from ..core.automaton import FTA
from ..core.tree import Tree
from ..errors import InputError
from ..runtime.console import (
    NO,
    YES,
    Commands,
    Options,
    Parser,
    add_command,
    add_limits,
    add_threads,
    complain,
    limits_of,
)
from .assignments import add_cost, cost_of
from .files import (
    add_choice,
    add_output,
    add_word,
    as_word,
    load,
    load_all,
    save,
    state_named,
    term_of,
    wants_words,
    word_text,
)

# For each command: its function, how many automata it reads, a summary, and an example's arguments.
_Entry = tuple[Callable[..., object], int, str, str]


def _unchanged(automaton: FTA, **_: object) -> FTA:
    return automaton


def _trim(automaton: FTA, max_memory: int | None) -> FTA:
    return automaton.trim(max_memory=max_memory)


CONSTRUCTIONS: dict[str, _Entry] = {
    "determinize": (
        determinization.determinize,
        1,
        "write the subset automaton",
        "a.tmb -o d.tmb.gz",
    ),
    "minimize": (minimization.minimize, 1, "write the canonical automaton", "a.tmb -o c.tmb"),
    "trim": (_trim, 1, "drop the useless states", "a.tmb | ftafast size -"),
    "reduce": (reduction.reduce, 1, "shrink it without determinizing", "a.tmb -o small.tmb"),
    "convert": (_unchanged, 1, "write in another format", "a.tmb -o a.vtf"),
    "draw": (_unchanged, 1, "write a Graphviz picture's source", "a.tmb | dot -Tsvg > a.svg"),
    "union": (operations.union, 2, "accept what any of them accepts", "a.tmb b.tmb -o c.tmb"),
    "intersection": (operations.intersection, 2, "accept what all accept", "a.tmb b.tmb -o c.tmb"),
    "difference": (
        operations.difference,
        2,
        "accept what only the first accepts",
        "a.tmb b.tmb -o c.tmb",
    ),
    "complement": (operations.complement, 1, "accept the other trees", "a.tmb -o c.tmb"),
    "complete": (operations.complete, 1, "add a sink for missing transitions", "a.tmb -o c.tmb"),
}
QUESTIONS: dict[str, _Entry] = {
    "is-empty": (questions.is_empty, 1, "say whether it accepts no tree", "a.tmb"),
    "is-finite": (questions.is_finite, 1, "say whether it accepts finitely many trees", "a.tmb"),
    "is-complete": (questions.is_complete, 1, "say whether no transition is missing", "a.tmb"),
    "is-universal": (questions.is_universal, 1, "say whether it accepts every tree", "a.tmb"),
    "is-included": (
        questions.is_included,
        2,
        "say whether the second accepts all that the first does",
        "a.tmb b.tmb",
    ),
    "is-equivalent": (
        questions.is_equivalent,
        2,
        "say whether both accept the same trees",
        "a.tmb b.tmb",
    ),
    "witness": (
        questions.witness,
        1,
        "print a smallest tree that all accept",
        "a.tmb | ftafast accepts a.tmb -",
    ),
    "counterexample": (
        questions.counterexample,
        2,
        "print a tree that only the first accepts",
        "a.tmb b.tmb",
    ),
}
_TAKE_ANY_NUMBER = {"union", "intersection", "witness"}
_NEVER_ADD_STATES = {
    "trim",
    "convert",
    "draw",
    "reduce",
    "is-empty",
    "is-finite",
    "is-complete",
}


def add_commands(commands: Commands) -> None:
    for name, entry in CONSTRUCTIONS.items():
        parser = _add(commands, name, entry)
        add_output(parser, "dot" if name == "draw" else None)
        if name in ("determinize", "minimize"):
            add_threads(parser)
        if name == "intersection":
            parser.add_argument("--named", action="store_true", help="name each state by its tuple")
    parser = add_command(
        commands, "accepts", "say whether it accepts a tree", "a.tmb 'f(a,a)'", _accepts
    )
    parser.add_argument("file", metavar="FILE")
    parser.add_argument("tree", metavar="TREE", help="a term, or - to read one from standard input")
    add_choice(parser)
    add_limits(parser, states=False)
    add_word(parser, "TREE is a word: letters between spaces, or else characters")
    for name, entry in QUESTIONS.items():
        parser = _add(commands, name, entry)
        if name == "witness":
            parser.add_argument("--state", metavar="NAME", help="reach this state, final or not")
            add_cost(parser)
        if name == "counterexample":
            parser.add_argument("--shortest", action="store_true", help="one with the fewest nodes")
        if name in ("witness", "counterexample"):
            add_word(parser, "print a word, with spaces between its letters")


def _add(commands: Commands, name: str, entry: _Entry) -> Parser:
    function, n_files, summary, example = entry
    parser = add_command(commands, name, summary, example, partial(_apply, function))
    parser.add_argument(
        "files",
        nargs="+" if name in _TAKE_ANY_NUMBER else n_files,
        metavar="FILE",
        help="an automaton, or -",
    )
    if name in ("complement", "complete", "is-universal"):
        parser.add_argument("--alphabet", metavar="a:0,f:2", help="default: the automaton's own")
    add_choice(parser)
    add_limits(parser, states=name not in _NEVER_ADD_STATES)
    return parser


def _apply(function: Callable[..., object], options: Options) -> int:
    arguments = limits_of(options)
    for name in "alphabet", "named", "shortest":
        if name in options:
            arguments[name] = vars(options)[name]
    if "cost" in options:
        arguments["cost"] = cost_of(options)
    elif wants_words(options):
        function = getattr(ftafast.strings, function.__name__)
        if options.regex and len(options.files) == 2:
            arguments["shortest"] = True
    automata = load_all(options.files, options)
    if vars(options).get("state") is not None:
        arguments["state"] = state_named(automata[0], options.state)
    result = function(*automata, **arguments)
    if "cost" in options and wants_words(options):
        result = as_word(result, automata)
    return _show(result, options)


def _accepts(options: Options) -> int:
    term = term_of(options)
    automaton = load([options.file], 0, options)
    if wants_words(options):
        word = term if options.regex else _letters(term, automaton)
        return _show(
            ftafast.strings.accepts(automaton, word, max_memory=options.max_memory), options
        )
    return _show(automaton.accepts(term, max_memory=options.max_memory), options)


def _letters(text: str, automaton: FTA) -> Sequence[str]:
    """Quotes are as in a shell, so that a printed word reads back."""
    try:
        letters = shlex.split(text) if re.search("['\"]", text) else text.split()
    except ValueError as error:
        raise InputError(f"cannot split the word into letters: {str(error).lower()}") from None
    is_one = len(letters) == 1 and index_of(automaton.alphabet)[letters[0]] < 0
    return letters[0] if is_one else letters


def _show(result: object, options: Options) -> int:
    if isinstance(result, FTA):
        save(result, options)
    elif isinstance(result, Tree):
        sys.stdout.buffer.write(f"{result}\n".encode())
    elif isinstance(result, tuple):
        sys.stdout.buffer.write(f"{word_text(result, options)}\n".encode())
        return YES
    elif result is None:
        complain(f"there is no such {'word' if wants_words(options) else 'tree'}")
    else:
        print("yes" if result else "no")
    return YES if result else NO
