"""What the method asks of an equation, and what all scalar laws have in common."""

from collections.abc import Callable, Mapping
from typing import Any, ClassVar

from afbook._jit import Compilable, compiled_as, formula
from afbook.arithmetic import Number, State, maximum


@formula
def signed_part(speed: Number, sign: int) -> Number:
    """max(speed, 0) for sign = +1, and min(speed, 0) for sign = -1."""
    return (speed + sign * abs(speed)) / 2


class Equation(Compilable):
    """A conservation law U_t + F(U)_x = 0.

    An equation is also a named tuple of its constants, which is a form that kernels can take.
    `sign` is +1 for the part of a splitting that moves right, and -1 for the part that moves left.
    """

    is_scalar: ClassVar[bool]
    variables: ClassVar[tuple[str, ...]]
    limiters: ClassVar[tuple[str, ...]]
    has_walls: ClassVar[bool] = False
    #: The point updates on offer, each with its recommended CFL number.
    updates: ClassVar[Mapping[str, float]]
    #: The options in which the recommended scheme differs from the paper's.
    recommended: ClassVar[Mapping[str, Any]] = {}

    def flux(self, u: State) -> State:
        """The flux F(U)."""
        raise NotImplementedError

    def wave_speed(self, u: State) -> Number:
        """The largest absolute eigenvalue of the Jacobian."""
        raise NotImplementedError

    def speed_bound(self, left: State, right: State, s_left: Number, s_right: Number) -> Number:
        """The alpha of an LLF flux between two states, given their own wave speeds."""
        return maximum(s_left, s_right)

    def step_speed(self, u: State) -> Number:
        """The speed by which a cell average limits the time step."""
        return self.wave_speed(u)

    def is_admissible(self, u: State) -> Any:
        """Whether the equation makes sense at this state."""
        raise NotImplementedError

    def mirror(self, u: State) -> State:
        """The state as seen in a mirror, which is what lies behind a wall."""
        raise NotImplementedError

    def conserved(self, primitive: Any) -> State:
        """The conserved variables, from the ones in `variables`."""
        return primitive

    def primitive(self, u: State) -> Any:
        """The reverse of `conserved`."""
        return u

    def for_kernels(self, lower: float, upper: float) -> "Equation":
        """What the kernels are given, for scalar data between `lower` and `upper`."""
        return self

    # As bare tuples, Advection(1.4) would equal Euler(1.4), and Burgers() would be false.
    def __eq__(self, other: object) -> bool:
        return type(self) is type(other) and super().__eq__(other) is True

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return super().__hash__()

    def __bool__(self) -> bool:
        return True


class ScalarEquation(Equation):
    """A law u_t + f(u)_x = 0 for one unknown. It needs `flux` and `characteristic_speed`."""

    is_scalar = True
    variables = ("u",)
    limiters = ("none", "global", "local")

    def characteristic_speed(self, u: Number) -> Number:
        """The derivative f'(u)."""
        raise NotImplementedError

    def wave_speed(self, u: Number) -> Number:
        return abs(self.characteristic_speed(u))

    def is_admissible(self, u: Number) -> Any:
        # Well short of overflow, so that a last good state can still be plotted and measured.
        return abs(u) < 1e100

    def mirror(self, u: Number) -> Number:
        return -u

    def split_jacobian(self, u: Number, d_plus: Number, d_minus: Number) -> Number:
        """J+ D+ + J- D-: the speed times the derivative from the side that it comes from."""
        speed = self.characteristic_speed(u)
        return signed_part(speed, +1) * d_plus + signed_part(speed, -1) * d_minus

    def splitting_upwind(self, u: Number, sign: int) -> Number:
        """f± = (f ± |f'| u) / 2."""
        return (self.flux(u) + sign * self.wave_speed(u) * u) / 2


def by_kind(scalar: Callable[..., Any], gas: Callable[..., Any]) -> Callable[..., Any]:
    """One name for a step that differs between scalar laws and a gas. The equation comes first."""

    def step(equation: Equation, *arguments: Any) -> Any:
        return (scalar if equation.is_scalar else gas)(equation, *arguments)

    compiled_as(step)(lambda equation, *_: scalar if equation.instance_class.is_scalar else gas)
    return step
