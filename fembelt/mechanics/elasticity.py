"""The nominal stress P and its tangent A[i, k, J, L] = dP_iJ/dF_kL, for three families of laws.

A law of a family passes in numbers, never code: so these kernels serve every material.
"""

from itertools import permutations, product
from typing import Annotated

import numpy as np

from fembelt.kernels.jit import kernel
from fembelt.kernels.lanes import LANES, Moduli1, Scalars1, Storage, Tensors1, Vectors1, choose, formula
from fembelt.mechanics.tensors import EYE, cofactor, determinant, inner, outer
from fembelt.support.arrays import Floats

Energies1 = Annotated[Floats, Storage(1, (6,), LANES)]  # J^(-2/3), and W1, W2, W11, W12, W22
Constants1 = Annotated[Floats, Storage(1, (3, 3, 3, 3))]

_EQUAL_STRETCHES = 1e-7


def _straight(a: Floats, b: Floats) -> Floats:
    """a_iJ b_kL."""
    return a[:, None, :, None] * b[None, :, None, :]


def _crossed(a: Floats, b: Floats) -> Floats:
    """a_iL b_kJ."""
    return _straight(a, b).swapaxes(2, 3)


# Rubbers. With H = cof F and s = J^(-2/3), the invariants are I1 = s F:F and I2 = s^2 H:H.


@kernel
def invariants(F: Tensors1, FF: Scalars1, HH: Scalars1, J: Scalars1) -> None:
    for p in range(len(F)):
        H = cofactor(F[p])
        FF[p], HH[p], J[p] = inner(F[p], F[p]), inner(H, H), determinant(F[p])


def _invariant_slopes(F: Floats, s: float) -> tuple[Floats, Floats, Floats, float, float]:
    """H / J, dI1/dF and dI2/dF, then I1 and I2."""
    H = cofactor(F)
    G, I1, I2 = H * (1 / determinant(F)), s * inner(F, F), s * s * inner(H, H)
    Q = F @ (inner(F, F) * EYE - F.T @ F)  # half the derivative of H:H
    return G, 2 * s * F - 2 / 3 * I1 * G, 2 * s * s * Q - 4 / 3 * I2 * G, I1, I2


@formula
def _rubber_stress(F: Floats, energy: Floats, mean_stress: float) -> Floats:
    s, W1, W2, *_ = energy
    _, dI1, dI2, _, _ = _invariant_slopes(F, s)
    return W1 * dI1 + W2 * dI2 + mean_stress * cofactor(F)


@formula
def _rubber_tangent(F: Floats, energy: Floats, mean_stress: float) -> Floats:
    s, W1, W2, W11, W12, W22 = energy
    G, dI1, dI2, I1, I2 = _invariant_slopes(F, s)
    c1, c2, pJ = 2 * s * W1, 2 * s * s * W2, mean_stress * determinant(F)
    M = (pJ / 2 - 2 / 9 * W1 * I1 - 8 / 9 * W2 * I2) * G - 2 / 3 * W1 * dI1 - 4 / 3 * W2 * dI2
    return (
        outer(EYE, (c1 + c2 * inner(F, F)) * EYE - c2 * (F.T @ F))
        - outer(c2 * (F @ F.T), EYE)
        + _straight(2 * c2 * F, F)
        - _crossed(c2 * F, F)
        + _straight(M, G)
        + _straight(G, M)
        + _crossed((2 / 3 * W1 * I1 + 4 / 3 * W2 * I2 - pJ) * G, G)
        + _straight(W11 * dI1 + W12 * dI2, dI1)
        + _straight(W12 * dI1 + W22 * dI2, dI2)
    )


@kernel
def rubber_stresses(F: Tensors1, energy: Energies1, mean_stress: Scalars1, P: Tensors1) -> None:
    for p in range(len(F)):
        P[p] = _rubber_stress(F[p], energy[p], mean_stress[p])


@kernel
def rubber_tangents(F: Tensors1, energy: Energies1, mean_stress: Scalars1, A: Moduli1) -> None:
    for p in range(len(F)):
        A[p] = _rubber_tangent(F[p], energy[p], mean_stress[p])


# St Venant-Kirchhoff, with constant moduli C[I, J, K, L].


@formula
def _second_stress(F: Floats, C: Floats) -> Floats:
    return np.tensordot(C, 0.5 * (F.T @ F - EYE))


@formula
def _pushed_tangent(F: Floats, C: Floats) -> Floats:
    """F_iI C_IJKL F_kK + delta_ik S_JL."""
    material = np.tensordot(F, np.tensordot(F, C, (1, 2)), (1, 1))
    return material + outer(EYE, _second_stress(F, C))


@kernel
def green_stresses(F: Tensors1, C: Constants1, P: Tensors1) -> None:
    for p in range(len(F)):
        P[p] = F[p] @ _second_stress(F[p], C[0])


@kernel
def green_tangents(F: Tensors1, C: Constants1, A: Moduli1) -> None:
    for p in range(len(F)):
        A[p] = _pushed_tangent(F[p], C[0])


# Isotropic laws, from their principal stresses P[a] and slopes dP[a]/dstretch[b].


@formula
def _spectral_tangent(stretch: Floats, n: Floats, N: Floats, P: Floats, dP: Floats) -> Floats:
    principal = np.zeros((3, 3, 3, 3), object)  # A[a, b, J, L], with its spatial indices on the axes n
    for a, b in product(range(3), repeat=2):
        principal[a, b] = outer(dP[a, b] * N[a], N[b])
    for a, b in permutations(range(3), 2):
        gap = stretch[a] - stretch[b]  # l'Hopital's rule where it closes
        shear = choose(abs(gap) > _EQUAL_STRETCHES, (P[a] - P[b]) / gap, dP[a, a] - dP[a, b])
        spin = (P[a] + P[b]) / (stretch[a] + stretch[b])
        principal[a, a] += outer(0.5 * (shear + spin) * N[b], N[b])
        principal[a, b] += outer(0.5 * (shear - spin) * N[b], N[a])
    return np.tensordot(n, np.tensordot(n, principal, (0, 1)), (0, 1))


@kernel
def spectral_tangents(stretch: Vectors1, n: Tensors1, N: Tensors1, P: Vectors1, dP: Tensors1, A: Moduli1) -> None:
    for p in range(len(stretch)):
        A[p] = _spectral_tangent(stretch[p], n[p], N[p], P[p], dP[p])
