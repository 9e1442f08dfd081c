"""The history file: a row a step, appended as the run goes, so that memory does not grow with it."""

import csv
from collections.abc import Iterator, Mapping
from pathlib import Path

from fembelt.reading.table import as_written, csv_text, marked_for_excel
from fembelt.support.files import appending
from fembelt.support.held import latest

Record = dict[str, float | str]
DIGITS = 12
TEXT_COLUMNS = ("stage", "peak_place", "region", "contact")


def append_row(path: Path, row: Mapping[str, object]) -> int:
    """Returns the file's length."""
    cells = [f"{value:.{DIGITS}g}" if isinstance(value, float) else value for value in row.values()]
    with appending(path) as file:
        text = csv_text(cells, []) if file.tell() else marked_for_excel(csv_text(list(row), [cells]))
        file.write(text.encode())
        return file.tell()


def read_rows(path: Path) -> Iterator[Record]:
    """The rows of one of a folder's tables. An empty cell is NaN; a last line that was cut short is left out."""
    with latest(path).open(encoding="utf-8-sig", errors="replace", newline="") as file:
        reader = csv.DictReader(line for line in file if line.endswith("\n"))
        reader.fieldnames = [as_written(name) for name in reader.fieldnames or ()]
        for row in reader:
            yield {
                name: as_written(cell) if name in TEXT_COLUMNS else float(cell or "nan") for name, cell in row.items()
            }
