"""First guesses for a step of mounting, from the shape of an elastic rod."""

import numpy as np

from fembelt.analyses.model import BeltModel
from fembelt.analyses.ring_mounting.elastica import Shape
from fembelt.mechanics.contact import Contact
from fembelt.mechanics.terms import DRIVER, Unknowns, X
from fembelt.support.arrays import Floats, Points
from fembelt.support.plane import in_plane, in_space


def reshaped(model: BeltModel, last: Unknowns, was: Shape, now: Shape) -> Unknowns:
    """Move the belt as the rod moves between two shapes. Its sections also distort, in step with their curvature."""
    ring = model.ring.points
    line, ring_line = (in_plane(points) @ model.neutral_weights for points in (last.positions, ring))
    headings, ring_headings = _headings(line), _headings(ring_line)
    new_line, new_headings = _bent(line, was, now), headings * now.headings / was.headings
    bent, bending = was.curvature - 1 / np.abs(ring_line), now.curvature - was.curvature
    is_bent = np.abs(bent).max() > 0.01 * np.abs(bending).max()
    regression = is_bent * np.linalg.pinv(np.column_stack([bent, np.ones_like(bent)]))[0]

    def carried(field: Floats, stress_free: Floats, is_position: bool) -> Floats:
        local = _local(field, is_position * line, headings)
        distortion = local - _local(stress_free, is_position * ring_line, ring_headings)
        local += bending[:, None, None] * np.tensordot(regression, distortion, 1)
        return in_space(is_position * new_line[:, None] + new_headings[:, None] * in_plane(local), local[..., 2])

    poses = last.poses.copy()
    poses[DRIVER, X] -= line.real.min() - new_line.real.min()
    positions, modes = carried(last.positions, ring, True), carried(last.modes, 0 * last.modes, False)
    return last._replace(positions=positions, modes=modes).posed(poses)


def pressed(model: BeltModel, contact: Contact, guess: Unknowns, rod: Shape, load: float) -> Unknowns:
    """Tell Newton that the belt touches wherever the rod does. It lets go of a point far sooner than it finds one."""
    touching = rod.wrapped.copy()
    touching[[0, len(touching) // 2, -(len(touching) // 2)]] = True
    touch = contact.respond(guess)
    is_own = touch.pulley == (guess.positions[:, :1, X] > guess.poses[:, X] @ model.radii[::-1] / model.radii.sum())
    pressure = is_own * (touching * rod.curvature * load / 2)[:, None] / model.bearing_widths[touch.pulley]
    return guess._replace(pressures=touch.expecting(pressure))


def _bent(line: Points, was: Shape, now: Shape) -> Points:
    """Turn and stretch each chord. Moving the points instead would strain a slack belt far beyond its load."""
    old, last, new = (np.roll(points, -1) - points for points in (line, was.line, now.line))
    turns, stretches = new / last / np.abs(new / last), now.stretch / was.stretch
    chords = old * turns * (stretches + np.roll(stretches, -1)) / 2
    # Each half must end on the line of centres: the spans swing by what it misses.
    swing = np.abs(chords.real) / (now.curvature * np.abs(chords) + 0.02)
    for half in np.array_split(np.arange(len(line)), 2):
        miss = (chords[half] - old[half]).sum().imag
        chords[half] *= np.exp(-1j * miss * swing[half] / (swing[half] @ chords[half].real))
    chords -= chords.mean()
    return line[0] + np.cumsum(chords) - chords


def _headings(line: Points) -> Points:
    tangents = np.roll(line, -1) - np.roll(line, 1)
    return tangents / np.abs(tangents)


def _local(field: Floats, origins: Points, headings: Points) -> Floats:
    return in_space((in_plane(field) - origins[:, None]) / headings[:, None], field[..., 2])
