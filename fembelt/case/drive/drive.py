"""A case's parts put together: the pulleys in their places, their loads, and the tension that is asked for."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from fembelt.case.belt.belt import Belt
from fembelt.case.belt.body import Body
from fembelt.case.drive import tension as fitter
from fembelt.case.pulleys.pulley import Pulley
from fembelt.case.pulleys.pulleys import Pulleys
from fembelt.case.settings import Mount, Run
from fembelt.catalogue.tension import (
    DRIVEN_GRIP,
    DRIVER_GRIP,
    PLAIN_GRIP,
    RIBBED_GRIP,
    BeltDuty,
    Recommended,
    Wrap,
    toothed_tension,
)
from fembelt.geometry import BeltPath, Layout, Mover, PlacedPulley, faults
from fembelt.geometry.alignment import Plane, Track, track
from fembelt.geometry.faults import misses
from fembelt.geometry.take_up import tightening
from fembelt.reading import fold


class Load(NamedTuple):
    """What a pulley takes out of the whole drive. Of torque and power, one is 0."""

    torque: float = 0.0
    power: float = 0.0
    damping: float = 0.0  # torque per speed

    def __bool__(self) -> bool:
        return any(self[:])

    def at(self, speed: Any) -> Any:
        """The whole torque, with the pulley at that speed."""
        return self.torque + (self.power / speed if self.power else 0.0) + self.damping * speed

    def times(self, share: float) -> "Load":
        """At that share of a schedule, which leaves the damping as it is."""
        return Load(share * self.torque, share * self.power, self.damping)


@dataclass(frozen=True)
class CaseDrive:
    belt: Belt
    pulleys: Pulleys
    mount: Mount
    run: Run | None
    body: Body

    @property
    def axial_stiffness(self) -> float:
        return self.body.axial_stiffness

    @property
    def mass_per_length(self) -> float:
        return self.body.mass_per_length

    @cached_property
    def radii(self) -> tuple[float, ...]:
        """Of the circles on which the datum line runs."""
        return tuple(pulley.datum_radius(self.belt.section) for _, pulley in self.pulleys)

    @cached_property
    def loads(self) -> tuple[Load, ...]:
        loads = [Load(pulley.load_torque or 0.0, pulley.power or 0.0) for _, pulley in self.pulleys]
        if self.run and (own := Load(self.run.load_torque or 0.0, self.run.power or 0.0)):
            loads[1] = own
        dampings = [0.0, *(pulley.damping or 0.0 for _, pulley in list(self.pulleys)[1:])]  # the motor bears its own
        return tuple(load._replace(damping=damping) for load, damping in zip(loads, dampings, strict=True))

    @property
    def inertias(self) -> list[float]:
        return [pulley.inertia or 0.0 for _, pulley in self.pulleys]

    @property
    def follows_time(self) -> bool:
        """Whether the run's steps are paced by time: it has a schedule, or is transient and has masses or dampers."""
        if not self.run or self.run.method != "transient":
            return False
        arms = [pulley.tensioner for _, pulley in self.pulleys if pulley.tensioner]
        on_arms = any(arm.inertia or arm.mass or arm.damping for arm in arms)
        return bool(self.run.schedule or on_arms or any(self.inertias[1:]) or any(one.damping for one in self.loads))

    @property
    def loaded(self) -> list[int]:
        return [index for index, load in enumerate(self.loads) if load]

    @property
    def working(self) -> list[int]:
        """The driver and the loaded pulleys; the others idle.

        If none has a load, those that could take one stand for them: any inside the belt, but no tensioner unless
        it is the only one there.
        """
        inside = {index: pulley for index, (_, pulley) in enumerate(self.pulleys) if index and pulley.side != "back"}
        drivable = [index for index, pulley in inside.items() if not pulley.tensioner]
        return [0, *(self.loaded or drivable or inside)]

    @cached_property
    def pitch_radii(self) -> tuple[float, ...]:
        """Of the circles on which the cords run."""
        return tuple(pulley.pitch_radius(self.belt.section) for _, pulley in self.pulleys)

    @property
    def belt_speed(self) -> float:
        """Without slip."""
        return self.run.speed * self.pitch_radii[0] if self.run else 0.0

    @cached_property
    def pulls(self) -> tuple[float, ...]:
        """That each pulley's load takes from all the belts, without slip; nothing unless the drive runs."""
        pairs = zip(self.loads, self.pitch_radii, strict=True)
        return tuple(load.at(self.belt_speed / radius) / radius if self.run else 0.0 for load, radius in pairs)

    @property
    def power(self) -> float:
        """That the loads take, without slip."""
        return sum(self.pulls) * self.belt_speed

    @property
    def design_power(self) -> float:
        """For which the belts are chosen and tensioned. A schedule counts if its loads are higher on average."""
        return self.power * (self.run.service_factor or 1.0) * max(self.run.mean_share, 1.0) if self.run else 0.0

    @cached_property
    def layout(self) -> Layout:
        """With each pulley at its `at`. The belt runs the way round that suits the order and the sides."""
        ways = [self.placed([pulley.at or (0.0, 0.0) for _, pulley in self.pulleys], way) for way in (False, True)]
        return ways[0] if len(self.pulleys) == 2 else min(ways, key=self._unlikeliness)

    def placed(self, centres: list[tuple[float, float]], clockwise: bool = False) -> Layout:
        section = self.belt.section
        pulleys = tuple(
            PlacedPulley(name, centre, radius, pulley.outside_radius(section), pulley.side == "back")
            for (name, pulley), centre, radius in zip(self.pulleys, centres, self.radii, strict=True)
        )
        return Layout(pulleys, clockwise, section.datum_depth, section.height - section.datum_depth)

    @property
    def why_seated(self) -> str:
        """What can only be laid on and run steadily, and neither be pulled on as a ring nor turned step by step."""
        reasons = {
            "a toothed belt": self.belt.section.toothed,
            "a drive that is out of line": self.pulleys.are_out_of_line,
            "a variator": self.pulleys.clamped is not None,
        }
        return next((what for what, holds in reasons.items() if holds), "")

    @property
    def is_solved_whole(self) -> bool:
        """Whether the mesh has the belt's whole width."""
        return self.pulleys.are_out_of_line and not self.belt.section.is_solved_as_a_strip

    @cached_property
    def planes(self) -> list[Plane]:
        section, width = self.belt.section, self.belt.whole_width
        return [
            Plane(
                one.offset or 0.0,
                one.tilt.lean if one.tilt else (0, 0),
                one.guides(section),
                1 / one.crown_radius(width),
            )
            for _, one in self.pulleys
        ]

    @property
    def room(self) -> list[float]:
        """By how much the belt may lie off each pulley's middle, and stay on its face."""
        section, width = self.belt.section, self.belt.whole_width
        return [0.0 if one.guides(section) else (one.face_for(width) - width) / 2 for _, one in self.pulleys]

    def track(self, path: BeltPath, tension: float, planes: list[Plane] | None = None) -> Track:
        """Where a thin belt runs across the pulleys, or would on those other `planes`."""
        in_its_plane = self.axial_stiffness * self.belt.whole_width**2 / 12
        return track(path, planes or self.planes, math.sqrt(in_its_plane / max(tension, 1e-9)))

    def mover(self, layout: Layout) -> Mover | None:
        """As typed, but for the sense of a slide or an arm."""
        for index, (_, pulley) in enumerate(self.pulleys):
            if keys := pulley.slide or pulley.tensioner:
                mover = keys.mover(index, layout.pulleys[index].centre)
                is_pushed = mover.force and not mover.guide.curvature
                return mover if is_pushed else replace(mover, guide=tightening(layout, index, mover.guide))
        return None

    def gauged_span(self, path: BeltPath) -> int:
        """The span on which a fitter reads the tension: the named one, or the first of the longest."""
        if self.mount.span:
            ends = [fold(name) for name in self.mount.span]
            pairs = [[fold(start), fold(end)] for start, end in self.pulleys.span_ends]
            return pairs.index(ends if ends in pairs else ends[::-1])
        lengths = [round(span.length, 6) for span in path.spans]
        return lengths.index(max(lengths))

    def asked_tension(self, path: BeltPath) -> float:
        """Of one belt, from whichever key of `mount` gives it."""
        mount, span = self.mount, path.spans[self.gauged_span(path)].length
        if mount.shaft_load:
            return mount.shaft_load / self.belt.count / math.hypot(*path.pull(0))
        if mount.frequency:
            return fitter.tension_at_frequency(mount.frequency, span, self.mass_per_length)
        if mount.deflection:
            pushed = self.pushed_span(path, self.gauged_span(path))
            return pushed.tension(mount.deflection.force, self.deflection(span))
        if mount.stretch:
            return mount.stretch * self.axial_stiffness
        return mount.span_tension or self.recommended(path).tension

    def recommended(self, path: BeltPath) -> Recommended:
        """The tension at rest for the run's load, and whose rule that is."""
        if not self.belt.section.toothed:
            return self.duty(path).recommended
        pull = self.design_power / self.belt_speed / self.belt.count if self.run else 0.0
        return toothed_tension(pull, self.mass_per_length * self.belt_speed**2)

    def deflection(self, span: float) -> float:
        """By which a fitter pushes the gauged span, which is so long."""
        given = self.mount.deflection
        return (given and given.distance) or span * ((given and given.share) or fitter.USUAL_DEFLECTION)

    def pushed_span(self, path: BeltPath, index: int, give: float = 0.0) -> fitter.PushedSpan:
        """`give` is the length of path that a mover which is free yields to a newton of tension."""
        span = path.spans[index].length
        if self.run and self.run.hold == "shaft_load":
            give = give or math.inf
        sinking = sum(
            self._sink_per_load(pulley) * wrap / radius
            for (_, pulley), wrap, radius in zip(self.pulleys, path.wraps, self.radii, strict=True)
        )
        beyond = (path.length - span) / self.axial_stiffness + sinking + give
        return fitter.PushedSpan(
            span, span / self.axial_stiffness, beyond, self.body.bending_stiffness, self.belt.count
        )

    def _sink_per_load(self, pulley: Pulley) -> float:
        """A load w a length squeezes a wedge of half angle b with w / (2 tan b), and it sinks by its loss of width over
        2 tan b. Friction is left out: a belt that is turned works its way down.
        """
        section = self.belt.section
        if not pulley.is_grooved(section):
            return 0.0
        wedge = 2 * math.tan(math.radians(pulley.groove_angle / 2))
        return section.width_at(section.height / 2) / wedge**2 / self.body.squeeze_stiffness / (self.belt.ribs or 1)

    def duty(self, path: BeltPath, design_power: float | None = None) -> BeltDuty:
        """Of one belt on that path. A `design_power` is shared as the loads are, or else evenly."""
        section, wraps, pulls = self.belt.section, [], self.pulls
        wedging = RIBBED_GRIP if section.pitch and not section.has_tie_band else 1.0
        if design_power:
            shares = pulls if any(pulls) else tuple(float(index in self.working[1:]) for index in range(len(pulls)))
            pulls = tuple(design_power / self.belt_speed * share / sum(shares) for share in shares)
        for index, (_, pulley) in enumerate(self.pulleys):
            grip = wedging * (DRIVEN_GRIP if index else DRIVER_GRIP) if pulley.is_grooved(section) else PLAIN_GRIP
            pull = pulls[index] / self.belt.count
            wraps.append(Wrap(2 * self.radii[index], path.wraps[index], grip, pull, path.spans[index].length))
        factor, rated = (
            not design_power and self.run and self.run.service_factor,
            section.standard if section.is_as_standard else None,
        )
        ribs = self.belt.ribs or 1
        return BeltDuty(wraps, self.belt_speed, factor or 1.0, self.mass_per_length, path.length, rated, ribs)

    def _unlikeliness(self, layout: Layout) -> tuple[float, ...]:
        """Three pulleys, one of them on the back, can be sound either way round: the idler may press either span."""
        mover = self.mover(layout) if not any(fault.pulleys[1:] for fault in faults(layout)) else None
        idle = mover and misses(layout, mover.pulley)
        is_sound = not faults(layout.without(mover.pulley) if mover and idle else layout)
        if not is_sound:
            corners = [pulley.centre for pulley in layout.pulleys if not pulley.on_back]
            corners = corners if len(corners) > 2 else [pulley.centre for pulley in layout.pulleys]
            area = sum(a[0] * b[1] - a[1] * b[0] for a, b in zip(corners, [*corners[1:], corners[0]], strict=True))
            return 1, (area < 0) != layout.clockwise
        slackens = bool(mover and tightening(layout, mover.pulley, mover.guide) != mover.guide)
        return 0, slackens, abs(layout.path.length - (0.0 if mover else self.belt.length or 0.0))
