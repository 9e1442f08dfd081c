"""A field of the form: what it shows, and the action that takes what is entered in it."""

from collections.abc import Mapping
from typing import Any

from fembelt.designer.quantities import Unit, in_a_field
from fembelt.designer.sketch import Sketch
from fembelt.display import shown_unit

Field = dict[str, Any]


def field(key: str, label: str, value: str, action: Mapping[str, Any], unit: Unit = "", **more: Any) -> Field:
    """`key` is the case's, by which a mistake finds its field. A `hint` stands in an empty one."""
    shown = shown_unit(unit).replace("^2", "²")
    return {"key": key, "label": label, "value": value, "unit": shown, "action": action, **more}


def choice(
    key: str, label: str, value: str, action: Mapping[str, Any], choices: Mapping[str, str], **more: Any
) -> Field:
    """`choices` are the words for each value. The present one is among them in any case."""
    others = {} if value in choices else {value: value}
    return field(key, label, value, action, choices=[*others.items(), *choices.items()], **more)


def of_the_case(sketch: Sketch, key: str, label: str, unit: Unit = "", **more: Any) -> Field:
    """For a dotted key that is simply set."""
    value = in_a_field(sketch.typed(*key.split(".")), unit)
    return field(key, label, value, {"do": "set", "key": key, "unit": unit}, unit, **more)
