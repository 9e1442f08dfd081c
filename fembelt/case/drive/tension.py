"""A span's tension as a fitter reads it: in newtons, in hertz, and as a force and a deflection."""

import math
from dataclasses import dataclass

USUAL_DEFLECTION = 1 / 64  # of the span
_SLACK_BEAM = 1e-3  # the least x, below which round-off spoils the divisor
_PASSES = 16  # each leaves at most a fifth of the error


def tension_at_frequency(frequency: float, span: float, mass_per_length: float) -> float:
    """T = 4 q L^2 f^2, at rest."""
    return 4 * mass_per_length * (span * frequency) ** 2


def span_frequency(tension: float, span: float, mass_per_length: float, speed: float = 0.0) -> float:
    """f = (c^2 - v^2) / (2 L c), with c^2 = T / q; 0 for a span that has no tension to spare."""
    wave_squared = tension / mass_per_length
    return (wave_squared - speed**2) / (2 * span * math.sqrt(wave_squared)) if wave_squared > speed**2 else 0.0


@dataclass(frozen=True)
class PushedSpan:
    """One belt's span, pushed at its middle. Compliances are lengths of path that a newton of tension gives."""

    length: float
    compliance: float  # of the span itself
    beyond: float  # of the rest of the belt, its sinking into the grooves, and any tensioner
    bending_stiffness: float
    belts: int = 1

    @property
    def stiffness(self) -> float:
        """k: the rise of tension for a unit of length that the push takes.

        The pulleys turn, so the whole of a single belt gives way. Other belts beside it hold them the more, the more
        they are, until the span stretches alone.
        """
        given_way = 1 / (1 + self.compliance / self.beyond)
        return (1 - given_way / self.belts) / self.compliance

    def force(self, tension: float, distance: float) -> float:
        """F = 2 P sin a / (1 - tanh x / x), at the tension P = T + k e.

        The halves of the span slope by a, and are longer than it by e. The divisor is a taut beam's, with
        x = L / 2 sqrt(P / EI): it adds several per cent on a short span.
        """
        halves = math.hypot(self.length, 2 * distance)
        pushed = tension + self.stiffness * (halves - self.length)
        x = max(self.length / 2 * math.sqrt(pushed / self.bending_stiffness), _SLACK_BEAM)
        return 16 * distance / halves * self.bending_stiffness * (x / self.length) ** 2 / (1 - math.tanh(x) / x)

    def tension(self, force: float, distance: float) -> float:
        """That the span had before the push; 0 if even a slack one resists more."""
        tension = 0.0  # the force rises with it almost as 4 d / L
        for _ in range(_PASSES):
            tension = max(tension + (force - self.force(tension, distance)) * self.length / (4 * distance), 0.0)
        return tension
