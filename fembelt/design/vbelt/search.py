"""Choosing among the standard sizes. They are few enough to try them all, so the optimum is exact."""

import bisect
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fembelt.catalogue.rating_constants import chart_section
from fembelt.design.two_pulleys import PulleyPair
from fembelt.design.vbelt.candidate import Candidate
from fembelt.design.vbelt.duty import Duty
from fembelt.design.vbelt.limits import Cause, Limit, Request, broken_limits
from fembelt.design.vbelt.stock import Stock

FEW_BELTS = 5  # so many are as good as fewer, so that other things decide
_LONGEST_CENTRES = 4  # times that at which the pulleys touch: the usual limit of 2 (D1 + D2)
_CLEAR = 1.01  # likewise, the shortest


class Trial(NamedTuple):
    candidate: Candidate
    broken: list[Limit]

    @property
    def excess(self) -> float:
        return sum(limit.excess for limit in self.broken)


def trials(duty: Duty, stock: Stock, request: Request) -> list[Trial]:
    """Every combination of sizes that is near the duty, with the limits that it breaks."""
    candidates = (
        Candidate(duty, stock, pair, length, request.belts)
        for pair in _pairs(duty, stock, request)
        for length in _lengths(pair, stock, request)
    )
    return [Trial(candidate, broken_limits(candidate, request)) for candidate in candidates]


def advised_section(duty: Duty) -> str:
    return chart_section(duty.design_power_kw, duty.speed_rpm / min(duty.ratio, 1))


def choose_drive(duty: Duty, stocks: Sequence[Stock], request: Request) -> Candidate | None:
    """In the chart's section if it will do; else in the smallest that needs few belts, or the fewest."""
    advised = advised_section(duty)
    for stock in stocks:
        if stock.section.name == advised and (drive := choose_sizes(duty, stock, request)):
            return drive
    # One set of constants at a time, since counts from different sets cannot be compared.
    for name in dict.fromkeys(stock.constants.name for stock in stocks):
        found = (choose_sizes(duty, stock, request) for stock in stocks if stock.constants.name == name)
        if drives := [drive for drive in found if drive]:
            return min(drives, key=lambda drive: max(drive.belts, FEW_BELTS))
    return None


def choose_sizes(duty: Duty, stock: Stock, request: Request) -> Candidate | None:
    tried = trials(duty, stock, request)
    if request.optimise:
        return next(iter(ranked(tried)), None)
    # The usual sizes do not depend on the power, so more power takes more belts. Once they need too many,
    # the sizes grow no more than they must, which keeps the count as near to its cap as the series allow.
    tried.sort(key=lambda trial: _usualness(trial.candidate, request))
    usual = next((t for t in tried if all(limit.cause is Cause.POWER for limit in t.broken)), None)
    if usual and not usual.broken:
        return usual.candidate
    return max((t.candidate for t in tried if not t.broken), key=lambda c: c.belts, default=None)


def ranked(tried: Sequence[Trial]) -> list[Candidate]:
    """The best belt of each pair of pulleys, by falling rating."""
    best: dict[PulleyPair, Candidate] = {}
    for candidate in sorted((t.candidate for t in tried if not t.broken), key=lambda c: -c.rating_kw):
        best.setdefault(candidate.pair, candidate)
    return list(best.values())


def what_limits(c: Candidate, tried: Sequence[Trial], request: Request) -> Iterator[str]:
    """Why the belt is no longer and the small pulley no larger, which are the two ways to a higher rating."""
    longer = [length for length in c.stock.lengths if length > c.length]
    if request.length is None and not longer:
        yield "longer belt: none is standard"
    elif request.length is None:
        broken = broken_limits(Candidate(c.duty, c.stock, c.pair, longer[0], request.belts), request)
        yield f"longer belt: {broken[0] if broken else 'further from the wanted centre distance'}"
    next_size = min((t.candidate.small for t in tried if t.candidate.small > c.small), default=None)
    if next_size is not None:
        nearest = min((t for t in tried if t.candidate.small == next_size), key=lambda t: t.excess)
        if nearest.broken:
            yield f"larger pulley: {nearest.broken[-1]}"


def _usualness(c: Candidate, request: Request) -> tuple[float, ...]:
    """The smallest pulley, the truest ratio, and centres near the wanted ones or else D1 + D2."""
    return c.small, abs(c.ratio_error), abs(c.centres - (request.centre or c.small + c.large))


def _pairs(duty: Duty, stock: Stock, request: Request) -> Iterator[PulleyPair]:
    """Each size of one pulley, with its mates within the ratio's tolerance or else the nearest one."""
    drivers = [request.driver] if request.driver else stock.diameters
    drivens = [request.driven] if request.driven else stock.diameters
    driver_leads = bool(request.driver) or (not request.driven and duty.ratio >= 1)
    for lead in drivers if driver_leads else drivens:
        pairs = [PulleyPair(lead, d) for d in drivens] if driver_leads else [PulleyPair(d, lead) for d in drivers]
        errors = [abs(stock.ratio(pair.driver, pair.driven) / duty.ratio - 1) for pair in pairs]
        allowed = max(min(errors), request.ratio_tolerance) + 1e-9
        yield from (pair for pair, error in zip(pairs, errors, strict=True) if error <= allowed)


def _lengths(pair: PulleyPair, stock: Stock, request: Request) -> list[float]:
    """Those either side of a wanted centre distance, or else all up to the first that is too long."""
    if request.length:
        return [request.length] if pair.takes(request.length) else []
    first = bisect.bisect(stock.lengths, math.ceil(pair.shortest_belt))
    centres = max(request.centre or _LONGEST_CENTRES * pair.touching, _CLEAR * pair.touching)
    beyond = bisect.bisect(stock.lengths, pair.approximate_length(centres))
    return list(stock.lengths[max(first, beyond - 1) if request.centre else first : max(first, beyond) + 1])
