"""`fembelt check`, `init` and `schema`: working with case files, without solving them."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fembelt.cli.output import ForceFlag, JsonFlag, SetOption, print_json, print_table, tell, warn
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
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Validate a case file, and print what was understood of it."""
    from fembelt.case import case_warnings, load_case
    from fembelt.case.overview import overview

    case = _drawn(case_file, overrides, plot, force) if plot else load_case(case_file, overrides)
    if missing := case.missing_mesh_file():
        raise missing
    figures, warnings = overview(case) | ({"plot": str(plot)} if plot else {}), case_warnings(case)
    warn(warnings)
    if as_json:
        from fembelt.studies.string_theory.estimate import estimate

        print_json({"status": "valid", **figures, "estimate": estimate(case), "warnings": warnings})
    else:
        print_table(case.name, _rows(figures))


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
        with optional(f"{path} could not be drawn.", warn):
            save_plan(impossible(case_file.name, error), path)
            tell(f"Drawing: {path}")
        raise
    except InputError:
        warn([f"Nothing can be drawn of this case{f': {path} is of an earlier one' * path.exists()}."])
        raise
    save_plan(unsolved(case), path)
    tell(f"Drawing: {path}")
    return case


def _rows(figures: dict[str, Any]) -> Iterator[tuple[str, str]]:
    belt, mount, run, mesh = (figures[key] for key in ("belt", "mount", "run", "mesh"))
    shape = "{top_width_mm:g} x {height_mm:g} mm, {angle_deg:g} deg, datum line {datum_depth_mm:.4g} mm deep"
    yield "section", (f"{belt['section']}: " if belt["section"] else "") + shape.format(**belt)
    length = "about {length_mm:.1f} mm (a run finds it)" if belt["length_is_found"] else "{length_mm:g} mm"
    each = "{count} belts, each " * (belt["count"] > 1) + "{ribs} ribs, " * bool(belt["ribs"])
    yield "belt", (each + length + ", EA {axial_stiffness_n:.0f} N, {mass_kg_per_m:.4g} kg/m").format(**belt)
    if belt["taken_as"]:
        yield "", belt["taken_as"]
    for layer in belt["layers"]:
        made_of = "{material}: {thickness_mm:.4g} mm, {model}, {axial_modulus_mpa:.5g} MPa along the belt"
        yield "layer", (made_of + ", {density_kg_per_m3:.0f} kg/m^3").format(**layer)
    if belt["section"]:
        yield "", "Layers and materials that the case leaves to the standard section are estimates."
    is_layout = list(figures["pulleys"]) != ["driver", "driven"]
    for name, pulley in figures["pulleys"].items():
        yield name, _pulley_text(pulley, is_layout)
    yield "friction", f"{figures['friction']:g}"
    if "centre_distance_mm" in mount:
        yield "centre distance", "{centre_distance_mm:.1f} mm, for a path of {path_length_mm:.1f} mm".format(**mount)
    else:
        yield "path", f"{mount['path_length_mm']:.1f} mm, {'' if figures['clockwise'] else 'anti'}clockwise"
    yield (
        "fitting strain",
        f"{100 * mount['fitting_strain']:.2f} %, as a string that does not sink into the grooves",
    )
    shafts = ", {shaft_load_n:.0f} N on a shaft" * ("shaft_load_n" in mount)
    state = "; seated" if mount["seated"] else "; pulled on, and not turned by hand"
    yield "tension", ("about {span_tension_n:.0f} N a span" + shafts + ", likewise" + state).format(**mount)
    if run:
        yield (
            "run",
            "{method}, {speed_rpm:.5g} rpm, belt at {belt_speed_m_per_s:.3g} m/s, holding {hold}".format(**run),
        )
        torque = "{load_torque_nm:.4g} N*m on the driven pulley, " * ("load_torque_nm" in run)
        yield "load", (torque + "{power_w:.5g} W").format(**run)
        if run["steps"]:
            yield "driver turns", "{driver_angle_rad:.5g} rad, in about {steps} steps or more".format(**run)
    else:
        yield "run", "none: mounting only"
    counts = "{along} x {across} x {through} elements of order {order} in half the belt, {unknowns} unknowns"
    yield "mesh", mesh.get("file") or counts.format(**mesh)


def _pulley_text(pulley: dict[str, Any], is_layout: bool) -> str:
    kind = {
        "grooved": "groove {groove_angle_deg:g} deg, {groove_depth_mm:.3g} mm deep",
        "flat": "flat",
        "back": "plain, on the back",
    }[pulley["kind"]]
    outside = " ({outside_diameter_mm:.5g} mm outside)" * (pulley["outside_diameter_mm"] != pulley["diameter_mm"])
    place = " at [{x_mm:z.1f}, {y_mm:z.1f}]" * is_layout
    speed = ", {speed_rpm:.5g} rpm without slip" * ("speed_rpm" in pulley)
    return ("{diameter_mm:.5g} mm" + outside + place + ", wrap {wrap_deg:.1f} deg, " + kind + speed).format(**pulley)
