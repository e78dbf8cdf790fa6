"""The table of built-ins. Importing a topic's module enters its built-ins, in the order of the reference."""

# isort: off
from codo.language.builtins import output, numbers, points, maps, figures, arranging, styles, fractals, measures

# isort: on
from codo.language.builtins.table import BUILTINS

__all__ = ["BUILTINS", "arranging", "figures", "fractals", "maps", "measures", "numbers", "output", "points", "styles"]
