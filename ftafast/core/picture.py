"""Graphviz DOT: a circle for each state, and a box for each transition or, on strings, an arrow."""

import re
import sys
from collections.abc import Hashable, Iterable, Iterator
from itertools import islice

from .._kernels.diagram import Diagram
from ..system.graphviz import drawn
from .alphabets.letter_sets import Ranges, is_set, joined
from .alphabets.symbols import Alphabet, Name, is_on_strings
from .listing import State, to_tuples
from .names import UNWRITABLE, backslash_quoted, distinct_texts

MOST_IN_A_PICTURE = 100  # states, and boxes or arrows
MOST_MERGED = 100 * 1000  # transitions behind the arrows of such a picture
SHORTEST_RANGE = 4
WIDEST_SET = 60  # characters in a line
LONGEST_STRING = 2000  # characters; Graphviz takes 16,384 bytes
_LINE_END = "\0line end\0"
_NOT_IN_XML = re.compile(f"{UNWRITABLE.pattern}|[\ufffe\uffff]")


def dot_source(diagram: Diagram, alphabet: Alphabet, names: Iterable[State]) -> Iterator[bytes]:
    texts = distinct_texts(name for name, _ in alphabet if not is_set(name))
    texts |= {name: _wrapped(str(name)) for name, _ in alphabet if is_set(name)}
    states = [label(text) for text in distinct_texts(names).values()]
    on_strings = is_on_strings(alphabet)
    direction = "LR" if on_strings else "BT"
    yield f"digraph automaton {{\n  rankdir={direction};\n  node [shape=circle];\n".encode()
    for number, text in enumerate(states):
        shape = ", shape=doublecircle" if diagram.is_final(number) else ""
        yield f"  s{number} [label={text}{shape}];\n".encode()
    yield from (_arrows if on_strings else _boxes)(diagram, alphabet, texts)
    yield b"}\n"


def _arrows(diagram: Diagram, alphabet: Alphabet, texts: dict[Hashable, str]) -> Iterator[bytes]:
    between: dict[tuple[State, State], list[Name]] = {}
    for name, children, target in to_tuples(diagram, alphabet, range(diagram.n_states)):
        if children:
            between.setdefault((children[0], target), []).append(name)
        else:
            yield f"  i{target} [shape=point];\n  i{target} -> s{target};\n".encode()
    for (source, target), letters in between.items():
        sets = [name for name in letters if isinstance(name, Ranges) and name.is_text]
        if sets:  # one set, with the single characters beside them
            sets += [Ranges([(n, n)]) for n in letters if isinstance(n, str) and len(n) == 1]
            letters = [n for n in letters if n not in sets and not (type(n) is str and len(n) == 1)]
        merged = _merged([*(texts[letter] for letter in letters), *_characters(sets)])
        yield f"  s{source} -> s{target} [label={label(merged)}];\n".encode()


def _characters(sets: list[Ranges]) -> list[str]:
    """Their union, or else all that it lacks, whichever is shorter."""
    spans = joined(span for each in sets for span in each.spans)
    bounds = [0, *(code for span in spans for code in span), sys.maxunicode + 1]
    others = [span for span in zip(bounds[::2], bounds[1::2], strict=True) if span[0] < span[1]]
    if len(others) < len(spans):
        return [_wrapped(f"all but {Ranges.of(others, True)}" if others else "all")]
    return [_wrapped(str(Ranges.of(spans, True)))] if spans else []


def _wrapped(text: str) -> str:
    return _LINE_END.join(text[at : at + WIDEST_SET] for at in range(0, len(text), WIDEST_SET))


def _merged(letters: list[str]) -> str:
    """Numbers and characters that follow each other become a range."""

    def place(letter: str) -> tuple[int, int]:
        if re.fullmatch("0|[1-9][0-9]{0,17}", letter):
            return 0, int(letter)
        return (1, ord(letter)) if len(letter) == 1 else (2, 0)

    runs: list[list[str]] = []
    for letter in sorted(letters, key=place):
        kind, code = place(letter)
        if runs and place(runs[-1][-1]) == (kind, code - 1):
            runs[-1].append(letter)
        else:
            runs.append([letter])
    return ", ".join(
        f"{run[0]}–{run[-1]}" if len(run) >= SHORTEST_RANGE else ", ".join(run) for run in runs
    )


def _boxes(diagram: Diagram, alphabet: Alphabet, texts: dict[Hashable, str]) -> Iterator[bytes]:
    symbols = {name: label(text) for name, text in texts.items()}
    yield b"  node [shape=box, style=filled, fillcolor=gray92, width=0, height=0];\n"
    transitions = to_tuples(diagram, alphabet, range(diagram.n_states))
    for number, (name, children, target) in enumerate(transitions):
        lines = [f"  t{number} [label={symbols[name]}];\n"]
        for position, child in enumerate(children, 1):
            mark = f", label={position}, fontsize=10" if len(children) > 1 else ""
            lines.append(f"  s{child} -> t{number} [arrowhead=none{mark}];\n")
        yield "".join([*lines, f"  t{number} -> s{target};\n"]).encode()


def tree_source(nodes: Iterable[tuple[int, str, str]], name: str = "tree") -> Iterator[bytes]:
    """Each node is its parent's number, its text and more attributes. The root comes first."""
    yield f"digraph {name} {{\n  ordering=out;\n  node [shape=box, style=rounded];\n".encode()
    for node, (parent, text, attributes) in enumerate(nodes):
        edge = f"  n{parent} -> n{node} [arrowhead=none];\n" if node else ""
        yield f"  n{node} [label={label(text)}{attributes}];\n{edge}".encode()
    yield b"}\n"


def label(name: str) -> str:
    """Graphviz reads backslashes and HTML entities even within quotes, and no long strings."""
    lines = name.split(_LINE_END)
    text = "\n".join(_NOT_IN_XML.sub(lambda found: ascii(found[0])[1:-1], line) for line in lines)
    pieces = (text[at : at + LONGEST_STRING] for at in range(0, len(text) or 1, LONGEST_STRING))
    quoted = " + ".join(backslash_quoted(piece.replace("&", "&amp;")) for piece in pieces)
    return quoted.replace("\n", "\\n")


def svg(
    diagram: Diagram, alphabet: Alphabet, names: Iterable[State], n_transitions: int
) -> str | None:
    """SVG, if the automaton is small and Graphviz is installed."""
    most = MOST_MERGED if is_on_strings(alphabet) else MOST_IN_A_PICTURE
    if diagram.n_states > MOST_IN_A_PICTURE or n_transitions > most:
        return None
    return rendered(dot_source(diagram, alphabet, names))


def rendered(lines: Iterator[bytes]) -> str | None:
    """SVG for a notebook, or None if the source is long or Graphviz fails."""
    try:
        source = list(islice(lines, 3 * MOST_IN_A_PICTURE))
        return None if next(lines, None) else drawn(b"".join(source), "svg", 10).decode()
    except (OSError, ValueError):
        return None
