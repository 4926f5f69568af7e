"""Runs Graphviz's `dot`."""

from ..errors import InputError


def drawn(source: bytes, kind: str, seconds: float | None = None) -> bytes:
    """The picture of a DOT source, as a file of a `kind` such as "svg"."""
    import subprocess

    try:
        done = subprocess.run(
            ["dot", f"-T{kind}"], input=source, capture_output=True, check=False, timeout=seconds
        )
    except FileNotFoundError:
        raise InputError(
            f"a .{kind} file needs Graphviz's dot; install it, or write .dot"
        ) from None
    except subprocess.TimeoutExpired:
        raise InputError(f"Graphviz took over {seconds} seconds") from None
    if done.returncode:
        raise InputError(f"Graphviz failed: {done.stderr.decode(errors='replace')[:200]}")
    return done.stdout
