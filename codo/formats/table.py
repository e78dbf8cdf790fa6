"""Coefficient tables, as people paste them from a book or save them from a spreadsheet: one map a row."""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from codo.formats.entries import Entry, entry_of_rows
from codo.formats.numerals import exact_text, read_number
from codo.geometry.system import IFS
from codo.support.errors import CodoError, brief
from codo.support.source import Source, Span

_SEPARATORS = ("\t", ";", ",", "|", "&", " ")
_LETTERS = "abcdef"
_WEIGHT_NAMES = {"p", "prob", "probability", "probabilities", "weight", "weights"}
_THOUSANDS = re.compile(r"[-+−]?[1-9][0-9]{0,2},[0-9]{3}")
_EXPECTED = "expected one map a row: a b c d e f and perhaps p, where x' = ax + by + e and y' = cx + dy + f"


class Row(NamedTuple):
    span: Span
    cells: list[str]
    values: list[float | None]

    @property
    def numbers(self) -> int:
        return len(self.values) - self.values.count(None)


def read(source: Source) -> list[Entry]:
    scores = {each: sum(row.numbers >= 6 for row in islice(_rows(source, each), 300)) for each in _SEPARATORS}
    separator = max(scores, key=lambda each: scores[each])
    if not scores[separator]:
        separator = max(_SEPARATORS, key=lambda each: sum(row.numbers for row in islice(_rows(source, each), 300)))
    header, body = _header_and_body(source, list(_rows(source, separator)), spaced=separator == " ")
    if separator == " ":
        header = header and header._replace(cells=[cell for cell in header.cells if _role(cell)])
        body = [_longest_run(row) for row in body]
        _check_widths(body)
        if header and len(body[0].cells) == len(header.cells) + 1:
            header = header._replace(cells=["", *header.cells])
    columns, cautions = (_named_columns(header, body), []) if header else _plain_columns(body)
    _check_decimal_marks(body, columns)
    rows = [[_number(row, column) for column in columns] for row in body]
    return [entry_of_rows(Path(source.name).stem, body[0].span, rows, cautions)]


def write(systems: Sequence[tuple[str, IFS]]) -> str:
    [(_, system)] = systems
    rows: list[tuple[float, ...]] = list(system.maps)
    if system.weights:
        rows = [(*each, weight) for each, weight in zip(system.maps, system.weights, strict=True)]
    header = "a,b,c,d,e,f" + ",p" * bool(system.weights)
    return "".join(line + "\n" for line in [header, *(",".join(map(exact_text, row)) for row in rows)])


def _rows(source: Source, separator: str) -> Iterator[Row]:
    """The rows that hold anything."""
    lines = list(re.finditer(r"[^\n]*\n|[^\n]+", source.text))
    reader = csv.reader((line[0] for line in lines), delimiter=separator, skipinitialspace=True)
    first = 0
    while first < len(lines):
        span = Span(source, lines[first].start(), lines[first].start() + len(lines[first][0].rstrip()))
        if separator == " ":
            cells, first = (
                [cell.strip('"').rstrip(",;") for cell in re.sub(r"(?<=\d) %", "%", span.text).split()],
                first + 1,
            )
        else:
            try:
                cells = [cell.strip().strip("'‘’“”\u200b").removesuffix("\\\\") for cell in next(reader)]
            except csv.Error:
                raise CodoError(
                    "this row cannot be split into cells: it has a huge one, or an open quote", span
                ) from None
            if any(cell.count("\n") and cell.count(separator) >= 5 for cell in cells):
                raise CodoError("a quote opens in this row and swallows the next", span, hint="close it, or remove it")
            first = reader.line_num
        row = Row(span, cells, [read_number(cell) for cell in cells])
        if any(cell.strip("-=:_ ") for cell in cells) and not _is_comment(row):
            yield row


def _is_comment(row: Row) -> bool:
    """A spreadsheet's `#DIV/0!` and a label such as `#1` start with # too, but are part of a map's row."""
    first = row.cells[0]
    disabled = re.match(r"#(\s|$|-?[0-9]*\.)", first)
    return first.startswith("#") and not _is_header(row.cells) and (row.numbers < 4 or bool(disabled))


def _role(cell: str) -> str:
    """The coefficient that a heading names, if any."""
    word = re.sub(r"\s*\(.*|[:.]$|_[ik]$|ᵢ$|^#", "", cell[:40].lower()).strip()
    return "p" if word in _WEIGHT_NAMES else word if len(word) == 1 and word in _LETTERS else ""


def _is_header(cells: list[str]) -> bool:
    return len(set(map(_role, cells)) - {""}) >= 4


def _header_and_body(source: Source, rows: list[Row], *, spaced: bool) -> tuple[Row | None, list[Row]]:
    data = [index for index, row in enumerate(rows) if row.numbers >= 4]
    if not data:
        place = rows[0].span if rows else Span(source, 0, 0)
        raise CodoError("found no row of 6 or 7 numbers", place, hint=_EXPECTED)
    above, body, below = rows[: data[0]], rows[data[0] : data[-1] + 1], rows[data[-1] + 1 :]
    header = next((row for row in reversed(above) if _is_header(row.cells)), None)
    for row in [*(above[above.index(header) + 1 :] if header else above[-1:]), *below]:
        words = [cell for cell in row.cells if cell]
        if row.numbers >= 2 and 2 * row.numbers >= len(words):
            raise CodoError(f"this row has only {row.numbers} numbers", row.span, hint=_EXPECTED)
    if not header and above:
        words = [cell for cell in above[-1].cells if cell]
        if len(words) >= 6 and (not spaced or sum(len(word) <= 3 for word in words) >= max(5, len(words) - 2)):
            found = brief(" ".join(words), 60)
            raise CodoError(f"found the headings {found}, which are not a b c d e f", above[-1].span, hint=_EXPECTED)
    for row in body:
        if row.numbers < 4:
            raise CodoError("this row among the maps is not one: a file holds one table", row.span, hint=_EXPECTED)
    return header, body


def _longest_run(row: Row) -> Row:
    """Without the label before the numbers and the words after them."""
    runs = re.finditer("n+", "".join("w" if value is None else "n" for value in row.values))
    start, end = max((run.span() for run in runs), key=lambda span: span[1] - span[0])
    for beside in (*row.cells[max(start - 1, 0) : start], *row.cells[end : end + 1]):
        if re.match(r"[-+−]?[.,]?[0-9]", beside) and not re.fullmatch(r"[0-9]+(st|nd|rd|th|[):])", beside):
            raise CodoError(f"{brief(beside)} is not a number", row.span, hint=_EXPECTED)
    return Row(row.span, row.cells[start:end], row.values[start:end])


def _check_widths(body: list[Row]) -> None:
    for row in body:
        if len(row.cells) != len(body[0].cells):
            found = f"this row has {len(row.cells)} numbers together, and the first has {len(body[0].cells)}"
            raise CodoError(found, row.span, hint=_EXPECTED)


def _numeric_columns(body: list[Row]) -> list[int]:
    """Those that hold a number in at least half of the rows."""
    counts: dict[int, int] = {}
    for row in body:
        for column, value in enumerate(row.values):
            if value is not None:
                counts[column] = counts.get(column, 0) + 1
    return sorted(column for column, count in counts.items() if 2 * count >= len(body))


def _counts_rows(body: list[Row], column: int) -> bool:
    values = [row.values[column] if column < len(row.values) else None for row in body]
    return values[0] in (0, 1) and all(value == k for k, value in enumerate(values, int(values[0] or 0)))


def _named_columns(header: Row, body: list[Row]) -> list[int]:
    roles = [_role(cell) for cell in header.cells]
    for letter in _LETTERS + "p":
        if roles.count(letter) > 1 or (letter not in roles and letter != "p"):
            problem = f"{letter} twice" if letter in roles else f"no column {letter}"
            raise CodoError(f"the headings have {problem}", header.span, hint=_EXPECTED)
    for row in body:
        if any(value is not None for value in row.values[len(roles) :]):
            hint = "a decimal comma needs quotes, or semicolons between the cells"
            raise CodoError("this row has more numbers than there are headings", row.span, hint=hint)
    for column in _numeric_columns(body):
        if not roles[column] and not _counts_rows(body, column) and ("p" not in roles or not header.cells[column]):
            found = (
                f"the column {brief(header.cells[column]) or column + 1} holds numbers, and is none of a b c d e f p"
            )
            raise CodoError(found, header.span, hint="call it p if it holds the weights, or remove it")
    columns = [roles.index(letter) for letter in _LETTERS + "p" if letter in roles]
    no_weights = not any(cell for row in body for cell in row.cells[columns[-1] : columns[-1] + 1])
    return columns[:6] if no_weights else columns


def _plain_columns(body: list[Row]) -> tuple[list[int], list[str]]:
    columns, cautions = _numeric_columns(body), []
    if len(columns) == 8 and _counts_rows(body, columns[0]):
        del columns[0]
    elif len(columns) == 7 and _counts_rows(body, columns[0]) and (body[-1].values[columns[0]] or 0) >= 2:
        del columns[0]
        cautions.append("the first column is taken to number the rows; headings a b c d e f would make that sure")
    first = columns[0] if columns else 0
    for row in body:
        found = sum(value is not None for value in row.values[first:])
        if len(columns) not in (6, 7) or found > len(columns):
            raise CodoError(f"found {found} numbers in this row", row.span, hint=_EXPECTED)
    if len(columns) == 6 and columns[-1] - columns[0] != 5:
        raise CodoError("the six columns of numbers have another between them", body[0].span, hint=_EXPECTED)
    for row in body if len(columns) == 6 else ():
        for beside in (*row.cells[max(columns[0] - 1, 0) : columns[0]], *row.cells[columns[-1] + 1 : columns[-1] + 2]):
            if re.match(r"[-+−]?[0-9]*[.,][0-9]", beside):
                raise CodoError(f"{brief(beside)} is not a number", row.span, hint=_EXPECTED)
    return columns, cautions


def _check_decimal_marks(body: list[Row], columns: list[int]) -> None:
    cells = [(row.cells[column], row) for row in body for column in columns if column < len(row.cells)]
    if any("." in cell for cell, _ in cells):
        for cell, row in cells:
            if _THOUSANDS.fullmatch(cell):
                problem = f"{cell} is ambiguous: other numbers here have a decimal point"
                raise CodoError(problem, row.span, hint=f"write {cell.replace(',', '')} or {cell.replace(',', '.')}")


def _number(row: Row, column: int) -> float:
    if column >= len(row.cells) or not row.cells[column]:
        raise CodoError(f"this row has no number in column {column + 1}", row.span, hint=_EXPECTED)
    if (value := row.values[column]) is None:
        raise CodoError(f"{brief(row.cells[column])} is not a number", row.span, hint=_EXPECTED)
    return value
