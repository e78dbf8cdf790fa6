"""Systems written as a CODO program."""

import re
import unicodedata
from collections.abc import Sequence

from codo.formats.numerals import exact_text
from codo.geometry import notation
from codo.geometry.affine import Affine
from codo.geometry.system import IFS
from codo.syntax.tokens import RESERVED

DIGITS = 15  # as many as survive the trip through a ratio and an angle


def write(systems: Sequence[tuple[str, IFS]]) -> str:
    """Declares each system, and displays the first."""
    names: dict[str, IFS] = {}
    for number, (name, system) in enumerate(systems, 1):
        word = identifier(name)
        while word in names:
            word += f"_{number}"
        names[word] = system
    return "".join(_declaration(word, system) for word, system in names.items()) + f"Display({next(iter(names))})\n"


def identifier(name: str) -> str:
    """The nearest name that a program can use."""
    word = re.sub(r"\W+", "_", unicodedata.normalize("NFKC", name)).strip("_") or "F"
    if word.lower() in (*RESERVED, "weight", "deg", "ifs", "param") or not (word[0].isalpha() and word.isidentifier()):
        word = "F_" + re.sub(r"[^A-Za-z0-9_]", "", word)
    return word


def _map_text(m: Affine) -> str:
    text = notation.map_text(m, DIGITS)
    rounded_rotation = 1e-12 < abs(m.ratio - 1) < 1e-3  # it is known by its short coefficients, so they must stay
    return f"Matrix({', '.join(map(exact_text, m))})" if text.startswith("Matrix") or rounded_rotation else text


def _declaration(name: str, system: IFS) -> str:
    lines = [_map_text(each) for each in system.maps]
    if system.weights:
        lines = [f"{line} weight {exact_text(weight)}" for line, weight in zip(lines, system.weights, strict=True)]
    if system.condensation:
        lines.append("condensation " + notation.shape_text(system.condensation))
    return f"IFS {name} {{\n" + "".join(f"    {line}\n" for line in lines) + "}\n\n"
