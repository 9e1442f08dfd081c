"""Hysteresis in settled running, where the sectors of the ring are one material point's history.

A lap loses pi tan(delta) sum of n Re(S_n : conj E_n) per volume, S_n and E_n being the amplitudes of harmonic n
of the second Piola-Kirchhoff stress and of Green's strain. With H the operator that multiplies harmonic n by n, that is
2 pi tan(delta) times the mean of S : H E round the ring.

S : H E itself swings about zero. Sector a is charged instead with

    (S : H E + E : H S - H (S : E)) / 2  =  sum over sectors b of k(a - b) (S_a - S_b) : (E_a - E_b) / 2.

It has the same sum. The weights k are not negative and fall off as 1 / distance^2, so it is not negative wherever
stress rises with strain, and it gathers where the strain changes: at the ends of the wraps.
"""

import math

import numpy as np

from fembelt.mechanics import tensors
from fembelt.mechanics.solid import Solid, SolidResponse
from fembelt.support.arrays import Floats

_UPPER = np.triu_indices(3)
_MANDEL = np.where(_UPPER[0] == _UPPER[1], 1.0, math.sqrt(2))[:, None]  # makes S : E a dot product of six components


def hysteresis_per_lap(solid: Solid, response: SolidResponse, loss_factors: Floats) -> Floats:
    """(cells, sectors): the energy that the meshed belt loses in one lap, in N mm, by where it is lost.

    `loss_factors`, (cells,), is tan delta.
    """
    lost = np.zeros((len(loss_factors), solid.spacing.along))
    if not loss_factors.any():
        return lost
    for strip, state in zip(solid.strips, response.strips, strict=True):
        F, P = solid.by_sector(state.F), solid.by_sector(state.stress.nominal)
        for own in np.flatnonzero(loss_factors[strip.cells]):
            cell, volumes = strip.cells[own], strip.weights[own]
            pair = _stress_and_strain(
                F[:, :, own].reshape(3, 3, -1), P[:, :, own].reshape(3, 3, -1), bool(strip.law.bulk)
            )
            lost[cell] = (
                loss_factors[cell]
                * volumes
                @ cycle_loss(*solid.spacing.spread_between_middles(pair.reshape(2, 6, len(volumes), -1)))
            )
    return lost


def cycle_loss(stress: Floats, strain: Floats) -> Floats:
    """From histories (component, ..., sector), to (..., sector): a loss per volume and per tan delta.

    Its mean over the sectors is the loss in one cycle.
    """
    stress, strain = (history - history.mean(axis=-1, keepdims=True) for history in (stress, strain))
    both_ways = np.sum(stress * _times_n(strain) + strain * _times_n(stress), axis=0)
    return math.pi * (both_ways - _times_n(np.sum(stress * strain, axis=0)))


def _times_n(history: Floats) -> Floats:
    harmonics = np.fft.rfft(history)
    return np.fft.irfft(harmonics * np.arange(harmonics.shape[-1]), history.shape[-1])


def _stress_and_strain(F: Floats, P: Floats, is_rubber: bool) -> Floats:
    """(2, 6, points): S, and E up to a constant. A rubber's are those of its change of shape, J^(-1/3) F."""
    H = tensors.cofactor(F)
    J = np.sum(F[0] * H[0], axis=0)
    if is_rubber:
        P = P - np.einsum("iJp,iJp->p", P, F) / (3 * J) * H
    S = np.einsum("iIp,iJp->IJp", H, P) / J
    E = np.einsum("iIp,iJp->IJp", F, F) / 2
    scale = np.cbrt(J) ** 2 if is_rubber else 1.0
    return _MANDEL * np.array([S[_UPPER] * scale, E[_UPPER] / scale])


def strain_energy(solid: Solid, response: SolidResponse) -> float:
    """Of the meshed belt, as half of S : E. That is exact to the second order in the strain, whatever the law."""
    energy = 0.0
    for strip, state in zip(solid.strips, response.strips, strict=True):
        F, P = solid.by_sector(state.F), solid.by_sector(state.stress.nominal)
        H = tensors.cofactor(F.reshape(3, 3, -1)).reshape(F.shape)
        # S : E = (P : F - tr S) / 2, and tr S = P : cof F / J.
        density = np.sum(P * (F - H / np.sum(F[0] * H[0], axis=0)), axis=(0, 1)) / 4
        energy += np.einsum("cqs,cq,s->", density, strip.weights, solid.spacing.counts)
    return float(energy)
