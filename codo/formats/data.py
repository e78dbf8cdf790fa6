"""Which reader or writer of systems a file needs."""

import importlib
import re
from collections.abc import Sequence
from pathlib import Path

from codo.formats.entries import Entry
from codo.geometry.system import IFS
from codo.support.errors import CodoError, brief
from codo.support.source import Source

READERS = {".ifs": "fractint", ".flame": "flame", ".flam3": "flame", ".csv": "table", ".tsv": "table", ".txt": "table"}
WRITERS = {".codo": "program", ".ifs": "fractint", ".flame": "flame", ".flam3": "flame", ".csv": "table"}

_NUMBER_ROW = re.compile(r"^[^\n(=#]{0,20}?(?:[-+−]?[0-9.]++[ \t,;]++){5}[-+−]?[0-9.]", re.MULTILINE)


def is_data(source: Source) -> bool:
    """By the extension. Text with none that we know is data if it is XML, or has rows of numbers and no program."""
    suffix = Path(source.name).suffix.lower()
    if suffix == ".codo" or (suffix in READERS and suffix != ".txt"):
        return suffix != ".codo"
    head = source.text[:20_000]
    if head.lstrip().startswith("<"):
        return True
    looks_like_program = re.search(
        r"\b(Display|Print|Assert|Scale|Matrix)\(|^[ \t]*+\w++ *= *[\[({]", head, re.I | re.M
    )
    return not looks_like_program and (suffix == ".txt" or bool(_NUMBER_ROW.search(head)))


def read_entries(source: Source) -> list[Entry]:
    suffix = Path(source.name).suffix.lower()
    reader = READERS.get(suffix, "table")
    if reader == "table" and suffix not in (".csv", ".tsv"):
        if source.text.lstrip().startswith("<"):
            reader = "flame"
        elif re.search(r"\{\s*(;.*\s*)*+[-+]?\.?[0-9]", source.text[:20_000]):
            reader = "fractint"
    entries: list[Entry] = importlib.import_module(f"codo.formats.{reader}").read(source)
    return entries


def systems_text(systems: Sequence[tuple[str, IFS]], suffix: str) -> str:
    """The text of a file with that extension, which must be in `WRITERS`."""
    for name, system in systems if suffix != ".codo" else ():
        if system.condensation:
            raise CodoError(
                f"{brief(name)} has a condensation set, which a {suffix} file cannot hold", hint="write .codo"
            )
    text: str = importlib.import_module(f"codo.formats.{WRITERS[suffix]}").write(systems)
    return text
