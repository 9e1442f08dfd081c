"""What was understood of a case, as figures, before anything is solved."""

import math
from typing import Any

from fembelt.case.limits import transient_steps
from fembelt.case.mesh_size import mesh_size
from fembelt.case.model import Case
from fembelt.case.settings import Run
from fembelt.units import in_unit


def overview(case: Case) -> dict[str, Any]:
    """Each key ends in its unit. Those under `mount` are estimates: see `Fit`."""
    fit, section = case.fit, case.belt.section
    return {
        "name": case.name,
        "belt": {
            "section": section.name,
            "top_width_mm": section.top_width,
            "height_mm": section.height,
            "angle_deg": section.angle,
            "datum_depth_mm": section.datum_depth,
            "datum_width_mm": section.datum_width,
            "area_mm2": section.area,
            "length_mm": case.belt.length,
            "axial_stiffness_n": case.axial_stiffness,
            "mass_kg_per_m": in_unit(case.mass_per_length, "mass per length", "kg/m"),
            "layers": [_layer(case, layer.material, layer.thickness) for layer in case.belt.layers],
        },
        "pulleys": {
            name: {
                "diameter_mm": pulley.diameter,
                "groove_angle_deg": pulley.groove_angle,
                "groove_depth_mm": pulley.groove_depth,
                "wrap_deg": math.degrees(wrap),
            }
            for (name, pulley), wrap in zip(case.pulleys, fit.wraps, strict=True)
        },
        "friction": case.contact.friction,
        "mount": {
            "centre_distance_mm": fit.centre_distance,
            "path_length_mm": fit.path_length,
            "fitting_strain": fit.stretch,
            "span_tension_n": fit.span_tension,
            "shaft_load_n": fit.shaft_load,
        },
        "run": _run(case, case.run) if case.run else None,
        "mesh": _mesh(case),
    }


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
    driver, driven = case.pulleys.radii
    driven_speed = run.speed * driver / driven  # without slip
    torque = run.load_torque or (run.power or 0.0) / driven_speed
    return {
        "method": run.method,
        "hold": run.hold,
        "speed_rpm": in_unit(run.speed, "rotational speed", "rpm"),
        "speed_rad_s": run.speed,
        "belt_speed_m_per_s": in_unit(run.speed * driver, "linear speed", "m/s"),
        "load_torque_nm": in_unit(torque, "torque", "N*m"),
        "power_w": in_unit(torque * driven_speed, "power", "W"),
        "driver_angle_rad": run.total_angle if run.method == "transient" else None,
        "steps": math.ceil(transient_steps(case)),
    }


def _mesh(case: Case) -> dict[str, Any]:
    if case.mesh.file:
        return {"file": str(case.mesh.file)}
    size = mesh_size(case)
    counts = {key: getattr(size, key) for key in ("order", "along", "across", "through", "elements", "unknowns")}
    return counts | {"memory_mb": size.memory_bytes / 1e6}
