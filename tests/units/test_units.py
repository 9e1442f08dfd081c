import math
import subprocess
import sys

import pint
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fembelt.errors import InputError
from fembelt.units import KINDS, format_quantity, parse_number, parse_quantity

RPM = 2 * math.pi / 60


def test_the_table_of_common_units_agrees_with_pint():
    registry = pint.UnitRegistry()
    for kind in KINDS.values():
        for unit, size in kind.units.items():
            own = (1 - kind.zeros.get(unit, 0)) * size
            assert own == pytest.approx(registry.Quantity(1, unit).to(kind.unit).magnitude, rel=1e-12), unit


@pytest.mark.parametrize(
    ("text", "kind", "expected"),
    [
        ("180mm", "length", 180),
        (180, "length", 180),
        ("2e3", "length", 2000),
        ("2 000\xa0mm", "length", 2000),
        ("1,270.5 mm", "length", 1270.5),
        ("1.270,5 mm", "length", 1270.5),
        ("0,180 m", "length", 180),
        ("\uff11\uff18\uff10\u3000㎜", "length", 180),
        ('0.5"', "length", 12.7),
        ("2 metres", "length", 2000),
        ("40°", "angle", 40),
        ("40º", "angle", 40),
        ("2 rev", "rotation", 4 * math.pi),
        ("200 kgf", "force", 1961.33),
        ("1000 psi", "stress", 6.894757293168361),
        ("6 N/mm²", "stress", 6),
        ("6 mPa", "stress", 6e-9),
        ("20 bar", "stress", 2),
        ("1.27\u00d710³ kg/m³", "density", 1.27e-9),
        ("1,27 g/cm3", "density", 1.27e-9),
        ("1270 kg m-3", "density", 1.27e-9),
        ("1270 kg/m**3", "density", 1.27e-9),
        *[(f"40 {unit}", "torque", 40e3) for unit in ("N·m", "Nm", "N.m", "N m", "N-m", "N * m")],
        *[(f"900 {unit}", "rotational speed", 900 * RPM) for unit in ("rpm", "r/min", "min⁻¹", "1/min")],
        ("50 Hz", "rotational speed", 3000 * RPM),
        ("1 hp", "power", 745699.8715822702),
        ("0", "torque", 0),
        *[(f"0.002 {unit}", "torque", 2e6) for unit in ("MN*m", "MN m", "MNm")],
        *[(f"2 {unit}", "torque", 2) for unit in ("mN*m", "mNm")],
        ("2 Ms", "time", 2e6),
        ("2 13/16in", "length", 71.4375),
        ("8-1/4 in", "length", 209.55),
        ("-8 1/4 in", "length", -209.55),
        ('6 7/8"', "length", 174.625),
        *[(text, "length", 38.1) for text in ("1½ in", "1 ½\u2033", "1-½\u201d", "1¹\u2044₂ in", "1 1\u20442''")],
        *[(text, "power", 745699.8715822702 / 2) for text in ("½ hp", "1/2hp")],
        ("7 1/2 hp", "power", 7.5 * 745699.8715822702),
        *[(text, "force", 4.4482216152605) for text in ("1 lb", "1 lbs", "16 oz")],
        ("48 Hz", "frequency", 48),
        ("2 kN/m", "linear stiffness", 2),
        *[(f"1 {unit}", "torsional stiffness", 180e3 / math.pi) for unit in ("N*m/deg", "Nm/°", "N·m per degree")],
    ],
)
def test_spellings(text, kind, expected):
    notes = []
    assert parse_quantity(text, kind, notes) == pytest.approx(expected, rel=1e-12)
    assert not notes


@pytest.mark.parametrize(
    ("text", "kind", "expected", "taken"),
    [("6 Mpa", "stress", 6, "6 MPa"), ("6 mpa", "stress", 6, "6 MPa"), ("4 nm", "torque", 4e3, "4 Nm")],
)
def test_a_miscased_unit_is_taken_and_said(text, kind, expected, taken):
    notes = []
    assert parse_quantity(text, kind, notes) == expected
    assert notes == [f"'{text}' was read as {taken}."]


def test_a_unit_that_exists_as_typed_is_never_taken_in_another_case():
    registry, others = pint.UnitRegistry(), 0
    for name, kind in KINDS.items():
        for unit in kind.units:
            swaps = (unit[:i] + unit[i].swapcase() + unit[i + 1 :] for i in range(len(unit)))
            for typed in {unit.upper(), unit.lower(), unit.title(), *swaps} - set(kind.units):
                try:
                    size = registry.Quantity(1, typed).to(kind.unit).magnitude
                except pint.PintError:
                    continue
                others += 1
                assert parse_quantity(f"1 {typed}", name) == pytest.approx(size, rel=1e-12), typed
    assert others > 10


@pytest.mark.parametrize(
    ("text", "kind", "cause"),
    [
        ("1,270 kg/m^3", "density", "write 1.270 or 1270"),
        ("35", "rotational speed", "needs a unit"),
        ("35 1/s", "rotational speed", "expected a rotational speed"),
        ("2 kHz", "rotational speed", "expected a rotational speed"),
        ("200 kg", "force", "kgf"),
        ("180 N", "length", "expected a length"),
        ("1 3/2 in", "length", "expected a length"),
        ("1/0 in", "length", "expected a length"),
        ("1450/1750 rpm", "rotational speed", "expected a rotational speed"),
        ("1 m^9^9^9", "length", "expected a length"),
        ("9**9**9**9 mm", "length", "expected a length"),
        ("1e999", "length", "too large"),
        (math.nan, "length", "expected a length"),
        (True, "length", "expected a length"),
    ],
)
def test_refusals_name_their_cause(text, kind, cause):
    with pytest.raises(InputError, match=cause):
        parse_quantity(text, kind)


def test_a_fraction_that_may_have_lost_its_space_is_said():
    notes = []
    assert parse_quantity("17/16 in", "length", notes) == pytest.approx(26.9875)
    assert "read as 1.0625 in" in notes[0]


def test_a_pure_number_takes_no_unit():
    assert parse_number("0,3") == parse_number("30 %") == 0.3
    with pytest.raises(InputError, match="without a unit"):
        parse_number("0.3 mm")


@settings(derandomize=True, deadline=None)
@given(st.floats(-1e30, 1e30), st.sampled_from(list(KINDS)))
def test_a_written_quantity_reads_back_exactly(value, kind):
    assert parse_quantity(format_quantity(value, kind, list(KINDS[kind].units)[1:]), kind) == value


def test_common_units_do_not_import_pint():
    script = "import sys, fembelt.units as u; u.parse_quantity('3 Mpa', 'stress'); print('pint' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "False"
