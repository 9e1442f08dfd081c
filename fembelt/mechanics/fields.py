"""Between the ring's arrays, (sector, node, 3), and the *fields* on which the bricks' kernels work.

A field is (pack of sectors, place): a sector's planes of nodes, the first plane of the next, then its modes.

A sector that stands for n has the brick of one. That brick's nodes lie at m + (x - m) / n, where m is the mean of the
sector's two faces, and it counts n times. This is a linear map T: positions are T x, forces n T^T f, blocks n T^T K T.
"""

from typing import NamedTuple

from fembelt.kernels.jit import kernel
from fembelt.kernels.lanes import LANES, Floats3, Floats4, Ints3, Scalars1, Tensors2, Vectors2
from fembelt.mechanics.tensors import zero_tensor, zero_vector


class Scaling(NamedTuple):
    """For each pack: T x = own x + mean (first face + last face), and the count n."""

    own: Scalars1
    mean: Scalars1
    counts: Scalars1
    plane: int  # nodes in a plane
    order: int

    def of_packs(self, packs: slice) -> "Scaling":
        return self._replace(own=self.own[packs], mean=self.mean[packs], counts=self.counts[packs])


@kernel
def gather(nodal: Floats3, modal: Floats3, last: int, field: Floats4) -> None:
    """Lanes beyond the `last` sector repeat it, so that they stay admissible."""
    nodes, first_mode = nodal.shape[1], field.shape[1] - modal.shape[1]
    for lane in range(len(field) * LANES):
        sector = min(lane, last)
        for place in range(first_mode):
            source, node = (sector, place) if place < nodes else ((sector + 1) % len(nodal), place - nodes)
            for i in range(3):
                field[lane // LANES, place, i, lane % LANES] = nodal[source, node, i]
        for mode in range(modal.shape[1]):
            for i in range(3):
                field[lane // LANES, first_mode + mode, i, lane % LANES] = modal[sector, mode, i]


@kernel
def scatter(field: Floats4, own: Floats3, ahead: Floats3, modal: Floats3) -> None:
    """What each sector has at its own nodes, at the first plane of the next, and at its modes."""
    for sector in range(len(own)):
        first = 0
        for part in range(3):
            values = own if part == 0 else ahead if part == 1 else modal
            for place in range(values.shape[1]):
                for i in range(3):
                    values[sector, place, i] = field[sector // LANES, first + place, i, sector % LANES]
            first += values.shape[1]


@kernel
def shorten(scaling: Scaling, field: Vectors2) -> None:
    """x <- T x."""
    own, mean, _, plane, order = scaling
    for pack in range(len(field)):
        for node in range(plane):
            middle = mean[pack] * (field[pack, node] + field[pack, order * plane + node])
            for place in range(node, (order + 1) * plane, plane):
                field[pack, place] = own[pack] * field[pack, place] + middle


@kernel
def lengthen(scaling: Scaling, field: Vectors2) -> None:
    """f <- n T^T f."""
    own, mean, count, plane, order = scaling
    for pack in range(len(field)):
        for node in range(plane):
            total = zero_vector()
            for place in range(node, (order + 1) * plane, plane):
                total += field[pack, place]
                field[pack, place] = count[pack] * own[pack] * field[pack, place]
            for place in range(node, (order + 1) * plane, order * plane):
                field[pack, place] += count[pack] * mean[pack] * total


@kernel
def lengthen_blocks(scaling: Scaling, slots: Ints3, blocks: Tensors2) -> None:
    """K <- n T^T K T. `slots` are (pair of a plane's nodes, row's plane, column's plane)."""
    order = scaling.order
    for pack in range(len(blocks)):
        for pair in range(len(slots)):
            own, mean = scaling.own[pack], scaling.mean[pack]
            for by_rows in range(2):
                for k in range(order + 1):
                    total = zero_tensor()
                    for m in range(order + 1):
                        slot = slots[pair, m, k] if by_rows else slots[pair, k, m]
                        total += blocks[pack, slot]
                        blocks[pack, slot] = own * blocks[pack, slot]
                    for m in range(0, order + 1, order):
                        blocks[pack, slots[pair, m, k] if by_rows else slots[pair, k, m]] += mean * total
                own, mean = scaling.counts[pack] * own, scaling.counts[pack] * mean
