"""Sedov's planar blast wave: energy released at x = 0 in a gas at rest without pressure.

With the shock at R, proportional to t^(2/3), and its speed D, the flow is self-similar:

    x = R xi,   density = ambient G,   velocity = D xi W,   pressure = ambient D^2 P.

Let m = G xi (1 - W) be the share of the swept-up mass that lies between 0 and xi. Then

    mass:      d log m / d log xi = 1 / (1 - W),
    entropy:   P m / G^gamma is constant,
    energy:    P = (gamma - 1) G xi^2 W^2 (1 - W) / (2 (gamma W - 1)).

Eliminating P and G leaves two differential equations. They are integrated in logarithms,
which keeps the relative accuracy as the density falls to zero at the centre.
"""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from afbook._checks import number

from ._arguments import Array, Primitives, positions

_INNERMOST = -100.0  # log(xi) at which the integration ends


def _profile(log_xi: Array, unknowns: Array, gamma: float) -> Primitives:
    """Return G, W and P from the unknowns log m and log(gamma W - 1)."""
    log_mass, w = unknowns[0], (1 + np.exp(unknowns[1])) / gamma
    compression = (gamma + 1) / (gamma - 1)
    log_g = log_mass - log_xi - np.log(1 - w)
    pressure = 2 / (gamma + 1) * np.exp(gamma * (log_g - math.log(compression)) - log_mass)
    return np.exp(log_g), w, pressure


@lru_cache(maxsize=32)
def _similarity_solution(gamma: float) -> Callable:
    """Integrate inwards from the shock: log m, log(gamma W - 1) and the energy passed."""
    from scipy.integrate import solve_ivp

    def slopes(log_xi: Array, unknowns: Array) -> tuple[Array, Array, Array]:
        g, w, p = _profile(log_xi, unknowns, gamma)
        xi = np.exp(log_xi)
        return (
            1 / (1 - w),
            ((gamma - 2) / (1 - w) - gamma - 1) / ((w - 1 / gamma) * (2 / w - gamma / (1 - w)) - 1),
            -xi * (g * (xi * w) ** 2 / 2 + p / (gamma - 1)),
        )

    at_shock = 0, math.log((gamma - 1) / (gamma + 1)), 0
    with np.errstate(all="ignore"):  # a trial step may overflow before it is rejected
        return solve_ivp(
            slopes, (0, _INNERMOST), at_shock, "DOP853", dense_output=True, rtol=1e-13, atol=1e-13
        ).sol


def sedov_constant(gamma: float = 1.4) -> float:
    """Return alpha in: energy of one side = alpha density R^3 / t^2."""
    return 4 / 9 * float(_similarity_solution(number("gamma", gamma, above=1))(_INNERMOST)[2])


def sedov_shock(t: float, energy: float = 3.2e6, density: float = 1.0, gamma: float = 1.4) -> float:
    """Return the distance R of the shocks from x = 0; `energy` is that of both sides."""
    positions(0, t)
    per_side = number("energy", energy, above=0) / 2
    return math.cbrt(
        per_side * t**2 / (sedov_constant(gamma) * number("density", density, above=0))
    )


def sedov(
    x: ArrayLike, t: float, energy: float = 3.2e6, density: float = 1.0, gamma: float = 1.4
) -> Primitives:
    """Return the blast wave; `energy` is that of both sides together.

    At t = 0 the energy sits in a single point, and the result is the undisturbed gas.
    """
    x = positions(x, t)
    radius = sedov_shock(t, energy, density, gamma)
    rho, velocity, pressure = np.full(x.shape, float(density)), np.zeros(x.shape), np.zeros(x.shape)
    inside = np.abs(x) < radius
    if inside.any():
        shock_speed = 2 / 3 * radius / t
        log_xi = np.log(np.maximum(np.abs(x[inside]) / radius, math.exp(_INNERMOST)))
        g, w, p = _profile(log_xi, _similarity_solution(float(gamma))(log_xi), gamma)
        rho[inside] = np.where(x[inside] == 0, 0, density * g)
        velocity[inside] = shock_speed * x[inside] / radius * w
        pressure[inside] = density * shock_speed**2 * p
    return rho, velocity, pressure
