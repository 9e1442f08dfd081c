"""One step's equations: the sum of its terms, and its conditions, as a problem for Newton's method."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from fembelt.analyses.conditions import Conditions
from fembelt.analyses.model import BeltModel
from fembelt.errors import NoEquilibrium
from fembelt.mechanics.body import Body
from fembelt.mechanics.contact import Contact, Touch
from fembelt.mechanics.inertia import Inertia
from fembelt.mechanics.solid import SolidResponse
from fembelt.mechanics.terms import CENTRE, Controls, Lead, Loads, Share, Tangent, Term, Unknowns, flat, split
from fembelt.solvers.newton import TOLERANCE, Newton
from fembelt.solvers.ring import RingSolver
from fembelt.support.arrays import Floats

# The most that one iteration may do: a strain anywhere, and a motion, in radii of the smallest pulley.
_MOST_STRAIN, _MOST_MOTION = 0.25, 0.15
_MOST_SLACKENING = 0.5  # and a toothed belt's loss of tension in a span
_HARMLESS = 1e-3  # an error so small leads to no step near those limits
_SLIDE = 0.03  # of the pitch: by about so much the residual may slide a toothed belt on its `damping`
_LEAST_UNBALANCED = 1e-4  # of the tension: the springs never quite fade
_STRAIGHT = 0.02  # sectors of travel: over less than this the path's curvature does not matter


@dataclass(frozen=True)
class Step:
    model: BeltModel
    conditions: Conditions
    contact: Contact
    inertia: Inertia | None = None  # None for a belt at rest
    travels: bool = False  # whether the belt moves along its path
    guessed_tension: float = 0.0  # if the first guess is too rough to have stresses of its own
    is_steadied: bool = False  # whether a whole belt is kept from twisting, as the errors of a guess would make it

    @cached_property
    def terms(self) -> tuple[Term, ...]:
        model, conditions = self.model, self.conditions
        gauged = tuple(model.mid_span_sectors[span] for span in conditions.gauged_spans)
        strain, twists = self.guessed_tension / model.axial_stiffness, model.ring.is_whole and not model.rolls
        body = Body(model.solid, model.length, gauged, conditions.finds_length, strain, twists)
        is_upright = model.rolls or (model.ring.is_whole and self.is_steadied)
        supports = model.upright_supports if is_upright else model.supports
        return body, self.contact, self.inertia or model.inertia(), supports


class Balance(NamedTuple):
    """The forces at some value of the unknowns. All but `loads` are those of the meshed part of one belt."""

    step: Step
    unknowns: Unknowns
    responses: tuple[Any, ...]  # of the step's terms
    loads: Loads  # the pulleys' are those on all the belts
    residual: Floats
    condition_residual: Floats
    error: float

    @property
    def model(self) -> BeltModel:
        return self.step.model

    @property
    def solid(self) -> SolidResponse:
        return self.responses[0].solid

    @property
    def touch(self) -> Touch:
        return self.responses[1]

    @property
    def regime(self) -> int:
        """Stands for which points are open, stick and slide."""
        return hash(self.touch.linear.regimes.tobytes())


class Direction(NamedTuple):
    motion: Floats
    control_change: Floats
    own_changes: dict[str, Floats]


class Equilibrium:
    """Evaluates and linearises steps of one model, and keeps the tangents and their factors from one to the next."""

    def __init__(self, model: BeltModel) -> None:
        self.model = model
        self._scales = flat(
            Loads(np.full(model.rest.poses.shape, model.copies * (1.0 + model.spacing.is_half)), 1, 1, 1)
        )
        self._linear = RingSolver(len(model.spacing), model.numbers, len(self._scales), model.cuts)
        self._tangents: dict[int, Tangent] = {}

    def forget_tangent(self) -> None:
        self._tangents = {}

    def staleness(self, at: Balance) -> float:
        """Of the last factors, at that state."""
        if not self._tangents:
            return np.inf
        return max(tangent.staleness(response) for tangent, response in zip(self._in_order, at.responses, strict=True))

    def evaluate(self, step: Step, unknowns: Unknowns, lead: Lead | None = None) -> Balance:
        """The start of a `lead` is a balance."""
        terms, model = step.terms, self.model
        leads = [lead._replace(start=each) for each in lead.start.responses] if lead else [None] * len(terms)
        responses: tuple[Any, ...] = tuple(term.respond(unknowns, own) for term, own in zip(terms, leads, strict=True))
        forces, loads, own_error = _summed(response.share for response in responses)
        residual, unmet = forces * model.moving, step.conditions.unmet(flat(unknowns.controls), self._scales * loads)
        reactions = np.linalg.norm(split(loads)[0][:, CENTRE], axis=1).max()
        squares = np.vdot(residual, residual) + own_error + unmet @ unmet * (2 / model.copies) ** 2
        error = np.sqrt(np.maximum(squares - model.round_off**2, 0.0)) / max(reactions, model.round_off)
        if not np.isfinite(error):
            raise NoEquilibrium("the iteration diverged")
        if model.is_toothed:
            unbalanced = np.sqrt(squares) + _LEAST_UNBALANCED * model.expected_tension
            responses[1].damp(unbalanced / (_SLIDE * model.sector_length), lead.start.touch if lead else None)
        return Balance(step, unknowns, responses, Loads(*split(self._scales * loads)), residual, unmet, float(error))

    def linearise(self, at: Balance, staleness: float = 0.0) -> None:
        changed: Any = False
        for number, (term, response) in enumerate(zip(at.step.terms, at.responses, strict=True)):
            if number in self._tangents:
                if self._tangents[number].staleness(response) < staleness:
                    continue
                if (renewed := self._tangents[number].renew(response, staleness)) is not None:
                    changed = changed | renewed
                    continue
                changed = changed | self._tangents.pop(number).matrices.sectors
            self._tangents[number] = term.linearise(response)
            changed = changed | self._tangents[number].matrices.sectors
        blocks, right, below, corners, _ = zip(*(tangent.matrices for tangent in self._in_order), strict=True)
        on_controls, on_loads = at.step.conditions.slopes(flat(at.unknowns.controls), flat(at.loads))
        weights = on_loads * self._scales
        columns, rows = list(chain(*right)), list(chain(*below))
        self._linear.factorise(blocks, columns, rows, weights, on_controls + weights @ sum(corners), changed)

    def direction(self, at: Balance) -> Direction:
        pairs = list(zip(self._in_order, at.responses, strict=True))
        forces, loads, _ = _summed(tangent.condensed(response) for tangent, response in pairs)
        unmet = at.step.conditions.unmet(flat(at.unknowns.controls), self._scales * loads)
        motion, change = self._linear.solve(-forces * self.model.moving, -unmet)
        own = (tangent.recovered(response, motion, change) for tangent, response in pairs)
        return Direction(motion, change, reduce(dict.__or__, own))

    def yielding(self, at: Balance, row: int) -> Floats:
        """The change of the controls, by the last factors, if a newton is added to the condition in that row."""
        return self._linear.solve(np.zeros_like(at.residual), -1.0 * (np.arange(len(self._scales)) == row))[1]

    def reach(self, at: Balance, direction: Direction) -> float:
        """How much of the step the tangent can be trusted for."""
        if at.error < _HARMLESS:
            return 1.0
        strain = at.responses[0].largest_strain(direction.motion, direction.own_changes["modes"])
        motion = np.abs(direction.motion).max() / self.model.radii.min()
        slackening = self._slackening(at, direction) if self.model.is_toothed else 0.0
        return 1 / max(1.0, strain / _MOST_STRAIN, motion / _MOST_MOTION, slackening / _MOST_SLACKENING)

    def _slackening(self, at: Balance, direction: Direction) -> float:
        """The share of its tension that a span would lose. Teeth can push a slack span until it buckles."""
        model, sectors = self.model, np.array(self.model.mid_span_sectors)
        line, shift = (model.datum_weights @ each for each in (at.unknowns.positions, direction.motion))
        chords, change = (each[(sectors + 1) % len(line)] - each[sectors] for each in (line, shift))
        losses = -model.axial_stiffness * np.sum(chords * change, axis=1) / np.sum(chords**2, axis=1)
        tensions = np.sum(at.responses[0].pulls[sectors] * chords[:, :2], axis=1) / np.linalg.norm(chords, axis=1)
        is_watched = (tensions > 0) & (not at.step.conditions.gauged_spans)
        return float(np.max(losses / np.maximum(tensions, model.expected_tension), where=is_watched, initial=0.0))

    def advance(self, at: Balance, direction: Direction, fraction: float) -> Balance:
        old, motion = at.unknowns, fraction * direction.motion
        own = {name: getattr(old, name) + fraction * change for name, change in direction.own_changes.items()}
        controls = Controls(*split(flat(old.controls) + fraction * direction.control_change))
        new = straight = old._replace(positions=old.positions + motion, controls=controls, **own)
        if at.step.travels:
            new = self._round_the_curve(old, motion, straight)
        return self.evaluate(at.step, new, Lead(at, straight, fraction))

    @property
    def _in_order(self) -> list[Tangent]:
        return [self._tangents[number] for number in range(len(self._tangents))]

    def _round_the_curve(self, old: Unknowns, motion: Floats, straight: Unknowns) -> Unknowns:
        """The same step to first order, but what travels goes round the pulleys, not off at a tangent."""
        spacing, inner = self.model.spacing.as_cut(old.controls.length / self.model.length), self.model.ring.inner_nodes
        along = spacing.slope(old.positions, inner)
        carried = self.model.carried_by_pulleys(straight.poses - old.poses)
        travel = travel_in(along, motion - carried)
        if np.abs(travel).max() < _STRAIGHT:
            return straight
        shift = travel[:, None, None]
        return straight._replace(
            positions=spacing.downstream(straight.positions - carried - shift * along, travel, inner) + carried,
            modes=spacing.downstream(straight.modes - shift * spacing.slope(old.modes), travel),
        )


def _summed(shares: Iterable[Share]) -> tuple[Any, ...]:
    return tuple(map(sum, zip(*shares, strict=True)))


def travel_in(slopes: Floats, motion: Floats) -> Floats:
    """(sectors,): the part of a motion that is along the belt, in sectors. `slopes` are those of the positions."""
    return np.einsum("sni,sni->s", motion, slopes) / np.einsum("sni,sni->s", slopes, slopes)


class Solver:
    """Newton's method on the steps of one job. `watch` is called before each iteration, and may raise."""

    def __init__(self, watch: Callable[[], None] = lambda: None) -> None:
        self.newton: Newton[Balance] = Newton(watch)
        self._equilibria: dict[BeltModel, Equilibrium] = {}

    def solve(self, step: Step, guess: Unknowns, tolerance: float = TOLERANCE) -> Balance:
        """Raises NoEquilibrium."""
        if step.model not in self._equilibria:  # the one before is kept: mounting goes to and fro between two
            self._equilibria = dict(list(self._equilibria.items())[-1:]) | {step.model: Equilibrium(step.model)}
        equilibrium = self._equilibria[step.model]
        with np.errstate(all="ignore"):
            try:
                return self.newton.solve(equilibrium, equilibrium.evaluate(step, guess), tolerance)
            except NoEquilibrium:
                equilibrium.forget_tangent()
                raise

    def forget_tangent(self) -> None:
        for equilibrium in self._equilibria.values():
            equilibrium.forget_tangent()
