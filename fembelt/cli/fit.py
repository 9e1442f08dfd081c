"""`fembelt fit`."""

import math
from pathlib import Path
from typing import Annotated, Any

import typer

from fembelt.cli.output import ForceFlag, JsonFlag, UnitsOption, print_json, print_table, tell, warn
from fembelt.display import figure, heading, number, shown_in
from fembelt.errors import InputError
from fembelt.support.files import refuse_existing, same_place
from fembelt.units import in_unit, parse_number, parse_quantity, quoted

_SIZES = 0.1, 1e6  # mm or mm^2: far beyond any specimen, either way


def fit(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE...",
            help="CSV files of strain and stress, or extension and load; optionally test: uniaxial, biaxial or planar.",
        ),
    ],
    model: Annotated[str, typer.Option(help="yeoh, mooney-rivlin or neo-hooke.")] = "yeoh",
    max_strain: Annotated[str | None, typer.Option(help="Leave out the points beyond it, as in 100%.")] = None,
    gauge_length: Annotated[
        str | None, typer.Option(help="The specimen's unloaded length, for files of extension, as in 25mm.")
    ] = None,
    area: Annotated[
        str | None, typer.Option(help="Its unloaded cross-section, for files of load, as in 12mm2.")
    ] = None,
    cycle: Annotated[
        int | None, typer.Option(min=1, help="The cycle whose loading is fitted. Default: the last full one.")
    ] = None,
    bulk: Annotated[str | None, typer.Option(help="The material's bulk modulus. Default: 500 shear moduli.")] = None,
    density: Annotated[str | None, typer.Option(help="The material's density. Default: 1200 kg/m^3.")] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the fit over the points: a .png, .svg or .pdf file.")
    ] = None,
    force: ForceFlag = False,
    units: UnitsOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Fit a rubber's constants to test curves, as a material to paste into a case."""
    from fembelt.regression.columns import Specimen
    from fembelt.regression.reader import read_curves
    from fembelt.regression.rubber import regress_rubber
    from fembelt.regression.summary import regression_summary

    model, limit = _model(model), _strain_limit(max_strain)
    specimen = Specimen(_size("--gauge-length", gauge_length, "length"), _size("--area", area, "area"))
    if out:
        refuse_existing(out, force)
    distinct = [file for index, file in enumerate(files) if not any(same_place(file, other) for other in files[:index])]
    with shown_in("metric" if as_json else units):
        read = [read_curves(file, specimen, cycle) for file in distinct]
        regression = regress_rubber([curve for curves, _ in read for curve in curves], model, limit)
        figures = regression_summary(regression, [note for _, notes in read for note in notes], bulk, density)
    if out:
        from fembelt.views.charts.regression import regression_chart
        from fembelt.views.style import save_figure

        with shown_in(units):
            save_figure(regression_chart(regression), out)
        figures["chart"] = str(out)
    warn(figures["warnings"])
    if as_json:
        print_json(figures)
    else:
        with shown_in(units):
            _print(figures)
        tell(f"Chart: {out}" if out else "To draw the fit over the points, add --out fit.png.")


def _model(typed: str) -> str:
    from fembelt.case.materials.rubbers import RUBBERS
    from fembelt.reading.fields import choose

    try:
        return choose(typed, tuple(RUBBERS))
    except InputError as error:
        raise InputError(f"--model: {error}") from None


def _strain_limit(typed: str | None) -> float:
    from fembelt.regression.curves import MAX_STRAIN

    if typed is None:
        return math.inf
    try:
        if 0 < (limit := parse_number(typed)) <= MAX_STRAIN:
            return limit
    except InputError:
        pass
    raise InputError(f"--max-strain: expected a strain such as 50% or 0.5, got {quoted(typed)}.")


def _size(option: str, typed: str | None, kind: str) -> float | None:
    if typed is None:
        return None
    try:
        size = parse_quantity(typed, kind)
    except InputError as error:
        raise InputError(f"{option}: {error}.") from None
    if not _SIZES[0] <= size <= _SIZES[1]:
        raise InputError(f"{option}: {quoted(typed)} is not the size of a specimen. A bare number is in mm or mm^2.")
    return size


def _print(figures: dict[str, Any]) -> None:
    from fembelt.regression.rubber import constant_text

    rows = []
    for test, stable in figures["stable_strains"].items():
        low, high = (None if end is None else f"{100 * end:+.0f} %" for end in stable.values())
        holds = " ".join(filter(None, [low and f"from {low}", high and f"up to {high}"])) or "throughout"
        if found := figures["tests"].get(test):
            strains = f"{100 * found['min_strain']:.4g} to {100 * found['max_strain']:.4g} %"
            rows.append((test, str(found["points"]), strains, number(found["rms_error_mpa"], "MPa", 3), holds))
        else:
            rows.append((test, "0", "", "", holds))
    material, shear = figures["material"], figures["shear_modulus_mpa"]
    error = figure(figures["rms_error_mpa"], "MPa", 3)
    title = f"{material['model']}: shear modulus {figure(shear, 'MPa')}, rms error {error}"
    print_table(title, rows, ("test", "points", "strain", heading("rms error", "MPa"), "the law is stable"))
    print("\nmaterials:\n  rubber:")
    for key, value in material.items():
        remark = "   # an estimate: the curves do not show it" if key in figures["estimated"] else ""
        if key == "density" and remark:
            value = figure(in_unit(parse_quantity(value, "density"), "density", "kg/m^3"), "kg/m^3")
        print(f"    {key}: {constant_text(value) if isinstance(value, float) else value}{remark}")
