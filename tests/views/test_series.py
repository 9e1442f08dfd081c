"""The files that ParaView opens."""

import math

import numpy as np
import pytest
import pyvista


def test_pyvista_reads_the_series_with_its_pulleys(transient):
    reader = pyvista.get_reader(transient.folder / "series.pvd")
    assert len(reader.time_values) == len(transient.frames)
    reader.set_active_time_point(len(transient.frames) - 1)
    belt, driver, driven = reader.read()
    assert (belt["von_mises"] == transient.field("run")["von_mises"]).all()
    assert driven.center[0] - driver.center[0] == pytest.approx(870, abs=1e-3)


def test_written_points_lie_in_the_grooves_in_mm(steady):
    files, section = steady.frames[-1], steady.case.belt.section
    belt = pyvista.read(files["belt"])
    for name, pulley in steady.case.pulleys:
        metal = pyvista.read(files[name])
        assert metal.bounds.y_max == pytest.approx(pulley.radius + pulley.rim_height, abs=1e-3)
        height = np.linalg.norm((belt.points - metal.center)[:, :2], axis=1) - pulley.radius
        half_width = section.datum_width / 2 + height * math.tan(math.radians(pulley.groove_angle / 2))
        gap = half_width - np.abs(belt.points[:, 2])
        pressed = (belt["contact_pressure"] > 0) & (height < pulley.rim_height)
        assert pressed.sum() > 50
        assert np.abs(gap[pressed]).max() < 0.05 and gap.min() > -0.05
