"""Built-ins: reading files."""

from __future__ import annotations

from codo.formats.data import read_entries
from codo.formats.entries import choose
from codo.geometry.system import IFS
from codo.language.builtins.table import Topic
from codo.language.machine import Machine
from codo.language.values import code_of, whole_number
from codo.support.errors import CodoError
from codo.support.files import read_source

define = Topic("Iterated function systems", cost=100)


@define("Load(file, entry = the only one)", example='# With such a file at hand: Load("fractint.ifs", "fern")')
def load(machine: Machine, file: str, entry: str | float | None = None) -> IFS:
    """An IFS from a Fractint collection, a flame or a table. The path is relative to this program's file. `entry`
    is a name or a number."""
    assert machine.place
    wanted = whole_number(entry) if isinstance(entry, float) else entry
    if entry is not None and wanted is None:
        raise CodoError(f"an entry is a name or a whole number, not {code_of(entry)}")
    path = machine.path_to(file, machine.place.source)
    try:
        if path not in machine.loaded:
            source = read_source(path)
            machine.meter.spend(len(source.text) // 2)
            machine.loaded[path] = read_entries(source)
        machine.meter.spend(len(machine.loaded[path]))
        return choose(machine.loaded[path], wanted, file).system()
    except CodoError as error:
        if error.diagnostic.span:
            error.diagnostic.trace.append(("loaded", machine.place))
        raise
