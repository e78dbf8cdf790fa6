"""Everything that can be said about one IFS, as data and as text."""

from typing import Any

from codo.analysis.words import map_in_words
from codo.geometry.system import IFS


def report_of(name: str, system: IFS) -> dict[str, Any]:
    return {"name": name, "maps": [{"words": map_in_words(each)} for each in system.maps]}


def report_text(report: dict[str, Any]) -> str:
    return "\n".join([report["name"], *(f"  {k}  {each['words']}" for k, each in enumerate(report["maps"], 1))])
