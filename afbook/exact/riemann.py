"""The Riemann problem for the Euler equations of an ideal gas.

The wave curves are those of Toro, Riemann Solvers and Numerical Methods for Fluid Dynamics,
chapter 4. The unknown here is the logarithm of a pressure ratio, which has no units and does
not underflow near a vacuum.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from afbook._checks import number

from ._arguments import Array, Primitives, ray_speeds


class _Wave:
    """The shock or fan that runs into one initial state: `direction` is -1 left, +1 right.

    Its `strength` is log(pressure behind / pressure ahead), positive for a shock.
    """

    def __init__(self, state: Sequence[float], direction: int, gamma: float) -> None:
        side = "left" if direction < 0 else "right"
        if np.shape(state) != (3,):
            raise ValueError(f"the {side} state must be (density, velocity, pressure): {state}")
        self.density = number(f"the {side} density", state[0], above=0)
        self.velocity = number(f"the {side} velocity", state[1])
        self.pressure = number(f"the {side} pressure", state[2], above=0)
        self.direction, self.gamma = direction, gamma
        self.sound = math.sqrt(gamma * self.pressure / self.density)

    def mach(self, strength: float) -> float:
        """Return the Mach number of the wave's head, relative to the gas ahead."""
        return math.sqrt(1 + (self.gamma + 1) / (2 * self.gamma) * math.expm1(max(strength, 0)))

    def kick(self, strength: float) -> tuple[float, float]:
        """Return the velocity that the gas gains along the wave, and its derivative."""
        gamma, sound = self.gamma, self.sound
        if strength > 0:
            mach = self.mach(strength)
            slope = math.exp(strength) / mach * (1 + mach**-2) / 2
            return sound / gamma * math.expm1(strength) / mach, sound / gamma * slope
        cooling = (gamma - 1) / (2 * gamma) * strength
        return 2 * sound / (gamma - 1) * math.expm1(cooling), sound / gamma * math.exp(cooling)

    def density_behind(self, strength: float) -> float:
        """Return the density on the shock adiabat, or on the isentrope."""
        if strength > 0:
            ratio, mu = math.exp(strength), (self.gamma - 1) / (self.gamma + 1)
            return self.density * (ratio + mu) / (mu * ratio + 1)
        return self.density * math.exp(strength / self.gamma)

    def head_and_tail(self, strength: float, velocity_behind: float) -> tuple[float, float]:
        """Return the speeds of the wave's two edges, which coincide for a shock."""
        head = self.velocity + self.direction * self.sound * self.mach(strength)
        if strength >= 0:
            return head, head
        sound_behind = self.sound * math.exp((self.gamma - 1) / (2 * self.gamma) * strength)
        return head, velocity_behind + self.direction * sound_behind

    def fan(self, ray: Array) -> Primitives:
        """Return the state inside the fan, where x / t = v ± a."""
        gamma = self.gamma
        mach = self.direction * (ray - self.velocity) / self.sound
        cooled = np.clip((2 + (gamma - 1) * mach) / (gamma + 1), 0, 1)  # a / (a ahead)
        return (
            self.density * cooled ** (2 / (gamma - 1)),
            ray - self.direction * self.sound * cooled,
            self.pressure * cooled ** (2 * gamma / (gamma - 1)),
        )


def _strengths(left: _Wave, right: _Wave) -> tuple[float, float]:
    """Return the strengths of the two waves that leave one pressure and one velocity behind.

    The velocity mismatch is increasing and convex in log(pressure). Started above the root,
    Newton's method therefore descends to it, and stops descending only at round-off.
    """
    separation = right.velocity - left.velocity
    if 2 * (left.sound + right.sound) / (left.gamma - 1) <= separation * (1 + 1e-14):
        return -math.inf, -math.inf  # even expansion to a vacuum cannot fill the gap
    highest = max(left.pressure, right.pressure)
    offsets = math.log(highest / left.pressure), math.log(highest / right.pressure)

    def newton_step(level: float) -> float:
        kick_left, slope_left = left.kick(level + offsets[0])
        kick_right, slope_right = right.kick(level + offsets[1])
        return (kick_left + kick_right + separation) / (slope_left + slope_right)

    level = 0.0  # log(star pressure / highest)
    while newton_step(level) < 0:
        level += 2
    while (step := newton_step(level)) > 2e-16 * (1 + abs(level)):
        level -= step
    return level + offsets[0], level + offsets[1]


class EulerRiemann:
    """The exact solution for two states (density, velocity, pressure) that meet at x = 0.

    Call it with `(x, t)` for the density, velocity and pressure.

    Attributes:
        star_pressure, star_velocity: the values on both sides of the contact.
        star_densities: the densities to its left and right.
        wave_speeds: left head, left tail, contact, right tail, right head.
        max_speed: the largest of their absolute values.
        vacuum: whether the two fans end in a vacuum. Its velocity is then taken as x / t,
            and `star_velocity` is that of its middle.
    """

    def __init__(self, left: Sequence[float], right: Sequence[float], gamma: float = 1.4) -> None:
        gamma = number("gamma", gamma, above=1)
        self._waves = one, three = _Wave(left, -1, gamma), _Wave(right, +1, gamma)
        strength_left, strength_right = _strengths(one, three)
        kick_left, slope_left = one.kick(strength_left)
        kick_right, slope_right = three.kick(strength_right)
        velocity_left, velocity_right = one.velocity - kick_left, three.velocity + kick_right

        self.vacuum = strength_left == -math.inf
        self.star_velocity = (velocity_left + velocity_right) / 2
        if not self.vacuum:
            # The two differ by round-off: lean to the side that is less sensitive to it.
            lean = (slope_left - slope_right) / (slope_left + slope_right)
            self.star_velocity += lean * (velocity_right - velocity_left) / 2
            velocity_left = velocity_right = self.star_velocity
        self.star_pressure = one.pressure * math.exp(strength_left)
        self.star_densities = (
            one.density_behind(strength_left),
            three.density_behind(strength_right),
        )
        self.wave_speeds = (
            *one.head_and_tail(strength_left, velocity_left),
            self.star_velocity,
            *three.head_and_tail(strength_right, velocity_right)[::-1],
        )
        self.max_speed = max(map(abs, self.wave_speeds))

    def __call__(self, x: ArrayLike, t: float) -> Primitives:
        ray = ray_speeds(x, t)
        one, three = self._waves
        inside = np.clip(ray, self.wave_speeds[0], self.wave_speeds[-1])
        star_velocity = inside if self.vacuum else self.star_velocity
        regions = (
            (one.density, one.velocity, one.pressure),
            one.fan(inside),
            (self.star_densities[0], star_velocity, self.star_pressure),
            (self.star_densities[1], star_velocity, self.star_pressure),
            three.fan(inside),
            (three.density, three.velocity, three.pressure),
        )
        region = np.sum([ray >= speed for speed in self.wave_speeds], axis=0)
        density, velocity, pressure = (np.choose(region, v) for v in zip(*regions, strict=True))
        return density, velocity, pressure
