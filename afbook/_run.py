"""A run in progress: its arrays, and the calls to the compiled time loop."""

from functools import cache
from typing import Any

import numpy as np

from afbook._jit import LOCK, kernel
from afbook.method.block import GHOSTS, Options, new_work
from afbook.method.boundaries import BOUNDARIES, Mesh
from afbook.method.point_update import UPDATES
from afbook.method.stage import Unknowns
from afbook.method.time_stepping import CLOCK, advance
from afbook.problem import Problem
from afbook.scheme import Scheme, recommended_cfl
from afbook.solution import Solution


@cache
def _time_loop(equation: str, update: str) -> Any:
    """There is one compiled loop for each equation and update. Other options cost no compiling."""
    return kernel(advance, variant=f"{equation}_{update.replace('-', '_')}")


class Run:
    """Everything that the time loop reads and writes, allocated once."""

    def __init__(
        self, problem: Problem, edges: np.ndarray, scheme: Scheme, cfl: float | None
    ) -> None:
        self.problem, self.edges, self.scheme = problem, edges, scheme
        self.cfl = cfl or recommended_cfl(problem.equation, scheme)
        averages, points = problem.discretize(edges)
        lower, upper = (
            problem.bounds(averages, points) if problem.equation.is_scalar else (0.0, 0.0)
        )
        self.equation = problem.equation.for_kernels(lower, upper)
        self.options = Options(
            limit_averages=scheme.average_limiter != "none",
            local_averages=scheme.average_limiter == "local",
            limit_points=scheme.point_limiter != "none",
            local_points=scheme.point_limiter == "local",
            power_law=scheme.power_law,
            # Only a relative floor bounds the sound speed of points and centres.
            cautious=cfl is None and scheme.relative_floor > 0,
            kappa=scheme.shock_sensor,
            relative_floor=scheme.relative_floor,
            lower=lower,
            upper=upper,
        )
        self.mesh = _mesh(edges, problem.boundary, points)
        self.work = new_work(averages.shape[:-1])
        ghosts = [(0, 0)] * (averages.ndim - 1) + [(GHOSTS, GHOSTS)]
        self.slots = tuple(
            Unknowns(np.pad(averages, ghosts), np.pad(points, ghosts)) for _ in range(3)
        )
        self.clock = np.rec.array(np.zeros(1, CLOCK))[0]

    def advance(self, t_stop: float, last_step: int) -> bool:
        """Step until `t_stop` or `last_step`. Returns False on a breakdown."""
        with LOCK:
            loop = _time_loop(type(self.equation).__name__, self.scheme.update)
        with np.errstate(all="ignore"):  # For NUMBA_DISABLE_JIT=1, where NumPy does the arithmetic.
            return loop(*self.arguments(t_stop, last_step))

    def arguments(self, t_stop: float, last_step: int) -> tuple[Any, ...]:
        """What `time_stepping.advance` takes."""
        method = self.equation, UPDATES[self.scheme.update], self.options
        return *method, self.mesh, self.work, self.slots, self.clock, self.cfl, t_stop, last_step

    def unknowns(self, slot: int) -> Unknowns:
        """A copy of the averages and points in a slot, without the ghosts."""
        return Unknowns(*(array[..., GHOSTS:-GHOSTS].copy() for array in self.slots[slot]))

    def solution(self, snapshots: tuple[Solution, ...] = ()) -> Solution:
        """The last good state."""
        clock = self.clock
        counts = float(clock.time), int(clock.steps), int(clock.rejected)
        averages, points = self.unknowns(clock.good)
        return Solution(
            self.problem, self.scheme, self.cfl, self.edges, averages, points, *counts, snapshots
        )


def _mesh(edges: np.ndarray, boundary: tuple[str, str], points: np.ndarray) -> Mesh:
    widths = np.diff(edges)
    if np.ptp(widths) <= 32 * np.finfo(float).eps * abs(edges).max():
        widths[:] = (edges[-1] - edges[0]) / len(widths)  # Equal cells, but for round-off.
    periodic = boundary[0] == "periodic"
    padded = np.pad(widths, GHOSTS, mode="wrap" if periodic else "symmetric")
    ends = BOUNDARIES.index(boundary[0]), BOUNDARIES.index(boundary[1])
    return Mesh(len(widths), padded, 1 / padded, ends, np.ascontiguousarray(points[..., [0, -1]]))
