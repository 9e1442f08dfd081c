"""Results along the belt: a row a section, in the order of travel from the middle of the span onto the driver."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fembelt.analyses.interpolation import slope
from fembelt.analyses.state import cut_forces, nearest_sectors
from fembelt.mechanics.contact import TINY, cross, dot, length
from fembelt.results.names import region_names
from fembelt.results.state.snapshot import SLIP, Snapshot
from fembelt.results.state.stresses import normal_component
from fembelt.support.arrays import Floats

Table = dict[str, NDArray[Any]]


def first_sector(snapshot: Snapshot) -> int:
    return int(nearest_sectors(snapshot.line, [snapshot.path.spans[-1].middle])[0])


def lap_table(snapshot: Snapshot) -> Table:
    model, line, regions = snapshot.model, snapshot.line, snapshot.regions
    heading = slope(line) / length(slope(line))[:, None]
    chords = np.roll(line, -1, axis=0) - line
    tension = dot(cut_forces(model, snapshot.state.balance), chords) / length(chords)
    face = snapshot.state.balance.solid.face_forces
    moment = model.ring.repeats * cross(snapshot.positions - np.pad(line, ((0, 0), (0, 1)))[:, None], face).sum(axis=1)
    (x, y), pulleys = model.frame.point_out(*line.T), range(len(model.radii))
    columns: Table = {
        "x_mm": x,
        "y_mm": y,
        "region": np.array(region_names(snapshot.case))[regions],
        "tension_n": (tension + np.roll(tension, 1)) / 2,
        "bending_moment_nmm": moment,
        "sink_mm": np.select([regions == 2 * i for i in pulleys], [snapshot.sink(i) for i in pulleys], np.nan),
        **_contact_columns(snapshot),
    }
    along = snapshot.recovery.by_material(normal_component(snapshot.stress, heading.T))
    for name, von_mises in snapshot.recovery.by_material(snapshot.von_mises).items():
        columns[f"von_mises_{name}_mpa"] = von_mises.max(axis=0)
        columns[f"max_stress_along_{name}_mpa"] = along[name].max(axis=0)
        columns[f"min_stress_along_{name}_mpa"] = along[name].min(axis=0)
    columns["part"] = regions
    start = first_sector(snapshot)
    position = model.sector_length * np.arange(len(line))
    return {"position_mm": position} | {name: np.roll(values, -start) for name, values in columns.items()}


def _contact_columns(snapshot: Snapshot) -> Table:
    touch, areas = snapshot.touch, snapshot.touch.law.area
    normal = touch.pressure * areas
    slipping = normal * (snapshot.contact_state == SLIP)
    share = slipping.sum(axis=1) / (normal.sum(axis=1) + TINY)
    forwards, outwards = -np.einsum("sn,snk->ks", (slipping > 0) * areas, touch.trial * _returned(snapshot))
    bearing = snapshot.model.contact.areas.sum(axis=1)[touch.pulley[np.arange(len(areas)), normal.argmax(axis=1)]]
    return {
        "contact_pressure_mpa": normal.sum(axis=1) / bearing,
        "max_contact_pressure_mpa": touch.pressure.max(axis=1),
        "sliding_share": share,
        "contact": np.where(normal.any(axis=1), np.where(share > 0.5, "slip", "stick"), "free"),
        "sliding_angle_deg": np.where(share > 0, np.degrees(np.arctan2(outwards, forwards)), np.nan),
    }


def _returned(snapshot: Snapshot) -> Floats:
    """Weights that turn each trial traction into its direction times the pressure."""
    return (snapshot.touch.pressure / (length(snapshot.touch.trial) + TINY))[..., None]


def arcs(snapshot: Snapshot) -> dict[str, dict[str, float]]:
    """Each pulley's arc of contact, and the parts of it that mostly stick and mostly slip, in degrees."""
    contact, found = _contact_columns(snapshot)["contact"], {}
    for pulley, name in enumerate(snapshot.model.layout.names):
        arm = snapshot.line - snapshot.centres[pulley]
        angles = np.degrees(np.abs(cross(arm, slope(snapshot.line))) / dot(arm, arm)) * (snapshot.regions == 2 * pulley)
        found[name] = {
            "wrap_deg": float(angles.sum()),
            "stick_deg": float(angles[contact == "stick"].sum()),
            "slip_deg": float(angles[contact == "slip"].sum()),
        }
    return found
