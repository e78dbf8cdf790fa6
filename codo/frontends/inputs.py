"""From what a user names (a program, a data file, a bundled example or standard input) to a session that has run it."""

import os
import sys
from pathlib import Path

from codo.analysis.symmetry import as_written
from codo.formats import data, program
from codo.formats.entries import Entry, choose
from codo.formats.provenance import Provenance
from codo.frontends.examples import examples
from codo.geometry.shapes import Fractal, Shape
from codo.geometry.system import IFS
from codo.language.machine import BadSetting
from codo.language.session import Session
from codo.support.errors import CodoError, did_you_mean
from codo.support.files import read_source, read_stream
from codo.support.source import Source

STANDARD_INPUT = "<stdin>"


def find(name: str) -> Path:
    """A file of that name, else one with `.codo` added, else the bundled example."""
    for candidate in (name, name + ".codo"):
        if os.path.exists(candidate) and not os.path.isdir(candidate):
            return Path(candidate)
    bundled = examples()
    if example := bundled.get(name.lower().removesuffix(".codo")):
        return example.path
    if os.path.isdir(name):
        return Path(name)
    path = Path(name)
    nearby = os.listdir(path.parent)[:5000] if os.access(path.parent, os.R_OK) and path.parent.is_dir() else []
    hint = did_you_mean(path.name, [*nearby, *bundled]) or "codo examples lists the bundled programs"
    raise CodoError(f"there is no file or example called {name}", hint=hint)


def open_source(name: str) -> Source:
    """`-` is standard input."""
    if name != "-":
        return read_source(find(name))
    if sys.stdin is None:
        raise CodoError("there is no standard input to read")
    return read_stream(sys.stdin.buffer, STANDARD_INPUT)


def run(session: Session, source: Source, entry: str | int | None = None) -> str:
    """Run a program, or display one entry of a data file. Gives the text of a program that does the same."""
    if not data.is_data(source):
        if entry is not None:
            raise BadSetting(f"{source.name} is a program, so it has no entries to choose from")
        session.execute(source)
        return source.text
    session.execute(Source(source.name, "", source.path))  # notes the file, and refuses any settings
    chosen = choose(data.read_entries(source), entry, source.name)
    system = chosen.system()
    session.adopt(program.identifier(chosen.name), system, chosen.span)
    return program.write([(chosen.name, system)])


def provenance(session: Session, text: str) -> Provenance:
    return Provenance(text, {name: each.value for name, each in session.parameters.items()}, session.machine.seed)


def entries_of(source: Source, session: Session) -> list[Entry]:
    """The entries of a data file, or the systems of a program, which is run in the session."""
    if data.is_data(source):
        return data.read_entries(source)
    session.execute(source)
    return systems_of(session)


def systems_of(session: Session) -> list[Entry]:
    """Each IFS that has a name, then any other that is in the picture."""
    entries = [Entry(name, None, value) for name, value in session.names.items() if isinstance(value, IFS)]
    known = {entry.system().maps for entry in entries}
    waiting: list[Shape] = session.machine.displayed[::-1]
    seen = set()
    while waiting:
        if (shape := waiting.pop()) not in seen:
            seen.add(shape)
            waiting += reversed(shape.parts)
            if isinstance(shape, Fractal) and (system := as_written(shape.system)).maps not in known:
                known.add(system.maps)
                entries.append(Entry(f"IFS{len(entries) + 1}", shape.place, system))
    return entries
