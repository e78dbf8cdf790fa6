"""Where the grammar and the bundled programs are: inside an installed package, or beside a checkout's."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent
_ROOT = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent

GRAMMAR = _ROOT / "grammar" / "codo.lark"
PROGRAMS = _ROOT / "programs"
