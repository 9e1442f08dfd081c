"""Service factors of V-belt drives. Methods agree on the numbers, but not on the hours of each duty class."""

from fembelt.catalogue.tables import choose, rows

__all__ = ["example_machines", "machine_classes", "service_factor"]

LOAD_CLASSES = range(4)
LIGHT_FAN_KW = 7.5  # the table puts larger fans and blowers in the next load class


def service_factor(load_class: int, driver_class: int, duty_class: int) -> float:
    """Load 0 (steady) to 3 (heavy shock); driver 1 (normal torque) or 2 (high); duty 0 to 2 (most hours)."""
    driver = choose("driver class", driver_class, "12")
    duty = choose("duty class", duty_class, "012")
    return float(_row(load_class)[f"driver{driver}_duty{duty}"])


def example_machines(load_class: int) -> tuple[str, ...]:
    """Driven machines that are typical of the class."""
    return tuple(_row(load_class)["machines"].split("; "))


def machine_classes(power_kw: float) -> dict[str, int]:
    """The load class of each machine, by its usual name. A fan's follows from its power."""
    fan = int(power_kw > LIGHT_FAN_KW)
    return {
        name: fan if row["load_class"] == "fan" else int(row["load_class"])
        for row in rows("machines")
        for name in row["machines"].split("; ")
    }


def _row(load_class: int) -> dict[str, str]:
    table = {row["load_class"]: row for row in rows("service_factors")}
    return table[choose("load class", load_class, table)]
