"""Linear advection."""

from collections import namedtuple

from afbook import _checks
from afbook.arithmetic import Number
from afbook.equations.base import ScalarEquation


class Advection(ScalarEquation, namedtuple("Advection", "speed")):
    """The advection equation u_t + speed u_x = 0."""

    updates = {"js": 0.4, "llf": 0.4, "upwind": 0.4}

    def __new__(cls, speed: float = 1.0) -> "Advection":
        return super().__new__(cls, _checks.constant("speed", speed))

    def flux(self, u: Number) -> Number:
        return self.speed * u

    def characteristic_speed(self, u: Number) -> Number:
        return self.speed
