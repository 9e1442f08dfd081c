"""The whole system of a step: solid, contact, inertia and the conditions on the pulleys."""

from dataclasses import replace
from itertools import islice

import numpy as np
import pytest
from drives import coarse, model_of

import fembelt
from fembelt.analyses.equilibrium import Equilibrium, Solver
from fembelt.analyses.mounted import Mounted
from fembelt.analyses.ring_mounting.pulling import mount
from fembelt.analyses.transient.by_angle import turn
from fembelt.mechanics.terms import CENTRE, TURN

STEPS = "mounting", "transient", "steady", "layout", "finding the length", "sliding to a tension"


@pytest.fixture(scope="module")
def solved():
    case = coarse("spa-loaded", run__speed="2000 rpm", run__hold="shaft_load")
    solver, model = Solver(), model_of(case)
    *_, mounted = mount(solver, model, case.mount)
    run = case.with_changes({"run.method": "transient"}).run
    *_, turning = islice(
        turn(Mounted(solver, mounted.balance, run, case.drive.loads, case.drive.inertias, [0, 1], model)), 8
    )

    def steady(case, name):
        return fembelt.solve(case).solution.steady[name].balance

    arm = {"pivot": [330, -18], "torque": "30 N*m", "stiffness": "0.5 N*m/deg"}
    others = (
        steady(case, "running"),
        steady(coarse("fan-and-pump", pulleys__idler__tensioner=arm, pulleys__pump__friction=0.4), "running"),
        steady(coarse("fan-and-pump", belt__length=None, run=None), "seated"),
        steady(coarse("industrial-drive", run=None), "seated"),
    )
    return dict(zip(STEPS, (mounted.balance, turning.balance, *others), strict=True))


@pytest.mark.parametrize("name", STEPS)
def test_the_tangent_is_consistent(solved, name):
    """A share h of a Newton step must take the share h from every equation's residual."""
    step, unknowns = replace(solved[name].step, guessed_tension=0.0), solved[name].unknowns
    equilibrium = Equilibrium(step.model)
    noise = 1e-4 * np.random.default_rng(0).normal(size=unknowns.positions.shape) * step.model.free
    unknowns = unknowns._replace(positions=unknowns.positions + noise).posed(
        unknowns.poses * [1 + 1e-7, 1, 1 + 1e-5, 1]
    )
    touch = equilibrium.evaluate(step, unknowns).touch
    at = equilibrium.evaluate(step, unknowns._replace(tractions=touch.traction, pressures=touch.pressure))
    assert (touch.sliding & (touch.pressure > 0)).any() and (~touch.sliding).any()

    equilibrium.linearise(at)
    h = 4e-6 if step.contact.origin is None else 2e-5  # above round-off, and short enough for stuck points to stay so
    before, after = (equilibrium.advance(at, equilibrium.direction(at), share) for share in (-h, h))
    assert before.regime == after.regime, "the differences straddle a change of contact"
    for part in "residual", "condition_residual":
        slope = (getattr(before, part) - getattr(after, part)) / (2 * h)
        # A gauge's equation leaves out the modes' residual, and the slope of the tension that is asked for.
        share = 1e-2 if step.conditions.gauged_spans and part != "residual" else 1e-4
        assert slope == pytest.approx(getattr(at, part), abs=share * np.abs(at.residual).max())


@pytest.mark.parametrize("name", STEPS)
def test_spans_that_keep_their_factors_give_the_same_iteration(solved, name):
    step, unknowns = replace(solved[name].step, guessed_tension=0.0), solved[name].unknowns
    first = Equilibrium(step.model).evaluate(step, unknowns)
    at = Equilibrium(step.model).evaluate(replace(step, contact=step.contact.scaled(1.5)), unknowns)
    moves = []
    for earlier in first, at:
        fresh = Equilibrium(step.model)
        fresh.linearise(earlier)
        fresh.linearise(at, 1.0)
        moves.append(fresh.direction(at).motion)
    assert np.abs(moves[0]).max() > 1e-4
    assert moves[0] == pytest.approx(moves[1], abs=1e-9)


@pytest.mark.parametrize("name", STEPS)
def test_the_pulleys_forces_and_moments_balance_the_inertia(solved, name):
    balance = solved[name]
    loads, centres = balance.touch.loads, balance.unknowns.poses
    inertia, scale = balance.responses[2].share.forces, np.abs(loads[:, CENTRE]).max()
    moment = np.sum(loads[:, TURN] + centres[:, 0] * loads[:, 1] - centres[:, 1] * loads[:, 0])
    assert loads[:, CENTRE].sum(axis=0) == pytest.approx(inertia.sum(axis=(0, 1))[:2], abs=2e-4 * scale)
    assert moment == pytest.approx(np.cross(balance.unknowns.positions, inertia)[..., 2].sum(), abs=0.05 * scale)


@pytest.mark.parametrize("name", STEPS)
def test_friction_stays_within_its_limit_and_reaches_it_in_sliding(solved, name):
    touch = solved[name].touch
    traction, limit, bears = np.linalg.norm(touch.traction, axis=-1), touch.friction * touch.pressure, touch.area > 0
    assert traction[touch.sliding & bears] == pytest.approx(limit[touch.sliding & bears])
    assert (traction[~touch.sliding] < limit[~touch.sliding]).all()
