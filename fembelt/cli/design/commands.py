"""`fembelt design`: the group, and its commands for geometry, cones and tensioners."""

from typing import Annotated

import typer

from fembelt.cli.design import timing, vbelt
from fembelt.cli.design.options import (
    Centre,
    Crossed,
    Driven,
    DrivenSpeed,
    Driver,
    Mass,
    Power,
    Speed,
    Text,
    Torque,
    forbid,
    given,
    option,
    require,
    show,
)
from fembelt.cli.output import JsonFlag, UnitsOption

app = typer.Typer(no_args_is_help=True, help="Size a drive by the handbook methods.")
app.command()(vbelt.vbelt)
app.command()(timing.timing)


@app.command()
def geometry(
    context: typer.Context,
    driver: Driver = None,
    driven: Driven = None,
    centre: Centre = None,
    length: Annotated[Text, option("LENGTH", "Belt length, in place of the centre distance.")] = None,
    crossed: Crossed = False,
    speed: Speed = None,
    driven_speed: DrivenSpeed = None,
    thickness: Annotated[Text, option("LENGTH", "Belt thickness, for the speeds. Default: 0.")] = None,
    slip: Annotated[Text, option("FRACTION", "Usually 2% to 3%. Default: 0.")] = None,
    power: Power = None,
    pull: Annotated[Text, option("FORCE", "Tight less slack tension, in place of the power.")] = None,
    tension: Annotated[Text, option("FORCE", "Of the tight span: gives the most that the belt carries.")] = None,
    friction: Annotated[Text, option("NUMBER", "For --tension, with the wedge of any groove.")] = None,
    section: Annotated[Text, option("NAME", "A textbook section, M or A to E, to look up its grooves.")] = None,
    tables: Annotated[bool, typer.Option("--tables", help="Print the textbook's sections and grooves.")] = False,
    units: UnitsOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Length, centres, wraps, speeds and power of an open or crossed belt."""
    from fembelt import design

    with given(context, "tables") as arguments:
        if tables or set(arguments) == {"section"}:
            forbid(arguments, "with --tables", *(name for name in arguments if name != "section"))
            show(design.textbook_tables(section), as_json)
        else:
            show(design.drive_geometry(**arguments), as_json)


@app.command()
def cones(
    context: typer.Context,
    speed: Speed = None,
    driver: Annotated[Text, option("LENGTH", "The driver's first step; of identical cones, its smallest.")] = None,
    driven: Annotated[Text, option("LENGTH", "The driven pulley's first step.")] = None,
    output: Annotated[list[str] | None, option("SPEED", "Output speed of a further step; repeat it.")] = None,
    centre: Centre = None,
    crossed: Crossed = False,
    identical: Annotated[bool, typer.Option("--identical", help="Two like cones, one reversed.")] = False,
    steps: Annotated[Text, option("COUNT", "Steps of identical cones.")] = None,
    lowest: Annotated[Text, option("SPEED", "Lowest output speed of identical cones.")] = None,
    units: UnitsOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Step-cone pulleys whose steps all take one belt."""
    from fembelt import design

    with given(context, "identical") as arguments:
        if identical or lowest:
            forbid(arguments, "for identical cones", "driven", "output")
            require(arguments, "speed", "lowest", "steps")
            show(design.identical_cones(**arguments), as_json)
        else:
            forbid(arguments, "without --identical", "steps")
            require(arguments, "speed", "driver", "driven", "output")
            show(design.step_cones(outputs=arguments.pop("output"), **arguments), as_json)


@app.command()
def tensioner(
    context: typer.Context,
    power: Power = None,
    speed: Speed = None,
    torque: Torque = None,
    service_factor: Annotated[Text, option("NUMBER", "Starting over running torque, usually 2 to 5.")] = None,
    driver: Driver = None,
    centre: Centre = None,
    wrap: Annotated[Text, option("ANGLE", "On the driver; or give --driven and --centre.")] = None,
    driven: Driven = None,
    friction: Annotated[Text, option("NUMBER", "Of belt on pulley, without the wedge effect.")] = None,
    groove_angle: Annotated[Text, option("ANGLE", "The whole angle, such as 34deg. Default: flat.")] = None,
    span_angle: Annotated[Text, option("ANGLE", "The whole angle between the spans at the roller.")] = None,
    belt_width: Annotated[Text, option("LENGTH", "Gives the roller's width.")] = None,
    chain: Annotated[bool, typer.Option("--chain", help="A chain or a toothed belt.")] = False,
    safety_factor: Annotated[Text, option("NUMBER", "On a chain's breaking load. Default: 10.")] = None,
    mass: Mass = None,
    units: UnitsOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Tensions at start-up, and the force that a tensioner must give."""
    from fembelt import design

    with given(context, "chain") as arguments:
        if chain:
            forbid(arguments, "for a chain", "wrap", "driven", "friction", "groove_angle", "span_angle", "belt_width")
            require(arguments, "driver", "service_factor")
            show(design.chain_tensioner(**arguments), as_json)
        else:
            forbid(arguments, "without --chain", "safety_factor", "mass")
            require(arguments, "driver", "service_factor", "friction", "span_angle")
            show(design.belt_tensioner(**arguments), as_json)
