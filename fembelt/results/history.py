"""The history file: a row a step, appended as the run goes, so that memory does not grow with it."""

import csv
import io
from collections.abc import Iterator, Mapping
from pathlib import Path

from fembelt.errors import SetupError
from fembelt.reading.table import csv_text

Record = dict[str, float | str]
TEXT_COLUMNS = ("stage", "peak_place", "region", "contact")


def append_row(path: Path, row: Mapping[str, object]) -> int:
    """Returns the file's length."""
    line = io.StringIO()
    cells = (f"{value:.12g}" if isinstance(value, float) else value for value in row.values())
    csv.writer(line, lineterminator="\n").writerow(cells)
    try:
        with path.open("ab") as file:
            if not file.tell():  # only the header can hold users' text
                file.write(csv_text(list(row), []).encode())
            file.write(line.getvalue().encode())
            return file.tell()
    except OSError as error:
        raise SetupError(f"Cannot write {path}: {error.strerror}.") from error


def read_rows(path: Path) -> Iterator[Record]:
    """The rows of one of a folder's tables. An empty cell is NaN; a last line that was cut short is left out."""
    with path.open(encoding="utf-8-sig", errors="replace", newline="") as file:
        for row in csv.DictReader(line for line in file if line.endswith("\n")):
            yield {name: cell if name in TEXT_COLUMNS else float(cell or "nan") for name, cell in row.items()}
