"""Numbers as people type them in data files."""

import math
import re

_DECIMAL = r"(?:[0-9]++(?:[.,][0-9]*+)?|[.,][0-9]++)(?:[eEdD][-+]?[0-9]++)?"
_NUMERAL = re.compile(rf"([-+]?) ?({_DECIMAL})(?: ?/ ?({_DECIMAL})| ?(%))?")
_PLAIN = str.maketrans(dict.fromkeys("−–—‐‑", "-") | dict.fromkeys("\xa0\u202f\u2009", " ") | {"⁄": "/"})
_POINTED = str.maketrans({",": ".", "d": "e", "D": "e"})


def read_number(text: str) -> float | None:
    """`.5`, `0,5`, `−1e-3`, `1/3` or `85%`. None for anything else, and for what is too large."""
    found = _NUMERAL.fullmatch((text if text.isascii() else text.translate(_PLAIN)).strip())
    if not found:
        return None
    sign, digits, divisor, percent = found.groups()
    value = float(sign + digits.translate(_POINTED))
    below = float(divisor.translate(_POINTED)) if divisor else 100.0 if percent else 1.0
    return value / below if below and math.isfinite(value / below) else None


def exact_text(x: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(x + 0.0).removesuffix(".0")
