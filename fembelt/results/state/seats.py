"""How the belt lies on each pulley: `seats` of the summary."""

from typing import Any

import numpy as np

from fembelt.results.state.snapshot import Snapshot
from fembelt.support.plane import length


def seats(snapshot: Snapshot) -> dict[str, dict[str, Any]]:
    """Each depth is positive where the belt is beyond the groove, and negative while it keeps clear."""
    case, touch, ring, found = snapshot.case, snapshot.touch, snapshot.model.ring, {}
    for index, (name, pulley) in enumerate(case.pulleys):
        pressed = (touch.pulley == index) & (touch.pressure > 0)
        seat: dict[str, Any] = {"presses": bool(pressed.any())}
        if pulley.is_grooved(case.belt.section):
            rim, radii = (
                pulley.radius + pulley.rim_height,
                length(snapshot.positions[..., :2] - snapshot.centres[index]),
            )
            seat["below_bottom_mm"] = float(rim - pulley.groove_depth - radii.min())
            seat["over_rim_mm"] = float(np.max(length(touch.arm)[pressed], initial=0.0) - rim)
            if ring.ribs:
                seat["onto_rim_mm"] = float(rim - radii[:, np.tile(ring.mirrors[1], ring.order)].min())
        found[name] = seat
    return found
