"""Cell averages of a given function."""

from collections.abc import Callable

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


def adaptive_means(
    function: Profile, left: np.ndarray, right: np.ndarray, depth: int = 16
) -> np.ndarray:
    """The mean over each interval of a function whose jumps are unknown, by bisection."""

    def refine(left: np.ndarray, right: np.ndarray, depth: int) -> np.ndarray:
        # Gauss nodes miss a jump near an end, so compare with a rule that looks just inside both.
        inset = 1e-9 * (right - left)
        ends = function(left + inset) + function(right - inset)
        simpson = (ends + 4 * function((left + right) / 2)) / 6
        means = gauss_means(function, left, right)
        rough = (abs(means - simpson) > tolerance).reshape(-1, left.size).any(axis=0)
        if depth and rough.any() and rough.sum() < 100_000:
            left, right = left[rough], right[rough]
            middle = (left + right) / 2
            halves = refine(np.r_[left, middle], np.r_[middle, right], depth - 1)
            means[..., rough] = (halves[..., : left.size] + halves[..., left.size :]) / 2
        return means

    tolerance = 1e-5 * abs(function((left + right) / 2)).max(axis=-1, keepdims=True)
    return refine(left, right, depth)
