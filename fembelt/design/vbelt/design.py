"""A finished design: its figures, its forces and what to beware of."""

import math
from collections.abc import Iterator, Sequence

from fembelt.catalogue.markings import Marking, inside_length, marking_of
from fembelt.catalogue.rating_constants import SOURCES
from fembelt.catalogue.sections import standard_section
from fembelt.catalogue.tension import DRIVEN_GRIP, DRIVER_GRIP, BeltDuty, Recommended, Wrap
from fembelt.design.vbelt.candidate import Candidate
from fembelt.design.vbelt.drive import Alternative, VBeltDrive
from fembelt.design.vbelt.limits import HANDBOOK_PASSES_HZ, Request, usual_centres
from fembelt.design.vbelt.search import advised_section, ranked, trials, what_limits
from fembelt.design.vbelt.stock import STAND_INS
from fembelt.display import figure, number

MANY_BELTS = 8  # more get a warning, as they share the load unevenly
ROUGH_RATING = 0.05  # of the rating: constants that miss their table by more get a warning
_ROUNDED = 1.005  # the tables give inch sizes to the nearest mm: 4.4 in is their 112 mm


def finished(
    c: Candidate, request: Request, marked: Marking | None, mass_kg_m: float | None, top: int, notes: Sequence[str]
) -> VBeltDrive:
    duty, section, constants = c.duty, c.stock.section, c.stock.constants
    rib = standard_section(section.name, section.market, banded=True) if marked and marked.ribs else None
    mass_kg_m = mass_kg_m or (round(1e6 * rib.mass_per_length, 6) if rib else constants.mass_kg_m)
    tension, rule = _recommended(c, mass_kg_m)
    exact_centres = c.pair.centres(c.length)
    marking = marked.text if marked else marking_of(section, c.length)
    return VBeltDrive(
        order=_order(c, marking, marked.ribs if marked else None),
        marking=marking,
        section=section.name,
        measured_on=section.line,
        driver_mm=c.pair.driver,
        driven_mm=c.pair.driven,
        driver_outside_mm=c.pair.driver + section.outside_minus_diameter,
        driven_outside_mm=c.pair.driven + section.outside_minus_diameter,
        length_mm=c.length,
        centre_distance_mm=c.centres,
        belts=c.belts,
        initial_tension_n=tension,
        tension_rule=rule,
        shaft_load_n=2 * c.belts * tension * math.sin(c.wrap / 2),
        power_kw=duty.power_kw,
        service_factor=duty.service_factor,
        design_power_kw=duty.design_power_kw,
        chart_section=advised_section(duty) if section.family == "classical" else None,
        driver_speed_rpm=duty.speed_rpm,
        driven_speed_rpm=duty.speed_rpm / c.ratio,
        ratio=c.ratio,
        ratio_error=c.ratio_error,
        belt_speed_m_s=c.speed_m_s,
        passes_hz=c.passes_hz,
        wrap_deg=math.degrees(c.wrap),
        exact_centre_distance_mm=exact_centres,
        exact_wrap_deg=math.degrees(min(c.pair.wraps(exact_centres))),
        driver_groove_deg=section.groove_angle(c.pair.driver),
        driven_groove_deg=section.groove_angle(c.pair.driven),
        pulley_width_mm=c.pulley_width,
        overall_length_mm=c.overall_length,
        basic_rating_kw=c.rating.basic,
        ratio_bonus_kw=c.rating.ratio_bonus,
        length_bonus_kw=c.rating.length_bonus,
        wrap_factor=c.rating.wrap_factor,
        rating_kw=c.rating_kw,
        belts_needed=c.belts_needed,
        belt_mass_kg_m=mass_kg_m,
        conventions=f"{marked.meaning} {section.conventions}" if marked else section.conventions,
        constants=constants.name,
        constants_origin=f"fitted to {SOURCES[constants.name]}, within {figure(constants.residual_kw, 'kW', 2)}",
        best=tuple(_best(c, request, top)) if request.optimise else (),
        warnings=(*notes, *_second_hand(c), *_beyond_the_table(c), *_unusual(c, request, marked)),
    )


def _recommended(c: Candidate, mass_kg_m: float) -> Recommended:
    """What `mount.tension: recommended` gives the same drive."""
    pull = 1e3 * c.duty.power_kw / c.belts / c.speed_m_s
    on_driver = c.wrap if c.pair.driver == c.small else math.tau - c.wrap
    wraps = (
        Wrap(c.pair.driver, on_driver, DRIVER_GRIP, 0.0, c.centres),
        Wrap(c.pair.driven, math.tau - on_driver, DRIVEN_GRIP, pull, c.centres),
    )
    speed, mass = 1e3 * c.speed_m_s, 1e-6 * mass_kg_m
    return BeltDuty(wraps, speed, c.duty.service_factor, mass, c.length, c.stock.section).recommended


def _order(c: Candidate, marking: str | None, ribs: int | None) -> str:
    """What to ask a dealer for. Metric classical belts are sold by either length, so both are named."""
    section, count = c.stock.section, c.belts // (ribs or 1)
    lengths = f"{section.line} length {figure(c.length, 'mm')}"
    if section.family.endswith("classical") and not section.market:
        lengths += f", inside length {figure(inside_length(section, c.length), 'mm', 3)}"
    return f"{count} x {marking or section.name}{', as a matched set' * (count > 1)} ({lengths})"


def _second_hand(c: Candidate) -> Iterator[str]:
    name = c.stock.section.name
    if name in STAND_INS:
        yield f"No rating of section {name} was found: that of {STAND_INS[name]}, of the same shape, is borrowed."
    if c.stock.constants.name == "rma":
        yield f"The rating of section {name} is second-hand, and was not checked against a maker's table."


def _best(chosen: Candidate, request: Request, top: int) -> Iterator[Alternative]:
    tried = trials(chosen.duty, chosen.stock, request)
    for c in ranked(tried)[:top]:
        limits = tuple(what_limits(c, tried, request))
        yield Alternative(c.pair.driver, c.pair.driven, c.length, c.centres, c.rating_kw, c.belts, limits)


def _beyond_the_table(c: Candidate) -> Iterator[str]:
    constants = c.stock.constants
    for what, value, (low, high), unit in (
        ("small pulley", c.small, constants.tabled_diameters_mm, "mm"),
        ("small pulley's speed", c.small_speed_rpm, constants.tabled_speeds_rpm, "rpm"),
        ("belt's length", c.length, (c.stock.lengths[0], c.stock.lengths[-1]), "mm"),
    ):
        if not low / _ROUNDED <= value <= high * _ROUNDED:
            yield (
                f"The rating is extrapolated: the {what}, {figure(value, unit)}, is outside the tables of section "
                f"{c.stock.section.name} ({constants.name}), which cover {number(low, unit)} to {figure(high, unit)}."
            )
    if constants.name != "rma" and constants.residual_kw > ROUGH_RATING * c.rating_kw:
        yield f"The rating is rough: its constants miss their table by up to {figure(constants.residual_kw, 'kW', 2)}."


def _unusual(c: Candidate, request: Request, marked: Marking | None) -> Iterator[str]:
    if c.belts < c.belts_needed:
        yield f"The belts are overloaded: the duty needs {math.ceil(c.belts_needed)}, not {c.belts}.{c.by_the_maker}"
    if c.small < (least := c.stock.section.min_pulley):
        yield f"The small pulley, {figure(c.small, 'mm')}, is below the US standard's minimum of {figure(least, 'mm')}."
    if c.belts > MANY_BELTS:
        yield f"{c.belts} belts share a load unevenly; larger pulleys or another section would need fewer."
    if c.passes_hz > HANDBOOK_PASSES_HZ and not (request.max_passes_hz or c.stock.section.max_flex_rate):
        yield (
            f"The belt makes {c.passes_hz:.3g} laps a second. The handbook advises {HANDBOOK_PASSES_HZ} at most, "
            f"and no maker's limit was found for section {c.stock.section.name}."
        )
    if not (centres := usual_centres(c)).holds:
        yield f"The {centres} that the procedure advises."
    for what, size, sizes in (
        ("pulley", c.pair.driver, c.stock.diameters),
        ("pulley", c.pair.driven, c.stock.diameters),
        ("belt", c.length, c.stock.lengths),
    ):
        if not any(math.isclose(size, standard) for standard in sizes) and not (marked and what == "belt"):
            nearest = min((abs(standard - size), standard) for standard in sizes)[1]
            given, standard = figure(size, "mm", 5), figure(nearest, "mm", 5)
            yield f"A {what} of {given} is not in the standard series; the nearest is {standard}."
