"""First guesses for a step."""

from fembelt.analyses.equilibrium import Unknowns
from fembelt.analyses.interpolation import downstream, travel_in
from fembelt.support.arrays import Floats


def extrapolated(before: Unknowns, last: Unknowns, ahead: float) -> Unknowns:
    """Go on by `ahead` times the last step."""
    return last._replace(
        positions=last.positions + ahead * (last.positions - before.positions),
        modes=last.modes + ahead * (last.modes - before.modes),
        poses=last.poses + ahead * (last.poses - before.poses),
    )


def extrapolated_along(before: Unknowns, last: Unknowns, ahead: float) -> Unknowns:
    """As `extrapolated`, but repeat the travel along the path and the change of the path itself, each on its own."""
    travel = travel_in(before.positions + last.positions, 2 * (last.positions - before.positions))

    def onwards(old: Floats, new: Floats) -> Floats:
        return downstream(new + ahead * (new - downstream(old, travel)), ahead * travel)

    return extrapolated(before, last, ahead)._replace(
        positions=onwards(before.positions, last.positions), modes=onwards(before.modes, last.modes)
    )
