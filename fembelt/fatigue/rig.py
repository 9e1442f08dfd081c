"""The fatigue rig's torque, which test reports seldom give, and the closed-form rating that goes with it.

Chu (2007) rates its belts as if the rig were at its slip limit, which would need 38 kW for SPA. It mentions no brake,
and its rig has a 5 hp inverter, so both spans were probably about equally tight.
"""

from dataclasses import dataclass

from fembelt.display import figure
from fembelt.fatigue.belt import FatigueTest
from fembelt.fatigue.rating import Rating, Tensions


@dataclass(frozen=True)
class RigRating(Rating):
    """A rating whose tests ran against `torque_nm`; or else at the belt's tension ratio, or else without a brake."""

    torque_nm: float | None = None

    def test_torque_nm(self, test: FatigueTest) -> float:
        if self.torque_nm is not None:
            return self.torque_nm
        ratio = self.belt.test_tension_ratio or 1.0
        return test.shaft_load * (ratio - 1) / (ratio + 1) * self.belt.test_pulley / 2e3

    def test_tensions(self, test: FatigueTest) -> Tensions:
        """The spans' tensions add up to the dead weight, and differ by the torque over the radius."""
        tight = test.shaft_load / 2 + 1e3 * self.test_torque_nm(test) / self.belt.test_pulley
        return self.tensions(tight, self.belt.test_pulley, self.belt.test_speed_m_per_s)

    @property
    def torque_statement(self) -> str:
        if self.torque_nm is not None:
            return f"{figure(self.torque_nm, 'N m', 6)}, as given"
        if self.belt.test_tension_ratio:
            return f"from the tests' tension ratio of {self.belt.test_tension_ratio:g}"
        return f"{figure(0, 'N m')}, assumed: the tests do not give it"
