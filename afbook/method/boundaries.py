"""The ends of the domain: ghost cells, and the point value on an outflow end."""

from typing import Any

from afbook._jit import formula
from afbook.arithmetic import load, store
from afbook.equations import Equation
from afbook.method.block import GHOSTS, Options, Work
from afbook.method.point_update import LLF, evaluate_center, step_point

BOUNDARIES = ("periodic", "outflow", "reflective")
PERIODIC, OUTFLOW, REFLECTIVE = range(3)


@formula
def fill_ghosts(equation: Equation, ends: Any, averages: Any, points: Any, n: int) -> None:
    """Fill the ghost cells of a mesh of n cells, from the inside outwards."""
    for layer in range(1, GHOSTS + 1):
        for side in range(2):
            outward, end = 2 * side - 1, GHOSTS + side * n
            point = end + outward * layer
            cell = point - side
            if ends[side] == PERIODIC:
                store(points, point, load(points, point - outward * n))
                store(averages, cell, load(averages, cell - outward * n))
            elif ends[side] == REFLECTIVE:
                store(points, point, equation.mirror(load(points, 2 * end - point)))
                store(averages, cell, equation.mirror(load(averages, 2 * end - 1 - cell)))
            else:
                store(points, point, load(points, end))
                store(averages, cell, load(points, end))


@formula
def step_outflow_point(equation: Equation, options: Options, work: Work, j: int, dt: float) -> None:
    """Step the point on an outflow end with LLF, whatever the other points use.

    The ghost cell is constant, so only one half of the splitting acts here. The halves of
    Steger-Warming and Van Leer-Hänel do not share the Jacobian's eigenvectors: either half alone
    turns a leaving wave into an entering one. Jacobian splitting cannot let a shock out against
    an inflow. LLF has neither fault.
    """
    for cell in range(j - 1, j + 1):
        evaluate_center(equation, work, cell)
    step_point(equation, LLF, work, j, dt, options.power_law)
