"""`fembelt rating`: power tables, charts, the number of belts and their life, from fatigue tests."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fembelt.cli.output import ForceFlag, JsonFlag, UnitsOption, print_json, print_table, tell, warn
from fembelt.cli.rating import options
from fembelt.display import heading, number, shown_in
from fembelt.errors import InputError
from fembelt.support.files import refuse_existing

if TYPE_CHECKING:
    from fembelt.fatigue import Drive, Rating

app = typer.Typer(no_args_is_help=True, help="Power ratings and belt life from tensile and fatigue tests.")

_DRIVE_LABELS = {
    "belts": ("Belts", ""),
    "catalogue_belts": ("Belts by the maker's catalogue", ""),
    "belts_exact": ("Belts before rounding up", ""),
    "basic_power_w": ("Rating P of one belt", "W"),
    "c1": ("Wrap factor C1", ""),
    "c2": ("Length factor C2", ""),
    "c3": ("Service factor C3", ""),
    "life_hours": ("Life", "h"),
    "catalogue_life_hours": ("Life by the maker's catalogue (at most 100,000)", "h"),
    "passes": ("Life in laps of the belt", ""),
    "length_mm": ("Belt length", "mm"),
    "centre_distance_mm": ("Centre distance", "mm"),
    "wrap_deg": ("Wrap on the small pulley", "deg"),
    "belt_speed_m_per_s": ("Belt speed", "m/s"),
}


@app.command()
def summary(
    belt: options.Belt,
    mode: options.Mode = "physical",
    tests: options.Tests = None,
    life_hours: options.LifeHours = None,
    endurance_peaks: options.Peaks = None,
    test_tension_ratio: options.TensionRatio = None,
    units: UnitsOption = None,
    json: JsonFlag = False,
) -> None:
    """From the tests to the endurance tension: E, M, the three tensions and the S-N fit."""
    from fembelt.fatigue.summary import LABELS, TEST_LABELS, summarise

    with shown_in("metric" if json else units):
        figures = summarise(options.rating_from(belt, mode, tests, test_tension_ratio, life_hours, endurance_peaks))
        _report(figures, LABELS, json)
        if figures["tests"] and not json:
            rows = [[_cell(test[key], unit) for key, (_, unit) in TEST_LABELS.items()] for test in figures["tests"]]
            print_table("Fatigue tests", rows, [heading(*label) for label in TEST_LABELS.values()])


@app.command()
def table(
    belt: options.Belt,
    csv: Annotated[Path | None, typer.Option(help="Write rpm,diameter_mm,power_w here.")] = None,
    xlsx: Annotated[Path | None, typer.Option(help="Write a catalogue page and its chart here.")] = None,
    diameter: Annotated[list[str] | None, typer.Option(help="A column, as in 180mm; may be repeated.")] = None,
    speed: Annotated[list[str] | None, typer.Option(help="A row, as in 1450rpm; may be repeated.")] = None,
    length: options.Length = None,
    mode: options.Mode = "physical",
    tests: options.Tests = None,
    life_hours: options.LifeHours = None,
    endurance_peaks: options.Peaks = None,
    test_tension_ratio: options.TensionRatio = None,
    max_speed: options.MaxSpeed = None,
    force: ForceFlag = False,
    units: UnitsOption = None,
    json: JsonFlag = False,
) -> None:
    """The power of one belt, by speed and pulley diameter."""
    from fembelt.cli.rating.table import print_power_table, write_power_table
    from fembelt.fatigue import power_table

    with shown_in("metric" if json else units):
        rating = options.rating_from(belt, mode, tests, test_tension_ratio, life_hours, endurance_peaks, max_speed)
        powers = power_table(
            rating,
            [options.value("--diameter", typed, "length") for typed in diameter or ()],
            [options.value("--speed", typed, "rotational speed") for typed in speed or ()],
            options.optional("--length", length, "length"),
        )
        write_power_table(powers, csv, xlsx, force)
        print_power_table(powers, json)


@app.command()
def chart(
    belts: Annotated[
        list[str] | None,
        typer.Argument(metavar="[BELT]...", help="One belt, or several. Default: SPZ SPA SPB."),
    ] = None,
    out: Annotated[Path, typer.Option(help="A .png, .svg or .pdf file.")] = Path("rating-chart.png"),
    sn: Annotated[bool, typer.Option("--sn", help="Draw the S-N curve instead.")] = False,
    power: Annotated[str | None, typer.Option(help="A design point's power, service factor included.")] = None,
    speed: Annotated[str | None, typer.Option(help="Its speed, at the small pulley.")] = None,
    mode: options.Mode = "physical",
    tests: options.Tests = None,
    life_hours: options.LifeHours = None,
    endurance_peaks: options.Peaks = None,
    test_tension_ratio: options.TensionRatio = None,
    max_speed: options.MaxSpeed = None,
    force: ForceFlag = False,
    units: UnitsOption = None,
    json: JsonFlag = False,
) -> None:
    """The power-speed chart of one belt, the regions of several, or their S-N curves."""
    from fembelt.fatigue import select_sections
    from fembelt.views.rating_charts import power_chart, selection_chart, sn_chart
    from fembelt.views.style import save_figure

    with shown_in("metric" if json else units):
        names = ["SPZ", "SPA", "SPB"] if not belts or [name.lower() for name in belts] == ["all"] else belts
        if tests and len(names) > 1:
            raise InputError("--tests belongs to one belt: name that belt alone.")
        if (power is None) != (speed is None):
            raise InputError("A design point needs both --power and --speed.")
        refuse_existing(out, force)
        how = (mode, tests, test_tension_ratio, life_hours, endurance_peaks, max_speed)
        ratings = [options.rating_from(name, *how) for name in names]
        figures: dict[str, Any] = {"file": str(out), "mode": ratings[0].mode}
        figures["life"] = {each.belt.name: each.life_statement for each in ratings}
        figures["warnings"] = [f"{each.belt.name}: {text}" for each in ratings for text in each.warnings()]
        point = None
        if power is not None and speed is not None:
            point = options.value("--power", power, "power"), options.value("--speed", speed, "rotational speed")
            figures["sections"] = [each.belt.name for each in select_sections(ratings, *point)]
        with shown_in(units):  # even beside JSON
            if sn:
                save_figure(sn_chart(ratings), out)
            else:
                save_figure(selection_chart(ratings, point) if ratings[1:] else power_chart(ratings[0], point), out)
        warn(figures["warnings"])
        tell(f"Wrote {out}")
        if json:
            print_json(figures)
        elif point:
            print(f"Sections for {power} at {speed}: {', '.join(figures['sections']) or 'none of these'}")


@app.command()
def belts(
    belt: options.Belt,
    power: options.Power,
    speed: options.Speed,
    driver: options.Driver,
    driven: options.Driven = None,
    length: options.Length = None,
    centre: options.Centre = None,
    service_factor: Annotated[str | None, typer.Option(help="C3; or give the next three options.")] = None,
    load_class: Annotated[int | None, typer.Option(help="0 (steady) to 3 (heavy shock).")] = None,
    driver_class: Annotated[int | None, typer.Option(help="1 (normal torque, the default) or 2 (high).")] = None,
    hours_per_day: Annotated[str | None, typer.Option(help="Running hours a day.")] = None,
    mode: options.Mode = "physical",
    tests: options.Tests = None,
    life_hours: options.LifeHours = None,
    endurance_peaks: options.Peaks = None,
    test_tension_ratio: options.TensionRatio = None,
    max_speed: options.MaxSpeed = None,
    units: UnitsOption = None,
    json: JsonFlag = False,
) -> None:
    """How many belts a drive needs."""
    from fembelt import fatigue
    from fembelt.fatigue.catalogue import catalogue_view

    with shown_in("metric" if json else units):
        rating = options.rating_from(belt, mode, tests, test_tension_ratio, life_hours, endurance_peaks, max_speed)
        drive = options.drive_from(rating, speed, driver, driven, length, centre)
        factor = options.optional("--service-factor", service_factor)
        if (load_class, driver_class, hours_per_day) != (None, None, None):
            if factor or load_class is None or hours_per_day is None:
                raise InputError("Give either --service-factor, or both --load-class and --hours-per-day.")
            hours = options.value("--hours-per-day", hours_per_day, "time")
            factor = fatigue.service_factor(load_class, 1 if driver_class is None else driver_class, hours)
        power_w = options.value("--power", power, "power")
        count = fatigue.count_belts(rating, drive, power_w, factor or 1.0)
        figures: dict[str, Any] = _drive_figures(rating, drive) | {
            "belts": count.belts,
            "belts_exact": count.exact,
            "basic_power_w": count.basic_power_w,
            "c1": count.wrap_factor,
            "c2": count.length_factor,
            "c3": count.service_factor,
            "life_hours": count.life_hours,
            "life": rating.life_statement,
            "warnings": [*count.warnings, *([] if factor else ["No service factor was given, so it is 1."])],
        }
        if maker := catalogue_view(rating.belt, drive):
            figures["catalogue_belts"] = maker.belts(count.service_factor * power_w)
            figures["warnings"] += maker.on_belts(count.service_factor * power_w, count.exact)
        _report(figures, _DRIVE_LABELS | {"life_hours": ("Rated life at this speed", "h")}, json)


@app.command()
def life(
    belt: options.Belt,
    power: options.Power,
    speed: options.Speed,
    driver: options.Driver,
    driven: options.Driven = None,
    length: options.Length = None,
    centre: options.Centre = None,
    belts: Annotated[int, typer.Option(help="How many belts share the power.")] = 1,
    mode: options.Mode = "physical",
    tests: options.Tests = None,
    test_tension_ratio: options.TensionRatio = None,
    units: UnitsOption = None,
    json: JsonFlag = False,
) -> None:
    """The closed-form life of a drive, by Miner's rule over its pulleys."""
    from fembelt.fatigue import drive_life
    from fembelt.fatigue.catalogue import catalogue_view

    with shown_in("metric" if json else units):
        rating = options.rating_from(belt, mode, tests, test_tension_ratio)
        drive = options.drive_from(rating, speed, driver, driven, length, centre)
        power_w = options.value("--power", power, "power")
        found = drive_life(rating, drive, power_w, belts)
        if math.isinf(found.hours):
            raise InputError("The load is so far below the tests that the S-N curve gives no finite life.")
        pulleys = list(zip(("driver", "driven"), found.peak_loads, found.damage_shares, strict=True))
        figures: dict[str, Any] = _drive_figures(rating, drive) | {
            "belts": belts,
            "life_hours": found.hours,
            "passes": found.passes,
            "pulleys": {name: {"peak_tension_n": peak, "damage_share": share} for name, peak, share in pulleys},
            "warnings": list(found.warnings),
        }
        if maker := catalogue_view(rating.belt, drive):
            figures["catalogue_life_hours"] = maker.hours(power_w / belts)
            figures["warnings"] += maker.on_life(power_w / belts, found.hours)
        _report(figures, _DRIVE_LABELS, json)
        if not json:
            rows = [(name, number(peak, "N"), f"{share:.1%}") for name, peak, share in pulleys]
            print_table("Damage", rows, ("Pulley", heading("Peak tension", "N"), "Share"))


def _drive_figures(rating: "Rating", drive: "Drive") -> dict[str, Any]:
    return {
        "belt": rating.belt.name,
        "mode": rating.mode,
        "length_mm": drive.length,
        "centre_distance_mm": drive.centres,
        "wrap_deg": math.degrees(drive.wrap),
        "belt_speed_m_per_s": drive.speed_m_per_s,
    }


def _cell(value: float, unit: str) -> str:
    """A count of peaks or laps is known to a few of its digits."""
    return f"{value:.3g}" if value >= 1e6 and not unit else number(value, unit)


def _report(figures: dict[str, Any], labels: dict[str, tuple[str, str]], json: bool) -> None:
    warn(figures["warnings"])
    if json:
        print_json(figures)
        return
    rows = [
        (heading(words, unit), _cell(figures[key], unit)) for key, (words, unit) in labels.items() if key in figures
    ]
    print_table(f"{figures['belt']}, {figures['mode']} mode. {figures.get('life', '')}".strip(), rows)
