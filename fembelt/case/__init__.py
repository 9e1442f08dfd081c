"""The validated, immutable description of a job, in mm, N, MPa, t and s, and its YAML file."""

from fembelt.case.advice import case_warnings
from fembelt.case.belt.belt import Belt, Layer, Section
from fembelt.case.files.loading import load_case, parse_case
from fembelt.case.files.writing import case_to_yaml
from fembelt.case.materials.models import Linear, Material, Orthotropic
from fembelt.case.materials.rubbers import MooneyRivlin, NeoHooke, Rubber, Yeoh
from fembelt.case.model import Case
from fembelt.case.pulleys.pulley import Pulley
from fembelt.case.settings import Mount, Run

__all__ = [
    "Belt",
    "Case",
    "Layer",
    "Linear",
    "Material",
    "MooneyRivlin",
    "Mount",
    "NeoHooke",
    "Orthotropic",
    "Pulley",
    "Rubber",
    "Run",
    "Section",
    "Yeoh",
    "case_to_yaml",
    "case_warnings",
    "load_case",
    "parse_case",
]
