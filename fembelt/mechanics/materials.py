"""Elastic laws: the nominal stress P(F) and its derivative, at many points at once.

F's second index is in the belt's own axes: radial, along the belt, across it.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from fembelt.kernels import lanes
from fembelt.mechanics import elasticity, tensors
from fembelt.support.arrays import Floats

DELTA = np.eye(3)[:, :, None]


class Stress(NamedTuple):
    nominal: Floats  # P, (3, 3, points)
    tangent: Callable[[Floats, Floats], None]  # at a mean stress, fills out[i, k, J, L, point] with dP_iJ/dF_kL


class PackedStress(NamedTuple):
    nominal: Floats
    tangent: Callable[[slice, Floats, Floats], None]  # for a run of packs: their mean stress, and where to put it


class Law(ABC):
    bulk: float  # K of a volumetric energy K/2 (J - 1)^2 that the element integrates, or 0 if the law has none
    symmetric = True  # its tangent

    @abstractmethod
    def packed_stress(self, F: Floats, mean_stress: Floats) -> PackedStress:
        """The response to F, given the element's field of K (J - 1). Arrays are packed: see `kernels.lanes`."""

    def stress(self, F: Floats, mean_stress: Floats) -> Stress:
        """The same, for arrays that end in the point index."""
        points, packed = len(mean_stress), self.packed_stress(lanes.pack(F), lanes.pack(mean_stress))

        def tangent(mean_stress: Floats, out: Floats) -> None:
            A = lanes.empty(len(packed.nominal), 3, 3, 3, 3)
            packed.tangent(slice(None), lanes.pack(mean_stress), A)
            out[:] = lanes.unpack(A, points)

        return Stress(lanes.unpack(packed.nominal, points), tangent)


class Derivatives(NamedTuple):
    """Of an energy W(I1, I2). Each is an array over the points, or one number where it is constant."""

    W1: Floats | float
    W2: Floats | float = 0.0
    W11: Floats | float = 0.0
    W12: Floats | float = 0.0
    W22: Floats | float = 0.0


class RubberLaw(Law):
    """W(I1, I2) + K/2 (J - 1)^2, where I1 = sum b and I2 = sum 1/b, with b = J^(-2/3) stretch^2.

    A law gives the derivatives of its W, and nothing else.
    """

    bulk: float

    @abstractmethod
    def derivatives(self, I1: Floats, I2: Floats) -> Derivatives: ...

    def packed_stress(self, F: Floats, mean_stress: Floats) -> PackedStress:
        (FF, HH, J), energy, P = lanes.empty(3, len(F)), lanes.empty(len(F), 6), lanes.empty(len(F), 3, 3)
        elasticity.invariants(F, FF, HH, J)
        s = 1 / np.cbrt(J * J)
        for column, values in enumerate([s, *self.derivatives(s * FF, s * s * HH)]):
            energy[:, column] = values
        elasticity.rubber_stresses(F, energy, mean_stress, P)
        return PackedStress(P, lambda run, mean, A: elasticity.rubber_tangents(F[run], energy[run], mean, A))


@dataclass(frozen=True)
class NeoHookeLaw(RubberLaw):
    """W = C10 (I1 - 3)."""

    c10: float
    bulk: float

    def derivatives(self, I1: Floats, I2: Floats) -> Derivatives:
        return Derivatives(W1=self.c10)


@dataclass(frozen=True)
class MooneyRivlinLaw(RubberLaw):
    """W = C10 (I1 - 3) + C01 (I2 - 3)."""

    c10: float
    c01: float
    bulk: float

    def derivatives(self, I1: Floats, I2: Floats) -> Derivatives:
        return Derivatives(W1=self.c10, W2=self.c01)


@dataclass(frozen=True)
class YeohLaw(RubberLaw):
    """W = C10 (I1 - 3) + C20 (I1 - 3)^2 + C30 (I1 - 3)^3."""

    c10: float
    c20: float
    c30: float
    bulk: float

    def derivatives(self, I1: Floats, I2: Floats) -> Derivatives:
        x = I1 - 3
        return Derivatives(W1=self.c10 + 2 * self.c20 * x + 3 * self.c30 * x**2, W11=2 * self.c20 + 6 * self.c30 * x)


@dataclass(frozen=True)
class Hooke(Law):
    """Hooke's law between a stress and a strain that a subclass writes in the principal stretches, (3, points)."""

    young: float
    poisson: float
    bulk = 0.0

    @cached_property
    def moduli(self) -> Floats:
        """Lame's lambda + 2 mu delta_ab."""
        nu = self.poisson
        return self.young / (1 + nu) * (nu / (1 - 2 * nu) + np.eye(3))

    @abstractmethod
    def principal(self, stretch: Floats) -> Floats:
        """The principal nominal stresses P[a]."""

    @abstractmethod
    def slopes(self, stretch: Floats) -> Floats:
        """dP[a]/dstretch[b]."""

    def packed_stress(self, F: Floats, mean_stress: Floats) -> PackedStress:
        stretch, (n, N), P = lanes.empty(len(F), 3), lanes.empty(2, len(F), 3, 3), lanes.empty(len(F), 3, 3)
        tensors.principal_stretches(F, stretch, n, N)
        principal = lanes.pack(self.principal(unpacked := lanes.unpack(stretch)))
        tensors.spectral_sums(principal, n, N, P)
        slopes = cache(lambda: lanes.pack(self.slopes(unpacked)))

        def tangent(run: slice, mean_stress: Floats, A: Floats) -> None:
            elasticity.spectral_tangents(stretch[run], n[run], N[run], principal[run], slopes()[run], A)

        return PackedStress(P, tangent)


class LogStrain(Hooke):
    """Cauchy stress = Hooke(ln V). It derives from no energy, so its tangent is not symmetric."""

    symmetric = False

    def principal(self, stretch: Floats) -> Floats:
        return stretch.prod(axis=0) * (self.moduli @ np.log(stretch)) / stretch

    def slopes(self, stretch: Floats) -> Floats:
        tau = stretch * self.principal(stretch)  # Kirchhoff's stress, and its slopes by ln stretch
        dtau = tau[:, None] + stretch.prod(axis=0) * self.moduli[:, :, None]
        return (dtau - DELTA * tau) / (stretch[:, None] * stretch)


class EngineeringStrain(Hooke):
    """Biot stress = Hooke(U - I)."""

    def principal(self, stretch: Floats) -> Floats:
        return self.moduli @ (stretch - 1)

    def slopes(self, stretch: Floats) -> Floats:
        return np.repeat(self.moduli[:, :, None], stretch.shape[1], axis=2)


@dataclass(frozen=True, eq=False)
class GreenStrain(Law):
    """St Venant-Kirchhoff: S = C : (F^T F - I) / 2, with any symmetry."""

    moduli: Floats  # C, (3, 3, 3, 3)
    bulk = 0.0

    @classmethod
    def isotropic(cls, young: float, poisson: float) -> "GreenStrain":
        return cls.corded(young, young, young / (2 * (1 + poisson)), poisson, poisson)

    @classmethod
    def corded(
        cls, young_along: float, young_across: float, shear_along: float, nu_along: float, nu_across: float
    ) -> "GreenStrain":
        """Transversely isotropic about the direction of the belt."""
        along, across = -nu_along / young_along, -nu_across / young_across
        compliance = [
            [1 / young_across, along, across],
            [along, 1 / young_along, along],
            [across, along, 1 / young_across],
        ]
        shear_across = young_across / (2 * (1 + nu_across))
        C = np.einsum("ik,ij,kl->ijkl", np.linalg.inv(compliance), np.eye(3), np.eye(3))
        for i, j, shear in (0, 1, shear_along), (1, 2, shear_along), (0, 2, shear_across):
            C[i, j, i, j] = C[i, j, j, i] = C[j, i, i, j] = C[j, i, j, i] = shear
        return cls(np.ascontiguousarray(C))

    @classmethod
    def fibres_across(cls, modulus: float, shear: float) -> "GreenStrain":
        """W = modulus E_zz^2 / 2 + 2 shear (E_rz^2 + E_sz^2): they resist nothing else."""
        C = np.zeros((3, 3, 3, 3))
        C[2, 2, 2, 2] = modulus
        for i in 0, 1:
            C[i, 2, i, 2] = C[i, 2, 2, i] = C[2, i, i, 2] = C[2, i, 2, i] = shear
        return cls(C)

    def packed_stress(self, F: Floats, mean_stress: Floats) -> PackedStress:
        P, C = lanes.empty(len(F), 3, 3), self.moduli[None]
        elasticity.green_stresses(F, C, P)
        return PackedStress(P, lambda run, _, A: elasticity.green_tangents(F[run], C, A))


@dataclass(frozen=True)
class Reinforced(Law):
    """A rubber with fibres in it: both have the same strain, and their stresses add."""

    matrix: RubberLaw
    fibres: GreenStrain

    @property
    def bulk(self) -> float:  # type: ignore[override]
        return self.matrix.bulk

    def packed_stress(self, F: Floats, mean_stress: Floats) -> PackedStress:
        matrix, fibres = (law.packed_stress(F, mean_stress) for law in (self.matrix, self.fibres))
        matrix.nominal[...] += fibres.nominal

        def tangent(run: slice, mean_stress: Floats, A: Floats) -> None:
            matrix.tangent(run, mean_stress, A)
            fibres.tangent(run, mean_stress, added := lanes.empty(*A.shape[:-1]))
            A += added

        return PackedStress(matrix.nominal, tangent)
