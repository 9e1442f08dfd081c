"""Each stage of a Newton iteration on Case 0, beside its floor on one core: python benchmarks/stages.py

A floor is the stage's flops at the rate of a large matrix product, or the time to read its bytes once.
"""

import os
import timeit
from collections.abc import Callable

os.environ.update(OPENBLAS_NUM_THREADS="1", VECLIB_MAXIMUM_THREADS="1", FEMBELT_THREADS="1")

import numpy as np

from fembelt.analyses.equilibrium import Equilibrium
from fembelt.analyses.model import build_model
from fembelt.analyses.ring_mounting.pulling import mount
from fembelt.case import load_case
from fembelt.case.shipped import example_path
from fembelt.mechanics.blocks import Border
from fembelt.mechanics.solid import SolidTangent
from fembelt.meshing.belt import belt_mesh
from fembelt.solvers.ring import RingSolver


def seconds(work: Callable[[], object]) -> float:
    return min(timeit.repeat(work, number=1, repeat=30))


def main() -> None:
    case = load_case(example_path("thesis-case0"))
    model = build_model(case, belt_mesh(case))
    *_, last = mount(Equilibrium(model), case.mount)
    at, tangent = last.balance, SolidTangent(model.solid)
    x, volumes = at.unknowns.positions, [strip.J for strip in at.solid.strips]
    tangent.update(at.solid, volumes)
    solver, touching = RingSolver(len(x), model.free, 3, model.span_ends), np.zeros((3, *x.shape))
    touching[:, :, model.contact.nodes] = np.random.default_rng(0).normal(size=(3, 1, 1, 1)) * at.touch.forces
    border = Border.of(touching)

    sectors, n = len(x), int(model.free.sum())
    bricks = sectors * len(model.ring.section_cells)
    # A brick has 8 points and 11 functions. Half of Case 0's are rubber: a point's stress takes some 250 flops, its
    # tangent 1200, and symmetry leaves 66 of a brick's 121 blocks. The others' spectral stress takes 1100 flops.
    force_flops = bricks * 8 * ((250 + 1100) / 2 + 2 * 2 * 9 * 11)
    tangent_flops = bricks * (8 * (1200 + 2 * 81 * 11) + (66 + 121) / 2 * 2 * 27 * (8 + 2))
    factor_flops = sectors * 2 * (3**3 - 2**3) / 3 * n**3  # a third of a front of 3 n is eliminated
    matrix, factors = np.ones((1000, 1000)), np.ones(sectors * 5 * n * n)
    flop_rate = 2e9 / seconds(lambda: matrix @ matrix)
    stages = {
        "internal forces": (lambda: model.solid.respond(x, at.unknowns.modes), force_flops / flop_rate),
        "solid tangent": (lambda: tangent.update(at.solid, volumes), tangent_flops / flop_rate),
        "factorisation": (
            lambda: solver.factorise([tangent.blocks], border, border, np.eye(3)),
            factor_flops / flop_rate,
        ),
        "substitution": (lambda: solver.solve(x, np.ones(3)), seconds(lambda: factors @ factors)),
    }
    print(f"A matrix product runs at {flop_rate / 1e9:.0f} Gflop/s.\n\n| stage | ms | floor, ms |\n|---|---|---|")
    for name, (work, floor) in stages.items():
        print(f"| {name} | {1e3 * seconds(work):.2f} | {1e3 * floor:.2f} |")


if __name__ == "__main__":
    main()
