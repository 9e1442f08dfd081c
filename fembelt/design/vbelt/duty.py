"""What the drive has to do, and the service factor that goes with it."""

from bisect import bisect_left
from dataclasses import dataclass

from fembelt.catalogue import service_factors
from fembelt.catalogue.tables import choose
from fembelt.design import inputs
from fembelt.design.inputs import Reader, Value
from fembelt.design.vbelt.machines import load_class_of
from fembelt.errors import InputError

HARSH_FACTOR = 1.1  # on the service factor, for frequent starts, reversals or harsh service
ASSUMED_LOAD_CLASS, ASSUMED_HOURS = 1, 16  # where none are given, with a warning
_DAILY_BANDS = 10, 16  # h: where the columns of the table of service factors end


@dataclass(frozen=True)
class Duty:
    power_kw: float
    speed_rpm: float  # of the driver
    ratio: float  # driver speed over driven speed
    service_factor: float

    @property
    def design_power_kw(self) -> float:
        return self.service_factor * self.power_kw


def service_factor(
    read: Reader,
    power_kw: float,
    given: Value | None,
    load_class: int | str | None,
    machine: str | None,
    driver_class: int | str | None,
    hours: Value | None,
    harsh: bool,
) -> float:
    """K_A as given, or from the table. What the user leaves out of the duty is assumed, with a warning."""
    inputs.at_most_one(load_class=load_class, machine=machine)
    if given is not None:
        if harsh or any(part is not None for part in (load_class, machine, driver_class, hours)):
            raise InputError("Give the service factor or the duty that it comes from, not both.")
        return inputs.number("service factor", given, 1, 5)
    if machine is not None:
        load_class = load_class_of(read, machine, power_kw)
    if load_class is None:
        load_class = ASSUMED_LOAD_CLASS
        read.warn(f"Load class {load_class} (light shock) is assumed: give the machine or the service factor.")
    if hours is None:
        hours = ASSUMED_HOURS
        read.warn(f"{hours} hours a day are assumed: give the hours or the service factor.")
    daily = inputs.hours("hours a day", hours, 24)
    tabled = service_factors.service_factor(
        int(choose("load class", load_class, map(str, service_factors.LOAD_CLASSES))),
        1 if driver_class is None else int(choose("driver class", driver_class, "12")),
        bisect_left(_DAILY_BANDS, daily),
    )
    return round(tabled * HARSH_FACTOR, 6) if harsh else tabled
