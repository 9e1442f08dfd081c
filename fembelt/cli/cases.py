"""`fembelt check`, `init` and `schema`: working with case files, without solving them."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fembelt.cli.output import (
    ForceFlag,
    JsonFlag,
    SetOption,
    UnitsOption,
    print_json,
    print_table,
    tell,
    warn,
    with_units,
)
from fembelt.display import shown_in
from fembelt.errors import InputError
from fembelt.support.files import refuse_existing, write_text
from fembelt.support.optional import optional

if TYPE_CHECKING:
    from fembelt.case import Case


def check(
    case_file: Annotated[Path, typer.Argument(metavar="CASE", help="A case file.")],
    overrides: SetOption = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the layout, even a wrong one, as .png, .svg or .pdf.")
    ] = None,
    units: UnitsOption = None,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Validate a case file, and print what was understood of it."""
    from fembelt.case import case_warnings, load_case
    from fembelt.case.overview import overview
    from fembelt.views.understood import understood

    overrides = with_units(overrides, units)
    case = _drawn(case_file, overrides, plot, force) if plot else load_case(case_file, overrides)
    if case.mesh.file:  # a run would read it, and may refuse it
        from fembelt.meshing.belt import belt_mesh

        belt_mesh(case)
    if as_json:
        from fembelt.results.estimate import estimate

        figures, warnings = overview(case) | ({"plot": str(plot)} if plot else {}), case_warnings(case)
        warn(warnings)
        print_json({"status": "valid", **figures, "estimate": estimate(case), "warnings": warnings})
        return
    with shown_in(case.units):
        warn(case_warnings(case))
        print_table(case.name, understood(overview(case)))


def init(
    example: Annotated[str | None, typer.Argument(help="A shipped case; leave out to list them.")] = None,
    path: Annotated[Path | None, typer.Argument(help="A file or a folder; by default, here.")] = None,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Copy a shipped case to start from, or list them."""
    from fembelt.case.shipped import example_names, example_path, example_summary

    if example is None:
        summaries = {name: example_summary(name) for name in example_names()}
        if as_json:
            print_json({"examples": summaries})
        else:
            print_table("Shipped cases; copy one with: fembelt init NAME", summaries.items())
        return
    source = example_path(example)
    target = path or Path()
    try:
        if target.is_dir() or not (target.suffix or target.exists()):
            target /= source.name
        refuse_existing(target, force)
    except OSError as error:
        raise InputError(f"Cannot write {target}: {error.strerror}.") from error
    write_text(target, source.read_text(encoding="utf-8"))
    if as_json:
        print_json({"path": str(target)})
    else:
        print(f"Wrote {target}. Edit it, then pass it to `fembelt check` or `fembelt run`.")


def schema(as_json: Annotated[bool, typer.Option("--json", hidden=True)] = True) -> None:
    """Print the case file's JSON Schema, for editors."""
    from fembelt.case.files.schema import case_schema

    print_json(case_schema())


def _drawn(case_file: Path, overrides: list[str] | None, path: Path, force: bool) -> "Case":
    """Load the case and draw it. A layout that is refused is drawn too, and then its refusal stands."""
    from fembelt.case import load_case
    from fembelt.case.drive.fit import LayoutError
    from fembelt.views.charts.layout import impossible, refuse_foreign, save_plan, unsolved

    refuse_foreign(path, force)
    try:
        case = load_case(case_file, overrides)
    except LayoutError as error:
        with shown_in(error.units), optional(f"{path} could not be drawn.", warn):
            save_plan(impossible(case_file.name, error), path)
            tell(f"Drawing: {path}")
        raise
    except InputError:
        warn([f"Nothing can be drawn of this case{f': {path} is of an earlier one' * path.exists()}."])
        raise
    save_plan(unsolved(case), path)
    tell(f"Drawing: {path}")
    return case
