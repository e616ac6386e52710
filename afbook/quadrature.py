"""Cell averages of a given function."""

from collections.abc import Callable
from typing import Any

import numpy as np

NODES, WEIGHTS = np.polynomial.legendre.leggauss(5)
Profile = Callable[[np.ndarray], np.ndarray]  # x -> an array whose last axis follows x


def gauss_means(function: Profile, left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """The mean over each interval, by Gauss quadrature."""
    middle, half = (left + right) / 2, (right - left) / 2
    base = function(middle)  # Summing differences from it keeps a constant exact.
    rule = [(node, weight / 2) for node, weight in zip(NODES, WEIGHTS, strict=True) if node > 0]
    return base + sum(
        weight * ((function(middle - node * half) - base) + (function(middle + node * half) - base))
        for node, weight in rule
    )


def cell_averages(function: Profile, edges: np.ndarray, jumps: np.ndarray) -> np.ndarray:
    """The mean over each cell. A cell with a jump inside is integrated piece by piece."""
    cuts = np.union1d(edges, jumps[(edges[0] < jumps) & (jumps < edges[-1])])
    cell = np.searchsorted(edges, cuts[:-1], side="right") - 1
    parts = gauss_means(function, cuts[:-1], cuts[1:]) * (np.diff(cuts) / np.diff(edges)[cell])
    return np.add.reduceat(parts, np.searchsorted(cuts, edges[:-1]), axis=-1)


def adaptive_means(function: Profile, edges: np.ndarray) -> np.ndarray:
    """The mean over each cell of a function whose jumps are unknown.

    A cell where Gauss's rule and Simpson's disagree is cut into 16, up to four times over.
    """
    # Gauss's nodes miss a jump near an end, so Simpson's rule looks just inside both ends.
    fractions = np.r_[1e-9, (NODES + 1) / 2, 1 - 1e-9]

    def means(left: np.ndarray, width: np.ndarray, depth: int, scale: Any = None) -> np.ndarray:
        values = function((left[:, None] + width[:, None] * fractions).ravel())
        values = values.reshape(*values.shape[:-1], len(left), len(fractions))
        if scale is None:
            scale = abs(values).max(axis=(-2, -1))[..., None]
        middle = values[..., 3]
        change = values - middle[..., None]
        gauss, simpson = change[..., 1:-1] @ WEIGHTS / 2, (change[..., 0] + change[..., -1]) / 6
        rough = (abs(gauss - simpson) > 1e-5 * scale).reshape(-1, len(left)).any(axis=0)
        result = middle + gauss
        if depth > 0 and 0 < rough.sum() < 50_000:
            part = width[rough] / 16
            starts = left[rough, None] + part[:, None] * np.arange(16)
            finer = means(starts.ravel(), np.repeat(part, 16), depth - 1, scale)
            result[..., rough] = finer.reshape(*finer.shape[:-1], -1, 16).mean(axis=-1)
        return result

    return means(edges[:-1], np.diff(edges), depth=4)
