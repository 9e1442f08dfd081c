"""Write docs/keys.md from the schema, and docs/python.md from the docstrings: `make docs-refresh`."""

import inspect
from importlib import import_module
from pathlib import Path
from typing import Any

from fembelt.case.files.schema import reference_table

DOCS = Path(__file__).parents[1]

# A module's public names. None stands for its `__all__`.
PUBLIC = {
    "Solving": {"fembelt": None},
    "Cases": {
        "fembelt.case": ("parse_case", "case_to_yaml", "case_warnings"),
        "fembelt.case.shipped": ("example_path",),
    },
    "Pictures and charts": {
        "fembelt.views": None,
        "fembelt.views.life": ("life_chart",),
        "fembelt.views.rating_charts": ("power_chart", "selection_chart", "sn_chart"),
        "fembelt.views.rating_workbook": ("write_workbook",),
    },
    "Design by the handbook": {"fembelt.design": None},
    "Ratings from fatigue tests": {"fembelt.fatigue": None},
    "Meshes and decks": {
        "fembelt.meshing.belt": ("belt_mesh",),
        "fembelt.meshing.pulleys": ("pulley_mesh",),
        "fembelt.export.calculix": ("calculix_deck",),
    },
}
_WITHOUT_A_DOCSTRING = {
    "calculix_deck": "The mounting of a case as CalculiX's input: its `text`, and `warnings`.",
    "rig_limits": "The centre distances and belt lengths that the fatigue rig takes on these pulleys, and its speed.",
}

_GENERATED = "<!-- Written by docs/tools/reference_pages.py: change that, and run `make docs-refresh`. -->"
_KEYS = """
# Keys of a case file

[Case files](case-files.md) explains units and `--set`. Below, `N` is a position in a list, from 0, and `NAME` is a name
of your own.
"""
_PYTHON = """
# Python

These names, and `fembelt.__version__`, stay compatible from release to release. Everything else is private.
`help(NAME)` gives a name's arguments and its whole description, as does the site that `make docs` builds.
[Running and results](results.md) and the [notebooks](../notebooks) show them at work.

A case is immutable, and has its defaults filled in. Its attributes are [the keys](keys.md); a pulley is
`case.pulleys["fan"]`. They hold floats in mm, N, MPa, t and s. The angles of sections, grooves and directions are in
degrees, and the others in radians. Bad input raises `InputError`, which is also in `fembelt.errors`. Its `problems`
lists each mistake as `{key, line, message}`, with `None` for a key or a line that it does not have.
"""


def keys_page() -> str:
    return f"{_GENERATED}\n{_KEYS}\n{reference_table()}"


def python_page() -> str:
    lines = [_GENERATED + "\n" + _PYTHON]
    for title, modules in PUBLIC.items():
        lines += [f"## {title}", ""]
        for path, names in modules.items():
            module = import_module(path)
            public = [name for name in names or module.__all__ if not name.startswith("_")]
            for name in sorted(public, key=lambda name: name[0].isupper()):  # functions first
                lines.append(f"- `{path}.{name}`: {_summary(getattr(module, name))}")
        lines.append("")
    return "\n".join(lines)


def _summary(named: Any) -> str:
    text = inspect.cleandoc(named.__doc__ or _WITHOUT_A_DOCSTRING[named.__name__])
    return " ".join(text.partition("\n\n")[0].split())


if __name__ == "__main__":
    (DOCS / "keys.md").write_text(keys_page(), encoding="utf-8")
    (DOCS / "python.md").write_text(python_page(), encoding="utf-8")
