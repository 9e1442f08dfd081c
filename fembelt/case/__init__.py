"""The validated, immutable description of a job, in mm, N, MPa, t and s, and its YAML file."""

from typing import Any

from fembelt.case.belt.belt import Belt, Layer, Section
from fembelt.case.files.loading import load_case, parse_case
from fembelt.case.files.writing import case_to_yaml
from fembelt.case.materials.models import Linear, Material, Orthotropic
from fembelt.case.materials.rubbers import MooneyRivlin, NeoHooke, Rubber, Yeoh
from fembelt.case.model import Case
from fembelt.case.pulleys.pulley import Pulley
from fembelt.case.settings import Mount, Run
from fembelt.support.lazy import imported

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


def __getattr__(name: str) -> Any:
    """`case_warnings` is public under this name. It is among the findings, which build on the case."""
    return imported("fembelt", {"case_warnings": "results.findings.account"}, name)
