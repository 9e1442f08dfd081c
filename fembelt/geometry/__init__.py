"""A belt's cross-section, and its path round pulleys."""

from fembelt.geometry.path import (
    BeltPath,
    Circle,
    Span,
    belt_path,
    open_belt_centres,
    open_belt_length,
    open_belt_wraps,
)
from fembelt.geometry.section import Trapezoid

__all__ = [
    "BeltPath",
    "Circle",
    "Span",
    "Trapezoid",
    "belt_path",
    "open_belt_centres",
    "open_belt_length",
    "open_belt_wraps",
]
