"""What is to be solved: an equation, a domain, initial data and a final time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from afbook import _checks
from afbook.equations import Equation
from afbook.method.boundaries import BOUNDARIES
from afbook.quadrature import cell_averages
from afbook.scheme import check_equation

MAX_CELLS = 1_000_000
MAX_JUMPS = 10_000


@dataclass(frozen=True, repr=False, eq=False)
class Problem:
    """An initial-boundary value problem, on no mesh in particular.

    Args:
        equation: The conservation law.
        domain: Its left and right ends.
        initial: ``initial(x)`` takes an array and returns u, or (density, velocity, pressure).
            Constants broadcast, and a constant state may stand in place of the function.
        t_end: The final time.
        boundary: ``"periodic"``, ``"outflow"``, ``"reflective"``, or a (left, right) pair.
        jumps: Where `initial` jumps or has a kink. Cell averages are integrated piece by piece.
        exact: ``exact(x, t)``, if it is known, in the same variables as `initial`.
        name: A name for plots.
    """

    equation: Equation
    domain: tuple[float, float]
    initial: Any
    t_end: float
    boundary: Any = "periodic"
    jumps: Sequence[float] = ()
    exact: Callable[[np.ndarray, float], Any] | None = None
    name: str = field(default="", kw_only=True)

    def __post_init__(self) -> None:
        check_equation(self.equation)
        domain = _checks.floats("domain", self.domain, 2)
        if len(domain) != 2 or not domain[0] < domain[1]:
            raise ValueError(f"domain must be (left, right) with left < right, not {self.domain!r}")
        if self.exact is not None and not callable(self.exact):
            raise TypeError(f"exact must be a function of (x, t) or None, not {self.exact!r}")
        given = self.initial
        vars(self).update(
            domain=tuple(domain.tolist()),
            initial=given if callable(given) else lambda x: given,
            t_end=_checks.number("t_end", self.t_end, at_least=0),
            boundary=_check_boundary(self.equation, self.boundary),
            jumps=tuple(np.unique(_checks.floats("jumps", self.jumps, MAX_JUMPS)).tolist()),
        )
        self._initial_state(np.linspace(domain[0], domain[1], 9)[1:-1])

    def __repr__(self) -> str:
        name = f"{self.name!r}, " if self.name else ""
        return f"Problem({name}{self.equation!r}, domain={self.domain}, t_end={self.t_end:g})"

    def reference(self, t: float) -> Callable[[np.ndarray], np.ndarray] | None:
        """The best known solution at time t as a function of x, or None if there is none."""
        exact = self.exact
        if exact is None:
            return None
        return lambda x: sample(self.equation, "exact", lambda x: exact(x, t), x)

    def edges(self, cells: Any) -> np.ndarray:
        """The edges of a mesh, from a number of equal cells or from the edges themselves."""
        if not hasattr(cells, "__len__") or getattr(cells, "ndim", 1) == 0:
            edges = np.linspace(*self.domain, _checks.count("cells", cells, MAX_CELLS) + 1)
        else:
            edges = _checks.floats("cells", cells, MAX_CELLS + 1)
            slack = 1e-6 * (self.domain[1] - self.domain[0])  # Edges may come in single precision.
            if len(edges) < 2 or np.any(np.diff(edges) <= 0):
                raise ValueError("cells must be a count, or two or more edges in increasing order")
            if abs(edges[[0, -1]] - self.domain).max() > slack:
                raise ValueError(
                    f"the edges in cells must span the domain {self.domain}, "
                    f"not ({edges[0]:g}, {edges[-1]:g})"
                )
            edges[[0, -1]] = self.domain
        # An edge that misses a jump only by round-off is moved onto it.
        slack = 8 * np.finfo(float).eps * abs(edges).max()
        for jump in self.jumps:
            j = np.searchsorted(edges, jump - slack)
            if 0 < j < len(edges) - 1 and abs(edges[j] - jump) <= slack:
                edges[j] = jump
        if np.any(np.diff(edges) <= 0):
            raise ValueError("cells are too narrow to tell apart on this domain: use fewer")
        return edges

    def discretize(self, edges: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The initial cell averages and point values, in conserved variables."""
        averages = cell_averages(self._initial_state, edges, np.array(self.jumps))
        points = self._initial_state(edges)
        if self.boundary[0] == "periodic":
            points[..., -1] = points[..., 0]
        for end in (0, -1):
            if self.boundary[end] == "reflective":  # Nothing flows through a wall.
                state = points[..., end]
                points[..., end] = (state + np.array(self.equation.mirror(state))) / 2
        return averages, points

    def bounds(self, averages: np.ndarray, points: np.ndarray) -> tuple[float, float]:
        """The least and greatest initial value of a scalar law: its global bounds."""
        extremes = [averages.min(), averages.max(), points.min(), points.max()]
        # A smooth extremum lies between the mesh's values, and clipping it would cost accuracy.
        for pick in (np.argmin, np.argmax):
            x = np.linspace(*self.domain, 4097)
            for _ in range(5):
                u = self._initial_state(x)
                j = int(pick(u))
                x = np.linspace(x[max(j - 1, 0)], x[min(j + 1, len(x) - 1)], 65)
            extremes.append(u[j])
        if "reflective" in self.boundary:
            extremes += [self.equation.mirror(u) for u in extremes]
        return float(min(extremes)), float(max(extremes))

    def _initial_state(self, x: np.ndarray) -> np.ndarray:
        return admissible_state(
            self.equation, "initial", sample(self.equation, "initial", self.initial, x), x
        )


def sample(equation: Equation, name: str, function: Callable[..., Any], x: Any) -> np.ndarray:
    """A user's function at x, as floats shaped like x for a scalar law and (3, ...) for a gas."""
    x = np.array(x, dtype=float)
    try:
        values = function(x)
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"{name} failed on an array of positions ({error}). It must take the whole array: "
            "use np.where in place of `if`, and np.sin in place of math.sin"
        ) from error
    wanted = "u" if equation.is_scalar else f"({', '.join(equation.variables)}), each"
    wrong_shape = ValueError(f"{name} must give {wanted} as a number or an array shaped like x")
    parts = [values] if equation.is_scalar else values
    if not np.iterable(parts) or len(parts := list(parts)) != len(equation.variables):
        raise wrong_shape
    arrays = [_checks.real_array(name, part) for part in parts]
    if any(array.shape not in ((), (1,), x.shape) for array in arrays):
        raise wrong_shape
    result = np.array([array + np.zeros_like(x) for array in arrays])
    return result[0] if equation.is_scalar else result


def admissible_state(equation: Equation, name: str, primitive: np.ndarray, x: Any = None) -> Any:
    """The conserved variables of a user's states, which must be admissible."""

    def refuse(bad: Any, values: Any, fault: str) -> None:
        if np.any(bad):
            j = np.argmax(bad)
            place = "" if x is None else f" at x = {x[j]:g}"
            raise ValueError(f"{name} has {fault.format(np.ravel(values)[j])}".replace("@", place))

    parts = [primitive] if equation.is_scalar else primitive
    for variable, values in zip(equation.variables, parts, strict=True):
        refuse(
            ~(abs(values) < 1e100), values, variable + " = {:g}@: it must be finite (below 1e100)"
        )
        if variable in ("density", "pressure"):
            refuse(values <= 0, values, variable + " = {:g}@: it must be positive")
    state = np.array(equation.conserved(primitive))
    lost = "a pressure of {:g}@, which is lost in the round-off of the kinetic energy: raise it"
    refuse(~equation.is_admissible(state), parts[-1], lost)
    return state


def _check_boundary(equation: Equation, boundary: Any) -> tuple[str, str]:
    pair = (boundary, boundary) if isinstance(boundary, str) else boundary
    if not isinstance(pair, tuple | list) or len(pair) != 2:
        raise TypeError(f"boundary must be a name or a (left, right) pair, not {boundary!r}")
    left, right = (_checks.choice("boundary", end, BOUNDARIES) for end in pair)
    if (left == "periodic") != (right == "periodic"):
        raise ValueError(f"boundary must be periodic at both ends or at neither, not {boundary!r}")
    if "reflective" in (left, right) and not equation.has_walls:
        raise ValueError(
            f"boundary 'reflective' does not apply to {type(equation).__name__}, which has no "
            "mirror symmetry: use 'periodic' or 'outflow'"
        )
    return left, right
