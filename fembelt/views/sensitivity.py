"""How sure the figures are, as text: for the terminal, the report and the designer."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from fembelt.display import figure, fixed, percent

Study = Mapping[str, Any]
Line = tuple[str, str]

TITLE = "How sure the figures are"

# Units as a case file has them, and as they are shown.
_SHOWN = {"W/m^2/K": "W/(m^2 K)", "N*m": "N m", "kg*m^2": "kg m^2", "N*m*s/rad": "N m s/rad"}
_LARGE_FORCE = 1e4  # N, from which kN are shown


class TextTable(NamedTuple):
    title: str
    header: list[str]
    rows: list[list[str]]


def shown_figures(study: Study) -> dict[str, Mapping[str, Any]]:
    return {key: found for key, found in study["figures"].items() if found["is_shown"]}


def amount(value: float, unit: str) -> str:
    """Of a figure."""
    if unit == "fraction":
        return percent(value, 3)
    return fixed(value, unit, 0) if unit == "°C" else figure(value, unit, 3)


def setting(value: float, unit: str) -> str:
    """Of an input."""
    if unit == "N" and value >= _LARGE_FORCE:
        return figure(value / 1e3, "kN", 3)
    return figure(value, _SHOWN.get(unit, unit), 3)


def sensitivity_tables(study: Study) -> Iterator[TextTable]:
    rows = [
        [found["label"], amount(found["value"], found["unit"]), mesh_error(found), _span(found), found["most"] or ""]
        for found in shown_figures(study).values()
    ]
    yield TextTable(TITLE, ["figure", "value", "error of the mesh", "over the inputs' ranges", "moved most by"], rows)
    if inputs := study["inputs"]:
        rows = [
            [
                each["key"],
                "" if each["value"] is None else setting(each["value"], each["unit"]),
                _from_to(setting(each["low"], each["unit"]), setting(each["high"], each["unit"])),
                each["source"],
            ]
            for each in inputs
        ]
        yield TextTable("The inputs, varied one at a time", ["key", "value", "range", "the range's source"], rows)


def conclusions(study: Study) -> Iterator[Line]:
    verdict, units = study["verdict"], {each["key"]: each["unit"] for each in study["inputs"]}
    if not units:
        yield "inputs", "the case leaves none to an estimate: give a range of your own to vary one"
        return
    if verdict["holds"]:
        state = f"fails {', '.join(verdict['fails'])}" if verdict["fails"] else "passes its checks"
        yield "verdict", f"holds over every range: the drive {state if verdict['is_judged'] else 'does not slip'}"
    else:
        is_known = any(change["status"] in ("converged", "slipping") for change in verdict["changes"])
        yield "verdict", "does not hold over every range" if is_known else "is not known at every end of the ranges"
    for change in verdict["changes"]:
        yield f"  with {change['key']} = {setting(change['value'], units[change['key']])}", _outcome(change, verdict)
    why = (
        "it changes the verdict" if any(each["key"] == study["worth_measuring"] for each in verdict["changes"]) else ""
    )
    yield "worth measuring", f"{study['worth_measuring']}, as {why or 'it moves the figures most'}"
    if "contact.friction" not in units:
        yield "taken as known", "the friction, and all else that the case gives: give a range of your own to vary it"


def _outcome(change: Mapping[str, Any], verdict: Mapping[str, Any]) -> str:
    if change["status"] != "converged":
        return str(change["message"])
    mended = [name for name in verdict["fails"] if name not in change["fails"]]
    return " ".join(filter(None, [change["message"], f"It no longer fails {', '.join(mended)}." * bool(mended)]))


def mesh_error(found: Mapping[str, Any]) -> str:
    if (error := found["mesh_error"]) is None:
        return "not known" if found["converges"] else "does not converge"
    if found["unit"] == "fraction":
        return f"± {percent(error, 1)}"
    return f"± {figure(error, 'K' if found['unit'] == '°C' else found['unit'], 1 + (f'{error:e}'[0] == '1'))}"


def _span(found: Mapping[str, Any]) -> str:
    low, high = (amount(found[end], found["unit"]) for end in ("low", "high"))
    return "the same" if low == high else _from_to(low, high)


def _from_to(low: str, high: str) -> str:
    number, _, unit = low.partition(" ")
    return f"{number if high.endswith(f' {unit}') else low} to {high}"
