"""CSV as spreadsheets save it, and CSV that spreadsheets open without running any of it."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

from fembelt.reading.document import Document, fold
from fembelt.reading.text import guess_note, read_text
from fembelt.support.files import write_text
from fembelt.units import plain_text

MAX_BYTES = 2 * 1024 * 1024
MAX_ROWS = 50_000
MAX_TITLE_ROWS = 50

_NUMBER = re.compile(r"[-+]?[.,]?\d[\d.,' ]*([eE][-+]?\d+)?")
_GROUPED = r"[-+]?[1-9]\d{0,2}[%s]\d{3}(?![\d.,])"  # 1,270 or 1.270: decimals, or thousands?
_FORMULA_STARTS = ("=", "+", "-", "@", "\uff1d", "\uff0b", "\uff0d", "\uff20")
_TOTALS = ("total", "sum", "mean", "average", "合计", "合計", "平均")

_Lines = list[tuple[int, list[str]]]


@dataclass(frozen=True)
class Row:
    line: int
    cells: dict[str, str]  # by column, in the header's spelling; empty cells are left out


@dataclass(frozen=True)
class Table:
    """A unit in a heading, as in `diameter (mm)`, is moved from it to each bare number of that column."""

    source: str
    columns: tuple[str, ...]
    rows: tuple[Row, ...]
    notes: tuple[str, ...]

    def document(self) -> Document:
        """The rows as a list of dictionaries, for `validate` to check with their line numbers."""
        document = Document([row.cells for row in self.rows], self.source, notes=list(self.notes))
        for index, row in enumerate(self.rows):
            document.mark((index,), row.line)
        return document


def read_table(path: str | PathLike[str], is_column: Callable[[str], bool] | None = None) -> Table:
    """Read a CSV file. Its header is the early row with the most (folded) names that `is_column` accepts."""
    text, code_page = read_text(Path(path), MAX_BYTES)
    table = parse_table(text, str(path), is_column)
    if code_page and not repr([row.cells for row in table.rows]).isascii():
        return replace(table, notes=(*table.notes, guess_note(Path(path).name, code_page)))
    return table


def parse_table(text: str, source: str, is_column: Callable[[str], bool] | None = None) -> Table:
    """As `read_table`, from a file's text."""
    text = unicodedata.normalize("NFC", text)
    report = Document(None, source)
    if text.count("\n") > MAX_ROWS:
        raise report.error([((), f"too many rows: the limit is {MAX_ROWS}")])
    (header_line, header), *body = _from_header(text, is_column or (lambda name: True), report)
    headings = [_heading(cell) for cell in header]
    columns = [name for name, _ in headings if name]
    seen: set[str] = set()
    for name in columns:
        if fold(name) in seen:
            report.mistakes.append((header_line, (name,), "repeated column"))
        seen.add(fold(name))
    body = [(line, cells) for line, cells in body if cells != header]
    notes = []
    if body and fold(body[-1][1][0]).rstrip(":") in _TOTALS:
        notes.append(f"Line {body.pop()[0]} of {Path(source).name} sums up the rows above, and was left out.")
    marks = _decimal_marks(cell for _, cells in body for cell in cells)
    rows = tuple(_row(line, cells, headings, marks, report) for line, cells in body)
    if not rows:
        report.mistakes.append((header_line, (), "there are no rows below this header"))
    if report.mistakes:
        raise report.error()
    return Table(source, tuple(columns), rows, tuple(notes))


def csv_text(header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe; None is an empty cell."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_as_text, row) for row in (header, *rows))
    return text.getvalue()


def write_table(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    write_text(path, marked_for_excel(csv_text(header, rows)))


def marked_for_excel(text: str) -> str:
    """With the byte-order mark that Excel needs if any of it is not ASCII."""
    return text if text.isascii() else "\ufeff" + text


def as_written(cell: str) -> str:
    """A cell of `csv_text` without the apostrophes that guard it."""
    return re.sub(r"(?:^|(?<=[;\t\n]))'(?=[ \"]{0,9}[=+@-])", "", cell)


def _as_text(cell: object) -> object:
    if not isinstance(cell, str):
        return cell
    cell = cell.replace("\r", "\n")
    # Where the list separator is a semicolon or a tab, a spreadsheet starts a new cell after one.
    if ";" in cell or not cell.isprintable():
        cell = re.sub(r"(?<=[;\t\n])(?=[ \"]{0,9}[=+@-])", "'", cell)
    return "'" + cell if cell.lstrip().startswith(_FORMULA_STARTS) and not _NUMBER.fullmatch(cell) else cell


def _from_header(text: str, is_column: Callable[[str], bool], report: Document) -> _Lines:
    """The header and the rows below it, under the separator that finds the most columns."""

    def columns(cells: list[str]) -> int:
        names = (_heading(cell)[0] for cell in cells[:1000] if len(cell) < 200)
        return sum(name[:1].isalpha() and is_column(fold(name)) for name in names)

    def numbers_in(cells: list[str]) -> int:
        return sum(bool(_NUMBER.match(cell)) for cell in cells)

    def merit(lines: _Lines) -> tuple[int, int]:
        """A title may hold a comma or a column's name too, but only a header has numbers below it or its units."""
        header, below, further = [cells for _, cells in lines] + [[]] * (3 - len(lines))
        if len(below) > 1 and not numbers_in(below) and not columns(below):
            below = further
        return columns(header), numbers_in(below)

    candidates = []
    for separator in "\t;,|\uff0c\uff1b":
        lines = _split(text, separator, report) if separator in text or separator == ";" else []
        for start in range(min(len(lines), MAX_TITLE_ROWS)):
            named, numbers = merit(lines[start : start + 3])
            if named and not any(_NUMBER.fullmatch(cell) for cell in lines[start][1]):
                candidates.append(((named + min(named, numbers), -lines[start][0]), lines[start:]))
    if not candidates:
        raise report.error([((), "found no header row that names the columns")])
    return max(candidates, key=lambda candidate: candidate[0])[1]


def _split(text: str, separator: str, report: Document) -> _Lines:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    lines, line = [], 1
    try:
        for cells in reader:
            cells = [" ".join(cell.split()) for cell in cells]
            if any(cells) and not re.match(r"#( |$)|sep=", cells[0], re.IGNORECASE):
                lines.append((line, cells))
            line = reader.line_num + 1
    except csv.Error as error:
        message = f"not valid CSV ({error}). Is a quote left open?"
        raise Document(None, report.source, mistakes=[(line, (), message)]).error() from None
    return lines


def _heading(cell: str) -> tuple[str, str]:
    """A column's name and its unit."""
    match = re.fullmatch(r"(.*\S) ?[(\[]([^()\[\]]{1,30})[)\]]", plain_text(cell[:200]))
    return (match[1], match[2].strip("- ")) if match else (cell, "")


def _decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks of the numbers that leave no doubt."""
    plain = (re.match(r"[-+]?\d+([.,])\d+(?![\d.,])", cell) for cell in cells)
    return {match[1] for match in plain if match and not re.match(_GROUPED % ".,", match[0])}


def _row(line: int, cells: list[str], headings: list[tuple[str, str]], marks: set[str], report: Document) -> Row:
    named = {}
    for index, cell in enumerate(cells):
        name, unit = headings[index] if index < len(headings) else ("", "")
        if not cell or (not name and index == 0):  # a data frame's index has no heading
            continue
        if not name:
            hint = "if a number has a comma in it, put it in quotes or use a decimal point"
            report.mistakes.append((line, (), f"cell {index + 1} has no heading above it; {hint}"))
            break
        cell = cell.removeprefix("'")
        if not cell.isascii() and _NUMBER.fullmatch(plain := plain_text(cell)):
            cell = plain
        if "," in marks and re.match(_GROUPED % ".", cell):
            message = f"the point in {cell[:40]} could mark decimals or thousands, as other numbers have commas"
            report.mistakes.append((line, (name,), message))
        if len(marks) == 1 and re.match(_GROUPED % ",", cell):
            cell = cell.replace(",", "." if "," in marks else "", 1)
        named[name] = f"{cell} {unit}" if unit and _NUMBER.fullmatch(cell) else cell
    return Row(line, named)
