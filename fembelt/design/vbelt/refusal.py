"""Saying why no standard drive meets a duty, and what would. Each remedy has been tried."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from fembelt.design.two_pulleys import PulleyPair
from fembelt.design.vbelt.candidate import Candidate
from fembelt.design.vbelt.duty import Duty
from fembelt.design.vbelt.limits import Cause, Limit, Request, broken_limits
from fembelt.design.vbelt.search import Trial, choose_drive, choose_sizes, trials
from fembelt.design.vbelt.stock import Stock
from fembelt.display import figure, shown_unit, shown_value
from fembelt.errors import InputError

EASIER_RATIOS = (12, 8, 4)  # tried in turn, to tell the user of one that can be had
FAULTS_NAMED = 4  # in a refusal, which more would make hard to read


def refusal(duty: Duty, stocks: Sequence[Stock], others: Sequence[Stock], request: Request) -> InputError:
    tried = [trial for stock in stocks for trial in trials(duty, stock, request)]
    remedies = []
    if tried:
        nearest = min(tried, key=lambda trial: (not _movable(trial), trial.excess))
        faults = ", and the ".join(map(str, nearest.broken[:FAULTS_NAMED]))
        cause = f"The nearest has {nearest.candidate}, but the {faults}."
        if any(limit.cause is Cause.POWER or limit.name == "rating" for limit in nearest.broken):
            cause += nearest.candidate.by_the_maker
        if _movable(nearest):
            remedies.append(f"that drive, with {' '.join(map(_moved, nearest.broken))}")
    else:
        cause = _no_belt_fits(duty, stocks, request)
    makers = [maker for stock in stocks if (maker := stock.by_the_maker)]
    if drive := choose_drive(duty, makers, request):
        remedies.insert(
            0, f"{drive.belts} belt{'s' * (drive.belts > 1)} of {drive}, by the maker's rating: --constants optibelt"
        )
    free = replace(request, driver=None, driven=None, length=None, centre=None)
    if free != request and (drive := choose_drive(duty, stocks, free)):
        remedies.append(f"other sizes than those given: {drive}")
    if easier := _nearest_duty(duty, tried, stocks, request):
        remedies.append(f"another duty: {' '.join(_changes(duty, easier))}")
    drives = (drive for stock in others if (drive := choose_sizes(duty, stock, request)))
    if sections := [f"--section {drive.stock.section.name}" for drive in drives]:
        remedies.append(f"another section: {' or '.join(sections)}")
    advice = "".join(f"\n  - {remedy}" for remedy in remedies)
    return InputError(f"No standard drive meets this duty. {cause}{advice and ' What works:' + advice}")


def _no_belt_fits(duty: Duty, stocks: Sequence[Stock], request: Request) -> str:
    stock, gain = stocks[0], max(duty.ratio, 1 / duty.ratio)
    driver = request.driver or (request.driven and request.driven / duty.ratio)
    if driver:
        pair = PulleyPair(driver, request.driven or driver * duty.ratio)
    else:
        pair = PulleyPair(stock.min_diameter, stock.min_diameter * gain)
    longest = request.length or max(stock.lengths[-1] for stock in stocks)
    usual = pair.approximate_length(2 * pair.touching)
    return (
        f"The belt is too short: {'it is' if request.length else 'the longest is'} {figure(longest, 'mm')}, "
        f"and {pair} need more than {figure(pair.shortest_belt, 'mm', 3)}; about {figure(usual, 'mm', 3)} is usual."
    )


def _movable(trial: Trial) -> bool:
    return all(limit.option for limit in trial.broken)


def _moved(limit: Limit) -> str:
    return f"{limit.option} {_to_type(limit.value, limit.unit, up=limit.value > limit.bound)}"


def _to_type(value: float, unit: str, up: bool) -> str:
    return f"{_rounded(shown_value(value, unit), up):g}{shown_unit(unit)}"


def _nearest_duty(duty: Duty, tried: Sequence[Trial], stocks: Sequence[Stock], request: Request) -> Duty | None:
    """The least change of power, speed and ratio that some standard drive meets under the same limits."""

    def distance(other: Duty) -> float:
        factors = other.power_kw / duty.power_kw, other.speed_rpm / duty.speed_rpm, other.ratio / duty.ratio
        return sum(abs(math.log(factor)) for factor in factors)

    # Beyond some ratio no standard belt gives enough wrap, so the trials of the duty itself are no guide.
    ratios = [r if duty.ratio > 1 else 1 / r for r in EASIER_RATIOS if r < max(duty.ratio, 1 / duty.ratio)]
    while not (met := [other for trial in tried if (other := _duty_met(trial, duty, request))]):
        if not ratios:
            return None
        easier = replace(duty, ratio=ratios.pop(0))
        tried = [trial for stock in stocks for trial in trials(easier, stock, request)]
    return min(met, key=distance)


def _duty_met(trial: Trial, duty: Duty, request: Request) -> Duty | None:
    c, section = trial.candidate, trial.candidate.stock.section
    if any(limit.cause is Cause.SIZES for limit in trial.broken):
        return None
    if abs(c.ratio / duty.ratio - 1) > request.ratio_tolerance:
        duty = replace(duty, ratio=float(f"{c.ratio:.4g}"))
    passes = min(request.passes_cap(c), (section.max_flex_rate or math.inf) / 2)
    fastest = min(request.speed_cap(c), section.max_speed / 1e3, passes * c.length / 1e3)
    speed = min(max(c.speed_m_s, request.min_speed_m_s), fastest)
    if speed != c.speed_m_s:
        duty = replace(duty, speed_rpm=_rounded(duty.speed_rpm * speed / c.speed_m_s, up=speed > c.speed_m_s))
    c = Candidate(duty, c.stock, c.pair, c.length, request.belts)
    if c.belts_needed > request.belt_cap and c.rating_kw > 0:
        duty = replace(duty, power_kw=_rounded(duty.power_kw * request.belt_cap / c.belts_needed, up=False))
        c = Candidate(duty, c.stock, c.pair, c.length, request.belts)
    return None if broken_limits(c, request) else duty


def _changes(duty: Duty, easier: Duty) -> Iterator[str]:
    if easier.power_kw != duty.power_kw:
        yield f"--power {_to_type(easier.power_kw, 'kW', up=False)}"
    if easier.speed_rpm != duty.speed_rpm:
        yield f"--speed {easier.speed_rpm:g}rpm"
    if easier.ratio != duty.ratio:
        yield f"--ratio {easier.ratio:g}"


def _rounded(value: float, up: bool) -> float:
    """To three digits, towards the side that works."""
    step = 10.0 ** (math.floor(math.log10(value)) - 2)
    steps = round(value / step, 8)
    return float(f"{(math.ceil(steps) if up else math.floor(steps)) * step:.3g}")
