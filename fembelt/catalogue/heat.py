"""How the air cools a drive, and how hot a belt may run. Lengths are in mm; coefficients in W/(m^2 K).

The correlations are second-hand, and none was measured on a belt.
"""

import math
from typing import NamedTuple

# Estimates
CONDUCTIVITY = 0.3  # W/(m K): chloroprene has 0.23, and filled compounds are recalled at 0.25 to 0.4
CONTACT = 1000.0  # between rubber and metal
DOUBT = 2.0  # the cooling may be so many times stronger, or weaker
_STILL_AIR = 10.0  # free convection and radiation, about half each

_AIR_CONDUCTIVITY, _AIR_VISCOSITY, _PRANDTL = 26.0, 15.0, 0.71  # W mm/(m^2 K) and mm^2/s, at 20 °C
_TURBULENT_DISC = 2.5e5  # Reynolds's number

# Gates (Shepherd 1992, Hot and Cold Running Belts): a well-applied V-belt runs at 60 °C or less, in air below 43 °C.
# Its life halves for each 10 K of the belt, or each 20 K of the air.
RATED_BELT, RATED_AIR, BELT_HALVING, AIR_HALVING = 60.0, 43.0, 10.0, 20.0


class HeatLimit(NamedTuple):
    celsius: float
    source: str


WRAPPED = HeatLimit(70.0, "Optibelt's Technical Manual, for wrapped belts")
RAW_EDGE = HeatLimit(90.0, "Optibelt's Technical Manual, for raw-edge and ribbed belts")
RUBBER = HeatLimit(85.0, "Gates, for standard rubber belts")
_WOVEN = HeatLimit(100.0, "Esband, for flat belts coated with chloroprene")
POLYURETHANE = HeatLimit(70.0, "an estimate for polyurethane")
BY_MATERIAL = {
    "polyester": _WOVEN,
    "aramid": _WOVEN,
    "polyurethane": POLYURETHANE,
    "polyamide": HeatLimit(80.0, "an estimate for polyamide"),
    "leather": HeatLimit(50.0, "an estimate for leather"),
    "steel": HeatLimit(200.0, "an estimate for steel"),
}


def span_cooling(length: float, speed: float) -> float:
    """The geometric mean of a laminar moving sheet's and a turbulent plate's, which differ by about two."""
    reynolds = abs(speed) * length / _AIR_VISCOSITY
    nusselt = math.sqrt(0.705 * reynolds**0.5 * 0.037 * reynolds**0.8 * _PRANDTL ** (1 / 3))
    return max(nusselt * _AIR_CONDUCTIVITY / length, _STILL_AIR)


def face_cooling(radius: float, speed: float) -> float:
    """Of a turning disc, after Cobb and Saunders, and Owen and Rogers."""
    reynolds = abs(speed) * radius**2 / _AIR_VISCOSITY
    nusselt = 0.33 * reynolds**0.5 if reynolds < _TURBULENT_DISC else 0.015 * reynolds**0.8
    return max(nusselt * _AIR_CONDUCTIVITY / radius, _STILL_AIR)


def rim_cooling(radius: float, speed: float) -> float:
    """Of a turning cylinder, after Kays and Bjorklund."""
    reynolds = abs(speed) * (2 * radius) ** 2 / _AIR_VISCOSITY
    return max(0.133 * reynolds ** (2 / 3) * _PRANDTL ** (1 / 3) * _AIR_CONDUCTIVITY / (2 * radius), _STILL_AIR)


def life_share(belt: float) -> float:
    """What Gates's rule leaves of a V-belt's life at that temperature. A cooler belt is given no more."""
    return float(2 ** (-max(belt - RATED_BELT, 0.0) / BELT_HALVING))
