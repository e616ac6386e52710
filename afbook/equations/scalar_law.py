"""A scalar law that the reader defines by its flux."""

from collections import namedtuple
from collections.abc import Callable
from typing import Any

import numpy as np

from afbook._user_functions import UserFunction, call
from afbook.arithmetic import Number, clip, maximum, minimum
from afbook.equations.base import ScalarEquation

SAMPLES = 2001  # Features of the flux narrower than the data's range / SAMPLES can be missed.
SPEED_MARGIN = 1 + 1e-8  # Covers the round-off of a difference quotient.


class ScalarLaw(ScalarEquation):
    """The law u_t + flux(u)_x = 0, for example ``ScalarLaw(lambda u: u * (1 - u))``.

    `flux` takes one float and returns one. It may use arithmetic, ``if``, `math`, NumPy's
    elementary functions, and numbers and functions defined around it. It need not be convex.
    Its derivative is found numerically.
    """

    updates = {"js": 0.2, "llf": 0.2, "upwind": 0.2}
    recommended = {"average_limiter": "local", "point_limiter": "local"}

    def __init__(self, flux: Callable[[float], float]) -> None:
        self._function = UserFunction("flux", flux)

    def __repr__(self) -> str:
        return f"ScalarLaw({self._function.title})"

    def flux(self, u: Number) -> Number:
        return self._function(u)

    def characteristic_speed(self, u: Number) -> Number:
        law = self.for_kernels(np.min(u), np.max(u))
        return np.vectorize(law.characteristic_speed, otypes=[float])(u)[()]

    def for_kernels(self, lower: float, upper: float) -> "SurveyedLaw":
        u = np.linspace(lower, upper, SAMPLES)
        address, f = self._function.compile(u)
        increment = 1e-6 * (max(upper - lower, abs(lower) / 10, abs(upper) / 10) or 1)
        law = SurveyedLaw(address, float(lower), float(upper), increment, 0.0, u[:0], u[:0], u[:0])
        if upper - lower < SAMPLES * increment:
            u, f = u[[0, -1]], f[[0, -1]]
            slopes = np.zeros(1)
        else:
            slopes = np.diff(f) / np.diff(u)
        peaks = _peaks(law.wave_speed, (u[:-1] + u[1:]) / 2, abs(slopes), lower, upper)
        crests = _peaks(law.flux, u, f, lower, upper)
        troughs = _peaks(lambda x: -law.flux(x), u, -f, lower, upper)
        return law._replace(
            top_speed=float(max(law.wave_speed(x) for x in (lower, upper, *peaks))),
            peaks=peaks,
            peak_speeds=np.array([law.wave_speed(x) for x in peaks], dtype=float),
            turns=np.sort([*crests, *troughs, np.inf]),
        )


def _peaks(function: Any, x: np.ndarray, y: np.ndarray, lower: float, upper: float) -> np.ndarray:
    """Where `function` has a local maximum, refined from its samples y at x."""
    from scipy.optimize import minimize_scalar
    from scipy.signal import find_peaks

    # A drop at either end lets a peak be found that lies between an end and its first sample.
    x, padded = np.r_[lower, x, upper], np.r_[-np.inf, y, -np.inf]
    found, _ = find_peaks(padded, prominence=1e-8 * abs(y).max())
    options = {"method": "bounded", "options": {"xatol": 1e-10 * (upper - lower)}}
    return np.array(
        [
            minimize_scalar(lambda u: -function(u), bounds=x[[i - 1, i + 1]], **options).x
            for i in found
        ],
        dtype=float,
    )


class SurveyedLaw(
    ScalarEquation,
    namedtuple("SurveyedLaw", "address lower upper increment top_speed peaks peak_speeds turns"),
):
    """A ScalarLaw on a known range: |f'| peaks at `peaks`, and f turns round at `turns`."""

    def flux(self, u: float) -> float:
        return call(self.address, u)

    def characteristic_speed(self, u: float) -> float:
        # A flux such as u**1.5 ends at a bound, so the difference is one-sided there.
        a, b = u - self.increment, u + self.increment
        if self.lower <= u <= self.upper and self.lower < self.upper:
            a, b = maximum(a, self.lower), minimum(b, self.upper)
        return (self.flux(b) - self.flux(a)) / (b - a)

    def wave_speed(self, u: float) -> float:
        return SPEED_MARGIN * abs(self.characteristic_speed(u))

    def speed_bound(self, left: float, right: float, s_left: float, s_right: float) -> float:
        """The largest |f'| between two states: a non-convex flux can peak inside."""
        bound = maximum(s_left, s_right)
        for k in range(len(self.peaks)):
            if minimum(left, right) < self.peaks[k] < maximum(left, right):
                bound = maximum(bound, self.peak_speeds[k])
        return bound

    def step_speed(self, u: float) -> float:
        # Two averages at rest can have fast waves between them.
        return maximum(self.wave_speed(u), self.top_speed)

    def splitting_upwind(self, u: float, sign: int) -> float:
        """Engquist and Osher's f± = (f ± integral of |f'|) / 2.

        The paper's |f'| u in place of the integral breaks the sign condition for most fluxes.
        """
        start = self.lower
        variation = -abs(self.flux(minimum(u, start)) - self.flux(start))
        for turn in self.turns:
            variation += abs(self.flux(clip(u, start, turn)) - self.flux(start))
            start = turn
        return (self.flux(u) + sign * variation) / 2
