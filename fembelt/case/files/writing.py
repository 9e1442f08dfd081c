"""From a case back to a file, with its defaults filled in."""

import io
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel
from pydantic.fields import FieldInfo
from ruamel.yaml import YAML
from ruamel.yaml.scalarstring import LiteralScalarString

from fembelt.case.pulleys.movers import Tensioner
from fembelt.case.pulleys.pulley import Pulley
from fembelt.case.schedule import as_csv
from fembelt.case.settings import Run
from fembelt.reading.fields import Quantity
from fembelt.units import format_quantity

_DRIVE = ("belt", "materials", "pulleys", "contact", "mount", "run")
ORDER = ("name", "units", *_DRIVE, "mesh", "solver", "checks", "references")
_NEVER_WRAP = 10_000  # columns
_MOST_LISTED_ROWS = 50  # of a schedule: a longer one is written as a table, as a case file may have only so many keys


def case_to_yaml(case: BaseModel) -> str:
    """A case file that reads back as exactly `case`."""
    yaml, text = YAML(), io.StringIO()
    yaml.width = _NEVER_WRAP
    yaml.indent(mapping=2, sequence=4, offset=2)
    typed = as_typed(case)
    if len(rows := typed.get("run", {}).get("schedule", ())) > _MOST_LISTED_ROWS:
        typed["run"]["schedule"] = LiteralScalarString(as_csv(rows))
    yaml.dump(typed, text)
    return text.getvalue()


def as_typed(case: BaseModel) -> dict[str, Any]:
    """The case as plain data, each quantity with its unit."""
    typed = _typed(case, None)
    # Left out where they say nothing, so that the text, by which a sweep knows its finished points, is as it ever was.
    unsaid = {"checks": True, "units": "metric", "references": []}
    return {key: typed[key] for key in ORDER if key in typed and typed[key] != unsaid.get(key)}


def _typed(value: Any, quantity: Quantity | None) -> Any:
    if isinstance(value, BaseModel):
        quantities = {key: _quantity(field) for key, field in type(value).model_fields.items()}
        quantities |= value.quantities if isinstance(value, Tensioner) else {}
        derived = value.derived_keys if isinstance(value, Pulley | Run) else ()
        return {
            key: _typed(part, quantities.get(key)) for key, part in value if part is not None and key not in derived
        }
    if isinstance(value, dict):
        return {key: _typed(part, None) for key, part in value.items()}
    if isinstance(value, tuple):
        return [_typed(part, None) for part in value]
    if isinstance(value, Path):
        return value.as_posix()
    return format_quantity(value, quantity.kind, quantity.written_in) if quantity else value


def _quantity(field: FieldInfo) -> Quantity | None:
    optional = [mark for choice in get_args(field.annotation) for mark in get_args(choice)]
    return next((mark for mark in (*field.metadata, *optional) if isinstance(mark, Quantity)), None)
