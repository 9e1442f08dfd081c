"""What the maker's rule for heat would leave of a life. It is kept apart, as the temperature is an estimate."""

from fembelt.catalogue.heat import BELT_HALVING, RATED_BELT, life_share
from fembelt.studies.life.figures import Figures

_SOURCE = "Gates (Shepherd 1992, Hot and Cold Running Belts)"


def heat_figures(temperature: Figures, hours: float) -> Figures:
    """From the run's `temperature`."""
    return {key: temperature[key] for key in ("ambient_c", "belt_c", "low_c", "high_c")} | {
        "rated_c": RATED_BELT,
        "halving_k": BELT_HALVING,
        "source": _SOURCE,
        "hours": hours * life_share(temperature["belt_c"]),
        "hours_at_high": hours * life_share(temperature["high_c"]),
    }
