"""The smooth flow of a gas with gamma = 3."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Array, Primitives, positions


def isentropic_flow(x: ArrayLike, t: float, amplitude: float = 1 - 1e-7) -> Primitives:
    """Return the flow from density 1 + amplitude sin(pi x), at rest, with pressure density^3.

    For gamma = 3 the Riemann invariants v ± a, with a = sqrt(3) density, each obey Burgers'
    equation. They are constant along straight characteristics until these cross.
    """
    points = positions(x, t)
    if not abs(amplitude) < 1:
        raise ValueError(f"amplitude must be between -1 and 1 for a positive density: {amplitude}")
    steepening = math.sqrt(3) * math.pi * abs(amplitude)
    if steepening * t > 1:
        raise ValueError(
            f"shocks form at t = {1 / steepening:.6g}, so there is no smooth solution at "
            f"t = {t}: choose an earlier time or a smaller amplitude"
        )

    def initial_density(foot: Array) -> Array:
        return 1 + amplitude * np.sin(np.pi * foot)

    def density_at_foot(direction: int) -> Array:
        """Solve r = initial_density(x - direction sqrt(3) r t) by bisection, down to round-off."""
        reach = direction * math.sqrt(3) * t
        r = np.ones_like(points)
        for step in 0.5 ** np.arange(1, 55):
            r = r + step * np.sign(initial_density(points - reach * r) - r)
        return initial_density(points - reach * r)

    rightward, leftward = density_at_foot(+1), density_at_foot(-1)
    density = (rightward + leftward) / 2
    return density, math.sqrt(3) * (rightward - leftward) / 2, density**3
