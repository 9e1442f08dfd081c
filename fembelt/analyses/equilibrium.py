"""One step's equations: the solid, inertia, contact and conditions, summed for Newton."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from fembelt.analyses.conditions import DRIVER, TURN, Conditions
from fembelt.analyses.interpolation import moved, slope
from fembelt.analyses.model import BeltModel
from fembelt.mechanics.blocks import Blocks, Border
from fembelt.mechanics.contact import Contact, Origin, Touch, length
from fembelt.mechanics.inertia import Acceleration
from fembelt.mechanics.primal_dual import LinearisedContact
from fembelt.mechanics.solid import SolidResponse, SolidTangent
from fembelt.solvers.newton import TOLERANCE, Newton
from fembelt.solvers.ring import RingSolver
from fembelt.support.arrays import Floats

_SAME_SHAPE = 5e-3
_SAME_PULL = 0.1
_SAME_INERTIA = 0.02
_PATIENCE = 8
_FAR = 0.1  # from equilibrium: a first guess's pressures then mean nothing
_FORCE_FLOOR = 1e-6  # of the axial stiffness: below this, reactions are no scale for round-off


class Unknowns(NamedTuple):
    positions: Floats  # (sector, node, 3)
    modes: Floats  # (sector, mode, 3)
    poses: Floats  # (pulley, 3): x, y and the turn in this step
    holding_force: float
    duals: Floats  # Newton's own iterates of the contact's pressure and friction


@dataclass(frozen=True)
class Step:
    contact: Contact
    conditions: Conditions
    origin: Origin | None  # None in steady running, where the belt comes from its upstream neighbour
    acceleration: Acceleration = field(default_factory=Acceleration)
    steady_speed: float = 0.0  # the driver's, rad/s
    creep: float = 0.0  # of a stuck point, in steady running

    def acceleration_at(self, poses: Floats) -> Acceleration:
        if self.origin is None:
            return Acceleration.steady(self.steady_speed / poses[DRIVER, TURN])
        return self.acceleration


class Balance(NamedTuple):
    """The forces at some value of the unknowns. All but `loads` are those of the meshed part of one belt."""

    step: Step
    unknowns: Unknowns
    solid: SolidResponse
    touch: Touch
    loads: Floats  # (pulleys, 3): each one's force and torque on all the belts
    inertial_forces: Floats
    residual: Floats
    condition_residual: Floats
    error: float
    came_by: tuple[SolidResponse, Floats, Floats] | None = None  # an iteration's start, motion and change of modes


class Equilibrium:
    """Solves steps of one model, and keeps its factorisation from one to the next."""

    def __init__(self, model: BeltModel) -> None:
        self.model = model
        self.newton: Newton[Balance] = Newton()
        self._stiffness = SolidTangent(model.solid)
        self._stiffness_at: Balance | None = None
        self._tangents_in_step = 0
        self._response: SolidResponse | None = None
        self._expected: LinearisedContact | None = None
        self._shape: tuple[Floats, ...] = ()
        self._linear = RingSolver(model.ring.along, model.free, 3 * len(model.radii) + 1, model.span_ends)
        self._inertia, self._touched = Acceleration(), np.zeros(model.ring.along, bool)  # in the factorised matrix
        self._held = np.outer(model.masses / model.masses.sum(), [*model.anchor, 0])  # weights on sector 0's positions
        self._held[len(model.ring.section_points) :] = 0.0

    def solve(self, step: Step, guess: Unknowns, tolerance: float = TOLERANCE) -> Balance:
        """Raises ArithmeticError unless it finds an equilibrium."""
        self._tangents_in_step = 0
        with np.errstate(all="ignore"):
            return self.newton.solve(self, self.evaluate(step, guess), tolerance)

    def forget_tangent(self) -> None:
        self.newton.tangent_is_good, self._stiffness_at = False, None

    def evaluate(self, step: Step, unknowns: Unknowns) -> Balance:
        x, model = unknowns.positions, self.model
        solid = self._solid_response(unknowns)
        touch = step.contact.touch(x[:, step.contact.nodes], unknowns.poses, step.origin)
        inertial = model.mass_matrix @ step.acceleration_at(unknowns.poses).at(x)
        residual = solid.forces + inertial
        residual[:, step.contact.nodes] -= touch.forces
        residual[0] -= unknowns.holding_force * self._held
        residual *= model.free

        unmet = step.conditions.unmet(*self._controls_and_loads(unknowns, touch.loads))
        reaction = max(length(touch.loads).max(), _FORCE_FLOOR * model.axial_stiffness * 2 / model.ring.repeats)
        parts = residual, solid.mode_forces, unmet * 2 / model.copies
        error = np.sqrt(sum(np.sum(part * part) for part in parts)) / reaction
        if not np.isfinite(error):
            raise FloatingPointError("the iteration diverged")
        return Balance(
            step, unknowns, solid, touch, model.copies * touch.loads, inertial, residual, unmet, float(error)
        )

    def _controls_and_loads(self, unknowns: Unknowns, loads: Floats) -> tuple[Floats, Floats]:
        held_at = np.vdot(self._held, unknowns.positions[0])
        return np.append(unknowns.poses, unknowns.holding_force), np.append(self.model.copies * loads, held_at)

    def _solid_response(self, unknowns: Unknowns) -> SolidResponse:
        """A settled step starts from the very shape that the last one ended in, and that has the same stresses."""
        shape = unknowns.positions, unknowns.modes
        if self._response is None or not all(map(np.array_equal, shape, self._shape)):
            self._response, self._shape = self.model.solid.respond(*shape), shape
        return self._response

    def linearise(self, at: Balance) -> None:
        step, unknowns, model = at.step, at.unknowns, self.model
        body_changed = self._update_body(at)
        expected = self._expected_contact(at)
        contact = expected.tangent(steady=step.origin is None)
        terms: list[Blocks] = [self._stiffness.blocks, contact.blocks]
        if self._inertia.here:
            terms.append(self._inertia.tangent(model.mass_matrix))

        holding = unknowns.poses.size
        right = [contact.residual_by_pose, Border.of(-self._held[None, None], holding)]
        if step.origin is None:
            by_turn = -2 * at.inertial_forces / unknowns.poses[DRIVER, TURN]
            right.append(Border.of(by_turn[None], 3 * DRIVER + TURN))
        on_controls, on_loads = step.conditions.slopes(*self._controls_and_loads(unknowns, expected.loads))
        by_position = contact.loads_by_position._replace(values=model.copies * contact.loads_by_position.values)
        below = Border.joined(by_position, Border.of(self._held[None, None], holding)).mixed(on_loads)
        corner = on_controls + on_loads @ np.pad(model.copies * contact.loads_by_pose, (0, 1))

        touched = np.count_nonzero(contact.blocks.values, axis=(0, 1, 2)) > 0
        touched[0] = True  # the belt is held there
        changed, self._touched = touched | self._touched, touched
        self._linear.factorise(terms, Border.joined(*right), below, corner, None if body_changed else changed)

    def _expected_contact(self, at: Balance) -> LinearisedContact:
        """An iteration asks up to three times."""
        last = self._expected
        if last is None or last.touch is not at.touch or last.duals is not at.unknowns.duals:
            last = self._expected = LinearisedContact(at.step.contact, at.touch, at.unknowns.duals)
        return last

    def _update_body(self, at: Balance) -> bool:
        """Renew the tangents of the solid and of inertia if need be. Until then, free spans keep their factors."""
        inertia, serves = at.step.acceleration_at(at.unknowns.poses), self._stiffness_serves(at)
        if serves and np.allclose(inertia.weights, self._inertia.weights, rtol=_SAME_INERTIA, atol=0):
            return False
        self._inertia = inertia
        if not serves:
            self._stiffness.update(at.solid, self._expected_volumes(at))
            self._stiffness_at = at
        return True

    def _expected_volumes(self, at: Balance) -> list[Floats]:
        if at.came_by:
            return self.model.solid.expected_volumes(*at.came_by)
        return [strip.J if at.error < _FAR else np.ones_like(strip.J) for strip in at.solid.strips]

    def _stiffness_serves(self, at: Balance) -> bool:
        """Most iterations only change which points touch and slide. The solid's tangent then stays as it is."""
        self._tangents_in_step += 1
        if (then := self._stiffness_at) is None or self._tangents_in_step > _PATIENCE:
            return False
        old, new = slope(then.unknowns.positions), slope(at.unknowns.positions)
        pull = np.abs(then.solid.face_forces.sum(axis=1))
        return bool(
            np.abs(new - old).max() < _SAME_SHAPE * self.model.sector_length
            and np.abs(np.abs(at.solid.face_forces.sum(axis=1)) - pull).max() < _SAME_PULL * pull.max(axis=1).min()
        )

    def improve(self, at: Balance, fraction: float) -> Balance:
        old, step, nodes = at.unknowns, at.step, at.step.contact.nodes
        contact = self._expected_contact(at)
        residual = at.residual.copy()
        residual[:, nodes] += at.touch.forces - contact.forces
        unmet = step.conditions.unmet(*self._controls_and_loads(old, contact.loads))
        mode_forces = -fraction * at.solid.mode_forces
        forces = self._stiffness.condense(-fraction * residual, mode_forces)
        motion, controls = self._linear.solve(forces, -fraction * unmet)
        if step.conditions.symmetric:
            # A lone node on a pulley is a ball on a dome: round-off would grow, and roll the belt to one side.
            motion = self.model.symmetrised(old.positions + motion) - old.positions
        pose_change, mode_change = controls[:-1].reshape(-1, 3), self._stiffness.recover(mode_forces, motion)
        if step.origin is None or step.acceleration.here:
            positions, modes = moved(old.positions, motion, old.modes, mode_change)
        else:
            positions, modes = old.positions + motion, old.modes + mode_change
        duals = contact.next_duals(motion[:, nodes], pose_change, steady=step.origin is None)
        new = Unknowns(positions, modes, old.poses + pose_change, old.holding_force + controls[-1], duals)
        return self.evaluate(step, new)._replace(came_by=(at.solid, motion, mode_change))
