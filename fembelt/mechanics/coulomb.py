"""The law of one point of contact: a penalty against penetration, and Coulomb's friction.

With the gap g, the normal n, and the way r that the point has moved over the pulley in the step:

    pressure     p = kn max(-g, 0)
    stuck        t = e,  the elastic traction e = (I - n n)(t0 - k r), if |e| < mu p
    sliding      t = mu p e / |e|

Newton's method keeps t and p as iterates of their own, since a stiff penalty turns the small errors of an iterate into
huge forces. Its test for stick is on t + gamma (e - t), with 0 < gamma <= 1. The solution does not depend on gamma,
but a point then keeps sticking or sliding until its slip says otherwise by a clear margin, however stiff k is.
"""

import numpy as np

from fembelt.kernels.lanes import choose, formula
from fembelt.mechanics.tensors import EYE, inner, outer
from fembelt.support.arrays import Floats

TINY = 1e-100  # keeps 0 / 0 out of a direction


@formula
def magnitude(a: Floats) -> float:
    return np.sqrt(inner(a, a) + TINY)


@formula
def tangential(a: Floats, n: Floats) -> Floats:
    return a - (a @ n) * n


@formula
def tangential_by_normal(a: Floats, n: Floats) -> Floats:
    """The derivative of `tangential` by n."""
    return -outer(n, a) - (a @ n) * EYE


@formula
def projector(n: Floats) -> Floats:
    return EYE - outer(n, n)


@formula
def limited(traction: Floats, limit: float) -> Floats:
    """Coulomb's return mapping: the same direction, and no longer than mu p."""
    size = magnitude(traction)
    return traction * choose(size > limit, limit / size, 1.0)


@formula
def friction_tangent(
    t: Floats, e: Floats, limit: float, gamma: float, swept: float
) -> tuple[Floats, Floats, Floats, float]:
    """The next traction, as t' + by_e de + by_limit d(mu p); and by how much the point is beyond sticking.

    A stuck point has t' = e. A sliding one has t = mu p u, where u is the direction of s = t + gamma (e - t), so

        dt = mu p u - t + u d(mu p) + beta (I - w u) ds,    ds = (1 - gamma) dt + gamma de,    beta = mu p / |s|.

    With w = u this is the consistent tangent. Until convergence w is the last traction's own direction, which keeps a
    short slip from swinging it (Hueeber, Stadler and Wohlmuth 2008). Sherman and Morrison's formula solves for dt.

    A point sticks if |s| <= mu p, or if the sweep finds so: `swept` <= 0.
    """
    s = t + gamma * (e - t)
    size, held = magnitude(s), magnitude(t)
    u, beta, w = s * (1 / size), limit / size, t * (1 / choose(held > limit, held, limit))
    b = (1 - gamma) * beta
    w = w - choose(u @ w < 0, u @ w, 0.0) * u  # one that points back would make the tangent singular
    solve = (EYE - outer(w * (b / (1 - b + b * (u @ w))), u)) * (1 / (1 - b))
    sliding = t + solve @ (limit * u - t), solve @ (EYE - outer(w, u)) * (beta * gamma), solve @ u
    excess = choose(swept > 0, size - limit, swept)
    either = np.frompyfunc(lambda slides, sticks: choose(excess > 0, slides, sticks), 2, 1)
    return either(sliding[0], e), either(sliding[1], EYE), either(sliding[2], np.zeros(3)), excess
