"""The sources' worked examples, at their recomputed values, and the printed ones where those differ."""

import pytest

from fembelt import design


def assert_figures(result, **expected):
    """Each figure is given as text, and must agree to its last digit."""
    for name, text in expected.items():
        assert f"{getattr(result, name):.{len(text.partition('.')[2])}f}" == text, name


def test_textbook_open_and_crossed_lengths():
    straight = design.drive_geometry("200 mm", "150 mm", centre="500 mm")
    crossed = design.drive_geometry("200 mm", "150 mm", centre="500 mm", crossed=True)
    assert_figures(straight, length_mm="1551.029", approximate_length_mm="1551.029")
    assert_figures(crossed, length_mm="1611.678", approximate_length_mm="1611.029")
    assert crossed.approximate_length_mm - straight.approximate_length_mm == pytest.approx(60)
    assert straight.driver_wrap_deg > 180 > straight.driven_wrap_deg
    assert design.drive_geometry(200, 150, length="3 m").cut_length_mm == pytest.approx(3000 - 25.4)


def test_textbook_speeds():
    assert_figures(design.drive_geometry(240, 360, speed="360 rpm", thickness=5), driven_speed_rpm="241.644")
    assert_figures(design.drive_geometry(240, 360, speed="360 rpm", slip="2%"), driven_speed_rpm="235.200")
    assert_figures(design.drive_geometry(300, speed="160 rpm", driven_speed="200 rpm"), driven_mm="240.000")


def test_textbook_pull_and_power():
    drive = design.drive_geometry(200, speed="300 rpm", power="3.14 PS")
    assert_figures(drive, effective_pull_n="735.13", effective_pull_kgf="75", power_ps="3.140", power_hp="3.097")
    assert drive.tight_tension_n / drive.slack_tension_n == pytest.approx(7 / 3)
    assert_figures(design.drive_geometry(200, speed="300 rpm", pull="75 kgf"), power_ps="3.14159")


@pytest.mark.parametrize(
    ("speed", "lowest", "outputs"),
    [("120 rpm", "60 rpm", [60, 120, 240]), ("200 rpm", "160 rpm", [160, 178.885, 200, 223.607, 250])],
)
def test_textbook_identical_cones(speed, lowest, outputs):
    cones = design.identical_cones(speed, lowest, len(outputs))
    assert [step.output_rpm for step in cones.steps] == pytest.approx(outputs, abs=5e-4)


@pytest.mark.parametrize(
    ("crossed", "diameters"), [(False, [202.597, 405.194, 307.162, 307.162]), (True, [200, 400, 300, 300])]
)
def test_step_cones(crossed, diameters):
    cones = design.step_cones("400 rpm", 150, 450, ["200 rpm", "400 rpm"], centre=1000, crossed=crossed)
    found = [d for step in cones.steps[1:] for d in (step.driver_mm, step.driven_mm)]
    assert found == pytest.approx(diameters, abs=5e-4)


def test_belt_tensioner():
    result = design.belt_tensioner(
        power="2205 W",
        speed="940 rpm",
        service_factor=2.5,
        driver=100,
        wrap=197,
        friction=0.2,
        groove_angle=34,
        span_angle=129,
        belt_width=13,
    )
    assert_figures(
        result,
        running_torque_nm="22.400",
        starting_torque_nm="56.001",
        pull_n="1120.01",
        effective_friction="0.68406",
        tension_ratio="10.5066",
        slack_tension_n="117.81",
        tight_tension_n="1237.82",
        tensioner_force_n="101.44",
        roller_width_mm="23",
    )


def test_chain_tensioner():
    chain = {"service_factor": 3.5, "driver": 150, "mass": "2.75 kg/m", "centre": "2 m"}
    exact = design.chain_tensioner(power="15 kW", speed="1460 rpm", **chain)
    assert_figures(exact, speed_rad_s="152.891", running_torque_nm="98.109", pull_n="4578.4")
    printed = design.chain_tensioner(torque="100 N*m", **chain)
    assert_figures(printed, starting_torque_nm="350", pull_n="4667", tensioner_force_n="54")
    assert round(printed.breaking_load_n, -1) == 46670


def test_timing_belt():
    drive = design.timing_drive(
        "S5M",
        power="0.2 kW",
        speed="1750 rpm",
        ratio=2,
        overload_factor=1.6,
        centre=200,
        base_capacity="0.25 kW",
    )
    assert (drive.min_teeth, drive.driver_teeth, drive.driven_teeth, drive.belt_teeth) == (20, 20, 40, 110)
    assert (drive.teeth_in_mesh, drive.mesh_factor, drive.width_mm, drive.width_factor) == (9, 1, 15, 1.59)
    assert (drive.length_mm, drive.length_tolerance_mm, drive.centre_tolerance_mm) == (550, 0.6, 0.3)
    assert_figures(
        drive,
        design_power_kw="0.320",
        driver_mm="31.831",
        driven_mm="63.662",
        trial_length_mm="551.267",
        approximate_centre_distance_mm="199.365",
        approximate_wrap_deg="170.851",
        estimated_width_mm="12.8",
        capacity_kw="0.3975",
        belt_speed_m_s="2.9167",
        effective_pull_n="68.571",
        span_mm="198.728",
    )


def lou(**choices):
    return design.vbelt_drive("22 kW", "970 rpm", 3, machine="screw conveyor", hours=16, **choices)


def test_optimum_of_lous_conveyor():
    drive = lou(optimise=True)
    assert (drive.service_factor, drive.section, drive.constants) == (1.3, "C", "gb")
    assert (drive.driver_mm, drive.driven_mm, drive.length_mm, drive.belts) == (236, 710, 5000, 4)
    assert_figures(
        drive,
        design_power_kw="28.6",
        centre_distance_mm="1740.88",
        wrap_deg="164.400",
        belt_speed_m_s="11.986",
        wrap_factor="0.9626",
        basic_rating_kw="6.474",
        ratio_bonus_kw="0.842",
        length_bonus_kw="0.360",
        rating_kw="7.389",
        belts_needed="3.871",
        initial_tension_n="519.48",
        shaft_load_n="4117.4",
    )
    assert "fitted" in drive.constants_origin
    assert not drive.warnings
    longer, larger = drive.best[0].limited_by
    assert "1892 mm" in longer
    assert "diameter factor" in larger


def test_lous_printed_optimum_breaks_his_own_limit_on_the_centres():
    drive = lou(driver=212, driven=630, length=6300)
    assert_figures(
        drive,
        centre_distance_mm="2479.89",
        wrap_deg="170.342",
        belt_speed_m_s="10.767",
        wrap_factor="0.9775",
        basic_rating_kw="5.265",
        ratio_bonus_kw="0.764",
        length_bonus_kw="0.583",
        rating_kw="6.463",
        belts_needed="4.425",
        belts="5",
        initial_tension_n="448.53",
        shaft_load_n="4469.35",
    )
    assert "1684 mm" in drive.warnings[0]


def test_lous_conventional_design_needs_a_seventh_belt():
    assert_figures(
        lou(driver=200, driven=630, length=2800),
        centre_distance_mm="715.83",
        wrap_deg="145.582",
        belt_speed_m_s="10.158",
        wrap_factor="0.9099",
        basic_rating_kw="4.646",
        ratio_bonus_kw="0.725",
        length_bonus_kw="-0.310",
        rating_kw="4.606",
        belts_needed="6.210",
        belts="7",
        initial_tension_n="382.40",
        shaft_load_n="5113.9",
    )
    six = lou(driver=200, driven=630, length=2800, belts=6)
    assert_figures(six, initial_tension_n="440.97", shaft_load_n="5054.8")
    assert "overloaded" in six.warnings[0]


@pytest.mark.parametrize(
    ("driver", "length", "belts", "rating", "tension", "load"),
    [(212, 6300, 5, 6.52, 448.5, 4469.4), (200, 2800, 6, 4.46, 441.3, 5058)],
)
def test_lous_printed_figures(driver, length, belts, rating, tension, load):
    drive = lou(driver=driver, driven=630, length=length, belts=belts)
    assert drive.rating_kw == pytest.approx(rating, rel=0.04)
    assert (drive.initial_tension_n, drive.shaft_load_n) == pytest.approx((tension, load), rel=1e-3)
