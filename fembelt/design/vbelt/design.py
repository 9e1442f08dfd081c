"""A finished design: its figures, its forces and what to beware of."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from fembelt.catalogue.markings import Marking, inside_length, marking_of
from fembelt.catalogue.rating_constants import SOURCES
from fembelt.catalogue.sections import standard_section
from fembelt.catalogue.tension import GROOVE_GRIP, BeltDuty, Recommended, Wrap
from fembelt.design.figures import Figures
from fembelt.design.vbelt.candidate import Candidate
from fembelt.design.vbelt.limits import Request, usual_centres
from fembelt.design.vbelt.search import advised_section, ranked, trials, what_limits
from fembelt.design.vbelt.stock import STAND_INS

MANY_BELTS = 8  # more get a warning, as they share the load unevenly
ROUGH_RATING = 0.05  # of the rating: constants that miss their table by more get a warning


@dataclass(frozen=True)
class Alternative:
    driver_mm: float
    driven_mm: float
    length_mm: float
    centre_distance_mm: float
    rating_kw: float
    belts: int
    limited_by: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class VBeltDrive(Figures):
    """Ratings and the initial tension are those of one belt; the shaft load is that of all."""

    title = "V-belt drive"

    order: str
    marking: str | None  # None if the length cannot be written as one
    section: str
    driver_mm: float
    driven_mm: float
    length_mm: float
    centre_distance_mm: float
    belts: int
    initial_tension_n: float
    tension_rule: str
    shaft_load_n: float
    power_kw: float
    service_factor: float
    design_power_kw: float
    chart_section: str | None
    driver_speed_rpm: float
    driven_speed_rpm: float
    ratio: float
    ratio_error: float
    belt_speed_m_s: float
    passes_hz: float
    wrap_deg: float
    exact_centre_distance_mm: float
    exact_wrap_deg: float
    driver_groove_deg: float
    driven_groove_deg: float
    pulley_width_mm: float
    overall_length_mm: float
    basic_rating_kw: float
    ratio_bonus_kw: float
    length_bonus_kw: float
    wrap_factor: float
    rating_kw: float
    belts_needed: float
    belt_mass_kg_m: float
    conventions: str
    constants: str
    constants_origin: str
    best: tuple[Alternative, ...]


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
        driver_mm=c.pair.driver,
        driven_mm=c.pair.driven,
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
        constants_origin=f"fitted to {SOURCES[constants.name]}, within {constants.residual_kw:g} kW",
        best=tuple(_best(c, request, top)) if request.optimise else (),
        warnings=(*notes, *_second_hand(c), *_beyond_the_table(c), *_unusual(c, marked)),
    )


def _recommended(c: Candidate, mass_kg_m: float) -> Recommended:
    """What `mount.tension: recommended` gives the same drive."""
    pull = 1e3 * c.duty.power_kw / c.belts / c.speed_m_s
    on_driver = c.wrap if c.pair.driver == c.small else math.tau - c.wrap
    wraps = (
        Wrap(c.pair.driver, on_driver, GROOVE_GRIP, 0.0, c.centres),
        Wrap(c.pair.driven, math.tau - on_driver, GROOVE_GRIP, pull, c.centres),
    )
    speed, mass = 1e3 * c.speed_m_s, 1e-6 * mass_kg_m
    return BeltDuty(wraps, speed, c.duty.service_factor, mass, c.length, c.stock.section).recommended


def _order(c: Candidate, marking: str | None, ribs: int | None) -> str:
    """What to ask a dealer for. Metric classical belts are sold by either length, so both are named."""
    section, count = c.stock.section, c.belts // (ribs or 1)
    lengths = f"{section.line} length {c.length:.6g} mm"
    if section.family.endswith("classical") and not section.market:
        lengths += f", inside length {inside_length(section, c.length):.0f} mm"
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
        if not low <= value <= high:
            yield (
                f"The rating is extrapolated: the {what}, {value:g} {unit}, is outside the tables of "
                f"section {c.stock.section.name} ({constants.name}), which cover {low:g} to {high:g} {unit}."
            )
    if constants.name != "rma" and constants.residual_kw > ROUGH_RATING * c.rating_kw:
        yield f"The rating is rough: its constants miss their table by up to {constants.residual_kw:g} kW."


def _unusual(c: Candidate, marked: Marking | None) -> Iterator[str]:
    if c.belts < c.belts_needed:
        yield f"The belts are overloaded: the duty needs {math.ceil(c.belts_needed)}, not {c.belts}.{c.by_the_maker}"
    if c.small < (least := c.stock.section.min_pulley):
        yield f"The small pulley, {c.small:g} mm, is below the US standard's minimum of {least:g} mm."
    if c.belts > MANY_BELTS:
        yield f"{c.belts} belts share a load unevenly; larger pulleys or another section would need fewer."
    if not (centres := usual_centres(c)).holds:
        yield f"The {centres} that the procedure advises."
    for what, size, sizes in (
        ("pulley", c.pair.driver, c.stock.diameters),
        ("pulley", c.pair.driven, c.stock.diameters),
        ("belt", c.length, c.stock.lengths),
    ):
        if not any(math.isclose(size, standard) for standard in sizes) and not (marked and what == "belt"):
            nearest = min((abs(standard - size), standard) for standard in sizes)[1]
            yield f"A {what} of {size:g} mm is not in the standard series; the nearest is {nearest:g} mm."
