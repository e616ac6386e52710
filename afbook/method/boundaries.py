"""The ends of the domain: ghost cells, and the point value on an outflow end."""

from typing import Any, NamedTuple

import numpy as np

from afbook._jit import formula
from afbook.arithmetic import State, clip, load, sqrt, store
from afbook.equations import Equation, Euler
from afbook.equations.base import by_kind
from afbook.method.block import GHOSTS, Options, Work
from afbook.method.point_update import LLF, evaluate_center, step_point
from afbook.method.shock_sensor import NOISE

BOUNDARIES = ("periodic", "outflow", "reflective")
PERIODIC, OUTFLOW, REFLECTIVE = range(3)


class Mesh(NamedTuple):
    """The number of cells, their widths with the ghosts', and the kinds of the two ends.

    `outside` holds the initial states at the ends, which are taken to continue beyond them.
    """

    cells: int
    widths: np.ndarray
    inverse_widths: np.ndarray
    ends: tuple[int, int]
    outside: np.ndarray


def _gas_ghost(gas: Euler, end: State, outside: State, outward: int) -> State:
    """The state beyond an outflow end: the end's own, plus the waves that must enter.

    All that has left is a shock or a fan running into the gas outside, and perhaps a contact.
    So pressure and velocity at the end belong on that wave's curve. A ghost that merely copied
    the end would let them drift off it for good. This one pulls them back by a sound wave.
    """
    u, far = (end, outside) if outward > 0 else (gas.mirror(end), gas.mirror(outside))
    rho, v, p = gas.primitive(u)
    a = gas.sound_speed(u)
    rho_behind, v_behind = gas.behind_wave(far, p)
    if v >= a or (rho == rho_behind and v == v_behind):  # Nothing can enter, or nothing needs to.
        return end
    inner, outer = rho * a, sqrt(gas.gamma * p * rho_behind)  # Acoustic impedances.
    dp = clip((v - v_behind) * outer * (inner / (inner + outer)), -p / 2, p / 2)
    entering = rho if v > -NOISE * a else rho_behind
    ghost = gas.conserved((entering * (1 + dp / (gas.gamma * p)), v - dp / inner, p + dp))
    return ghost if outward > 0 else gas.mirror(ghost)


outflow_ghost = by_kind(lambda equation, end, outside, outward: end, _gas_ghost)


@formula
def fill_ghosts(equation: Equation, mesh: Mesh, averages: Any, points: Any) -> None:
    """Fill the ghost cells, from the inside outwards."""
    n, ends = mesh.cells, mesh.ends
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
                ghost = load(points, point - outward)
                if layer == 1:
                    ghost = outflow_ghost(equation, ghost, load(mesh.outside, side), outward)
                store(points, point, ghost)
                store(averages, cell, ghost)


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
