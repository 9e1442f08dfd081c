"""The case file's JSON Schema, and the reference table of docs/keys.md, which is made from it."""

from collections.abc import Iterator
from typing import Any

from fembelt.case.belt import toothed
from fembelt.case.belt.marked import SIZE_KEYS
from fembelt.case.belt.standard import MATERIAL_NAMES
from fembelt.case.files.writing import ORDER
from fembelt.case.materials.models import MODELS
from fembelt.case.model import Case
from fembelt.case.pulleys.pulley import DIAMETERS
from fembelt.case.schedule import MAX_ROWS
from fembelt.case.settings import MOUNT_TARGETS
from fembelt.catalogue.sections import section_names
from fembelt.catalogue.toothed import tooth_profiles

__all__ = ["case_schema", "reference_table"]

Schema = dict[str, Any]


def case_schema() -> Schema:
    """The models' own schema, widened by the short forms that their validators accept."""
    schema = Case.model_json_schema()
    groups = schema["$defs"]
    for group in (schema, *groups.values()):
        for key in group["properties"].values():
            key.pop("title", None)
            if isinstance(key.get("default"), dict):
                del key["default"]
    schema["properties"] = {key: schema["properties"][key] for key in ORDER}

    names = {"enum": [*section_names(), *tooth_profiles(), "GT2"]}
    section = groups["Belt"]["properties"]["section"]
    section["anyOf"] = [{"enum": [*names["enum"], *SIZE_KEYS]}, {"$ref": section.pop("$ref")}]
    groups["Belt"]["anyOf"] = [{"required": ["marking"]}, {"required": groups["Belt"].pop("required")}]
    belt = schema["properties"]["belt"]
    belt["anyOf"] = [{"type": "string"}, {"$ref": belt.pop("$ref")}]
    groups["Section"]["properties"]["name"]["anyOf"] = [names]
    groups["Section"]["anyOf"] = [{"required": ["name"]}, {"required": groups["Section"].pop("required")}]

    for model in MODELS.values():
        groups[model.__name__]["required"].insert(0, "model")
        del groups[model.__name__]["properties"]["model"]["default"]
    # A standard belt's materials are changed one constant at a time.
    constants = {key: value for model in MODELS.values() for key, value in groups[model.__name__]["properties"].items()}
    some = {"properties": constants | {"model": {"enum": list(MODELS)}}, "additionalProperties": False}
    groups["StandardMaterial"] = {"type": "object"} | some
    schema["properties"]["materials"]["properties"] = {
        name: {"$ref": "#/$defs/StandardMaterial"} for name in (*MATERIAL_NAMES, *toothed.MATERIAL_NAMES)
    }

    mount = groups["Mount"]
    mount["properties"]["center_distance"] = mount["properties"]["centre_distance"]
    targets = [{"required": [key]} for key in (*MOUNT_TARGETS, "center_distance")]
    mount["oneOf"] = [*targets, {"not": {"anyOf": targets}}]
    groups["Pulley"]["anyOf"] = [{"required": [key]} for key in (*DIAMETERS, "teeth", "axial_force")]
    run = groups["Run"]
    run["oneOf"] = [{"required": run.pop("required")}, {"required": ["schedule"]}]
    rows = run["properties"]["schedule"].pop("anyOf")[0]
    run["properties"]["schedule"] |= rows | {"type": ["array", "string"], "minItems": 2, "maxItems": MAX_ROWS}
    return {"$schema": "https://json-schema.org/draft/2020-12/schema"} | schema


def reference_table() -> str:
    """Every key as a row of Markdown."""
    schema = case_schema()
    rows = ["| key | takes | default | meaning |", "|---|---|---|---|"]
    rows += ["| " + " | ".join(row) + " |" for row in dict.fromkeys(_rows(schema, "", schema["$defs"]))]
    return "\n".join(rows) + "\n"


def _rows(group: Schema, above: str, groups: dict[str, Schema]) -> Iterator[tuple[str, str, str, str]]:
    if isinstance(named := group.get("additionalProperties"), dict):
        yield from _rows(groups[named["$ref"].split("/")[-1]], f"{above}NAME.", groups)
    for name, key in group["properties"].items():
        if name == "center_distance":
            continue
        inner = key.get("items") or key.get("additionalProperties") or key
        forms = inner.get("anyOf", []) if "x-takes" not in inner else []
        below = [groups[form["$ref"].split("/")[-1]] for form in (inner, *forms) if "$ref" in form]
        default = "required" if name in group.get("required", ()) else _default(key)
        meaning = key.get("description", group.get("description", "") if name == "model" else "")
        takes = "list" if "items" in key else "keys" if below else _takes((forms or [inner])[0])
        yield f"`{above}{name}`", takes, default, meaning
        step = ".N." if "items" in key else ".NAME." if "additionalProperties" in key else "."
        for subgroup in below:
            yield from _rows(subgroup, above + name + step, groups)


def _takes(form: Schema) -> str:
    if choices := form.get("enum") or ("const" in form and [form["const"]]):
        return ", ".join(f"`{choice}`" for choice in choices)
    return form.get("x-takes") or {"boolean": "`true`, `false`", "string": "path"}[form["type"]]


def _default(key: Schema) -> str:
    default = key.get("default")
    return "" if default in (None, []) else f"`{str(default).lower() if isinstance(default, bool) else default}`"
