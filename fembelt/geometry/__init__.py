"""A belt's cross-section, and a layout: its pulleys, the belt's path round them, and how one of them may move."""

from fembelt.geometry.faults import Fault, faults
from fembelt.geometry.guide import Guide, Mover
from fembelt.geometry.layout import Frame, Layout, PlacedPulley
from fembelt.geometry.path import (
    BeltPath,
    Circle,
    Span,
    open_belt_centres,
    open_belt_length,
    open_belt_wraps,
    tangent_path,
)
from fembelt.geometry.section import Face, Trapezoid

__all__ = [
    "BeltPath",
    "Circle",
    "Face",
    "Fault",
    "Frame",
    "Guide",
    "Layout",
    "Mover",
    "PlacedPulley",
    "Span",
    "Trapezoid",
    "faults",
    "open_belt_centres",
    "open_belt_length",
    "open_belt_wraps",
    "tangent_path",
]
