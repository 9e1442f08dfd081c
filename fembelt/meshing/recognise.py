"""Find the ring of equal sectors in a heap of bricks, or say why there is none."""

import numpy as np

from fembelt.errors import InputError
from fembelt.meshing.bricks import as_grids, hoop_first, node_tolerance, radius_and_z, upright
from fembelt.support.arrays import Bools, Floats, Ints

_ADVICE = (
    "The solver needs a ring of equal sectors: quadrilaterals in the section, revolved about the z axis "
    "through the whole circle in equal steps. `fembelt mesh` writes one."
)

# A file's coordinates may be rounded to a few digits, or to single precision.
_SLACK = 0.01  # of a cell's width, or of a sector's angle
_WHOLE_RIBS = 0.02  # of half a rib, by which the width may miss a whole number of them
_LEAST_TURN = 1e-5  # rad: less than a sector of the finest mesh, and more than round-off


def refuse_flipped(points: Floats, cells: Ints) -> None:
    """Every corner of every brick must span a positive volume."""
    corners = points[as_grids(cells[:, :8])]
    edges = np.broadcast_arrays(*(np.diff(corners, axis=axis) for axis in (1, 2, 3)))
    volumes = np.sum(np.cross(edges[0], edges[1]) * edges[2], axis=-1)
    flipped = np.flatnonzero((volumes <= 0).any(axis=(1, 2, 3)))
    if len(flipped):
        raise InputError(
            f"It has flipped (inverted) or collapsed cells: {len(flipped)} of {len(cells)}. The first is "
            f"at {_place(corners[flipped[0]])}: solid cell {flipped[0] + 1}. Check the order of its nodes."
        )


def upper_half(points: Floats, cells: Ints) -> Bools:
    """Which cells lie in z >= 0."""
    z = points[cells, 2]
    upper = z.mean(axis=1) > 0
    slack = _SLACK * np.ptp(z, axis=1)
    symmetric = upper.all() or abs(z.min() + z.max()) <= slack.max()
    if not symmetric or ((z.min(axis=1) < -slack) & (z.max(axis=1) > slack)).any():
        raise InputError(
            "The solver takes the half z >= 0 of a belt that lies round the z axis. Its mid-plane must "
            "be z = 0, and no cell may cross that plane: use an even number of cells across the whole width."
        )
    return upper


def last_half_rib(points: Floats, cells: Ints, pitch: float) -> tuple[Floats, Bools]:
    """The points, moved so that the last rib's middle is z = 0, and which cells lie beyond it."""
    z = points[cells, 2]
    halves = 2 * np.ptp(z) / pitch
    if round(halves) < 1 or abs(halves - round(halves)) > _WHOLE_RIBS:
        raise InputError(
            f"It does not match the case's section: it is {np.ptp(z):.5g} mm wide, where half a rib is "
            f"{pitch / 2:g} mm wide and each whole one {pitch:g} mm."
        )
    middle = z.max() - np.ptp(z) / round(halves)
    slack = _SLACK * np.ptp(z, axis=1)
    if ((z.min(axis=1) < middle - slack) & (z.max(axis=1) > middle + slack)).any():
        raise InputError(
            f"The solver takes half a rib, so no cell may cross the rib's middle, z = {middle:.5g} mm: use an even "
            "number of cells across a rib."
        )
    return points - [0, 0, middle], z.mean(axis=1) > middle


def find_sectors(points: Floats, cells: Ints) -> tuple[Floats, Ints]:
    """The section's quadrilaterals (quads, n, n, radius and z), and the cells (sectors, quads) of each.

    Only a brick's end faces count: Gmsh puts the nodes between them on the arc only at the belt's surface.
    """
    bricks = hoop_first(points[as_grids(cells)])
    start, end = radius_and_z(bricks[:, 0]), radius_and_z(bricks[:, -1])
    tolerance = node_tolerance(start)
    _require(np.abs(end - start) <= tolerance, bricks, "is not a sweep about the z axis")

    planar = bricks[..., 0] + 1j * bricks[..., 1]
    turns = np.angle(planar[:, -1] * planar[:, 0].conj())
    _require(turns > _LEAST_TURN, bricks, "is not a sweep about the z axis")
    along = round(2 * np.pi / np.median(turns))
    step = 2 * np.pi / along
    steps = np.angle(planar[:, [0, -1]] / planar[0, 0, 0, 0]) / step
    sector = np.rint(steps[:, 0, 0, 0]).astype(int)
    departure = steps - sector[:, None, None, None] - np.array([0, 1])[:, None, None]
    _require(
        np.abs((departure + along / 2) % along - along / 2) < _SLACK,
        bricks,
        f"is not one of {along} equal steps",
    )
    sector %= along
    counts = np.bincount(sector, minlength=along)
    if counts.min() < counts.max():
        raise InputError(
            f"The ring is open, or has cells missing or doubled: its {along} sectors have between "
            f"{counts.min()} and {counts.max()} cells in z >= 0. {_ADVICE}"
        )

    quads = upright(start)
    table = np.argsort(sector, kind="stable").reshape(along, -1)
    centres = quads.mean(axis=(1, 2)) @ [1, 1j]
    for row in table[1:]:
        row[:] = row[[np.abs(centres[row] - centre).argmin() for centre in centres[table[0]]]]
    alike = np.abs(quads[table] - quads[table[0]]) <= tolerance
    _require(alike, bricks[table.ravel()], "has no like in the first sector")
    return quads[table[0]], table


def _require(holds: Bools, bricks: Floats, otherwise: str) -> None:
    faulty = np.flatnonzero(~holds.reshape(len(bricks), -1).all(axis=1))
    if len(faulty):
        raise InputError(f"The cell at {_place(bricks[faulty[0]])} {otherwise}. {_ADVICE}")


def _place(brick: Floats) -> str:
    return "({:.5g}, {:.5g}, {:.5g})".format(*brick.reshape(-1, 3).mean(axis=0))
