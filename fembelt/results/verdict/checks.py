"""A drive against the maker's limits, as `checks` of summary.json. docs/checks.md lists them."""

import math
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, NamedTuple

from fembelt.case import Case
from fembelt.case.advice import FAST_BELT, SERVICE_STRETCH
from fembelt.catalogue.makers_rules import MAX_SLIP, MIN_V_FLAT_RATIO, USABLE_SPEED_LOSS, min_idler
from fembelt.catalogue.rating_constants import RATED_HOURS
from fembelt.fatigue.catalogue_law import catalogue_law
from fembelt.fatigue.rated import rated_drive
from fembelt.units import in_unit

MAKER = "Optibelt's Technical Manual for V-Belt Drives"
LEAST_WRAP_OF_TWO, LEAST_WRAP = 120, 75  # deg: the textbooks' rule for two pulleys, and where the arc factors end
_ROUND_OFF = 1e-9  # a value that is typed at its limit passes

# Estimates
MOST_SPEED_LOSS = 0.02  # the model gives a sound drive at its rating up to about this
MOST_FLEX_RATE = 100  # a second, as for wrapped narrow belts
SLOW_BELT = 5e3  # mm/s: a belt that is only mounted may be meant to run this slowly, and so to pull hard
LEAST_TENSION, MOST_TENSION, MOST_UNRATED = 0.9, 1.5, 2.0  # times the recommended one


class LimitCheck(NamedTuple):
    name: str
    value: float
    limit: float
    ok: bool
    source: str
    unit: str
    warned: bool  # whether one of the summary's warnings says the same


def at_most(name: str, value: float, limit: float, unit: str, source: str, warned: bool = False) -> LimitCheck:
    ok = bool(value <= limit * (1 + _ROUND_OFF))
    return LimitCheck(name, float(value), float(limit), ok, source, unit, bool(warned) and not ok)


def at_least(name: str, value: float, limit: float, unit: str, source: str, warned: bool = False) -> LimitCheck:
    ok = bool(value >= limit * (1 - _ROUND_OFF))
    return LimitCheck(name, float(value), float(limit), ok, source, unit, bool(warned) and not ok)


def drive_checks(case: Case, summary: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Those that apply to this belt, as far as the summary has got. A benchmark has none."""
    if not case.checks:
        return []
    drive = _Inspection(case, summary)
    kinds = [drive.grip, drive.load, drive.tension if case.run else drive.tension_without_a_run, drive.stretch]
    kinds += [drive.speeds, drive.sizes, drive.wraps, drive.idlers, drive.v_flat]
    return [check._asdict() for kind in kinds for check in kind()]


class _Inspection:
    def __init__(self, case: Case, summary: Mapping[str, Any]) -> None:
        self.case, self.drive, self.section = case, case.drive, case.belt.section
        self.standard, self.names, self.working = self.section.standard, case.pulleys.names, case.drive.working
        self.mount, self.run = summary.get("mount", {}), summary.get("run", {})
        self.is_slipping = summary["status"] == "slipping"
        self.torque_of = summary.get("traction", {}).get("torque_of")
        self.length = self.mount.get("belt_length_mm") or case.fit.length
        self.is_loaded = bool(case.run and any(self.drive.loads))
        self.is_ribbed = bool(self.standard.is_ribbed if self.standard else self.section.pitch)
        self.is_v_belt = not (self.is_ribbed or self.section.is_flat)
        self.rule = MAKER if self.standard and self.is_v_belt else f"an estimate, after {MAKER}"

    def grip(self) -> Iterator[LimitCheck]:
        if self.is_slipping and "max_torque_nm" in self.run:
            radius = self.drive.pitch_radii[1 if self.torque_of == "driven" else 0]
            torque = in_unit(self.drive.power / self.drive.belt_speed * radius, "torque", "N*m")
            yield LimitCheck(
                "torque", torque, self.run["max_torque_nm"], False, "the simulated slip limit", "N m", False
            )
        losses = {name: pulley.get("speed_loss") for name, pulley in self.run.get("pulleys", {}).items()}
        for name in (self.names[index] for index in self.working[1:] if self.is_loaded):
            if (loss := losses.get(name)) is not None:
                source = f"an estimate; Optibelt expects {100 * MAX_SLIP:g} % at the rated load"
                slides = any(self.run["arcs"][self.names[index]]["stick_deg"] == 0 for index in self.working)
                warned = slides and loss > USABLE_SPEED_LOSS
                yield at_most(f"speed loss, {name}", loss, MOST_SPEED_LOSS, "fraction", source, warned)

    def load(self) -> Iterator[LimitCheck]:
        if self.is_loaded and (rated := rated_drive(self.case, self.length)):
            load, rating = (in_unit(power, "power", "kW") for power in (self.drive.design_power, self._rated_power))
            yield at_most("load against the rating", load, rating, "kW", f"{rated.source}, for {RATED_HOURS:,} h")

    def tension(self) -> Iterator[LimitCheck]:
        """Within a band; the limit shown is the lower one, unless the tension is above the upper."""
        tension = self._static_tension
        if tension is None or self.section.is_flat or not (self.is_loaded or self._rated_power):
            return
        name = "tension against the recommended one"
        recommended = self.drive.duty(self.case.fit.layout.path).makers
        makers = f"the {recommended:.0f} N of Optibelt's formula"
        if self._rated_power:
            full = self.drive.duty(
                self.case.fit.layout.path, max(self._rated_power / (self.drive.design_power or 1), 1)
            ).recommended.tension
            most, why = MOST_TENSION * full, f"{MOST_TENSION:g} times the {full:.0f} N for a fully loaded belt"
        else:
            most, why = MOST_UNRATED * recommended, f"{MOST_UNRATED:g} times {makers}"
        if tension > most or not self.is_loaded:
            yield at_most(name, tension, most, "N", f"an estimate: {why}")
        else:
            why = f"{LEAST_TENSION:g} times {makers}"
            yield at_least(name, tension, LEAST_TENSION * recommended, "N", f"an estimate: {why}")

    def tension_without_a_run(self) -> Iterator[LimitCheck]:
        """Load and speed are unknown, so only a tension that no drive would need is caught."""
        if self.mount and (law := catalogue_law(self.standard)):
            radius = max(min(self.drive.pitch_radii[index] for index in self.working), law.section.min_pulley)
            pull = (self.case.belt.ribs or 1) * law.rated_pull(2 * radius, 2 * SLOW_BELT, self.length)
            source = f"an estimate: the tight span's at the rating, on ample pulleys at {SLOW_BELT / 1e3:g} m/s"
            yield at_most("tension", self.mount["span_tension_n"], pull, "N", source)

    def stretch(self) -> Iterator[LimitCheck]:
        source = "an estimate: half of what breaks a V-belt"
        yield at_most("stretch", max(self.case.fit.stretch, 0), SERVICE_STRETCH, "fraction", source, warned=True)

    def speeds(self) -> Iterator[LimitCheck]:
        if not self.case.run:
            return
        standard, speed = self.standard, self.drive.belt_speed
        limit, source = (standard.max_speed, self._catalogue) if standard else (FAST_BELT, "an estimate")
        yield at_most("belt speed", speed / 1e3, limit / 1e3, "m/s", source, warned=True)
        if self.is_v_belt:
            known = standard and standard.max_flex_rate
            source = self._catalogue if known else "an estimate: that of wrapped narrow belts"
            yield at_most("flexing", len(self.names) * speed / self.length, known or MOST_FLEX_RATE, "a second", source)

    def sizes(self) -> Iterator[LimitCheck]:
        least = self.standard.min_pulley if self.standard else 0.0
        # A ribbed belt passes far smaller idlers than loaded pulleys, so its own smallest pulley is the measure.
        loaded = min(self.case.pulleys.radii[index] for index in self.working) * 2 if self.is_v_belt else 0.0
        for index, (name, pulley) in enumerate(self.case.pulleys):
            is_idler, on_back = index not in self.working, pulley.side == "back"
            if limit := min_idler(max(least, loaded if is_idler else 0.0), on_back):
                what, source = "idler" if is_idler else "pulley", self._catalogue if limit == least else self.rule
                warned = not on_back and pulley.diameter < least
                yield at_least(f"{what} diameter, {name}", pulley.diameter, limit, "mm", source, warned)

    def wraps(self) -> Iterator[LimitCheck]:
        limit, source = LEAST_WRAP, "an estimate: where Optibelt's arc factors end"
        if len(self.names) == 2:
            limit, source = LEAST_WRAP_OF_TWO, "the textbooks' rule for two pulleys"
        for index in self.working:
            yield at_least(f"wrap, {self.names[index]}", self._wraps[index], limit, "deg", source)

    def idlers(self) -> Iterator[LimitCheck]:
        """The slack span runs from the driver to the first load."""
        for index, name in enumerate(self.names):
            if self.is_v_belt and any(self.drive.loads) and index not in self.working:
                before, source = sum(map(bool, self.drive.loads[:index])), f"{self.rule}: it belongs in the slack span"
                yield at_most(f"loads before the idler, {name}", before, 0, "", source)

    def v_flat(self) -> Iterator[LimitCheck]:
        pulleys = [pulley for _, pulley in self.case.pulleys]
        flat = [index for index, pulley in enumerate(pulleys) if pulley.is_plain and pulley.side != "back"]
        if not (flat and self.is_v_belt):
            return
        grooved = min((pulleys[i].diameter for i in self.working if not pulleys[i].is_plain), default=math.inf)
        for index in (index for index in flat if index in self.working):
            name, ratio = f"V-flat ratio, {self.names[index]}", pulleys[index].diameter / grooved
            yield at_least(name, ratio, MIN_V_FLAT_RATIO, "", f"{self.rule}: the small pulley needs the groove")
        if self.standard and "narrow" in self.standard.family and not self.standard.is_banded:
            source = f"{MAKER}: a single narrow belt turns over"
            yield at_most("flat pulleys inside the belt", len(flat), 0, "", source)

    @property
    def _catalogue(self) -> str:
        return f"the catalogue, for section {self.section.name}"

    @cached_property
    def _wraps(self) -> list[float]:
        solved = self.run.get("pulleys") or self.mount.get("pulleys")
        return [one["wrap_deg"] for one in solved.values()] if solved else list(map(math.degrees, self.case.fit.wraps))

    @property
    def _least_wrap(self) -> float:
        return min(self._wraps[index] for index in self.working)

    @cached_property
    def _rated_power(self) -> float:
        rated = rated_drive(self.case, self.length)
        return rated.rated_power(self._least_wrap) if rated else 0.0

    @property
    def _static_tension(self) -> float | None:
        """A tensioner lets the load raise the mean tension, so the mean of running stands for that at rest."""
        if not any(pulley.tensioner for _, pulley in self.case.pulleys):
            return self.mount.get("span_tension_n")
        tensions = [span["tension_n"] for span in self.run.get("spans", ())]
        return (min(tensions) + max(tensions)) / 2 if tensions else None
