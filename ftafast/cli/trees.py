"""The commands that count, list, draw and explain trees."""

import sys
from collections.abc import Callable, Iterable
from decimal import Decimal
from itertools import islice

import ftafast  # for `strings`, which loads NumPy only when it is used

from ..errors import NoTreeError
from ..inspection import contexts, enumeration, runs
from ..runtime.checks import whole_number
from ..runtime.console import (
    NO,
    YES,
    Commands,
    Options,
    Parser,
    add_command,
    add_limits,
    complain,
    limits_of,
)
from .assignments import add_cost, cost_of
from .files import add_choice, add_word, as_word, load, state_named, term_of, wants_words, word_text


def add_commands(commands: Commands) -> None:
    def add(name: str, summary: str, example: str, run: Callable[[Options], int]) -> Parser:
        parser = add_command(commands, name, summary, example, run)
        parser.add_argument("file", metavar="FILE", help="an automaton, or -")
        add_choice(parser)
        add_limits(parser, states=name != "run")
        return parser

    parser = add("count-trees", "print how many accepted trees have a size", "a.tmb 100", _count)
    parser.add_argument("size", type=int, metavar="SIZE", help="the number of nodes")
    add_word(parser, "SIZE is the number of letters")
    parser = add("trees", "print the accepted trees, smallest first", "a.tmb --count 10", _list)
    parser.add_argument("--count", type=int, metavar="N", help="default: all, which may never end")
    add_cost(parser)
    add_word(parser, "print words, by length and then by their letters")
    parser = add("random-tree", "draw accepted trees uniformly", "a.tmb 100 --count 5", _draw)
    parser.add_argument("size", type=int, metavar="SIZE", help="the number of nodes")
    parser.add_argument("--count", type=int, default=1, metavar="N", help="default: 1")
    parser.add_argument("--seed", type=int, metavar="N", help="default: a random one")
    add_word(parser, "print words, and SIZE is their number of letters")
    parser = add("run", "print the states at each node of a tree", "a.tmb 'f(a,a)'", _run)
    parser.add_argument("tree", metavar="TREE", help="a term, or - to read one from standard input")
    parser.add_argument("--dot", action="store_true", help="print a Graphviz picture's source")
    parser = add(
        "distinguishing-context",
        "print a context that tells two states apart",
        "d.tmb q0 q1",
        _context,
    )
    parser.add_argument("states", nargs=2, metavar="STATE", help="of a deterministic automaton")


def _print(lines: Iterable[object]) -> int:
    status = NO
    for line in lines:
        sys.stdout.buffer.write(f"{line}\n".encode())
        sys.stdout.buffer.flush()
        status = YES
    return status


def _count(options: Options) -> int:
    automaton = load([options.file], 0, options)
    counter = ftafast.strings.count_words if wants_words(options) else enumeration.count_trees
    count = counter(automaton, options.size, **limits_of(options))
    return _print([Decimal(count)])  # `str` refuses an int of over 4,300 digits


def _list(options: Options) -> int:
    most = None if options.count is None else whole_number(options.count, "--count", 1, sys.maxsize)
    automaton = load([options.file], 0, options)
    found = islice(enumeration.trees(automaton, cost=cost_of(options), **limits_of(options)), most)
    if not wants_words(options):
        return _print(found)
    if options.cost:
        return _print(word_text(as_word(tree, [automaton]) or (), options) for tree in found)
    words = ftafast.strings.words(automaton, **limits_of(options))
    return _print(word_text(word, options) for word in islice(words, most))


def _draw(options: Options) -> int:
    automaton = load([options.file], 0, options)
    count, words = whole_number(options.count, "--count", 1), wants_words(options)
    size = options.size
    if words:
        ftafast.strings.graphs.leaf_of(automaton)
        size = whole_number(size, "SIZE", 0) + 1
    try:
        drawn = enumeration.random_tree(
            automaton, size, seed=options.seed, count=count, **limits_of(options)
        )
    except NoTreeError as error:
        complain(f"no accepted word has length {size - 1:,}" if words else str(error))
        return NO
    if words:
        return _print(word_text(as_word(tree, []) or (), options) for tree in drawn)
    return _print(drawn)


def _run(options: Options) -> int:
    term = term_of(options)
    run = runs.run(load([options.file], 0, options), term, **limits_of(options))
    _print([run.to_dot().rstrip() if options.dot else run])
    return YES if run.accepted else NO


def _context(options: Options) -> int:
    automaton = load([options.file], 0, options)
    p, q = (state_named(automaton, name) for name in options.states)
    context = contexts.distinguishing_context(automaton, p, q, **limits_of(options))
    if context is None:
        complain("the states are equivalent")
    return _print([] if context is None else [context])
