"""The temperature field against the conservation of energy, and against a slab's closed form."""

from collections.abc import Iterator

import numpy as np

from fembelt.case import load_case
from fembelt.case.shipped import example_path
from fembelt.geometry import Face
from fembelt.mechanics.conduction import Seat, Slice
from fembelt.meshing.ring import RingMesh
from fembelt.simulation import solve
from fembelt.simulation.stages import Progress
from fembelt.studies.checks.check import Check, CheckGroup, Evidence


def heat_checks(progress: Progress | None = None) -> Iterator[Check]:
    group = CheckGroup("Heat to the air, against the losses", Evidence.CLOSED_FORM)
    for name in "pump-drive", "banded-drive", "toothed-reduction":
        run = solve(load_case(example_path(name)), progress=progress).summary["run"]
        lost = run["friction_loss_w"] + run["hysteresis_loss_w"]
        yield group.check(name, run["temperature"]["to_air_w"], lost, 0.01, "W")
    yield from slab_checks()


def slab_checks() -> Iterator[Check]:
    """A source q in a slab of thickness t: its faces rise by q t / 2 h, and its middle by q t^2 / 8 k more."""
    thickness, half_width, length, source, conductivity, cooling = 10.0, 500.0, 1e3, 1e-4, 3e-4, 30e-6
    # The cells narrow towards the edge, whose cooling the closed form does not have.
    radii, across = 100 + thickness * np.linspace(0, 1, 3), half_width * (1 - np.linspace(1, 0, 9) ** 2)
    points, numbers = (
        np.stack(np.meshgrid(radii, across, indexing="ij"), -1).reshape(-1, 2),
        np.arange(27).reshape(3, 9),
    )
    cells = np.array([numbers[i : i + 2, j : j + 2] for i in range(2) for j in range(8)])
    ring, untouched = RingMesh(16, points, cells, np.zeros(len(cells), int)), Seat(Face.BASE, 0.0, 0.0, 1.0)
    sources = source * 2 * length * np.ptp(points[cells], axis=(1, 2)).prod(axis=1)
    (rises,) = Slice(ring, 1, length).rises(sources, [untouched], conductivity, 0.0, cooling)
    face, middle = rises.nodes[numbers[:2, 0]]
    group = CheckGroup("A slab with a uniform source of heat", Evidence.CLOSED_FORM)
    yield group.check("its faces, above the air", face, source * thickness / (2 * cooling), 1e-3, "K")
    yield group.check(
        "its middle, above its faces", middle - face, source * thickness**2 / (8 * conductivity), 1e-3, "K"
    )
