"""What was understood of a case, as figures, before anything is solved."""

import math
from typing import Any

from fembelt.case.model import Case
from fembelt.case.pulleys.pulley import Pulley
from fembelt.case.settings import Run
from fembelt.case.size.limits import transient_steps
from fembelt.case.size.mesh import mesh_size
from fembelt.units import in_unit


def overview(case: Case) -> dict[str, Any]:
    """Each key ends in its unit. Those under `mount` are estimates: see `Fit`."""
    fit, section = case.fit, case.belt.section
    figures: dict[str, Any] = {
        "name": case.name,
        "belt": {
            "section": section.name,
            "shape": "round" if section.is_round else "flat" if section.is_flat else "wedge",
            "top_width_mm": section.top_width,
            "height_mm": section.height,
            "angle_deg": section.angle,
            "datum_depth_mm": section.datum_depth,
            "datum_width_mm": section.datum_width,
            "area_mm2": section.area,
            "length_mm": fit.length,
            "length_is_found": case.belt.length is None,
            "marking": case.belt.marking,
            "taken_as": case.belt.taken_as,
            "ribs": case.belt.ribs,
            "count": case.belt.count,
            "axial_stiffness_n": case.axial_stiffness,
            "mass_kg_per_m": in_unit(case.mass_per_length, "mass per length", "kg/m"),
            "layers": [_layer(case, layer.material, layer.thickness) for layer in case.belt.layers],
        },
        "pulleys": {name: _pulley(case, index) for index, name in enumerate(case.pulleys.names)},
        "spans": [
            {"from": start, "to": end, "length_mm": span.length}
            for (start, end), span in zip(fit.layout.span_ends, fit.layout.path.spans, strict=True)
        ],
        "clockwise": fit.layout.clockwise,
        "friction": case.contact.friction,
        "mount": {
            "seated": case.mount.seated,
            "path_length_mm": fit.path_length,
            "fitting_strain": fit.stretch,
            "span_tension_n": fit.span_tension,
        },
        "run": _run(case, case.run) if case.run else None,
        "mesh": _mesh(case),
    }
    if section.toothed:
        figures["belt"] |= _toothed_belt(case)
    if case.belt.length is None:
        figures["mount"]["stock_belts"] = case.belt.in_stock(fit.length)
    if case.mount.tension:
        figures["mount"]["tension_rule"] = case.drive.recommended(fit.layout.path).rule
    if len(case.pulleys) == 2:  # the keys that only two pulleys have
        figures["mount"] |= {"centre_distance_mm": fit.centre_distance, "shaft_load_n": fit.shaft_load}
        if case.run:
            figures["run"]["load_torque_nm"] = figures["pulleys"][case.pulleys.names[1]]["torque_nm"]
    return figures


def _toothed_belt(case: Case) -> dict[str, Any]:
    """One that is cut to fit and clamped has no `teeth`."""
    belt, profile, cords, width = case.belt, case.belt.section.toothed, case.belt.cords, case.belt.section.top_width
    assert profile and cords
    return {
        "shape": "toothed",
        "teeth": belt.teeth,
        "width_mm": width,
        "pitch_mm": profile.pitch,
        "tooth_height_mm": profile.tooth_height,
        "cord": cords.material,
        "allowed_force_n": cords.allowed_force * width,
    }


def _pulley(case: Case, index: int) -> dict[str, Any]:
    fit, section, load = case.fit, case.belt.section, case.drive.loads[index]
    placed, pulley = fit.layout.pulleys[index], case.pulleys[case.pulleys.names[index]]
    figures: dict[str, Any] = {
        "diameter_mm": pulley.diameter,
        "outside_diameter_mm": 2 * pulley.outside_radius(section),
        "pitch_diameter_mm": 2 * case.drive.pitch_radii[index],
        "kind": "toothed"
        if pulley.teeth
        else "back"
        if placed.on_back
        else "round"
        if pulley.has_round_groove(section)
        else "grooved"
        if pulley.is_grooved(section)
        else "flat",
        "groove_angle_deg": pulley.groove_angle,
        "groove_depth_mm": pulley.groove_depth,
        "wrap_deg": math.degrees(fit.wraps[index]),
        "x_mm": placed.centre[0],
        "y_mm": placed.centre[1],
        "hub_load_n": fit.hub_load(index),
    }
    if section.toothed:
        figures["teeth"] = pulley.teeth
    figures |= _across(case, pulley) | _masses(pulley)
    if not case.run:
        return figures
    speed = case.drive.belt_speed / case.drive.pitch_radii[index]  # without slip
    power = load.at(speed) * speed if index else case.drive.power
    return figures | {
        "speed_rpm": in_unit(speed, "rotational speed", "rpm"),
        "torque_nm": in_unit(power / speed, "torque", "N*m"),
        "power_w": in_unit(power, "power", "W"),
    }


def _across(case: Case, pulley: Pulley) -> dict[str, Any]:
    """Those that are given, and the face wherever the belt's place on it matters."""
    has_a_face = pulley.crown or pulley.face_width or case.pulleys.are_out_of_line
    figures = {
        "groove_width_mm": pulley.groove_width,
        "axial_force_n": pulley.axial_force,
        "offset_mm": pulley.offset,
        "crown_mm": pulley.crown,
        "face_width_mm": has_a_face and not pulley.guides(case.belt.section) and pulley.face_for(case.belt.whole_width),
    }
    given = {key: value for key, value in figures.items() if value}
    if pulley.axial_force:
        given["has_rim"] = pulley.outside_diameter is not None
    if pulley.tilt and pulley.tilt.angle:
        given |= {"tilt_deg": pulley.tilt.angle, "tilt_towards_deg": pulley.tilt.towards}
    return given


def _masses(pulley: Pulley) -> dict[str, Any]:
    """The inertias, masses and dampers that are given."""
    given = {
        "inertia_kg_m2": (pulley.inertia, "moment of inertia", "kg*m^2"),
        "damping_nm_s_per_rad": (pulley.damping, "rotational damping", "N*m*s/rad"),
    }
    if mover := pulley.tensioner:
        given["tensioner_mass_kg"] = mover.mass, "mass", "kg"
        given["arm_inertia_kg_m2"] = mover.inertia, "moment of inertia", "kg*m^2"
        if mover.pivot:
            given["arm_damping_nm_s_per_rad"] = mover.damping, "rotational damping", "N*m*s/rad"
        else:
            given["tensioner_damping_n_s_per_m"] = mover.damping, "linear damping", "N*s/m"
    return {key: in_unit(value, kind, unit) for key, (value, kind, unit) in given.items() if value}


def _layer(case: Case, name: str, thickness: float) -> dict[str, Any]:
    material = case.materials[name]
    return {
        "material": name,
        "thickness_mm": thickness,
        "model": material.model,
        "axial_modulus_mpa": material.axial_modulus,
        "density_kg_per_m3": in_unit(material.density, "density", "kg/m^3"),
    }


def _run(case: Case, run: Run) -> dict[str, Any]:
    drive = case.drive
    cooling = {part: value for part, value in run.cooling or () if value}
    given = {"schedule": schedule_rows(case) or None, "ambient_c": run.ambient, "cooling_w_per_m2_k": cooling or None}
    figures = {
        "method": run.method,
        "hold": run.hold,
        "speed_rpm": in_unit(run.speed, "rotational speed", "rpm"),
        "speed_rad_s": run.speed,
        "belt_speed_m_per_s": in_unit(drive.belt_speed, "linear speed", "m/s"),
        "power_w": in_unit(drive.power, "power", "W"),
        "driver_angle_rad": run.total_angle if run.method == "transient" and not run.schedule else None,
        "steps": math.ceil(transient_steps(case)),
    }
    return figures | {key: value for key, value in given.items() if value is not None}


def schedule_rows(case: Case) -> list[dict[str, float]]:
    return [
        {"time_s": row.time, "speed_rpm": in_unit(row.speed, "rotational speed", "rpm"), "load": row.load}
        for row in (case.run and case.run.schedule) or ()
    ]


def _mesh(case: Case) -> dict[str, Any]:
    if case.mesh.file:
        return {"file": str(case.mesh.file)}
    size = mesh_size(case)
    counts = {key: getattr(size, key) for key in ("order", "along", "across", "through", "elements", "unknowns")}
    in_a_pitch = {"elements_in_a_pitch": size.elements // size.along} if size.pitch else {}
    whole = {"is_whole": True} if case.drive.is_solved_whole else {}
    return counts | in_a_pitch | whole | {"memory_mb": size.memory_bytes / 1e6}
