"""Graphviz DOT: a circle for each state, and a box for each transition."""

from collections.abc import Iterator, Sequence

from .._kernels.diagram import Diagram
from .alphabet import Alphabet
from .listing import State, to_tuples
from .names import backslash_quoted, distinct_texts, writable

MOST_IN_A_PICTURE = 100  # states, and transitions


def dot_source(diagram: Diagram, alphabet: Alphabet, names: Sequence[State]) -> Iterator[bytes]:
    texts = distinct_texts(name for name, _ in alphabet)
    symbols = {name: _label(text) for name, text in texts.items()}
    states = [_label(text) for text in distinct_texts(names).values()]
    yield b"digraph automaton {\n  rankdir=BT;\n  node [shape=circle];\n"
    for number, label in enumerate(states):
        shape = ", shape=doublecircle" if diagram.is_final(number) else ""
        yield f"  s{number} [label={label}{shape}];\n".encode()
    yield b"  node [shape=box, style=filled, fillcolor=gray92, width=0, height=0];\n"
    transitions = to_tuples(diagram, alphabet, range(diagram.n_states))
    for number, (name, children, target) in enumerate(transitions):
        lines = [f"  t{number} [label={symbols[name]}];\n"]
        for position, child in enumerate(children, 1):
            label = f", label={position}, fontsize=10" if len(children) > 1 else ""
            lines.append(f"  s{child} -> t{number} [arrowhead=none{label}];\n")
        yield "".join([*lines, f"  t{number} -> s{target};\n"]).encode()
    yield b"}\n"


def _label(name: str) -> str:
    """Graphviz reads backslashes and HTML entities even within quotes."""
    return backslash_quoted(writable(name).replace("&", "&amp;"))


def svg(
    diagram: Diagram, alphabet: Alphabet, names: Sequence[State], n_transitions: int
) -> str | None:
    """SVG, if the automaton is small and Graphviz is installed."""
    import subprocess

    if max(diagram.n_states, n_transitions) > MOST_IN_A_PICTURE:
        return None
    try:
        source = b"".join(dot_source(diagram, alphabet, names))
        drawn = subprocess.run(
            ["dot", "-Tsvg"], input=source, capture_output=True, check=True, timeout=10
        )
    except (OSError, ValueError, subprocess.SubprocessError):
        return None
    return drawn.stdout.decode()
