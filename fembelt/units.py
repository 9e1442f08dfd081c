"""Quantities as people type them, turned into floats in mm, N, MPa, t, s and °C.

Importing pint takes longer than reading and checking a whole case, so the usual spellings are answered from
the tables below (a test holds them to pint) and pint is asked about the rest, one unit name at a time.
"""

import math
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from fembelt.errors import InputError

__all__ = ["KINDS", "Kind", "format_quantity", "in_unit", "parse_number", "parse_quantity", "quoted"]

MAX_CHARACTERS = 100  # of a quantity, which bounds the work of its regular expressions
MAX_DENOMINATOR = 128  # so that 1450/1750 rpm is no fraction


@dataclass(frozen=True)
class Kind:
    """A physical quantity. The first of `units` is the package's own; the rest give their size in it."""

    example: str
    bare: bool  # whether a bare number is taken, in the package's own unit
    units: Mapping[str, float]
    mix_ups: tuple[str, ...] = ()  # the units that an implausible number was probably meant in
    zeros: Mapping[str, float] = field(default_factory=dict)  # what a unit reads at the package's 0, if not 0

    @property
    def unit(self) -> str:
        return next(iter(self.units))


_IN, _FT, _KGF, _LB, _TURN = 25.4, 304.8, 9.80665, 0.45359237e-3, 2 * math.pi
_LBF, _DEG = _LB * 1e3 * _KGF, math.pi / 180

# Where two spellings differ only in letter case, the one that a miscased unit means comes first.
# fmt: off
KINDS: Mapping[str, Kind] = {
    "length": Kind("180 mm", True, {"mm": 1, "cm": 10, "m": 1e3, "in": _IN, "ft": _FT, "Mm": 1e9},
                   ("mm", "m")),
    "area": Kind("93.6 mm^2", True, {"mm^2": 1, "cm^2": 100, "m^2": 1e6, "in^2": _IN**2}),
    "force": Kind("500 N", True, {"N": 1, "daN": 10, "kN": 1e3, "kgf": _KGF, "lbf": _LBF, "ozf": _LBF / 16}),
    "stress": Kind("6 MPa", True, {
        "MPa": 1, "GPa": 1e3, "kPa": 1e-3, "Pa": 1e-6, "mPa": 1e-9, "N/mm^2": 1, "N/m^2": 1e-6,
        "psi": _LBF / _IN**2, "ksi": 1e3 * _LBF / _IN**2, "kgf/mm^2": _KGF, "kgf/cm^2": _KGF / 100},
        ("MPa", "Pa", "GPa")),
    "compliance": Kind("0.01 1/MPa", True, {
        "1/MPa": 1, "1/GPa": 1e-3, "1/kPa": 1e3, "1/Pa": 1e6, "mm^2/N": 1, "1/psi": _IN**2 / _LBF}, ("1/Pa",)),
    "angle": Kind("40 deg", True, {"deg": 1, "rad": 180 / math.pi}, ("deg", "rad")),
    "rotation": Kind("350 rad", False, {"rad": 1, "deg": math.pi / 180, "turn": _TURN}),
    "rotational speed": Kind("1450 rpm", False, {
        "rad/s": 1, "rpm": _TURN / 60, "turn/s": _TURN, "deg/s": math.pi / 180}, ("rpm",)),
    "linear speed": Kind("30 m/s", False, {"mm/s": 1, "m/s": 1e3, "m/min": 1e3 / 60, "ft/min": _FT / 60}),
    "torque": Kind("40 N*m", False, {
        "N*mm": 1, "N*m": 1e3, "kN*m": 1e6, "mN*m": 1, "kgf*m": 1e3 * _KGF, "kgf*cm": 10 * _KGF,
        "lbf*ft": _LBF * _FT, "lbf*in": _LBF * _IN, "MN*m": 1e9}),
    "power": Kind("5.5 kW", False, {
        "N*mm/s": 1, "W": 1e3, "kW": 1e6, "hp": 550 * _LBF * _FT, "metric_horsepower": 75e3 * _KGF}),
    "density": Kind("1270 kg/m^3", False, {"t/mm^3": 1, "kg/m^3": 1e-12, "g/cm^3": 1e-9, "kg/mm^3": 1e-3},
                    ("kg/m^3", "g/cm^3", "kg/mm^3", "t/mm^3")),
    "mass": Kind("200 kg", False, {"t": 1, "kg": 1e-3, "g": 1e-6, "lb": _LB}),
    "mass per length": Kind("0.123 kg/m", False, {"t/mm": 1, "kg/m": 1e-6, "g/m": 1e-9}),
    "time": Kind("10 s", True, {"s": 1, "ms": 1e-3, "min": 60, "h": 3600}),
    "frequency": Kind("48 Hz", True, {"Hz": 1, "kHz": 1e3}),
    "linear stiffness": Kind("20 N/mm", False, {
        "N/mm": 1, "N/m": 1e-3, "N/cm": 0.1, "kN/m": 1, "kN/mm": 1e3, "kgf/mm": _KGF, "lbf/in": _LBF / _IN}),
    "torsional stiffness": Kind("0.5 N*m/deg", False, {
        "N*mm/rad": 1, "N*m/deg": 1e3 / _DEG, "N*m/rad": 1e3, "N*mm/deg": 1 / _DEG,
        "lbf*in/deg": _LBF * _IN / _DEG, "lbf*in/rad": _LBF * _IN,
        "lbf*ft/deg": _LBF * _FT / _DEG, "lbf*ft/rad": _LBF * _FT}),
    "moment of inertia": Kind("0.25 kg*m^2", False, {
        "t*mm^2": 1, "kg*m^2": 1e3, "kg*cm^2": 0.1, "kg*mm^2": 1e-3, "g*cm^2": 1e-4,
        "lb*ft^2": _LB * _FT**2, "lb*in^2": _LB * _IN**2, "oz*in^2": _LB * _IN**2 / 16}),
    "rotational damping": Kind("2 N*m*s/rad", False, {
        "N*mm*s/rad": 1, "N*m*s/rad": 1e3, "N*m*s/deg": 1e3 / _DEG, "N*m/rpm": 6e4 / _TURN,
        "lbf*in*s/rad": _LBF * _IN, "lbf*ft*s/rad": _LBF * _FT}),
    "linear damping": Kind("200 N*s/m", False, {"N*s/mm": 1, "N*s/m": 1e-3, "lbf*s/in": _LBF / _IN}),
    "heat-transfer coefficient": Kind("30 W/m^2/K", True, {
        "W/m^2/K": 1, "Btu/h/ft^2/°F": 1055.056 / 3600 / (_FT / 1e3) ** 2 * 1.8}),
    "temperature": Kind("20 °C", False, {"°C": 1, "°F": 5 / 9, "K": 1}, zeros={"°F": 32, "K": 273.15}),
}

# Workshop spellings that pint does not know, or reads otherwise (for it, Hz is 1 rad/s and Nm a yarn count).
_POUNDS = ("lbf", "lb", "lbs")
_TORQUES = {
    "Nm": "N*m", "Nmm": "N*mm",
    **{spelling: f"lbf*{arm}" for arm in ("ft", "in") for pound in _POUNDS
       for spelling in (f"{arm}*{pound}", f"{pound}*{arm}", f"{arm}{pound}", f"{pound}{arm}")}}
_SPELLINGS: Mapping[str, Mapping[str, str]] = {
    "length": {'"': "in", "''": "in", "inch": "in", "inches": "in"},
    "force": {"lb": "lbf", "lbs": "lbf", "pound": "lbf", "pounds": "lbf", "oz": "ozf"},
    "compliance": {"/MPa": "1/MPa", "/Pa": "1/Pa", "MPa^-1": "1/MPa", "Pa^-1": "1/Pa"},
    "angle": {"°": "deg", "degree": "deg", "degrees": "deg", "度": "deg"},
    "rotation": {"°": "deg", "rev": "turn", "revs": "turn", "r": "turn", "turns": "turn"},
    "rotational speed": {
        "r/min": "rpm", "rev/min": "rpm", "U/min": "rpm", "tr/min": "rpm", "1/min": "rpm", "/min": "rpm",
        "min^-1": "rpm", "r*p*m": "rpm", "rev/s": "turn/s", "r/s": "turn/s", "rps": "turn/s", "Hz": "turn/s",
        "°/s": "deg/s", "rad/sec": "rad/s"},
    "linear speed": {"fpm": "ft/min"},
    "torque": {**_TORQUES, "kNm": "kN*m", "mNm": "mN*m", "MNm": "MN*m", "kgfm": "kgf*m", "kgfcm": "kgf*cm"},
    "power": {"PS": "metric_horsepower", "CV": "metric_horsepower"},
    "density": {"g/cc": "g/cm^3"},
    "time": {"sec": "s", "hr": "h", "hrs": "h", "hours": "h"},
    "frequency": {"cps": "Hz", "1/s": "Hz", "/s": "Hz", "s^-1": "Hz"},
    "linear stiffness": {f"{pound}/{inch}": "lbf/in" for pound in _POUNDS for inch in ("in", "inch")},
    "torsional stiffness": {
        f"{torque}/{angle}": f"{name}/{'rad' if angle == 'rad' else 'deg'}"
        for torque, name in {"N*m": "N*m", "N*mm": "N*mm", **_TORQUES}.items()
        for angle in ("deg", "°", "degree", "rad")},
    "moment of inertia": {
        "kgm^2": "kg*m^2", "kgcm^2": "kg*cm^2", "kgmm^2": "kg*mm^2", "gcm^2": "g*cm^2", "lbft^2": "lb*ft^2"},
    "rotational damping": {
        f"{torque}{per_speed}": f"{name}*s/rad"
        for torque, name in {"N*m": "N*m", "N*mm": "N*mm", **_TORQUES}.items()
        for per_speed in ("*s", "s", "*s/rad", "s/rad", "/(rad/s)", "/rad/s")} | {"Nm/rpm": "N*m/rpm"},
    "linear damping": {"Ns/m": "N*s/m", "Ns/mm": "N*s/mm", "N/(m/s)": "N*s/m", "kg/s": "N*s/m"},
    "heat-transfer coefficient": {
        **{f"W/{form.format(degree)}": "W/m^2/K" for degree in ("K", "°C", "C", "degC")
           for form in ("m^2/{}", "m^2*{}", "m^2{}", "(m^2*{})", "(m^2{})", "({}*m^2)")},
        **{f"Btu/{form.format(hour, degree)}": "Btu/h/ft^2/°F" for hour in ("h", "hr") for degree in ("°F", "F", "degF")
           for form in ("{}/ft^2/{}", "{}*ft^2*{}", "({}*ft^2*{})")}},
    "temperature": {
        **{f"{degree}{scale}": f"°{scale}" for scale in "CF" for degree in ("", "°*", "deg", "deg*", "degrees*")},
        "celsius": "°C", "fahrenheit": "°F", "kelvin": "K", "°K": "K"},
}
# fmt: on

_SUPERSCRIPTS = re.compile("[⁻⁰¹²³⁴-⁹]+")
_LOOKALIKES = str.maketrans("\u2212\u2013\u2010\u00ba\u02da\u2033\u201d\u2019\u2044\u2215", '---°°""\'//')
_FRACTION_SIGN = re.compile("[¼-¾⅐-⅞]|[⁰¹²³⁴-⁹]+/[₀-₉]+")
_FRACTION = re.compile(
    r"(?P<sign>[-+]?) ?(?:(?P<whole>\d+)(?: ?- ?| ))?(?P<over>\d+) ?/ ?(?P<under>\d+)(?![\d.,/]) ?(?P<unit>.*)",
    re.ASCII,
)
_QUANTITY = re.compile(
    r"(?P<digits>[-+]?(?:[1-9]\d{0,2}(?:[ '_]\d{3})+(?!\d)[\d.,]*|[.,]?\d[\d.,]*))"
    r"(?:[eE](?P<e>[-+]?\d+)| ?[x\u00d7*] ?10\^(?P<ten>[-+]?\d+))? ?(?P<unit>.*)",
    re.ASCII,
)
_FACTOR = r"([^\W\d]{1,30})(?:\^(-?\d))?"


def parse_quantity(value: object, kind: str, notes: list[str] | None = None) -> float:
    """Read `180mm`, `1450 r/min` or a bare number as one of `KINDS`; what had to be assumed joins `notes`."""
    known = KINDS[kind]
    expected = f"{'an' if kind[0] == 'a' else 'a'} {kind} such as {known.example}"
    number, unit = _split(value, expected)
    if not unit:
        if known.bare or (number == 0 and not known.zeros):
            return number
        raise InputError(f"{quoted(value)} needs a unit: expected {expected}")
    size, taken = _unit_size(unit, kind)
    if size is None:
        raise InputError(f"expected {expected}, got {quoted(value)}{_unit_hint(unit, kind)}")
    if taken and notes is not None:
        notes.append(f"{quoted(value)} was read as {number:g} {taken}.")
    elif notes is not None and number > 1 and re.match(r"\d\d+/\d", plain_text(value)):  # 71/2 for 7 1/2?
        notes.append(f"{quoted(value)} was read as {number:g} {unit}: a mixed number needs a space, as in 7 1/2.")
    return _finite((number - _zero(taken or unit, kind)) * size, value, expected)


def parse_number(value: object) -> float:
    """Read a pure number, with a decimal point or comma, or as a percentage."""
    number, unit = _split(value, "a number")
    if unit not in ("", "%"):
        raise InputError(f"expected a number without a unit, got {quoted(value)}")
    return number / 100 if unit else number


def typed_number(value: object) -> float:
    """The number in a quantity as it was typed, whatever its unit."""
    return _split(value, "a number")[0]


def in_unit(value: float, kind: str, unit: str) -> float:
    """Express one of the package's floats in a unit of `KINDS[kind]`."""
    return value / KINDS[kind].units[unit] + KINDS[kind].zeros.get(unit, 0)


def format_quantity(value: float, kind: str, units: Sequence[str] = ()) -> str:
    """The shortest text, in one of `units` or else the package's own, that reads back as exactly `value`."""
    known = KINDS[kind]
    for digits in (6, 12, 15, 16, 17):
        for unit in (*units, known.unit):
            number = f"{in_unit(value, kind, unit):.{digits}g}"
            if (float(number) - known.zeros.get(unit, 0)) * known.units[unit] == value:
                return f"{number} {unit}"
    return f"{value} {known.unit}"


def quoted(value: object) -> str:
    """A user's value as it is shown in a message: short, on one line, and without control characters."""
    if value is None:
        return "nothing"
    if isinstance(value, Mapping | list | tuple):
        return "a group of keys" if isinstance(value, Mapping) else "a list"
    if isinstance(value, int) and value.bit_length() > 128:
        return "a huge number"
    text = str(value)
    return repr(text if len(text) <= 40 else text[:37] + "...")


def plain_text(value: object) -> str:
    """The text in plain characters: `1½″` is `1 1/2"`, and `10³` is `10^3`."""
    # Fractions and superscripts first: NFKC alone would turn 1½ into 11/2, and 10³ into 103.
    text = str(value).translate(_LOOKALIKES)
    text = _FRACTION_SIGN.sub(lambda sign: " " + unicodedata.normalize("NFKC", sign[0]), text)
    text = unicodedata.normalize("NFKC", _SUPERSCRIPTS.sub(r"^\g<0>", text))
    return " ".join(text.translate(_LOOKALIKES).split())


def _split(value: object, expected: str) -> tuple[float, str]:
    readable = not isinstance(value, Mapping | list | tuple | bool) and quoted(value) != "a huge number"
    text = plain_text(value) if readable and len(str(value)) <= MAX_CHARACTERS else ""
    if (fraction := _FRACTION.fullmatch(text)) and (number := _value_of(fraction)) is not None:
        return number, fraction["unit"]
    match = None if fraction else _QUANTITY.fullmatch(text)
    digits = _with_decimal_point(match["digits"]) if match else None
    if not match or not digits:
        raise InputError(f"expected {expected}, got {quoted(value)}")
    number = float(f"{digits}e{match['e'] or match['ten'] or 0}")
    return _finite(number, value, expected), match["unit"]


def _value_of(fraction: re.Match[str]) -> float | None:
    whole, over, under = (int(fraction[part] or 0) for part in ("whole", "over", "under"))
    if not 0 < under <= MAX_DENOMINATOR or (fraction["whole"] and over >= under):
        return None
    return (whole + over / under) * (-1 if fraction["sign"] == "-" else 1) + 0.0


def _with_decimal_point(digits: str) -> str | None:
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", digits):
        raise InputError(
            f"the comma in {digits} could mark decimals or thousands: "
            f"write {digits.replace(',', '.')} or {digits.replace(',', '')}"
        )
    digits = re.sub("[ '_]", "", digits)
    if re.fullmatch(r"[-+]?(\d*[.,]\d+|\d+\.?)", digits):
        return digits.replace(",", ".")
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", digits):
        return digits.replace(",", "")
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d+)?", digits):
        return digits.replace(".", "").replace(",", ".")
    return None


def _finite(number: float, value: object, expected: str) -> float:
    if not math.isfinite(number):
        raise InputError(f"expected {expected}, got {quoted(value)}, which is too large")
    return number + 0.0  # -0.0 becomes 0.0


def _tidied(typed: str) -> str:
    unit = re.sub(r" ?([*/^]) ?", r"\1", typed.replace("**", "^").replace(" per ", "/")).rstrip(".")
    unit = re.sub(r"(?<=[a-zA-Z])(-?\d)", r"^\1", unit)
    return re.sub(r" ?[·⋅∙•\u00d7.] ?| |(?<!\^)-", "*", unit)


def _zero(typed: str, kind: str) -> float:
    unit = _tidied(typed)
    return KINDS[kind].zeros.get(_SPELLINGS.get(kind, {}).get(unit, unit), 0)


def _unit_size(typed: str, kind: str) -> tuple[float | None, str | None]:
    """The size of a unit in the package's own, and its right spelling if the letter case had to be mended."""
    unit, units = _tidied(typed), KINDS[kind].units
    sizes = {**units, **{spelling: units[name] for spelling, name in _SPELLINGS.get(kind, {}).items()}}
    if unit in sizes:
        return sizes[unit], None
    recased = next((spelling for spelling in sizes if spelling.lower() == unit.lower()), None)
    # Only milli and mega make another unit of the same kind by their case, so `KW` needs no pint, but `Ms` does.
    is_settled = recased and re.findall("[mM]", recased) == re.findall("[mM]", unit)
    if not (is_settled or KINDS[kind].zeros) and (size := _ask_pint(unit, KINDS[kind].unit)) is not None:
        return size, None
    return (sizes[recased], recased) if recased else (None, None)


def _ask_pint(unit: str, own_unit: str) -> float | None:
    """Pint sees single names only, never an expression, which it would evaluate: think of m^9^9^9."""
    if not re.fullmatch(rf"(1?/)?{_FACTOR}([*/]{_FACTOR}){{0,4}}", unit):
        return None
    registry = _registry()
    try:
        quantity = registry.Quantity(1.0)
        for operator, name, power in re.findall(rf"([*/]?){_FACTOR}", unit):
            factor = registry.Unit(registry.get_name(name)) ** int(power or 1)
            quantity = quantity / factor if operator == "/" else quantity * factor
        ratio = (quantity / registry.Unit(own_unit)).to_root_units()
    except Exception:  # pint's errors for odd names share no base class
        return None
    # Root units keep the radian, so a frequency is not mistaken for an angular speed.
    return float(ratio.magnitude) if ratio.units == registry.Unit("") else None


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def _unit_hint(unit: str, kind: str) -> str:
    if kind in ("force", "torque", "stress") and re.match(r"(kg|lb)(?!f)", unit, re.IGNORECASE):
        return f" ({unit[:2]} is a mass; its weight is {unit[:2].lower()}f)"
    usual = [name for name in KINDS[kind].units if name not in ("Mm", "mPa") and "_" not in name]
    return f" (units: {', '.join(usual[:5])}, ...)"
