"""Types and argument checks common to the exact solutions."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Primitives = tuple[Array, Array, Array]


def positions(x: ArrayLike, t: float) -> Array:
    """Return `x` as an array of floats, once both `x` and `t` are known to make sense."""
    if not 0 <= t < math.inf:
        raise ValueError(f"t must be finite and not negative, not {t}")
    x = np.asarray(x, dtype=float)
    if not np.isfinite(x).all():
        raise ValueError("x must hold finite numbers only")
    return x


def ray_speeds(x: ArrayLike, t: float) -> Array:
    """Return x / t, on which alone a Riemann solution depends; at t = 0, its limit."""
    x = positions(x, t)
    with np.errstate(all="ignore"):
        return np.where(x == 0, 0.0, x / abs(t))
