"""Writes docs/builtins.md from the table of built-ins."""

from pathlib import Path

from codo.language.builtins import BUILTINS
from codo.language.builtins.table import Builtin

PAGE = Path(__file__).resolve().parent.parent / "docs" / "builtins.md"
HEAD = """# Built-ins

<!-- Generated from codo/language/builtins by `make reference`. -->

Names match in any letter case, and a program may reuse any of them. Arguments may be passed by name. Where a built-in
wants several points, one list serves; where it wants a vector, `(1, 0)` serves. `colors` and `by` are described under
[Colouring](drawing.md#colouring), and the analysis built-ins in depth under [Analysis](analysis.md).
"""


def rows(builtin: Builtin) -> list[str]:
    forms = [(form.signature, form.summary) for form in builtin.forms] or [(builtin.name, builtin.summary)]
    examples = [f"`{builtin.example.removeprefix('# With such a file at hand: ')}`", *[""] * (len(forms) - 1)]
    return [f"| `{form}` | {summary} | {example} |" for (form, summary), example in zip(forms, examples, strict=True)]


def page() -> str:
    lines = [HEAD]
    for topic in dict.fromkeys(builtin.topic for builtin in BUILTINS.values()):
        lines += [f"## {topic}", "", "| Form | Meaning | Example |", "|---|---|---|"]
        lines += [row for builtin in BUILTINS.values() if builtin.topic == topic for row in rows(builtin)]
        lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
