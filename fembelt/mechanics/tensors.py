"""Algebra of 3 x 3 tensors: formulas for one point, and kernels over packed arrays of points."""

import numpy as np

from fembelt.kernels.jit import kernel
from fembelt.kernels.lanes import Scalars1, Tensors1, Vectors1, choose, formula
from fembelt.support.arrays import Floats

EYE = np.eye(3)

_JACOBI_SWEEPS = 4  # convergence is better than quadratic: four sweeps reach round-off


@formula
def zero_vector() -> Floats:
    return np.zeros(3)


@formula
def zero_tensor() -> Floats:
    return np.zeros((3, 3))


@formula
def identity() -> Floats:
    return EYE


@formula
def transposed(a: Floats) -> Floats:
    return a.T


@formula
def inner(a: Floats, b: Floats) -> float:
    return np.sum(a * b)


@formula
def outer(a: Floats, b: Floats) -> Floats:
    return np.multiply.outer(a, b)


@formula
def plus_outer(total: Floats, a: Floats, b: Floats) -> Floats:
    return total + outer(a, b)


@formula
def plus_product(total: Floats, a: Floats, b: Floats) -> Floats:
    """total + a b, over the last index of a and the first of b, with one rounding a term."""
    for k in range(3):
        total = total + outer(a[..., k], b[k])
    return total


@formula
def minus_product(total: Floats, a: Floats, b: Floats) -> Floats:
    return plus_product(total, -a, b)


@formula
def cofactor(F: Floats) -> Floats:
    """J F^-T."""
    return np.array(
        [[F[i - 2, j - 2] * F[i - 1, j - 1] - F[i - 2, j - 1] * F[i - 1, j - 2] for j in range(3)] for i in range(3)]
    )


@formula
def determinant(F: Floats) -> float:
    return inner(F[0], cofactor(F)[0])


@formula
def inverse(a: Floats) -> Floats:
    return cofactor(a).T * (1 / determinant(a))


@kernel
def determinants(F: Tensors1, J: Scalars1) -> None:
    for p in range(len(F)):
        J[p] = determinant(F[p])


@kernel
def predicted_volumes(F: Tensors1, straight: Tensors1, J: Scalars1) -> None:
    """The determinant of `straight`, to first order in its difference from F."""
    for p in range(len(F)):
        J[p] = determinant(F[p]) + inner(cofactor(F[p]), straight[p] - F[p])


@formula
def _with_predicted_strain(F: Floats, straight: Floats, reached: Floats) -> Floats:
    """Two steps of Newton's method on G^T G = C + dC, from G = `reached`."""
    half = F.T @ straight
    for _ in range(2):
        reached = reached + cofactor(reached) @ (half + half.T - F.T @ F - reached.T @ reached) * (
            0.5 / determinant(reached)
        )
    return reached


@kernel
def predicted_deformations(F: Tensors1, straight: Tensors1, reached: Tensors1, out: Tensors1) -> None:
    """Turned as `reached` is, but strained as the step from F to `straight` is to first order."""
    for p in range(len(F)):
        out[p] = _with_predicted_strain(F[p], straight[p], reached[p])


@kernel
def squared_strains(F: Tensors1, dF: Tensors1, squares: Scalars1) -> None:
    """dE : dE, for Green's strain E."""
    for p in range(len(F)):
        half = transposed(F[p]) @ dF[p]
        squares[p] = 0.5 * (inner(half, half) + inner(half, transposed(half)))


@formula
def _cauchy(P: Floats, F: Floats) -> Floats:
    return P @ F.T * (1 / determinant(F))


@kernel
def cauchy_stresses(P: Tensors1, F: Tensors1, sigma: Tensors1) -> None:
    for p in range(len(F)):
        sigma[p] = _cauchy(P[p], F[p])


@formula
def _jacobi_turn(n: Floats) -> Floats:
    """Rotate the first two rows until they are perpendicular. Then shift the rows round by one."""
    excess, skew = n[1] @ n[1] - n[0] @ n[0], 2 * (n[0] @ n[1])
    length = abs(excess) + np.sqrt(excess * excess + skew * skew) + 1e-30
    scale = 1 / np.sqrt(length * length + skew * skew)
    cos, sin = choose(excess < 0, -length, length) * scale, skew * scale
    return np.array([sin * n[0] + cos * n[1], n[2], cos * n[0] - sin * n[1]])


@formula
def _axes(F: Floats, rows: Floats) -> tuple[Floats, Floats, Floats]:
    """From the rows stretch[a] n[a]."""
    stretch = np.sqrt(np.sum(rows * rows, axis=1))
    scale = (1 / stretch)[:, None]
    return stretch, rows * scale, rows * scale @ F * scale


@kernel
def principal_stretches(F: Tensors1, stretch: Vectors1, n: Tensors1, N: Tensors1) -> None:
    """F = sum of stretch[a] n[a] (x) N[a], by one-sided Jacobi rotations. The axes are the rows of n and N."""
    for p in range(len(F)):
        n[p] = transposed(F[p])
    for _ in range(3 * _JACOBI_SWEEPS):
        for p in range(len(F)):  # innermost, so that one point's square roots need not wait for another's
            n[p] = _jacobi_turn(n[p])
    for p in range(len(F)):
        stretch[p], n[p], N[p] = _axes(F[p], n[p])


@formula
def _on_axes(values: Floats, n: Floats, N: Floats) -> Floats:
    return (n.T * values) @ N


@kernel
def spectral_sums(values: Vectors1, n: Tensors1, N: Tensors1, out: Tensors1) -> None:
    """Sum of values[a] n[a] (x) N[a]."""
    for p in range(len(out)):
        out[p] = _on_axes(values[p], n[p], N[p])
