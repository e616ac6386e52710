"""Problems that start from two constant states."""

from typing import Any

import numpy as np

from afbook import _checks, exact
from afbook.equations import Advection, Burgers, Equation, Euler
from afbook.problem import Problem, admissible_state
from afbook.scheme import check_equation


def riemann_problem(
    equation: Equation,
    left: Any,
    right: Any,
    t_end: float,
    x0: float = 0.5,
    domain: tuple[float, float] = (0, 1),
    boundary: Any = "outflow",
) -> Problem:
    """The problem with the state `left` before `x0` and `right` after it.

    States are u, or (density, velocity, pressure). A point value on the jump is the mean of the
    two conserved states, which keeps mirror symmetry. `exact` is the solution on the whole line:
    with periodic or reflective ends it holds only until those ends make themselves felt.
    """
    check_equation(equation)
    left, right = _state(equation, "left", left), _state(equation, "right", right)
    x0 = _checks.number("x0", x0)
    mean = (
        admissible_state(equation, "left", left) + admissible_state(equation, "right", right)
    ) / 2
    middle = left if np.array_equal(left, right) else np.array(equation.primitive(mean))

    def initial(x: np.ndarray) -> np.ndarray:
        side = np.sign(np.asarray(x) - x0).astype(int) + 1
        return np.stack([left, middle, right], axis=-1)[..., side]

    problem = Problem(
        equation,
        domain,
        initial,
        t_end,
        boundary,
        (x0,),
        similarity_solution(equation, left, right, x0),
    )
    if not problem.domain[0] < x0 < problem.domain[1]:
        raise ValueError(f"x0 must lie inside the domain {problem.domain}, not at {x0:g}")
    return problem


def similarity_solution(equation: Equation, left: Any, right: Any, x0: float) -> Any:
    """The exact solution of a Riemann problem, as a function of (x, t)."""
    if isinstance(equation, Euler):
        waves = exact.EulerRiemann(tuple(left), tuple(right), equation.gamma)
        return lambda x, t: waves(np.asarray(x) - x0, t)
    if isinstance(equation, Advection):
        return lambda x, t: np.where(np.asarray(x) - x0 < equation.speed * t, left, right)
    if isinstance(equation, Burgers):
        return lambda x, t: exact.burgers_riemann(left, right, np.asarray(x) - x0, t)
    return lambda x, t: exact.scalar_riemann(equation.flux, left, right, np.asarray(x) - x0, t)


def _state(equation: Equation, name: str, value: Any) -> Any:
    state = _checks.floats(name, value, 100)
    if len(state) != len(equation.variables):
        wanted = "one number" if equation.is_scalar else f"({', '.join(equation.variables)})"
        raise ValueError(f"{name} must be {wanted}, not {value!r}")
    return state[0] if equation.is_scalar else state
