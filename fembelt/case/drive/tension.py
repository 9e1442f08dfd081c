"""A span's tension as a fitter reads it: in newtons, in hertz, and as a force and a deflection."""

import math

USUAL_DEFLECTION = 1 / 64  # of the span


def tension_at_frequency(frequency: float, span: float, mass_per_length: float) -> float:
    """T = 4 q L^2 f^2, at rest."""
    return 4 * mass_per_length * (span * frequency) ** 2


def span_frequency(tension: float, span: float, mass_per_length: float, speed: float = 0.0) -> float:
    """f = (c^2 - v^2) / (2 L c), with c^2 = T / q; 0 for a span that has no tension to spare."""
    wave_squared = tension / mass_per_length
    return (wave_squared - speed**2) / (2 * span * math.sqrt(wave_squared)) if wave_squared > speed**2 else 0.0


def deflection_force(tension: float, span: float, distance: float, axial_stiffness: float) -> float:
    """F = 4 d / L (T + 2 EA d^2 / L^2): the push at mid-span also stretches the span."""
    return 4 * distance / span * (tension + 2 * axial_stiffness * (distance / span) ** 2)


def tension_at_deflection(force: float, span: float, distance: float, axial_stiffness: float) -> float:
    return (force - deflection_force(0.0, span, distance, axial_stiffness)) * span / (4 * distance)
