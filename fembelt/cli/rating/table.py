"""A power table on the terminal, as JSON and in files."""

import shutil
import sys
from pathlib import Path

from fembelt.cli.output import print_json, tell, warn
from fembelt.display import figure, fixed_number, number, shown_unit
from fembelt.errors import InputError
from fembelt.fatigue import PowerTable, summarise
from fembelt.fatigue.belt import belt_speed
from fembelt.fatigue.summary import LABELS
from fembelt.support.files import refuse_existing, same_place

_WIDTH = 8  # characters of a column
_CONSTANTS = "mass_kg_per_m", "power_factor", "bending_constant_nm", "endurance_tension_n"


def write_power_table(table: PowerTable, csv: Path | None, xlsx: Path | None, force: bool) -> None:
    if csv and xlsx and same_place(csv, xlsx):
        raise InputError(f"--csv and --xlsx both name {csv}.")
    for path in filter(None, (csv, xlsx)):
        refuse_existing(path, force)
    if csv:
        from fembelt.reading import write_table

        rows = ([f"{value:.10g}" for value in cell] for cell in table.cells())
        write_table(csv, ("rpm", "diameter_mm", "power_w"), rows)
        tell(f"Wrote {csv}")
    if xlsx:
        from fembelt.views.rating_workbook import write_workbook

        write_workbook(table, xlsx, force)
        tell(f"Wrote {xlsx}")


def print_power_table(table: PowerTable, json: bool) -> None:
    rating = table.rating
    figures = summarise(rating, table.length)
    if json:
        cells = [
            {
                "rpm": rpm,
                "diameter_mm": diameter,
                "power_w": power,
                "life_hours": rating.rated_hours(belt_speed(diameter, rpm)),
            }
            for rpm, diameter, power in table.cells()
        ]
        print_json(figures | {"warnings": table.warnings, "cells": cells})
    else:
        mode = "thesis mode, not for design" if rating.mode == "thesis" else "physical mode"
        subject = f"{shown_unit('W')} for one {figure(table.length, 'mm')} belt"
        print(f"{rating.belt.name}, {mode}: {subject}, by rpm and by diameter ({shown_unit('mm')})")
        print(rating.life_statement)
        constants = ", ".join(f"{LABELS[key][0]} = {figure(figures[key], LABELS[key][1])}" for key in _CONSTANTS)
        print(constants + (f" at {figure(figures['at_speed_m_per_s'], 'm/s')}" if rating.life_hours else ""))
        _print_grid(table)
    warn(table.warnings)


def _print_grid(table: PowerTable) -> None:
    """In as many blocks of columns as the terminal needs."""
    count = len(table.diameters)
    columns = max(1, shutil.get_terminal_size().columns // _WIDTH - 1) if sys.stdout.isatty() else count
    for start in range(0, count, columns):
        print("\n" + _line(["rpm", *(number(diameter, "mm") for diameter in table.diameters[start : start + columns])]))
        for rpm, row in zip(table.speeds_rpm, table.power_w, strict=True):
            if any(powers := row[start : start + columns]):
                print(_line([f"{rpm:g}", *(fixed_number(power, "W", 0) if power else "" for power in powers)]))


def _line(cells: list[str]) -> str:
    return "".join(f" {cell:>{_WIDTH - 1}}" for cell in cells).rstrip()
