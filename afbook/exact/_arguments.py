"""Types and argument checks common to the exact solutions."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Primitives = tuple[Array, Array, Array]


def number(name: str, value: float, above: float = -math.inf) -> float:
    """Return `value` as a float, refusing it unless it is finite and greater than `above`."""
    if not above < value < math.inf:
        bound = f" greater than {above:g}" if above > -math.inf else ""
        raise ValueError(f"{name} must be a finite number{bound}, not {value}")
    return float(value)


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
