"""SSP-RK3 with step rejection: the one time loop."""

from typing import Any

import numpy as np

from afbook._jit import formula
from afbook.arithmetic import divide, load, maximum, minimum, sqrt
from afbook.equations import Equation
from afbook.method.block import BLOCK, Options, Work, cells
from afbook.method.boundaries import Mesh, fill_ghosts
from afbook.method.point_update import LLF
from afbook.method.stage import Unknowns, fetch_block, stage

#: Each stage is this weight times the old state, plus the rest times a forward Euler step.
SSP_RK3_WEIGHTS = (0.0, 3 / 4, 1 / 3)
MAX_HALVINGS = 20
STRETCH = 1 + 1e-5  # A step may grow by this factor, rather than leave a sliver of time.

#: What the time loop reports. Of the three slots for unknowns, `good` holds the last good state.
CLOCK = np.dtype(
    [("time", float), ("steps", int), ("rejected", int), ("good", int), ("failed", int)]
)


@formula
def time_step(equation: Equation, mesh: Mesh, averages: Any, cfl: float) -> float:
    """cfl times the least of dx / max|lambda| over the cell averages."""
    fastest = 0.0
    for j in cells(mesh.cells):
        rate = equation.step_speed(load(averages, j)) * load(mesh.inverse_widths, j)
        fastest = _larger(fastest, rate)
    return divide(cfl, fastest)


@formula
def cautious_time_step(
    equation: Equation, options: Options, mesh: Mesh, u: Unknowns, work: Work, cfl: float
) -> float:
    """The same over the point values and centre values, which can be faster than any average.

    Beside a contact the parabola dips below the lighter density, and sound is quicker there.
    """
    most = 1 / sqrt(options.relative_floor)  # What a dip to the density's floor does to a speed.
    fill_ghosts(equation, mesh, u.averages, u.points)
    fastest = 0.0
    for start in range(0, mesh.cells, BLOCK):
        n = min(BLOCK, mesh.cells - start)
        fetch_block(equation, mesh, u, work, start, n)
        LLF.prepare(equation, options, work, n)
        for j in cells(n):
            speed = minimum(_nearby(work.cell_speed, j), most * _nearby(work.average_speed, j))
            fastest = _larger(fastest, speed * load(work.inverse_width, j))
    return divide(cfl, fastest)


@formula
def _nearby(speeds: Any, j: int) -> Any:
    # The LLF splitting applies a neighbour's speed to this cell, however narrow it is.
    return maximum(load(speeds, j), maximum(load(speeds, j - 1), load(speeds, j + 1)))


@formula
def _larger(a: float, b: float) -> Any:
    # Non-negative floats are ordered like their bit patterns, whose maximum vectorises.
    bits: Any = max(np.float64(a).view(np.int64), np.float64(b).view(np.int64))
    return np.int64(bits).view(np.float64)


def advance(
    equation: Equation,
    update: Any,
    options: Options,
    mesh: Mesh,
    work: Work,
    slots: tuple[Unknowns, Unknowns, Unknowns],
    clock: Any,
    cfl: float,
    t_stop: float,
    last_step: int,
) -> bool:
    """Step until the time is `t_stop` or the count is `last_step`. Returns False on a breakdown."""
    may_retry = options.limit_averages or options.limit_points
    while clock.time < t_stop and clock.steps < last_step:
        old = slots[clock.good]
        dt = time_step(equation, mesh, old.averages, cfl)
        if options.cautious:
            dt = min(dt, cautious_time_step(equation, options, mesh, old, work, cfl))
        remaining = t_stop - clock.time
        if STRETCH * dt >= remaining:
            dt = remaining
        current, done, halvings = clock.good, 0, 0
        while done < 3:
            new = (clock.good + 1 + done % 2) % 3
            weight = SSP_RK3_WEIGHTS[done]
            faults = stage(
                equation, update, options, mesh, work, dt, old, weight, slots[current], slots[new]
            )
            if faults == 0:
                current, done = new, done + 1
            elif may_retry and halvings < MAX_HALVINGS:
                current, done, halvings, dt = clock.good, 0, halvings + 1, dt / 2
                clock.rejected += 1
            else:
                clock.failed = new
                return False
        clock.time = t_stop if dt == remaining else clock.time + dt
        clock.steps += 1
        clock.good = current
    return True
