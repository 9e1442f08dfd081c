"""What the calculations return: figures whose names carry their units, and that can show themselves."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, fields, is_dataclass
from html import escape
from typing import Any, ClassVar, NamedTuple

# fmt: off
_UNITS = {
    "_kg_m": "kg/m", "_m_s": "m/s", "_rad_s": "rad/s", "_mm": "mm", "_mm2": "mm^2", "_deg": "deg",
    "_rpm": "rpm", "_n": "N", "_kgf": "kgf", "_nm": "N*m", "_w": "W", "_kw": "kW", "_ps": "PS",
    "_hp": "hp", "_hz": "1/s"}
# fmt: on


class FigureTable(NamedTuple):
    title: str
    rows: Sequence[tuple[str, ...]]
    header: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Figures:
    """A figure that the inputs do not settle is None, and is left out of the tables."""

    title: ClassVar[str]
    warnings: tuple[str, ...] = ()

    def as_dict(self) -> dict[str, Any]:
        figures = asdict(self)
        warnings = figures.pop("warnings")
        return {**figures, "warnings": warnings}

    def tables(self) -> list[FigureTable]:
        """The plain figures in one table, then a table for each record or list of records."""
        plain, records = [], []
        for name, value in _items(self):
            if is_dataclass(value) or isinstance(value, tuple):
                records.append(_table_of(name, value if isinstance(value, tuple) else [value]))
            else:
                label, unit = _label(name)
                plain.append((label, f"{_text(value)} {unit}".strip()))
        return [FigureTable(self.title, plain), *records] if plain else records

    def _repr_html_(self) -> str:
        def row(cells: Sequence[str], tag: str) -> str:
            return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

        tables = (
            f"<table><caption>{escape(title)}</caption>{row(header, 'th') if header else ''}"
            f"{''.join(row(cells, 'td') for cells in rows)}</table>"
            for title, rows, header in self.tables()
        )
        return "".join(tables) + "".join(f"<p>Warning: {escape(warning)}</p>" for warning in self.warnings)


def _items(figures: Figures) -> Iterator[tuple[str, Any]]:
    for field in fields(figures):
        value = getattr(figures, field.name)
        if field.name != "warnings" and value is not None and value != ():
            yield field.name, value


def _table_of(name: str, records: Sequence[Any]) -> FigureTable:
    columns = [f.name for f in fields(records[0]) if any(getattr(r, f.name) is not None for r in records)]
    return FigureTable(
        _label(name)[0].capitalize(),
        [tuple(_text(getattr(record, column)) for column in columns) for record in records],
        tuple(", ".join(filter(None, _label(column))) for column in columns),
    )


def _label(name: str) -> tuple[str, str]:
    suffix = next((suffix for suffix in _UNITS if name.endswith(suffix)), "")
    return name.removesuffix(suffix).replace("_", " "), _UNITS.get(suffix, "")


def _text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.6g}" if abs(value) < 1e6 else f"{value:.0f}"
    if isinstance(value, tuple):
        return "; ".join(map(_text, value))
    return "-" if value is None else str(value)
