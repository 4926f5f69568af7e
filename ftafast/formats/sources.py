"""Reading automata from a path, an open file or text."""

from __future__ import annotations

import io
import os
import warnings
from collections.abc import Callable
from functools import partial
from numbers import Real
from typing import IO, Any

from ..core.automaton import FTA
from ..errors import InputError, ReadWarning
from ..runtime.checks import shown
from ..runtime.limits import Memory, budget
from ..system.files import Path
from ._scanning import ScanError
from .decoding import as_utf8, located, read_bytes
from .detection import checked_dialect, readings
from .dialects import jflap
from .reading import Reading, Wishes

Choice = Callable[[dict[str, Reading]], list[str]]
Loaded = tuple[dict[str, FTA], list[str]]  # and what to warn of


def read(
    source: Path | IO[Any],
    *,
    name: str | None = None,
    min_weight: float | None = None,
    dialect: str | None = None,
    encoding: str | None = None,
    max_memory: Memory = None,
) -> FTA:
    """Read an automaton. The content gives the format, and gzip is unpacked.

    Parameters
    ----------
    source : path or open file
        In a format of Timbuk, AutoQ, VATA, the DFTA tool, Mata, Alto, Tiburon, the Berkeley parser,
        RABIT, OpenFst or JFLAP, or an .fta file.
    name : str, optional
        Which automaton, if the file has several.
    min_weight : float, optional
        Rules that weigh less are left out, and no warning is given of weights. A rule without a
        weight weighs 1. It is for the formats of Alto, Tiburon and the Berkeley parser, and .fta.
    dialect : str, optional
        Whose file it is, where two tools would read it differently: "openfst", "k2", "foma",
        "hfst" or "pyfoma" for AT&T text, "timbuk" or "libvata", or "alto".
    encoding : str, optional
        Such as "cp1252" or "utf-16". By default UTF-8, with or without a byte-order mark.
    max_memory
        See [limits](../library.md#limits-and-errors).

    Returns
    -------
    FTA
        Without epsilon rules or weights. A ReadWarning says what was dropped, or names a slip.

    Raises
    ------
    ParseError
        If the file is malformed, or `name` does not pick one automaton. It lists their names.
    LimitError
        If the file is over 2 GiB, or the work reaches `max_memory`.
    OSError
        If the file cannot be opened.

    Examples
    --------
    >>> ftafast.write(ftafast.FTA([("a", (), 0), ("f", (0, 0), 1)], [1]), "m.tmb.gz")
    >>> ftafast.read("m.tmb.gz")
    <FTA: 2 states, 2 transitions, 2 symbols>
    """
    wishes = checked_wishes(min_weight, dialect, encoding)
    (automaton,) = warned(load(source, partial(named, name), wishes, max_memory)).values()
    return automaton


def read_all(
    source: Path | IO[Any],
    *,
    min_weight: float | None = None,
    dialect: str | None = None,
    encoding: str | None = None,
    max_memory: Memory = None,
) -> dict[str, FTA]:
    """Read every automaton of a file.

    Parameters
    ----------
    source : path or open file
        As for `read`.
    min_weight : float, optional
        As for `read`.
    dialect, encoding : str, optional
        As for `read`.
    max_memory
        See [limits](../library.md#limits-and-errors).

    Returns
    -------
    dict
        By name, in the file's order. One without a name gets its position, from "1". A repeated
        name gets "~2", "~3" and so on after it.

    Raises
    ------
    ParseError, LimitError, OSError
        As for `read`.

    Examples
    --------
    >>> import io
    >>> text = "Automaton x Final States q Transitions a -> q Automaton y Final States Transitions"
    >>> list(ftafast.read_all(io.StringIO(text)))
    ['x', 'y']
    """
    return warned(load(source, list, checked_wishes(min_weight, dialect, encoding), max_memory))


def parse(
    text: str | bytes,
    *,
    name: str | None = None,
    min_weight: float | None = None,
    dialect: str | None = None,
    encoding: str | None = None,
    max_memory: Memory = None,
) -> FTA:
    """`read` for the contents of a file.

    Parameters
    ----------
    text : str or bytes
        Bytes may be gzipped.
    name : str, optional
        Which automaton, if the text has several.
    min_weight : float, optional
        As for `read`.
    dialect, encoding : str, optional
        As for `read`.
    max_memory
        See [limits](../library.md#limits-and-errors).

    Returns
    -------
    FTA
        As from `read`.

    Raises
    ------
    ParseError, LimitError
        As for `read`.

    Examples
    --------
    >>> ftafast.parse("Final States q Transitions a -> p f(p,p) -> q").accepts("f(a,a)")
    True
    """
    content = text if isinstance(text, str) else io.BytesIO(text)
    wishes = checked_wishes(min_weight, dialect, encoding)
    loaded = budget(max_memory=max_memory).run(
        _load, content, "<text>", partial(named, name), wishes
    )
    (automaton,) = warned(loaded).values()
    return automaton


def checked_wishes(min_weight: Any, dialect: str | None, encoding: str | None) -> Wishes:
    is_number = isinstance(min_weight, Real) and not isinstance(min_weight, bool)
    if min_weight is not None and not (is_number and 0 <= min_weight < 1e300):
        raise InputError(f"min_weight must be a number from 0 up, not {shown(min_weight)}")
    min_weight = None if min_weight is None else float(min_weight)
    return Wishes(min_weight, checked_dialect(dialect), encoding)


def load(source: Path | IO[Any], choose: Choice, wishes: Wishes, max_memory: Memory) -> Loaded:
    limits = budget(max_memory=max_memory)
    if hasattr(source, "read"):
        name = getattr(source, "name", None)
        return limits.run(
            _load, source, name if isinstance(name, str) else "<file>", choose, wishes
        )
    if isinstance(source, str) and "\n" in source:
        raise InputError("read() takes a path or an open file; for text there is parse()")
    with open(os.fspath(source), "rb") as file:
        return limits.run(_load, file, os.fsdecode(source), choose, wishes)


def warned(loaded: Loaded) -> dict[str, FTA]:
    automata, messages = loaded
    for message in messages:
        warnings.warn(message, ReadWarning, stacklevel=3)
    return automata


def named(name: str | None, found: dict[str, Reading]) -> list[str]:
    if name in found:
        return [name]
    names = list(found)
    if name is None and len(names) == 1:
        return names
    listed = ", ".join(map(shown, names[:100])) + ", ..." * (len(names) > 100)
    if name is not None:
        raise ScanError(f"no automaton is named {shown(name)}; the file has {listed}", 0)
    raise ScanError(
        f"the file has {len(names):,} automata; pick one by name (--automaton): {listed}",
        found[names[1]].start,
    )


def _load(source: str | IO[Any], file_name: str, choose: Choice, wishes: Wishes) -> Loaded:
    content = source if isinstance(source, str) else read_bytes(source, file_name)
    # XML says itself how it is encoded.
    xml = content if isinstance(content, bytes) and not wishes.encoding else b""
    text = xml if jflap.recognizes(xml) else as_utf8(content, file_name, wishes.encoding)
    try:
        is_xml = jflap.recognizes(text)
        found = _by_name(
            jflap.read(text, is_decoded=not xml) if is_xml else readings(text, file_name, wishes)
        )
        automata = {name: found[name].automaton() for name in choose(found)}
    except ScanError as error:
        raise located(error.args[0], file_name, text, error.args[1]) from None
    slips = [slip for name in automata for slip in found[name].warnings.values()]
    return automata, [str(located(cause, file_name, text, at)) for cause, at in slips]


def _by_name(all_readings: list[Reading]) -> dict[str, Reading]:
    found: dict[str, Reading] = {}
    repeats = {reading.name: 1 for reading in all_readings}
    for position, reading in enumerate(all_readings, 1):
        name = stem = reading.name or str(position)
        while name in found or (name != reading.name and name in repeats):
            repeats[stem] = repeats.get(stem, 1) + 1
            name = f"{stem}~{repeats[stem]}"
        found[name] = reading
    return found
