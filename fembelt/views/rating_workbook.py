"""A power table as a spreadsheet laid out for a catalogue, with a chart that stays editable."""

import io
import math
from collections.abc import Callable
from pathlib import Path

from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from fembelt.display import heading, shown_in
from fembelt.fatigue import PowerTable, summarise
from fembelt.fatigue.belt import belt_speed
from fembelt.fatigue.summary import LABELS, TEST_LABELS
from fembelt.support.files import refuse_existing, replacing

__all__ = ["write_workbook"]

_HEADER = {"bold": True, "bg_color": "#DDE6F0", "border": 1, "align": "center", "text_wrap": True}
_CONSTANTS = (
    "mass_kg_per_m",
    "power_factor",
    "bending_constant_nm",
    "endurance_tension_n",
    "at_speed_m_per_s",
)


def write_workbook(table: PowerTable, path: str | Path, overwrite: bool = False) -> None:
    """Four sheets: the powers, their chart, the life that each cell stands for, and the tests behind them."""
    refuse_existing(Path(path), overwrite)
    content = io.BytesIO()
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with shown_in("metric"), Workbook(content, options) as book:
        header_row = _power_sheet(book, table)
        _chart_sheet(book, table, header_row)
        _life_sheet(book, table)
        _tests_sheet(book, table)
    with replacing(Path(path)) as scratch:
        scratch.write_bytes(content.getvalue())


def _power_sheet(book: Workbook, table: PowerTable) -> int:
    rating = table.rating
    sheet, row = _titled_sheet(book, "Power", table, f"power of one {table.length:g} mm belt at 180° wrap, W")
    figures = summarise(rating, table.length)
    for key in _CONSTANTS if rating.life_hours else _CONSTANTS[:-1]:
        sheet.write_string(row, 0, heading(*LABELS[key]))
        sheet.write_number(row, 3, figures[key])
        row += 1
    header_row = _grid(book, sheet, row + 1, table, lambda _rpm, _diameter, power: power)

    edge = len(table.diameters) + 2
    whole = book.add_format({"num_format": "#,##0"})
    sheet.set_column(edge, edge, 22)
    sheet.write_string(header_row, edge, f"{rating.belt.max_ribs} ribs, largest pulley", book.add_format(_HEADER))
    for row, powers in enumerate(table.power_w, header_row + 1):
        if rated := [power for power in powers if power]:
            sheet.write_number(row, edge, rating.belt.max_ribs * rated[-1], whole)
    return header_row


def _chart_sheet(book: Workbook, table: PowerTable, header_row: int) -> None:
    chart = book.add_chart({"type": "scatter", "subtype": "straight"})
    first, edge = header_row + 1, len(table.diameters) + 2
    names = {column: f"{diameter:g} mm" for column, diameter in enumerate(table.diameters, 1)}
    for column, name in [*list(names.items())[:254], (edge, ["Power", header_row, edge])]:
        # Each series spans only its own cells: a blank x would be drawn at 0, which a log axis lacks.
        rows = [
            row
            for row, powers in enumerate(table.power_w, first)
            if (any(powers) if column == edge else powers[column - 1])
        ]
        if rows:
            line = {"width": 1.25} | ({"color": "black", "dash_type": "dash"} if column == edge else {})
            x, y = (["Power", rows[0], index, rows[-1], index] for index in (column, 0))
            chart.add_series({"name": name, "categories": x, "values": y, "line": line})
    grid = {"visible": True, "line": {"color": "#D9D9D9"}}
    axis = {"log_base": 10, "major_gridlines": grid, "minor_gridlines": grid, "crossing": "min"}
    lowest = min(power for *_, power in table.cells())
    chart.set_x_axis(axis | {"name": "Power, W", "min": _decade(lowest)})
    chart.set_y_axis(axis | {"name": "Speed of the small pulley, rpm", "min": _decade(table.speeds_rpm[0])})
    # By reference: as a string, a belt's name could be taken for a formula.
    chart.set_title({"name": ["Power", 0, 0], "name_font": {"size": 13}})
    book.add_chartsheet("Chart").set_chart(chart)


def _life_sheet(book: Workbook, table: PowerTable) -> None:
    sheet, row = _titled_sheet(book, "Life", table, "life at the rated power, h")
    _grid(book, sheet, row, table, lambda rpm, diameter, _: table.rating.rated_hours(belt_speed(diameter, rpm)))


def _tests_sheet(book: Workbook, table: PowerTable) -> None:
    sheet, row = _titled_sheet(book, "Tests", table, "from the tests to the endurance tension")
    sheet.set_column(0, 0, 30)
    sheet.set_column(1, len(TEST_LABELS), 18)
    figures = summarise(table.rating, table.length)
    for key, label in LABELS.items():
        sheet.write_row(row, 0, [heading(*label), figures[key]])
        row += 1
    sheet.write_row(
        row + 1, 0, ["Test", *(heading(*label) for label in TEST_LABELS.values())], book.add_format(_HEADER)
    )
    for number, test in enumerate(figures["tests"], 1):
        sheet.write_row(row + 1 + number, 0, [number, *(test[key] for key in TEST_LABELS)])


def _titled_sheet(book: Workbook, name: str, table: PowerTable, subject: str) -> tuple[Worksheet, int]:
    """A sheet headed by the belt, its rated life and the warnings, and the first free row."""
    rating, sheet = table.rating, book.add_worksheet(name)
    sheet.set_paper(9)  # A4
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.hide_gridlines(2)
    title = f"{rating.belt.name}: {subject}" + (" (thesis mode, not for design)" if rating.mode == "thesis" else "")
    sheet.write_string(0, 0, title, book.add_format({"bold": True, "font_size": 14}))
    sheet.write_string(1, 0, rating.life_statement)
    for row, warning in enumerate(table.warnings, 2):
        sheet.write_string(row, 0, warning, book.add_format({"font_color": "#B00000"}))
    return sheet, len(table.warnings) + 3


def _grid(
    book: Workbook,
    sheet: Worksheet,
    row: int,
    table: PowerTable,
    value: Callable[[float, float, float], float],
) -> int:
    """Write `value(rpm, diameter, power)` for each rated cell, and return the row of the diameters."""
    header = book.add_format(_HEADER)
    shades = [book.add_format({"num_format": "#,##0", "bg_color": shade}) for shade in ("#FFFFFF", "#F2F2F2")]
    sheet.set_column(0, len(table.diameters), 9)
    sheet.write_string(row, 1, "Datum diameter of the small pulley, mm", book.add_format({"bold": True}))
    sheet.write_row(row + 1, 0, ["rpm", *table.diameters], header)
    sheet.repeat_rows(row, row + 1)
    for index, (rpm, powers) in enumerate(zip(table.speeds_rpm, table.power_w, strict=True)):
        cells = [power and value(rpm, each, power) for each, power in zip(table.diameters, powers, strict=True)]
        sheet.write_number(row + 2 + index, 0, rpm, header)
        sheet.write_row(row + 2 + index, 1, cells, shades[index // 5 % 2])
    return row + 1


def _decade(value: float) -> float:
    return 10 ** math.floor(math.log10(value))
