"""Vectors in the plane of the drive: arrays that end in x and y. Any z is left out."""

import numpy as np

from fembelt.support.arrays import Floats, Points


def dot(a: Floats, b: Floats) -> Floats:
    return a[..., 0] * b[..., 0] + a[..., 1] * b[..., 1]


def cross(a: Floats, b: Floats) -> Floats:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def length(a: Floats) -> Floats:
    return np.sqrt(dot(a, a))


def in_plane(vectors: Floats) -> Points:
    return vectors[..., 0] + 1j * vectors[..., 1]


def in_space(plane: Points, z: Floats | float) -> Floats:
    return np.stack(np.broadcast_arrays(plane.real, plane.imag, z), axis=-1)
