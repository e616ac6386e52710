"""Stored WENO5 solutions of the benchmarks that have no exact one.

`python -m afbook.reference` computes them anew; the solver is `afbook.reference.weno.weno5`.
"""

from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from afbook.exact._arguments import Array, Primitives

__all__ = ["stored_reference"]

_CELLS = {"shu-osher": 16000, "blast-waves": 20000}


def _path(name: str) -> Path:
    return Path(__file__).with_name(f"{name}.npz")


@cache
def _profiles(name: str) -> dict[float, Array]:
    """Return the rows x, density, velocity and pressure for each stored time."""
    with np.load(_path(name)) as file:
        return {t: file[f"profile{k}"].astype(float) for k, t in enumerate(file["times"])}


def stored_reference(name: str, t: float) -> Callable[[ArrayLike], Primitives] | None:
    """Return the function x -> (density, velocity, pressure) of a benchmark at time `t`.

    Profiles are stored at every tenth of the final time; at other times the result is None.
    """
    if name not in _CELLS:
        raise ValueError(f"no reference is stored for {name!r}: choose from {', '.join(_CELLS)}")
    stored = [rows for time, rows in _profiles(name).items() if abs(t - time) <= 1e-9 * time]
    if not stored:
        return None

    def profile(x: ArrayLike) -> Primitives:
        nodes, *rows = stored[0]
        density, velocity, pressure = (np.interp(np.asarray(x, float), nodes, row) for row in rows)
        return density, velocity, pressure

    return profile
