"""What a user should be told about a solved state."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fembelt.analyses.model import BeltModel
from fembelt.case import Case
from fembelt.catalogue.makers_rules import USABLE_SPEED_LOSS
from fembelt.results.state.snapshot import Snapshot
from fembelt.support.plane import length

_DEEP_PENETRATION = 0.01  # of the belt's height
_MUCH_BRACING = 0.25  # of the belt's bending stiffness
_RIDING_HIGH = 0.1  # of the part of a rib that bears


def seating_warnings(case: Case, snapshot: Snapshot) -> Iterator[str]:
    """The grooves are modelled as flanks without end, so the belt must keep clear of their bottom and rim."""
    touch, when = snapshot.touch, "Mounted" if snapshot.stage == "mount" else "Running"
    if (penetration := snapshot.penetration) > _DEEP_PENETRATION * case.belt.section.height:
        yield f"{when}, the belt penetrates a pulley by {penetration:.3f} mm. Raise contact.penalty_scale."
    for index, (name, pulley) in enumerate(case.pulleys):
        if not touch.pressure[touch.pulley == index].any():
            yield f"{when}, the belt does not press on the pulley {name}."
        if pulley.is_grooved(case.belt.section):
            yield from (f"{when}, {fault}" for fault in _groove_faults(case, snapshot, index))


def _groove_faults(case: Case, snapshot: Snapshot, index: int) -> Iterator[str]:
    section, touch, name = case.belt.section, snapshot.touch, case.pulleys.names[index]
    pulley, ring = case.pulleys[name], snapshot.model.ring
    rim, radii = pulley.radius + pulley.rim_height, length(snapshot.positions[..., :2] - snapshot.centres[index])
    if (clearance := radii.min() - (rim - pulley.groove_depth)) < 0:
        what = "each rib reaches the root of" if ring.ribs else "the belt bottoms in"
        yield (
            f"{what} the {name} pulley's groove: it needs {-clearance:.2f} mm more than the groove's "
            f"{pulley.groove_depth:g} mm. The bottom is not modelled, so the real belt grips less than shown. "
            "Deepen the groove or lower the tension."
        )
    if ring.ribs and (overlap := rim - radii[:, np.tile(ring.mirrors[1], ring.order)].min()) > 0:
        yield (
            f"the {'tie band' if section.has_tie_band else 'backing'} lands on the {name} pulley's rim between the "
            f"grooves, by {overlap:.2f} mm. The rim's top is not modelled: the real belt is lifted off its flanks, "
            "grips less than shown, and is cut there. Lower the tension, or check the grooves and their rim_height."
        )
    pressed = (touch.pulley == index) & (touch.pressure > 0)
    above = np.max(length(touch.arm)[pressed], initial=0.0) - rim
    # A rib's flank bears right up to the rim, so its last node is over it whenever the rib rides at all high.
    if above > (_RIDING_HIGH * ring.ribs.reach if ring.ribs else 0.0):
        remedy = "Check" if ring.ribs else f"Raise pulleys.{name}.rim_height, or widen"
        yield (
            f"the belt rides {above:.2f} mm over the {name} pulley's rim, where the model still supports it. "
            f"{remedy} the groove's angle."
        )


def mesh_warnings(model: BeltModel) -> Iterator[str]:
    """Where the model is stiffer than the belt, so that its bricks do not buckle."""
    if (share := model.braced_bending / model.bending_stiffness) > _MUCH_BRACING:
        yield (
            f"The elements are long for the belt's layers. The springs that keep them from buckling make the belt "
            f"{100 * share:.0f} % stiffer in bending; mesh.preset=fine needs less of them."
        )
    for name, shear in model.raised_shears.items():
        yield (
            f"Bending compresses one face of the layer of {name} beyond its shear modulus, and elements this short "
            f"would let it kink. Its shear_along is taken as {shear:.3g} MPa, to stand for the cords' own stiffness."
        )


def slip_warnings(case: Case, run: dict[str, Any]) -> Iterator[str]:
    working = [case.pulleys.names[index] for index in case.drive.working]
    sliding = [name for name in working if run["arcs"][name]["stick_deg"] == 0]
    loss = max(pulley["speed_loss"] or 0.0 for pulley in run["pulleys"].values())
    if loss > USABLE_SPEED_LOSS and sliding:
        yield (
            f"The belt slides over the whole of the {sliding[0]} pulley, and loses {100 * loss:.1f} % of the speed: it "
            "is near its limit and would overheat. `fembelt traction` shows the margin."
        )
