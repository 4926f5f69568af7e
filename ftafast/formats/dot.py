"""Graphviz DOT: a circle for each state, and a box for each transition."""

from collections.abc import Iterator

from ..automaton import FTA
from ..listing import to_tuples
from .writing import backslash_quoted, writable

MOST_IN_A_PICTURE = 100  # states, and transitions


def write(automaton: FTA) -> Iterator[bytes]:
    symbols = {name: _label(name) for name, _ in automaton.alphabet}
    states = [_label(str(state)) for state in automaton.states]
    yield b"digraph automaton {\n  rankdir=BT;\n  node [shape=circle];\n"
    for number, label in enumerate(states):
        shape = ", shape=doublecircle" if automaton._diagram.is_final(number) else ""
        yield f"  s{number} [label={label}{shape}];\n".encode()
    yield b"  node [shape=box, style=filled, fillcolor=gray92, width=0, height=0];\n"
    transitions = to_tuples(automaton._diagram, automaton.alphabet, range(automaton.n_states))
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


def picture(automaton: FTA) -> str | None:
    """SVG, if the automaton is small and Graphviz is installed."""
    import subprocess

    if max(automaton.n_states, automaton.n_transitions) > MOST_IN_A_PICTURE:
        return None
    try:
        source = b"".join(write(automaton))
        drawn = subprocess.run(
            ["dot", "-Tsvg"], input=source, capture_output=True, check=True, timeout=10
        )
    except (OSError, ValueError, subprocess.SubprocessError):
        return None
    return drawn.stdout.decode()
